"""The zstd codec (zstd.md), through its library."""
import zstandard

from .errors import Damaged, require

FRAME_MAGIC = bytes.fromhex("28b52ffd")
DICTIONARY_MAGIC = bytes.fromhex("37a430ec")

# Four bytes can give 128 KiB, so a step overshoots the decoded size by 8 MiB at most.
STEP_BYTES = 256


def load_dictionary(serialized: bytes) -> zstandard.ZstdCompressionDict:
    require(serialized.startswith(DICTIONARY_MAGIC), "a zstd dictionary lacks its magic number")
    return zstandard.ZstdCompressionDict(serialized)


def decode(coded: bytes, size: int, dictionary: bytes | None) -> bytes:
    require(coded.startswith(FRAME_MAGIC), "a zstd block is not a Zstandard frame")
    loaded = None if dictionary is None else load_dictionary(dictionary)
    fed_bytes = 0
    output = bytearray()

    try:
        stream = zstandard.ZstdDecompressor(dict_data=loaded, max_window_size=2**31).decompressobj()
        while fed_bytes < len(coded) and len(output) <= size and not stream.eof:
            output += stream.decompress(coded[fed_bytes:fed_bytes + STEP_BYTES])
            fed_bytes += STEP_BYTES
    except zstandard.ZstdError as error:
        raise Damaged(str(error)) from error

    require(stream.eof and fed_bytes >= len(coded) and not stream.unused_data, "a zstd block is not one whole frame")
    return bytes(output)
