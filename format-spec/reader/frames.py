"""The archive's header and its frames (container.md, "Header" and "Frames")."""
import enum
import struct
from dataclasses import dataclass

from xxhash import xxh3_64_intdigest as xxh3

from .errors import Unsupported, limit, require
from .fields import KIB, MIB, Fields

MAGIC = b"\x89CFT\r\n\x1a\n"
SYNC_MARKER = bytes.fromhex("f56366c1")
HEADER_BYTES = 40
FRAME_HEADER_BYTES = 40

SHARED_CHUNKS, ENCRYPTION, LATER_VERSION, LARGE_BLOCKS = 1, 2, 4, 16
CRITICAL, SEALED = 1, 2


class Type(enum.IntEnum):
    CODEC = 1
    DICTIONARY = 2
    BLOCK = 3
    SEGMENT = 4
    COPY = 5
    BLOCK_MAP = 6
    INDEX = 7
    COMMIT = 8
    KEY = 9
    RECOVERY = 10
    STAMPS = 11
    FEATURES = 12


LARGEST_DECODED_BYTES: dict[int, int] = {
    Type.CODEC: 64 * KIB, Type.DICTIONARY: 4 * MIB, Type.BLOCK: 256 * MIB, Type.SEGMENT: 16 * MIB, Type.COPY: 16 * MIB,
    Type.BLOCK_MAP: 64 * KIB, Type.INDEX: 64 * MIB, Type.COMMIT: 64 * KIB, Type.KEY: 64 * KIB, Type.RECOVERY: 64 * KIB,
    Type.STAMPS: 64 * KIB, Type.FEATURES: 64 * KIB,
}


@dataclass
class Frame:
    type: int
    offset: int
    number: int
    decoded_size: int
    payload: bytes

    @property
    def end(self) -> int:
        return self.offset + FRAME_HEADER_BYTES + len(self.payload)


def read_features(fields: Fields) -> int:
    """Those needed to read; the others do not concern a reader."""
    fields.take(8)
    to_read = fields.unsigned(4)
    if to_read & ~(SHARED_CHUNKS | ENCRYPTION | LATER_VERSION | LARGE_BLOCKS):
        raise Unsupported("the archive has a feature that needs a newer reader")
    return to_read


def read_header(archive: bytes) -> int:
    """Returns the reach."""
    require(archive.startswith(MAGIC), "this is not a Coffret archive")
    require(Fields(archive, 32).unsigned(8) == xxh3(archive[:32]), "the header fails its checksum")

    fields = Fields(archive, len(MAGIC))
    format_version = fields.unsigned(4)
    require(format_version != 0, "the format version is 0")
    if format_version > 1:
        raise Unsupported(f"format version {format_version} needs a newer reader")

    features, reach_bytes = read_features(fields), fields.unsigned(8)
    require(features & SHARED_CHUNKS or reach_bytes == 0, "there is a reach but no shared chunks")
    if features & ENCRYPTION:
        raise Unsupported("the archive is encrypted")
    return reach_bytes


def read_frame(archive: bytes, offset: int) -> Frame:
    fields = Fields(archive, offset)
    head = fields.take(FRAME_HEADER_BYTES)
    marker, kind, flags, stated_offset, number, stored_size, decoded_size, payload_sum, head_sum = struct.unpack(
        "<4sHHQIIIQI", head)

    where = f"the frame at {offset}"
    require(marker == SYNC_MARKER and head_sum == xxh3(head[:36]) % 2**32, f"{where} has a bad header")
    require(stated_offset == offset, f"{where} belongs at {stated_offset}")

    is_known = kind in LARGEST_DECODED_BYTES
    if flags & (~(CRITICAL | SEALED) if is_known else CRITICAL):
        raise Unsupported(f"{where} needs a newer reader")
    require(not flags & SEALED, f"{where} is sealed, but the archive is not encrypted")

    largest = LARGEST_DECODED_BYTES[kind if is_known else Type.BLOCK]
    limit(stored_size, largest + 64 * KIB, f"the stored size of {where}")
    if is_known:
        limit(decoded_size, largest, f"the decoded size of {where}")

    payload = fields.take(stored_size)
    require(xxh3(payload) == payload_sum, f"{where} fails its checksum")
    return Frame(kind, offset, number, decoded_size, payload)
