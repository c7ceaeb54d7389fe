"""jobs whose cost could outgrow their input, each with an input and with ten times as much"""

import os
import random
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

from timing import Command, Contender, compare, run_pipeline
from workspace import Workspace

DAMAGED = 3
MEBIBYTE = 2**20
SECTOR = 4096


class Growth:
    """Makes an input of each of the two sizes, in a folder of its own, and times commands on both."""

    def __init__(self, workspace: Workspace, unit: str, size: int, make: Callable[[Path, Path, int], None]) -> None:
        self.workspace = workspace
        self.folders = {f"{count:,} {unit}": workspace.scratch / f"{unit}-{count}" for count in (size, 10 * size)}

        for folder, count in zip(self.folders.values(), (size, 10 * size)):
            (folder / "tree").mkdir(parents=True)
            make(workspace.coffret, folder, count)

    def time(self, job: str, arguments: str, status: int = 0, prepare: Callable[[Path], object] = Path.exists) -> None:
        """In `arguments`, "{}" stands for the folder."""
        def command(folder: Path) -> Command:
            return [self.workspace.coffret, *(word.format(folder) for word in arguments.split()), "-q"]

        def prepare_in(folder: Path) -> None:
            prepare(folder)

        compare(job, [Contender(name, [command(folder)], partial(prepare_in, folder), status)
                      for name, folder in self.folders.items()], self.workspace.rounds)

    def remove(self) -> None:
        for folder in self.folders.values():
            shutil.rmtree(folder)


def store(coffret: Path, folder: Path, *options: str) -> None:
    """Makes the folder's archive, or adds a version to it."""
    archive = folder / "a.cft"
    run_pipeline([[coffret, "add" if archive.exists() else "create", archive, "-q", "-C", folder, "tree", *options]])


def make_damaged_copy(folder: Path) -> None:
    """A sector in the middle is overwritten, and there is no parity."""
    with open(shutil.copy(folder / "a.cft", folder / "damaged.cft"), "r+b") as file:
        file.seek(os.path.getsize(file.name) // 2)
        file.write(bytes(SECTOR))


def make_versions(coffret: Path, folder: Path, count: int) -> None:
    """Of 200 small files, each version changes one."""
    numbers = random.Random(1)
    for version in range(count):
        for name in range(200) if version == 0 else [version % 200]:
            (folder / "tree" / f"file-{name}").write_bytes(numbers.randbytes(2000))
        store(coffret, folder)
    make_damaged_copy(folder)


def make_links(coffret: Path, folder: Path, count: int) -> None:
    """Files, and a hard link to each in another order."""
    files, links = folder / "tree/files", folder / "tree/links"
    files.mkdir()
    links.mkdir()

    for number, target in enumerate(random.Random(1).sample(range(count), count)):
        (files / f"{target:06}").write_text(f"This is file {target}.\n")
        os.link(files / f"{target:06}", links / f"{number:06}")
    store(coffret, folder)


def make_exclusions(coffret: Path, folder: Path, count: int) -> None:
    """As many names and globs as files. Each leaves out one file, of twice that many."""
    patterns = [[f"name-{number}.x{number}", f"*.x{number}", f"name-{number}.*"][number % 3] for number in range(count)]
    (folder / "patterns").write_text("\n".join(patterns))

    for number in range(2 * count):
        (folder / "tree" / f"name-{number}.x{number}").touch()
    store(coffret, folder)


def make_image(coffret: Path, folder: Path, mebibytes: int) -> None:
    """A disk image, of which each of 50 versions changes a sector in every mebibyte."""
    numbers = random.Random(1)
    words = [numbers.randbytes(numbers.randrange(1, 5)).hex().encode() for _ in range(5000)]
    text = b" ".join(numbers.choices(words, k=MEBIBYTE // 4))[:MEBIBYTE]

    with open(folder / "tree/disk.img", "wb") as image:
        for _ in range(mebibytes):
            image.write(text.translate(bytes(numbers.sample(range(256), 256))))

        for version in range(50):
            for _ in range(mebibytes if version > 0 else 0):
                image.seek(numbers.randrange(mebibytes * MEBIBYTE // SECTOR) * SECTOR)
                image.write(numbers.randbytes(64))
            image.flush()
            store(coffret, folder, "--level", "1")
    make_damaged_copy(folder)


def time_versions(growth: Growth) -> None:
    growth.time("convert", "convert {}/a.cft {}/b.cft --force")
    growth.time("test, damaged", "test {}/damaged.cft", DAMAGED)
    growth.time("repair", "repair {}/damaged.cft {}/b.cft --force", DAMAGED)


def run(workspace: Workspace) -> None:
    versions = Growth(workspace, "versions", 100, make_versions)
    time_versions(versions)
    versions.remove()

    links = Growth(workspace, "links", 10_000, make_links)
    links.time("extract -O links", "extract {}/a.cft tree/links -O")
    links.time("add --delete files", "add {}/b.cft --delete tree/files",
               prepare=lambda folder: shutil.copy(folder / "a.cft", folder / "b.cft"))
    links.remove()

    exclusions = Growth(workspace, "exclusions", 5_000, make_exclusions)
    exclusions.time("create -X", "create {}/b.cft --force -C {} tree -X {}/patterns")
    exclusions.time("extract -X", "extract {}/a.cft -O -X {}/patterns")
    exclusions.remove()

    image = Growth(workspace, "MiB", 24, make_image)
    image.time("extract", "extract {}/a.cft -O")
    image.time("diff", "diff {}/a.cft -C {}")
    image.time("convert to tar", "convert {}/a.cft - --format tar")
    time_versions(image)
