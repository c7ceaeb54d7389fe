"""The index and its block maps (container.md, "Index")."""
import itertools
from dataclasses import dataclass

from .errors import require
from .extensions import Extension, read_extension
from .fields import Fields
from .payloads import check_codec_description


@dataclass
class SegmentRow:
    number: int
    offset: int
    copy_offset: int
    piece_count: int
    first_start: int
    lowest_path: bytes
    highest_path: bytes


@dataclass
class Index:
    dictionary_offsets: list[int]
    block_maps: list[tuple[int, int]]  # the first block, and the map's offset
    segments: list[SegmentRow]
    extension: Extension


def read_segment_row(fields: Fields) -> SegmentRow:
    return SegmentRow(number=fields.varint32(), offset=fields.varint(), copy_offset=fields.varint(),
                      piece_count=fields.varint32(), first_start=fields.varint(),
                      lowest_path=fields.sized(), highest_path=fields.sized())


def skip_rest(fields: Fields) -> None:
    """The fields that are for encryption, for the next writer and for people."""
    for _ in fields.rows(2**20, "sessions"):
        fields.varint()
        fields.take(16)

    fields.varint32()
    fields.varint32()
    for _ in range(5):
        fields.varint()
    fields.delta(0)

    for _ in fields.rows(256, "chains"):
        for _ in fields.rows(4, "codecs in a chain"):
            fields.varint()
        for _ in range(3):
            fields.varint()


def read_index(decoded: bytes) -> Index:
    fields = Fields(decoded)
    for _ in fields.rows(256, "codecs"):
        check_codec_description(fields)

    dictionary_offsets = [fields.varint() for _ in fields.rows(16, "dictionaries")]
    block_maps = [(fields.varint32(), fields.varint()) for _ in fields.rows(2**20, "block maps")]
    segments = [read_segment_row(fields) for _ in fields.rows(2**20, "segments")]
    skip_rest(fields)

    require(all(one[0] < other[0] for one, other in itertools.pairwise(block_maps)), "the block maps are out of order")
    require(len({row.number for row in segments}) == len(segments), "the index lists a segment twice")
    return Index(dictionary_offsets, block_maps, segments, read_extension(fields))


def read_block_map(decoded: bytes) -> list[int]:
    """The offset of each block."""
    fields = Fields(decoded)
    distances = [fields.varint() for _ in fields.rows(4096, "blocks in a map")]
    fields.end("a block map")
    return list(itertools.accumulate(distances))
