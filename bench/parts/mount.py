"""mounting the linux tree and running grep -r over it on two CPUs, beside squashfuse"""

import os
import shlex
import subprocess
from collections.abc import Sequence
from pathlib import Path

from peers import THREADS, coffret_create, squashfs_create
from timing import Command, Contender, compare, limited_to_cpus, run_pipeline
from workspace import BenchmarkError, Workspace

# It is in few files, so grep reads nearly every byte and prints little.
GREP = ["env", "LC_ALL=C", "grep", "-r", "-F", "-a", "Linus Torvalds"]


def unmount(folder: Path) -> None:
    if os.path.ismount(folder):
        run_pipeline([["fusermount3", "-u", folder]])


def matches_in(folder: Path) -> list[bytes]:
    return sorted(subprocess.run([*GREP, "."], cwd=folder, stdout=subprocess.PIPE).stdout.splitlines())


def check_matches(tree: Path, mounts: dict[str, Command], folder: Path) -> None:
    expected = matches_in(tree)
    for name, mount in mounts.items():
        run_pipeline([mount])
        found = matches_in(folder / tree.name)
        unmount(folder)
        if not expected or found != expected:
            raise BenchmarkError(f"{name}: grep finds {len(found)} lines, and {len(expected)} in the tree itself")


def in_turn(commands: Sequence[Command]) -> Command:
    return ["sh", "-c", " && ".join(shlex.join(map(str, command)) for command in commands)]


def run(workspace: Workspace) -> None:
    tree = workspace.corpus_path("linux")
    image, archive, folder = (workspace.scratch / name for name in ("linux.sqfs", "linux.cft", "mounted"))
    folder.mkdir()

    run_pipeline(squashfs_create(tree, image))
    run_pipeline(coffret_create(workspace, tree, archive))

    mounts: dict[str, Command] = {
        "squashfuse": ["squashfuse", image, folder],
        "squashfuse_ll": ["squashfuse_ll", image, folder],
        "coffret": [workspace.coffret, "mount", archive, folder],
    }

    # Each turn has a new mount, and so finds nothing in the kernel's caches.
    contenders = [Contender(name, [in_turn([mount, [*GREP, folder]])], lambda: unmount(folder))
                  for name, mount in mounts.items()]
    try:
        with limited_to_cpus(THREADS):
            check_matches(tree, mounts, folder)
            compare("mount, grep -r", contenders, workspace.rounds, peers=2)
    finally:
        unmount(folder)

    print("  The peak memory leaves out the servers, which run in the background.")
    print(f"  The image has {image.stat().st_size} bytes, and the archive {archive.stat().st_size}.\n")
