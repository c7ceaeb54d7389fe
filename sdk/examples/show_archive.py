"""Lists an archive, or prints one of its files, through the C API.

    python3 show_archive.py ARCHIVE [PATH]

Set LD_LIBRARY_PATH if libcoffret is not installed among the system's libraries.
"""
import os
import sys
from collections.abc import Iterator
from ctypes import CDLL, POINTER, Structure, byref, c_char_p, c_size_t, c_uint32, c_uint64, c_void_p, string_at

library = CDLL("libcoffret.so.1")
library.coffret_last_error.restype = c_char_p


class Entry(Structure):
    """The start of coffret_entry. A struct only grows at its end, so the rest can be left out."""
    _fields_ = [("struct_size", c_uint32), ("type", c_uint32), ("path", c_char_p), ("size", c_uint64)]


class Bytes(Structure):
    _fields_ = [("data", c_void_p), ("size", c_size_t)]


def check(status: int) -> None:
    if status != 0:
        sys.exit(library.coffret_last_error().decode())


def entries(reader: c_void_p) -> Iterator[tuple[bytes, int]]:
    listing, entry = c_void_p(), POINTER(Entry)()
    check(library.coffret_reader_list(reader, None, byref(listing)))
    try:
        while True:
            check(library.coffret_listing_next(listing, byref(entry)))
            if not entry:
                return
            yield entry.contents.path, entry.contents.size
    finally:
        library.coffret_listing_free(listing)


def read(reader: c_void_p, path: str) -> bytes:
    content = POINTER(Bytes)()
    check(library.coffret_reader_read(reader, os.fsencode(path), c_uint64(0), byref(content)))
    try:
        return string_at(content.contents.data, content.contents.size)
    finally:
        library.coffret_bytes_free(content)


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit("usage: show_archive.py ARCHIVE [PATH]")

    reader = c_void_p()
    check(library.coffret_reader_open(os.fsencode(sys.argv[1]), None, byref(reader)))
    try:
        if len(sys.argv) == 3:
            sys.stdout.buffer.write(read(reader, sys.argv[2]))
        else:
            for path, size in entries(reader):
                print(size, repr(os.fsdecode(path)))
    finally:
        library.coffret_reader_free(reader)


if __name__ == "__main__":
    main()
