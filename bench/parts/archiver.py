"""create, extract, list and one file of the linux tree on two CPUs, beside tar | zstd -3 -T2 and squashfs"""

from functools import partial

from peers import SQUASHFS, TAR, THREADS, coffret_create, creating, print_sizes, squashfs_create, tar_create
from timing import Command, Contender, compare, limited_to_cpus
from workspace import Workspace, empty_folder

ONE_FILE = "linux/kernel/sched/core.c"


def run(workspace: Workspace) -> None:
    tree = workspace.corpus_path("linux")
    tarball, image, archive = (workspace.scratch / f"linux.{suffix}" for suffix in ["tar.zst", "sqfs", "cft"])
    unzstd: Command = ["zstd", "-q", "-d", "-c", tarball]

    # The archives are on tmpfs, and so always in memory.
    output = workspace.scratch / "extracted"
    clear = partial(empty_folder, output)

    with limited_to_cpus(THREADS):
        compare("create", [
            creating(TAR, tar_create(tree, tarball), tree, tarball),
            creating(SQUASHFS, squashfs_create(tree, image), tree, image),
            creating("coffret", coffret_create(workspace, tree, archive), tree, archive),
        ], workspace.rounds)

        compare("extract", [
            Contender(TAR, [unzstd, ["tar", "-xf", "-", "-C", output]], clear),
            Contender(SQUASHFS, [["unsquashfs", "-q", "-n", "-p", str(THREADS), "-d", output / "root", image]], clear),
            Contender("coffret", [[workspace.coffret, "extract", archive, "-j", str(THREADS), "-C", output]], clear),
        ], workspace.rounds)

        compare("list", [
            Contender(SQUASHFS, [["unsquashfs", "-l", image]]),
            Contender("coffret", [[workspace.coffret, "list", archive]]),
        ], 5 * workspace.rounds)

        compare("one file", [
            Contender(SQUASHFS, [["unsquashfs", "-cat", image, ONE_FILE]]),
            Contender("coffret", [[workspace.coffret, "extract", archive, "-O", ONE_FILE]]),
        ], 5 * workspace.rounds)

    print_sizes({TAR: tarball, SQUASHFS: image, "coffret": archive})
