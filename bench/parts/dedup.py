"""what deduplication saves on the versions tree, what it costs on the linux tree, and an add that changes nothing"""

from functools import partial
from pathlib import Path

from peers import SQUASHFS, TAR, THREADS, coffret_create, creating, print_sizes, squashfs_create, tar_create
from timing import Contender, compare, limited_to_cpus, run_pipeline
from trees import warm_page_cache
from workspace import Workspace


def compare_savings(workspace: Workspace) -> None:
    tree = workspace.corpus_path("versions")
    image, tarball, archive = (workspace.scratch / f"versions.{suffix}" for suffix in ["sqfs", "tar.zst", "cft"])

    compare("create versions", [
        creating(SQUASHFS, squashfs_create(tree, image), tree, image),
        creating(TAR, tar_create(tree, tarball), tree, tarball),
        creating("coffret", coffret_create(workspace, tree, archive), tree, archive),
    ], 2 * workspace.rounds, peers=2)
    print_sizes({SQUASHFS: image, TAR: tarball, "coffret": archive})


def compare_cost(workspace: Workspace, tree: Path, archive: Path) -> None:
    plain = workspace.scratch / "plain.cft"
    compare("create linux", [
        creating("--no-dedup", coffret_create(workspace, tree, plain, "--no-dedup"), tree, plain),
        creating("coffret", coffret_create(workspace, tree, archive), tree, archive),
    ], 2 * workspace.rounds)
    print_sizes({"--no-dedup": plain, "coffret": archive})


def compare_unchanged_add(workspace: Workspace, tree: Path, archive: Path) -> None:
    add: list[str | Path] = [workspace.coffret, "add", archive, "-C", tree.parent, tree.name]
    for which in "first", "second":
        before_bytes = archive.stat().st_size
        run_pipeline([add])
        print(f"  the {which} add of the unchanged tree takes {archive.stat().st_size - before_bytes} bytes\n")

    warm = partial(warm_page_cache, tree)
    compare("add linux", [Contender("find -ls", [["find", tree, "-ls"]], warm), Contender("coffret", [add], warm)],
            workspace.rounds)


def run(workspace: Workspace) -> None:
    tree = workspace.corpus_path("linux")
    archive = workspace.scratch / "linux.cft"

    with limited_to_cpus(THREADS):
        compare_savings(workspace)
        compare_cost(workspace, tree, archive)
        compare_unchanged_add(workspace, tree, archive)
