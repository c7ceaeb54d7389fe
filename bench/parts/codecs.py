"""each codec through the plugin ABI, beside its peer and memcpy"""

from timing import run_pipeline
from workspace import Workspace


def run(workspace: Workspace) -> None:
    # Register definitions, padded into columns: the corpus's richest source of runs.
    headers = workspace.corpus_path("linux/drivers/gpu/drm/amd/include")
    run_heavy = workspace.scratch / "amd-include.tar"
    run_pipeline([["tar", "--create", "--sort=name", "--file", run_heavy, "--directory", headers.parent, headers.name]])

    files = [workspace.corpus_path("gcide.txt"), workspace.corpus_path("llvm.so"), run_heavy]
    run_pipeline([[workspace.programs / "codec_benchmark", "--rounds", str(workspace.rounds), *files]])
