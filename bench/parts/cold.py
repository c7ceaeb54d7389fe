"""create of the linux tree while its contents are on disk and not in memory, beside tar | zstd -3 -T2 and squashfs"""

from functools import partial
from pathlib import Path

from peers import SQUASHFS, TAR, THREADS, coffret_create, squashfs_create, tar_create
from timing import Contender, compare, limited_to_cpus
from trees import drop_from_page_cache
from workspace import Workspace


def prepare(tree: Path, output: Path) -> None:
    output.unlink(missing_ok=True)
    drop_from_page_cache(tree)


def run(workspace: Workspace) -> None:
    tree = workspace.corpus_path("linux")
    output = workspace.scratch / "archive"
    pipelines = {TAR: tar_create(tree, output), SQUASHFS: squashfs_create(tree, output),
                 "coffret": coffret_create(workspace, tree, output)}

    with limited_to_cpus(THREADS):
        contenders = [Contender(name, pipeline, partial(prepare, tree, output)) for name, pipeline in pipelines.items()]
        compare("create, cold", contenders, workspace.rounds, peers=2)
