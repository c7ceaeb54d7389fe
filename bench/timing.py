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


@dataclass(frozen=True)
class Turn:
    wall_seconds: float
    peak_mebibytes: float  # the sum over the pipeline's programs


def run_pipeline(pipeline: Pipeline, output: int | None = None) -> None:
    """Fails unless every program succeeds."""
    processes: list[subprocess.Popen[bytes]] = []
    for command in pipeline:
        source = processes[-1].stdout if processes else None
        is_last = len(processes) == len(pipeline) - 1
        processes.append(subprocess.Popen(command, stdin=source, stdout=output if is_last else subprocess.PIPE))

        # With our copy open, the writer would never learn that its reader has gone.
        if source is not None:
            source.close()

    statuses = [process.wait() for process in processes]
    if any(statuses):
        text = " | ".join(shlex.join(map(str, command)) for command in pipeline)
        raise BenchmarkError(f"exit statuses {statuses} from: {text}")


def time_pipeline(pipeline: Pipeline) -> Turn:
    # GNU time measures the memory, because a child of this process would start with Python's own peak.
    with tempfile.NamedTemporaryFile("r") as peaks:
        measure = ["time", "--format=%M", "--append", f"--output={peaks.name}"]
        start = time.perf_counter()
        run_pipeline([[*measure, *command] for command in pipeline], subprocess.DEVNULL)
        return Turn(time.perf_counter() - start, sum(int(kibibytes) for kibibytes in peaks) / 1024)


def compare(job: str, contenders: Sequence[Contender], rounds: int) -> None:
    """Prints a table. The first contender is the peer, and a time ratio is the median of the rounds' own ratios."""
    turns: dict[str, list[Turn]] = {contender.name: [] for contender in contenders}
    for round_number in range(rounds):
        # The order alternates, so that nobody always runs in another's wake.
        for contender in contenders if round_number % 2 == 0 else reversed(contenders):
            contender.prepare()
            turns[contender.name].append(time_pipeline(contender.pipeline))

    peer_turns = turns[contenders[0].name]
    peer_peak = max(turn.peak_mebibytes for turn in peer_turns)

    print(f"  {job:<20}{'median s':>10}{'least':>8}{'most':>8}{'x peer':>8}{'peak MiB':>12}{'x peer':>8}")
    for name, own_turns in turns.items():
        seconds = [turn.wall_seconds for turn in own_turns]
        ratio = statistics.median(own / peer.wall_seconds for own, peer in zip(seconds, peer_turns))
        peak = max(turn.peak_mebibytes for turn in own_turns)
        print(f"  {name:<20}{statistics.median(seconds):>10.3f}{min(seconds):>8.3f}{max(seconds):>8.3f}{ratio:>8.2f}"
              f"{peak:>12.1f}{peak / peer_peak:>8.2f}")
    print()


@contextmanager
def limited_to_cpus(count: int) -> Iterator[None]:
    """Holds every contender to the same CPUs, however many programs or threads it starts."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:count])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)
