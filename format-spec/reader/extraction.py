"""Entries to a new directory, with their modes and times. Owners, set-id bits and extended attributes are left out."""
import contextlib
import os
import stat
from collections.abc import Iterator

from .archive import Version
from .catalog import Kind
from .entries import Entry, check_names

SPECIAL_FILES = {Kind.FIFO: stat.S_IFIFO, Kind.CHARACTER_DEVICE: stat.S_IFCHR, Kind.BLOCK_DEVICE: stat.S_IFBLK}


@contextlib.contextmanager
def locate(destination: str, path: bytes) -> Iterator[tuple[int, bytes]]:
    """The open directory that holds `path`, and its name there. No symlink is followed on the way."""
    *parents, name = path.split(b"/")
    directory = os.open(destination, os.O_DIRECTORY)
    try:
        for part in parents:
            with contextlib.suppress(FileExistsError):
                os.mkdir(part, dir_fd=directory)
            outer, directory = directory, os.open(part, os.O_DIRECTORY | os.O_NOFOLLOW, dir_fd=directory)
            os.close(outer)
        yield directory, name
    finally:
        os.close(directory)


def make_room(entry: Entry, directory: int, name: bytes) -> None:
    """A later entry replaces an earlier one of its path, except that a directory stays for a directory."""
    with contextlib.suppress(FileNotFoundError):
        if not stat.S_ISDIR(os.lstat(name, dir_fd=directory).st_mode):
            os.unlink(name, dir_fd=directory)
        elif entry.kind != Kind.DIRECTORY:
            os.rmdir(name, dir_fd=directory)


def write_file(version: Version, entry: Entry, directory: int, name: bytes) -> None:
    with open(os.open(name, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600, dir_fd=directory), "wb") as file:
        for extent in entry.extents:
            if extent.block is None:
                file.seek(extent.size, os.SEEK_CUR)
            else:
                file.write(version.chunk(extent))
        file.truncate()


def set_attributes(entry: Entry, directory: int, name: bytes) -> None:
    if entry.kind != Kind.SYMLINK:
        os.chmod(name, entry.mode & ~(stat.S_ISUID | stat.S_ISGID), dir_fd=directory)
    time_ns = entry.seconds * 10**9 + entry.nanoseconds
    os.utime(name, ns=(time_ns, time_ns), dir_fd=directory, follow_symlinks=False)


def create(version: Version, entry: Entry, destination: str) -> None:
    target = entry.target or b""
    if entry.kind == Kind.HARD_LINK and target == entry.path:
        return

    with locate(destination, entry.path) as (directory, name):
        make_room(entry, directory, name)
        if entry.kind == Kind.DIRECTORY:
            with contextlib.suppress(FileExistsError):
                os.mkdir(name, dir_fd=directory)
        elif entry.kind == Kind.HARD_LINK:
            with locate(destination, target) as (first_directory, first_name):
                os.link(first_name, name, src_dir_fd=first_directory, dst_dir_fd=directory, follow_symlinks=False)
        elif entry.kind == Kind.SYMLINK:
            os.symlink(target, name, dir_fd=directory)
        elif entry.kind == Kind.FILE:
            write_file(version, entry, directory, name)
        else:
            os.mknod(name, SPECIAL_FILES[entry.kind], os.makedev(*entry.device), dir_fd=directory)

        if entry.kind not in (Kind.DIRECTORY, Kind.HARD_LINK):
            set_attributes(entry, directory, name)


def extract(version: Version, destination: str) -> None:
    check_names(version.entries)
    os.mkdir(destination)
    for entry in version.entries:
        create(version, entry, destination)

    # Filling a directory changes its time, and its mode may forbid it; so these come last, the deepest first.
    for path, entry in sorted({entry.path: entry for entry in version.entries}.items(), reverse=True):
        if entry.kind == Kind.DIRECTORY:
            with locate(destination, path) as (directory, name):
                set_attributes(entry, directory, name)
