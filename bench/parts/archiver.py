"""create, extract, list and one file of the linux tree on two CPUs, beside tar | zstd -3 -T2 and squashfs"""

from peers import (SQUASHFS, TAR, THREADS, coffret_create, coffret_extract, creating, extracting, print_sizes,
                   squashfs_create, squashfs_extract, tar_create, tar_extract)
from timing import Contender, compare, limited_to_cpus
from workspace import Workspace

ONE_FILE = "linux/kernel/sched/core.c"


def run(workspace: Workspace) -> None:
    tree = workspace.corpus_path("linux")
    tarball, image, archive = (workspace.scratch / f"linux.{suffix}" for suffix in ["tar.zst", "sqfs", "cft"])
    output = workspace.scratch / "extracted"

    with limited_to_cpus(THREADS):
        compare("create", [
            creating(TAR, tar_create(tree, tarball), tree, tarball),
            creating(SQUASHFS, squashfs_create(tree, image), tree, image),
            creating("coffret", coffret_create(workspace, tree, archive), tree, archive),
        ], workspace.rounds, peers=2)

        compare("extract", [
            extracting(TAR, tar_extract(tarball, output), output),
            extracting(SQUASHFS, squashfs_extract(image, output), output),
            extracting("coffret", coffret_extract(workspace, archive, output), output),
        ], workspace.rounds, peers=2)

        compare("list", [
            Contender(SQUASHFS, [["unsquashfs", "-l", image]]),
            Contender("coffret", [[workspace.coffret, "list", archive]]),
        ], 5 * workspace.rounds)

        compare("one file", [
            Contender(SQUASHFS, [["unsquashfs", "-cat", image, ONE_FILE]]),
            Contender("coffret", [[workspace.coffret, "extract", archive, "-O", ONE_FILE]]),
        ], 5 * workspace.rounds)

    print_sizes({TAR: tarball, SQUASHFS: image, "coffret": archive})
