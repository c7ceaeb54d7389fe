"""a million files beside 100,000, and a stream of 20 GB through a pipe beside one of 2 GB"""

import shutil
from functools import partial
from pathlib import Path

from timing import Contender, compare, limited_to_cpus
from workspace import Workspace, empty_folder

THREADS = 2
FILES_PER_FOLDER = 1000
FILE_COUNTS = [100_000, 1_000_000]
STREAM_GIGABYTES = [2, 20]


def make_small_files(root: Path, count: int) -> None:
    for number in range(count):
        folder = root / f"folder-{number // FILES_PER_FOLDER:04}"
        if number % FILES_PER_FOLDER == 0:
            folder.mkdir(parents=True)
        (folder / f"file-{number:07}.txt").write_text(f"This is file {number}.\n" * (1 + number % 16))


def compare_file_counts(workspace: Workspace) -> None:
    coffret = workspace.coffret
    trees = {f"{count:,} files": workspace.scratch / str(count) for count in FILE_COUNTS}
    for tree, count in zip(trees.values(), FILE_COUNTS):
        make_small_files(tree, count)

    compare("create", [
        Contender(name, [[coffret, "create", f"{tree}.cft", "--force", "-j", str(THREADS), "-C", tree, "."]])
        for name, tree in trees.items()
    ], workspace.rounds)

    for tree in trees.values():
        shutil.rmtree(tree)

    compare("list", [Contender(name, [[coffret, "list", f"{tree}.cft"]]) for name, tree in trees.items()],
            workspace.rounds)

    output = workspace.scratch / "extracted"
    compare("extract", [
        Contender(name, [[coffret, "extract", f"{tree}.cft", "-j", str(THREADS), "-C", output]],
                  partial(empty_folder, output))
        for name, tree in trees.items()
    ], workspace.rounds)


def compare_stream_lengths(workspace: Workspace) -> None:
    text = workspace.corpus_path("gcide.txt")
    compare("write | extract -O", [
        Contender(f"{gigabytes} GB", [[workspace.programs / "long_stream", text, str(gigabytes * 10**9)],
                                      [workspace.coffret, "extract", "-", "-O", "-j", str(THREADS)]])
        for gigabytes in STREAM_GIGABYTES
    ], rounds=1)


def run(workspace: Workspace) -> None:
    with limited_to_cpus(THREADS):
        compare_file_counts(workspace)
        compare_stream_lengths(workspace)
