"""create and extract of the linux tree on two CPUs, beside tar | zstd -3 -T2"""

from functools import partial
from pathlib import Path

from timing import Contender, compare, limited_to_cpus
from trees import warm_page_cache
from workspace import Workspace, empty_folder

THREADS = 2
PEER = f"tar | zstd -3 -T{THREADS}"


def compare_create(workspace: Workspace, tarball: Path, archive: Path) -> None:
    tree = workspace.corpus_path("linux")

    def prepare(output: Path) -> None:
        output.unlink(missing_ok=True)
        warm_page_cache(tree)

    compare("create", [
        Contender(PEER,
                  [["tar", "-cf", "-", "-C", tree.parent, tree.name],
                   ["zstd", "-q", "-3", f"-T{THREADS}", "-o", tarball]],
                  partial(prepare, tarball)),
        Contender("coffret",
                  [[workspace.coffret, "create", archive, "-j", str(THREADS), "-C", tree.parent, tree.name]],
                  partial(prepare, archive)),
    ], workspace.rounds)


def compare_extract(workspace: Workspace, tarball: Path, archive: Path) -> None:
    # The archives are on tmpfs, and so always in memory.
    output = workspace.scratch / "extracted"
    prepare = partial(empty_folder, output)

    compare("extract", [
        Contender(PEER, [["zstd", "-q", "-d", "-c", tarball], ["tar", "-xf", "-", "-C", output]], prepare),
        Contender("coffret", [[workspace.coffret, "extract", archive, "-j", str(THREADS), "-C", output]], prepare),
    ], workspace.rounds)


def run(workspace: Workspace) -> None:
    tarball = workspace.scratch / "linux.tar.zst"
    archive = workspace.scratch / "linux.cft"

    with limited_to_cpus(THREADS):
        compare_create(workspace, tarball, archive)
        compare_extract(workspace, tarball, archive)

    print(f"  {'size':<20}{'bytes':>12}{'x peer':>8}")
    for name, path in ((PEER, tarball), ("coffret", archive)):
        print(f"  {name:<20}{path.stat().st_size:>12}{path.stat().st_size / tarball.stat().st_size:>8.3f}")
    print()
