"""every level beside zstd, bzip3 and 7-Zip on four trees: size, and CPU time on one thread. It takes 20 minutes"""

import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from peers import coffret_create, coffret_extract, creating, extracting, seven_create, seven_extract, tar_stream
from timing import Contender, Pipeline, Turn, limited_to_cpus, take_turns
from workspace import Workspace

TREES = ["source", "programs", "text", "versions"]

# A contender that takes longer than this has one turn.
MAX_REPEATED_SECONDS = 3.0


@dataclass(frozen=True)
class Archiver:
    name: str
    suffix: str
    create: Callable[[Path, Path], Pipeline]  # from a tree to an archive
    extract: Callable[[Path, Path], Pipeline]  # from an archive to a folder


@dataclass(frozen=True)
class Result:
    size_bytes: int
    create: list[Turn]
    extract: list[Turn]


def tar_with(compressor: str, *options: str, reading: tuple[str, ...] = ()) -> Archiver:
    def create(tree: Path, archive: Path) -> Pipeline:
        return [tar_stream(tree), ["sh", "-c", 'exec "$@" >"$0"', archive, compressor, "-c", *options]]

    def extract(archive: Path, folder: Path) -> Pipeline:
        return [[compressor, "-d", "-c", *reading, archive], ["tar", "-xf", "-", "-C", folder]]

    return Archiver(" ".join(["tar |", compressor, *options]), compressor.replace("bzip3", "bz3"), create, extract)


def seven_zip(level: int) -> Archiver:
    return Archiver(f"7zz -mx{level}", "7z", partial(seven_create, level=level, threads=1),
                    partial(seven_extract, threads=1))


def coffret_with(workspace: Workspace, *options: str) -> Archiver:
    return Archiver(" ".join(options), "cft",
                    lambda tree, archive: coffret_create(workspace, tree, archive, *options, threads=1),
                    partial(coffret_extract, workspace, threads=1))


def take_affordable_turns(contenders: list[Contender], rounds: int) -> dict[str, list[Turn]]:
    turns = take_turns(contenders, 1)
    quick = [each for each in contenders if turns[each.name][0].cpu_seconds <= MAX_REPEATED_SECONDS]
    for name, more in take_turns(quick, rounds - 1).items():
        turns[name] += more
    return turns


def measure(workspace: Workspace, archivers: list[Archiver], tree: Path) -> dict[str, Result]:
    archives = {each.name: workspace.scratch / f"{row}.{each.suffix}" for row, each in enumerate(archivers)}
    output = workspace.scratch / "extracted"

    created = take_affordable_turns([
        creating(each.name, each.create(tree, archives[each.name]), tree, archives[each.name]) for each in archivers
    ], workspace.rounds)
    extracted = take_affordable_turns([
        extracting(each.name, each.extract(archives[each.name], output), output) for each in archivers
    ], workspace.rounds)

    return {name: Result(archive.stat().st_size, created[name], extracted[name]) for name, archive in archives.items()}


def cpu_seconds(turns_by_tree: list[list[Turn]]) -> float:
    return sum(statistics.median(turn.cpu_seconds for turn in turns) for turns in turns_by_tree)


def peak_mebibytes(turns_by_tree: list[list[Turn]]) -> float:
    return max(turn.peak_mebibytes for turns in turns_by_tree for turn in turns)


def print_results(results: dict[str, list[Result]]) -> None:
    print(f"  {'MB; CPU s; peak MiB':<26}" + "".join(f"{tree:>10}" for tree in TREES)
          + f"{'create':>9}{'extract':>9}{'create':>9}{'extract':>9}")

    for name, row in results.items():
        creates, extracts = [each.create for each in row], [each.extract for each in row]
        print(f"  {name:<26}" + "".join(f"{each.size_bytes / 1e6:>10.3f}" for each in row)
              + f"{cpu_seconds(creates):>9.2f}{cpu_seconds(extracts):>9.2f}"
              + f"{peak_mebibytes(creates):>9.0f}{peak_mebibytes(extracts):>9.0f}")
    print()


def print_ratios(results: dict[str, list[Result]], peer_by_level: dict[int, Archiver]) -> None:
    print(f"  {'level, to its peer':<30}" + "".join(f"{tree:>10}" for tree in TREES) + f"{'create':>9}")

    for level, peer in peer_by_level.items():
        own, other = results[f"--level {level}"], results[peer.name]
        time = cpu_seconds([each.create for each in own]) / cpu_seconds([each.create for each in other])
        print(f"  {f'{level}, {peer.name}':<30}"
              + "".join(f"{mine.size_bytes / theirs.size_bytes:>10.3f}" for mine, theirs in zip(own, other))
              + f"{time:>9.2f}")
    print()


def run(workspace: Workspace) -> None:
    peer_by_level = {
        3: tar_with("zstd", "-3"),
        6: tar_with("zstd", "-9", "--long=27", reading=("--long=27",)),
        7: seven_zip(5),
        9: seven_zip(9),
    }
    archivers = [tar_with("lz4"), *peer_by_level.values(), tar_with("bzip3", "-b", "64")]
    archivers += [coffret_with(workspace, "--level", str(level)) for level in range(1, 10)]
    archivers += [coffret_with(workspace, "-c", "zstd", "--level", "9")]

    with limited_to_cpus(1):
        by_tree = [measure(workspace, archivers, workspace.corpus_path(tree)) for tree in TREES]

    results = {each.name: [measured[each.name] for measured in by_tree] for each in archivers}
    print_results(results)
    print_ratios(results, peer_by_level)
