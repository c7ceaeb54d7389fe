"""the linux tree through create, test and extract with each codec, by file and by pipe"""

from itertools import islice
from pathlib import Path

from timing import Command, run_pipeline
from trees import differences
from workspace import BenchmarkError, Workspace, empty_folder

CODECS = ("rle", "huffman", "lzw", "auto")


def require_identical(original: Path, copy: Path) -> None:
    if first_few := list(islice(differences(original, copy), 10)):
        raise BenchmarkError("\n  ".join([f"{original} came back changed", *first_few]))


def round_trip(workspace: Workspace, codec: str) -> None:
    tree = workspace.corpus_path("linux")
    archive = workspace.scratch / "linux.cft"
    output = workspace.scratch / "extracted"

    def steps(name: str | Path) -> tuple[Command, Command, Command]:
        return ([workspace.coffret, "create", name, "-c", codec, "-C", tree.parent, tree.name],
                [workspace.coffret, "test", name],
                [workspace.coffret, "extract", name, "-C", output])

    empty_folder(output)
    for step in steps(archive):
        run_pipeline([step])
    require_identical(tree, output / tree.name)
    print(f"  {codec:<8} by file: identical, from {archive.stat().st_size} bytes")
    archive.unlink()

    empty_folder(output)
    create, test, extract = steps("-")
    run_pipeline([create, test])
    run_pipeline([create, extract])
    require_identical(tree, output / tree.name)
    print(f"  {codec:<8} by pipe: identical")


def run(workspace: Workspace) -> None:
    for codec in CODECS:
        round_trip(workspace, codec)
    print()
