"""the bwt codec beside bzip3 with the same block size, on gcide.txt and on a tar of the source tree"""

import shutil
import statistics
from pathlib import Path

from timing import Command, Contender, limited_to_cpus, run_pipeline, take_turns
from workspace import Workspace

BLOCK_MEBIBYTES = 64


def cpu_seconds(peer: Command, ours: Command, rounds: int) -> tuple[float, float, float]:
    """The peer's median, ours, and the median of the rounds' own ratios."""
    turns = take_turns([Contender("bzip3", [peer]), Contender("bwt", [ours])], rounds)
    peer_seconds, our_seconds = ([turn.cpu_seconds for turn in own] for own in turns.values())
    ratios = [own / other for own, other in zip(our_seconds, peer_seconds)]
    return statistics.median(peer_seconds), statistics.median(our_seconds), statistics.median(ratios)


def compare_on(workspace: Workspace, plain: Path) -> None:
    """Our side is the whole archiver, so its figures include the container and its checksums."""
    theirs, archive, restored = (workspace.scratch / name for name in ["coded.bz3", "coded.cft", "restored"])
    options = ["--force", "-c", "bwt", "--block-size", f"{BLOCK_MEBIBYTES}M", "--no-dedup", "-j", "1"]
    reading: Command = [workspace.coffret, "extract", "--stdout", archive, "-j", "1"]

    encoding = cpu_seconds(["bzip3", "--encode", "--force", "--block", str(BLOCK_MEBIBYTES), plain, theirs],
                           [workspace.coffret, "create", archive, "-C", plain.parent, plain.name, *options],
                           workspace.rounds)
    decoding = cpu_seconds(["bzip3", "--decode", "--stdout", theirs], reading, workspace.rounds)

    with restored.open("wb") as output:
        run_pipeline([reading], output.fileno())
    run_pipeline([["cmp", plain, restored]])

    their_bytes, our_bytes = theirs.stat().st_size, archive.stat().st_size
    print(f"{plain.name}: {plain.stat().st_size} bytes in blocks of {BLOCK_MEBIBYTES} MiB, one CPU\n")
    print(f"  {'':<16}{'bzip3':>10}{'bwt':>10}{'x bzip3':>9}")
    print(f"  {'bytes':<16}{their_bytes:>10}{our_bytes:>10}{our_bytes / their_bytes:>9.3f}")
    for job, (peer, ours, ratio) in [("encode, CPU s", encoding), ("decode, CPU s", decoding)]:
        print(f"  {job:<16}{peer:>10.2f}{ours:>10.2f}{ratio:>9.3f}")
    print()


def run(workspace: Workspace) -> None:
    text, tarball = workspace.scratch / "gcide.txt", workspace.scratch / "source.tar"
    shutil.copyfile(workspace.corpus_path("gcide.txt"), text)
    source = workspace.corpus_path("source")
    run_pipeline([["tar", "--create", "--sort=name", "--file", tarball, "--directory", source.parent, source.name]])

    with limited_to_cpus(1):
        for plain in text, tarball:
            compare_on(workspace, plain)
