"""records of under 1 KiB, each coded alone, with and without a trained dictionary"""

import json
import re
import subprocess
from pathlib import Path

from timing import run_pipeline
from workspace import Workspace, empty_folder

CODECS = ["huffman", "lzw", "zstd"]
RECORD_SIZES = range(64, 1024)
RECORDS = 4000

# What a block takes besides its codec's output: the frame's header, and a recipe of one step or of none.
CODED_FRAMING_BYTES = 40 + 12
STORED_FRAMING_BYTES = 40 + 9


def gcide_entries(workspace: Workspace) -> list[bytes]:
    """An entry starts at the margin, after a blank line."""
    return re.split(rb"(?<=\n\n)(?=\S)", workspace.corpus_path("gcide.txt").read_bytes())


def linux_files(workspace: Workspace) -> list[bytes]:
    paths = sorted(workspace.corpus_path("linux").rglob("*"))
    return [path.read_bytes() for path in paths if path.is_file() and path.stat().st_size in RECORD_SIZES]


def write_records(records: list[bytes], folder: Path) -> None:
    empty_folder(folder)
    for number, record in enumerate(records):
        (folder / f"{number:05}").write_bytes(record)


def payload_bytes(workspace: Workspace, folder: Path, *options: str | Path) -> int:
    archive = workspace.scratch / "records.cft"
    run_pipeline([[workspace.coffret, "create", archive, "--force", "--no-solid", "-C", folder, ".", *options]])

    chains = json.loads(subprocess.check_output([workspace.coffret, "info", "--json", archive]))["chains"]
    framing = [STORED_FRAMING_BYTES if chain["chain"] == "stored" else CODED_FRAMING_BYTES for chain in chains]
    return sum(chain["stored_bytes"] - chain["blocks"] * each for chain, each in zip(chains, framing))


def compare_dictionaries(workspace: Workspace, name: str, candidates: list[bytes]) -> None:
    """Takes records from all over the source, trains on every other one, and codes the rest."""
    small = [record for record in candidates if len(record) in RECORD_SIZES]
    chosen = small[::max(1, len(small) // (2 * RECORDS))][:2 * RECORDS]
    samples, records = workspace.scratch / "samples", workspace.scratch / "records"
    write_records(chosen[0::2], samples)
    write_records(chosen[1::2], records)

    print(f"  {name}: {len(chosen[1::2])} records, {sum(map(len, chosen[1::2]))} bytes")
    print(f"  {'codec':<10}{'alone':>10}{'trained':>10}{'saved':>8}{'dictionary':>12}")
    for codec in CODECS:
        dictionary = workspace.scratch / "trained.dict"
        run_pipeline([[workspace.coffret, "dict", "train", "--force", "-c", codec, dictionary, samples]])

        alone = payload_bytes(workspace, records, "-c", codec)
        trained = payload_bytes(workspace, records, "--dictionary", dictionary)
        print(f"  {codec:<10}{alone:>10}{trained:>10}{1 - trained / alone:>8.1%}{dictionary.stat().st_size:>12}")
    print()


def run(workspace: Workspace) -> None:
    compare_dictionaries(workspace, "entries of gcide.txt", gcide_entries(workspace))
    compare_dictionaries(workspace, "small files of linux", linux_files(workspace))
