"""Reads and compares directory trees."""

import filecmp
import os
import stat
import subprocess
from collections.abc import Iterator
from pathlib import Path

from timing import run_pipeline


def walk(path: Path) -> Iterator[Path]:
    """Yields `path` and all below it, without following links."""
    yield path
    if stat.S_ISDIR(path.lstat().st_mode):
        for child in path.iterdir():
            yield from walk(child)


def regular_files(tree: Path) -> Iterator[Path]:
    return (path for path in walk(tree) if stat.S_ISREG(path.lstat().st_mode))


def warm_page_cache(tree: Path) -> None:
    run_pipeline([["find", tree, "-type", "f", "-exec", "cat", "{}", "+"]], subprocess.DEVNULL)


def drop_from_page_cache(tree: Path) -> None:
    """Drops the contents, which takes no privilege. Names and inodes stay in memory."""
    os.sync()
    for path in regular_files(tree):
        with path.open("rb") as file:
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def describe(path: Path) -> str:
    """The type, mode, modification time and link target."""
    status = path.lstat()
    target = f" -> {os.readlink(path)}" if stat.S_ISLNK(status.st_mode) else ""
    return f"{stat.filemode(status.st_mode)} {status.st_mtime_ns} ns{target}"


def differences(original: Path, copy: Path) -> Iterator[str]:
    expected = {path.relative_to(original): describe(path) for path in walk(original)}
    found = {path.relative_to(copy): describe(path) for path in walk(copy)}

    # filecmp would answer from memory for files with the sizes and times of an earlier copy.
    filecmp.clear_cache()

    for name in sorted(expected.keys() | found.keys()):
        if expected.get(name) != found.get(name):
            yield f"{name}: expected {expected.get(name, 'nothing')}, found {found.get(name, 'nothing')}"
        elif expected[name].startswith("-") and not filecmp.cmp(original / name, copy / name, shallow=False):
            yield f"{name}: the contents differ"
