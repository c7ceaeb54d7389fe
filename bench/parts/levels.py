"""the linux tree at level 1 beside tar | lz4, at level 7 beside 7zz -mx1, and at the default level beside zip"""

from dataclasses import dataclass
from pathlib import Path

from peers import (THREADS, coffret_create, coffret_extract, creating, extracting, print_sizes, seven_create,
                   seven_extract, tar_extract, tar_stream)
from timing import Pipeline, compare, limited_to_cpus
from workspace import Workspace


@dataclass(frozen=True)
class Peer:
    name: str
    archive: Path
    create: Pipeline
    extract: Pipeline
    is_slow_to_create: bool = True


def compare_level(workspace: Workspace, level: int, peer: Peer, tree: Path, output: Path) -> None:
    name, archive = f"coffret --level {level}", workspace.scratch / "linux.cft"

    compare("create", [
        creating(peer.name, peer.create, tree, peer.archive),
        creating(name, coffret_create(workspace, tree, archive, "--level", str(level)), tree, archive),
    ], 1 if peer.is_slow_to_create else workspace.rounds)

    compare("extract", [
        extracting(peer.name, peer.extract, output),
        extracting(name, coffret_extract(workspace, archive, output), output),
    ], workspace.rounds)

    print_sizes({peer.name: peer.archive, name: archive})
    peer.archive.unlink()


def run(workspace: Workspace) -> None:
    tree = workspace.corpus_path("linux")
    output = workspace.scratch / "extracted"
    tarball, zipped, seven = (workspace.scratch / f"linux.{suffix}" for suffix in ["tar.lz4", "zip", "7z"])

    peers = {
        1: Peer("tar | lz4", tarball, [tar_stream(tree), ["lz4", "-q", "-", tarball]],
                tar_extract(tarball, output, "lz4"), is_slow_to_create=False),
        3: Peer("zip", zipped, [["env", "-C", tree.parent, "zip", "-q", "-r", "-y", zipped, tree.name]],
                [["unzip", "-q", zipped, "-d", output]]),
        7: Peer("7zz -mx1", seven, seven_create(tree, seven, level=1), seven_extract(seven, output)),
    }

    with limited_to_cpus(THREADS):
        for level, peer in peers.items():
            compare_level(workspace, level, peer, tree, output)
