"""Writes the vectors and their manifest: python3 -m vectors DIRECTORY"""
import argparse
import json
from pathlib import Path

from . import accepted, rejected


def write_vectors(directory: Path) -> None:
    manifest = []

    def add(name: str, data: bytes, **expected: object) -> None:
        (directory / name).parent.mkdir(parents=True, exist_ok=True)
        (directory / name).write_bytes(data)
        manifest.append(json.dumps({"archive": name, **expected}) + "\n")

    for name, builder, versions in accepted.vectors():
        add(f"valid/{name}.cft", builder.data, status=0, versions=versions)
    for name, status, data in rejected.vectors():
        add(f"invalid/{name}.cft", data, status=status)
    (directory / "manifest.jsonl").write_text("".join(manifest))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="vectors", description="Writes the test vectors and their manifest.")
    parser.add_argument("directory", type=Path)
    write_vectors(parser.parse_args().directory)
