"""Runs pipelines of programs, and times them side by side."""

import os
import shlex
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from workspace import BenchmarkError

Command = Sequence[str | Path]
Pipeline = Sequence[Command]


@dataclass(frozen=True)
class Contender:
    name: str
    pipeline: Pipeline
    prepare: Callable[[], None] = lambda: None  # runs right before each turn, and is not timed
    status: int = 0  # that the last program must give


@dataclass(frozen=True)
class Turn:
    wall_seconds: float
    cpu_seconds: float  # like the next, the sum over the pipeline's programs
    peak_mebibytes: float


def run_pipeline(pipeline: Pipeline, output: int | None = None, status: int = 0) -> None:
    """Fails unless the last program gives `status`, and the others succeed. Its messages are then as expected."""
    processes: list[subprocess.Popen[bytes]] = []
    for command in pipeline:
        source = processes[-1].stdout if processes else None
        is_last = len(processes) == len(pipeline) - 1
        processes.append(subprocess.Popen(command, stdin=source, stdout=output if is_last else subprocess.PIPE,
                                          stderr=subprocess.DEVNULL if status else None))

        # With our copy open, the writer would never learn that its reader has gone.
        if source is not None:
            source.close()

    statuses = [process.wait() for process in processes]
    if any(statuses[:-1]) or statuses[-1] != status:
        text = " | ".join(shlex.join(map(str, command)) for command in pipeline)
        raise BenchmarkError(f"exit statuses {statuses} from: {text}")


def time_pipeline(pipeline: Pipeline, status: int = 0) -> Turn:
    # GNU time measures the memory, because a child of this process would start with Python's own peak.
    with tempfile.NamedTemporaryFile("r") as report:
        measure = ["time", "--format=%U %S %M", "--quiet", "--append", f"--output={report.name}"]
        start = time.perf_counter()
        run_pipeline([[*measure, *command] for command in pipeline], subprocess.DEVNULL, status)
        wall_seconds = time.perf_counter() - start

        user, system, kibibytes = (sum(map(float, column)) for column in zip(*map(str.split, report)))
        return Turn(wall_seconds, user + system, kibibytes / 1024)


def take_turns(contenders: Sequence[Contender], rounds: int) -> dict[str, list[Turn]]:
    turns: dict[str, list[Turn]] = {contender.name: [] for contender in contenders}
    for round_number in range(rounds):
        # The order alternates, so that nobody always runs in another's wake.
        for contender in contenders if round_number % 2 == 0 else reversed(contenders):
            contender.prepare()
            turns[contender.name].append(time_pipeline(contender.pipeline, contender.status))
    return turns


def compare(job: str, contenders: Sequence[Contender], rounds: int, peers: int = 1) -> dict[str, list[Turn]]:
    """Prints a table. The first contenders are the peers, and a ratio is the median of the rounds' own ratios."""
    turns = take_turns(contenders, rounds)
    peer_turns = list(turns.values())[:peers]

    ratio_heads = "".join(f"{f'x row {row}':>9}" for row in range(1, peers + 1))
    print(f"  {job:<20}{'median s':>10}{'least':>8}{'most':>8}{ratio_heads}{'CPU s':>8}{'peak MiB':>10}")

    for name, own_turns in turns.items():
        seconds = [turn.wall_seconds for turn in own_turns]
        ratios = [statistics.median(own / turn.wall_seconds for own, turn in zip(seconds, peer)) for peer in peer_turns]
        print(f"  {name:<20}{statistics.median(seconds):>10.3f}{min(seconds):>8.3f}{max(seconds):>8.3f}"
              + "".join(f"{ratio:>9.2f}" for ratio in ratios)
              + f"{statistics.median(turn.cpu_seconds for turn in own_turns):>8.2f}"
              + f"{max(turn.peak_mebibytes for turn in own_turns):>10.1f}")
    print()
    return turns


@contextmanager
def limited_to_cpus(count: int) -> Iterator[None]:
    """Holds every contender to the same CPUs, however many programs or threads it starts."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:count])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)
