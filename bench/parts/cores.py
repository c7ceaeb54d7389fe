"""the linux tree on one CPU and on two, the floor for create, and each stage's share of the CPU time"""

import os
import re
import statistics
import subprocess
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from peers import THREADS, coffret_create, coffret_extract, creating, extracting
from timing import Contender, Pipeline, compare, limited_to_cpus, run_pipeline
from workspace import BenchmarkError, Workspace

STAGES = {"coffret": "calling thread", "cft-read": "readers", "cft-encode": "encoders", "cft-write": "writer",
          "cft-decode": "decoders", "cft-walk": "walker", "cft-protect": "seals and parity"}
SAMPLE_SECONDS = 0.005


def on_one_cpu(pipeline: Pipeline) -> Pipeline:
    return [["taskset", "--cpu-list", str(min(os.sched_getaffinity(0))), *command] for command in pipeline]


def nanoseconds_by_stage(contender: Contender) -> Counter[str]:
    """The kernel forgets a thread's time when it ends, so the last sample of each stands for it."""
    contender.prepare()
    nanoseconds: dict[Path, tuple[str, int]] = {}

    with subprocess.Popen(contender.pipeline[0]) as process:
        while process.poll() is None:
            with suppress(FileNotFoundError, ProcessLookupError):
                for thread in Path(f"/proc/{process.pid}/task").iterdir():
                    name = (thread / "comm").read_text().strip()
                    nanoseconds[thread] = (STAGES.get(name, name), int((thread / "schedstat").read_text().split()[0]))
            time.sleep(SAMPLE_SECONDS)

    if process.returncode != 0:
        raise BenchmarkError(f"exit status {process.returncode} from {contender.name}")
    return sum((Counter({stage: spent}) for stage, spent in nanoseconds.values()), Counter())


def print_stages(job: str, contender: Contender, rounds: int) -> None:
    spent = sum((nanoseconds_by_stage(contender) for _ in range(rounds)), Counter[str]())

    print(f"  {job:<20}{'CPU s':>10}{'share':>8}")
    for stage, nanoseconds in spent.most_common():
        print(f"  {stage:<20}{nanoseconds / rounds / 1e9:>10.2f}{nanoseconds / spent.total():>8.1%}")
    print()


def seconds_in_zstd(tarball: Path) -> float:
    """By zstd's own benchmark, which compresses from memory to memory."""
    report = subprocess.run(["zstd", "-q", "-b3", "-B2M", "-i1", tarball], check=True, capture_output=True, text=True)
    speed = re.search(r"([0-9.]+) MB/s", report.stdout + report.stderr)
    if speed is None:
        raise BenchmarkError(f"zstd -b states no speed: {report.stdout}{report.stderr}")
    return tarball.stat().st_size / 1e6 / float(speed[1])


def compare_with_floor(workspace: Workspace, tree: Path, create: Contender) -> None:
    tarball = workspace.scratch / "linux.tar"
    run_pipeline([["tar", "-cf", tarball, "-C", tree.parent, tree.name]])
    coding_seconds = seconds_in_zstd(tarball)
    tarball.unlink()

    # To /dev/null, tar would read no file.
    reading = Contender("tar to /dev/zero", [["tar", "-cf", "/dev/zero", "-C", tree.parent, tree.name]], create.prepare)
    turns = compare("floor", [create, reading], workspace.rounds)
    reading_seconds = statistics.median(turn.cpu_seconds for turn in turns[reading.name])
    own_seconds = statistics.median(turn.wall_seconds for turn in turns[create.name])

    floor_seconds = (reading_seconds + coding_seconds) / THREADS
    print(f"  Reading takes {reading_seconds:.2f} s of CPU time and zstd {coding_seconds:.2f} s, so {THREADS} CPUs "
          f"need {floor_seconds:.2f} s. create takes {own_seconds / floor_seconds:.2f} times that.\n")


def run(workspace: Workspace) -> None:
    tree = workspace.corpus_path("linux")
    archive, output = workspace.scratch / "linux.cft", workspace.scratch / "extracted"
    create = creating("coffret, two CPUs", coffret_create(workspace, tree, archive), tree, archive)
    extract = extracting("coffret, two CPUs", coffret_extract(workspace, archive, output), output)

    with limited_to_cpus(THREADS):
        compare_with_floor(workspace, tree, create)

        alone = on_one_cpu(coffret_create(workspace, tree, archive, threads=1))
        compare("create", [creating("coffret, one CPU", alone, tree, archive), create], workspace.rounds)
        print_stages("stages of create", create, workspace.rounds)

        alone = on_one_cpu(coffret_extract(workspace, archive, output, threads=1))
        compare("extract", [extracting("coffret, one CPU", alone, output), extract], workspace.rounds)
        print_stages("stages of extract", extract, workspace.rounds)
