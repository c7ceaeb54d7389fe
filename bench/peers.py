"""The command lines of the other archivers, and of Coffret beside them."""

from functools import partial
from pathlib import Path

from timing import Contender, Pipeline
from trees import warm_page_cache
from workspace import Workspace

THREADS = 2
TAR = f"tar | zstd -3 -T{THREADS}"
SQUASHFS = "squashfs"


def tar_create(tree: Path, output: Path) -> Pipeline:
    return [["tar", "-cf", "-", "-C", tree.parent, tree.name], ["zstd", "-q", "-3", f"-T{THREADS}", "-o", output]]


def squashfs_create(tree: Path, output: Path) -> Pipeline:
    return [["mksquashfs", tree, output, "-keep-as-directory", "-comp", "zstd", "-Xcompression-level", "3", "-b", "1M",
             "-processors", str(THREADS), "-quiet", "-no-progress"]]


def coffret_create(workspace: Workspace, tree: Path, output: Path, *options: str) -> Pipeline:
    return [[workspace.coffret, "create", output, "-j", str(THREADS), *options, "-C", tree.parent, tree.name]]


def creating(name: str, pipeline: Pipeline, tree: Path, output: Path) -> Contender:
    """Each turn starts without the output, and with the tree in memory."""
    return Contender(name, pipeline, partial(_prepare_to_create, tree, output))


def _prepare_to_create(tree: Path, output: Path) -> None:
    output.unlink(missing_ok=True)
    warm_page_cache(tree)


def print_sizes(archives: dict[str, Path]) -> None:
    """The first is the peer."""
    peer_bytes = next(iter(archives.values())).stat().st_size
    print(f"  {'size':<20}{'bytes':>12}{'x peer':>8}")
    for name, path in archives.items():
        print(f"  {name:<20}{path.stat().st_size:>12}{path.stat().st_size / peer_bytes:>8.3f}")
    print()
