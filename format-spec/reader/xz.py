"""The xz codec (xz.md), through Python's own lzma."""
import lzma

from .errors import Damaged, require

MEBIBYTE = 2**20


def decode(coded: bytes, size: int, dictionary: bytes | None) -> bytes:
    window_bytes = (64 if size <= 65 * MEBIBYTE else 256) * MEBIBYTE
    stream = lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=window_bytes + MEBIBYTE)
    try:
        output = stream.decompress(coded, max_length=size + 1)
    except lzma.LZMAError as error:
        raise Damaged(str(error)) from error

    require(stream.eof and not stream.unused_data, "an xz block is not one whole stream")
    return output
