"""The command lines of the other archivers, and of Coffret beside them."""

from functools import partial
from pathlib import Path

from timing import Command, Contender, Pipeline
from trees import warm_page_cache
from workspace import Workspace, empty_folder

THREADS = 2
TAR = f"tar | zstd -3 -T{THREADS}"
SQUASHFS = "squashfs"


def tar_stream(tree: Path) -> Command:
    return ["tar", "-cf", "-", "-C", tree.parent, tree.name]


def tar_create(tree: Path, output: Path) -> Pipeline:
    return [tar_stream(tree), ["zstd", "-q", "-3", f"-T{THREADS}", "-o", output]]


def tar_extract(tarball: Path, folder: Path, compressor: str = "zstd") -> Pipeline:
    return [[compressor, "-q", "-d", "-c", tarball], ["tar", "-xf", "-", "-C", folder]]


def squashfs_create(tree: Path, output: Path) -> Pipeline:
    return [["mksquashfs", tree, output, "-keep-as-directory", "-comp", "zstd", "-Xcompression-level", "3", "-b", "1M",
             "-processors", str(THREADS), "-quiet", "-no-progress"]]


def squashfs_extract(image: Path, folder: Path) -> Pipeline:
    return [["unsquashfs", "-q", "-n", "-p", str(THREADS), "-d", folder / "root", image]]


def seven_create(tree: Path, output: Path, level: int, threads: int = THREADS) -> Pipeline:
    return [["7zz", "a", f"-mx{level}", f"-mmt{threads}", "-snl", "-bso0", "-bsp0", output, tree.absolute()]]


def seven_extract(archive: Path, folder: Path, threads: int = THREADS) -> Pipeline:
    return [["7zz", "x", f"-mmt{threads}", "-snl", "-snld", "-bso0", "-bsp0", f"-o{folder}", archive]]


def coffret_create(workspace: Workspace, tree: Path, output: Path, *options: str, threads: int = THREADS) -> Pipeline:
    return [[workspace.coffret, "create", output, "-j", str(threads), *options, "-C", tree.parent, tree.name]]


def coffret_extract(workspace: Workspace, archive: Path, folder: Path, threads: int = THREADS) -> Pipeline:
    return [[workspace.coffret, "extract", archive, "-j", str(threads), "-C", folder]]


def creating(name: str, pipeline: Pipeline, tree: Path, output: Path) -> Contender:
    """Each turn starts without the output, and with the tree in memory."""
    return Contender(name, pipeline, partial(_prepare_to_create, tree, output))


def extracting(name: str, pipeline: Pipeline, folder: Path) -> Contender:
    """Each turn starts with an empty folder. The archives are on tmpfs, and so always in memory."""
    return Contender(name, pipeline, partial(empty_folder, folder))


def _prepare_to_create(tree: Path, output: Path) -> None:
    output.unlink(missing_ok=True)
    warm_page_cache(tree)


def print_sizes(archives: dict[str, Path]) -> None:
    """The first is the peer."""
    peer_bytes = next(iter(archives.values())).stat().st_size
    print(f"  {'size':<20}{'bytes':>12}{'x row 1':>9}")
    for name, path in archives.items():
        print(f"  {name:<20}{path.stat().st_size:>12}{path.stat().st_size / peer_bytes:>9.3f}")
    print()
