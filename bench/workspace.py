"""What a part of the benchmark works with."""

import shutil
from dataclasses import dataclass
from pathlib import Path


class BenchmarkError(Exception):
    """A failure whose message is all that the user needs."""


@dataclass(frozen=True)
class Workspace:
    corpus: Path
    scratch: Path  # on tmpfs; empty when the part starts, and removed after it
    programs: Path
    rounds: int

    @property
    def coffret(self) -> Path:
        return self.programs / "coffret"

    def corpus_path(self, name: str) -> Path:
        path = self.corpus / name
        if not path.exists():
            raise BenchmarkError(f"{path} is missing; make it with: bench/make-corpus {self.corpus}")
        return path


def empty_folder(folder: Path) -> None:
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir()
