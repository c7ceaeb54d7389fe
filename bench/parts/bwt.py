"""the bwt codec beside bzip3's library, both in blocks of 64 MiB, on gcide.txt and on a tar of the source tree"""

from timing import run_pipeline
from workspace import Workspace


def run(workspace: Workspace) -> None:
    source, tarball = workspace.corpus_path("source"), workspace.scratch / "source.tar"
    run_pipeline([["tar", "--create", "--sort=name", "--file", tarball, "--directory", source.parent, source.name]])

    run_pipeline([[workspace.programs / "codec_benchmark", "--codec", "bwt", "--rounds", str(workspace.rounds),
                   workspace.corpus_path("gcide.txt"), tarball]])
