"""A writer of archives that checks nothing, so that any one rule can be broken while every checksum holds."""
import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xxhash import xxh3_64_intdigest as xxh3, xxh3_128_intdigest as xxh3_128

CODEC, DICTIONARY, BLOCK, SEGMENT, COPY, BLOCK_MAP, INDEX, COMMIT = range(1, 9)
STAMPS, FEATURES = 11, 12
FILE, DIRECTORY, SYMLINK, HARD_LINK, FIFO = range(1, 6)
LINKED, UNFINISHED, ABANDONED = 0x20, 0x40, 0x80
RLE, HUFFMAN, LZW = 1, 2, 3
SHARED_CHUNKS, LATER_VERSION, LARGE_BLOCKS = 1, 4, 16


def varints(*numbers: int) -> bytes:
    output = bytearray()
    for number in numbers:
        while number >= 0x80:
            output.append(number & 0x7F | 0x80)
            number >>= 7
        output.append(number)
    return bytes(output)


def delta(difference: int) -> bytes:
    return varints(2 * difference if difference >= 0 else -2 * difference - 1)


def sized(data: bytes) -> bytes:
    return varints(len(data)) + data


def listed(rows: Sequence[bytes]) -> bytes:
    return varints(len(rows)) + b"".join(rows)


def tagged(tag: int, value: bytes) -> bytes:
    return varints(tag) + sized(value)


def coded(data: bytes, chain: bytes = b"\0", output: bytes | None = None) -> bytes:
    """`chain` is the count of steps and their fields, and `output` is the last step's."""
    return chain + struct.pack("<Q", xxh3(data)) + (data if output is None else output)


@dataclass
class Chunk:
    data: bytes
    block: int = 0
    offset: int = 0


@dataclass
class Row:
    path: bytes
    extents: Sequence[Chunk | int] = ()  # a number is the size of a hole
    kind: int = FILE
    tags: bytes = b""
    start: int = 0
    mode: int = 0o644


def extent_columns(rows: Sequence[Row]) -> dict[int, bytes]:
    sizes = places = digests = b""
    block = end = 0
    for extent in (extent for row in rows for extent in row.extents):
        if isinstance(extent, int):
            sizes += varints(2 * extent + 1)
            continue

        sizes += varints(2 * len(extent.data))
        places += delta(extent.block - block) + delta(extent.offset - (end if extent.block == block else 0))
        digests += xxh3_128(extent.data).to_bytes(16, "little")
        block, end = extent.block, extent.offset + len(extent.data)
    return {10: varints(*(len(row.extents) for row in rows)), 11: sizes, 12: places, 13: digests}


def segment_bytes(rows: Sequence[Row], replaced_columns: Mapping[int, bytes]) -> bytes:
    zeros = bytes(len(rows))
    columns = {
        1: bytes(row.kind for row in rows), 2: zeros, 3: b"".join(row.path + b"\0" for row in rows),
        4: varints(*(row.mode for row in rows)), 5: b"", 6: zeros, 7: zeros, 8: zeros,
        9: b"".join((tagged(1, varints(row.start)) if row.start else b"") + row.tags + b"\0" for row in rows),
        **extent_columns(rows), **replaced_columns,
    }
    return varints(len(rows)) + b"".join(sized(columns[number]) for number in sorted(columns))


class Builder:
    """Each method that appends returns the builder. The attributes are what the next index and commit will say."""

    def __init__(self, features: tuple[int, int, int] = (0, 0, 0), reach: int = 0, format_version: int = 1) -> None:
        self.data = b"\x89CFT\r\n\x1a\n" + struct.pack("<4IQ", format_version, *features, reach)
        self.data += struct.pack("<Q", xxh3(self.data))
        self.features = features
        self.version = 1
        self.first_offset = len(self.data)
        self.previous_commit = self.gap_checksum = self.next_block = self.next_segment = 0
        self.codecs: list[bytes] = []
        self.dictionaries: list[bytes] = []
        self.block_maps: list[bytes] = []
        self.segments: list[bytes] = []
        self.unmapped_blocks: list[int] = []

    def frame(self, kind: int, number: int, payload: bytes, size: int | None = None, flags: int = 1,
              shift: int = 0) -> "Builder":
        head = struct.pack("<4sHHQIIIQ", b"\xf5\x63\x66\xc1", kind, flags, len(self.data) + shift, number,
                           len(payload), len(payload) if size is None else size, xxh3(payload))
        self.data += head + struct.pack("<I", xxh3(head) % 2**32) + payload
        return self

    def stored_frame(self, kind: int, number: int, data: bytes, flags: int = 1) -> "Builder":
        return self.frame(kind, number, coded(data), len(data), flags)

    def require(self, to_read: int) -> "Builder":
        self.features = (*self.features[:2], self.features[2] | to_read)
        return self.frame(FEATURES, self.version, struct.pack("<3I", *self.features))

    def codec(self, codec_id: int, name: bytes) -> "Builder":
        self.codecs.append(varints(codec_id, 1) + sized(name))
        return self.frame(CODEC, len(self.codecs) - 1, self.codecs[-1])

    def dictionary(self, codec_id: int, serialized: bytes) -> "Builder":
        self.dictionaries.append(varints(len(self.data)))
        return self.stored_frame(DICTIONARY, len(self.dictionaries), varints(codec_id) + serialized)

    def block(self, data: bytes, payload: bytes | None = None, size: int | None = None, flags: int = 1,
              shift: int = 0) -> "Builder":
        self.unmapped_blocks.append(len(self.data))
        self.next_block += 1
        return self.frame(BLOCK, self.next_block - 1, payload or coded(data), size or len(data), flags, shift)

    def segment(self, *rows: Row, columns: Mapping[int, bytes] = {}, blocks: Sequence[bytes] = (),
                copy: Sequence[Row] = (), indexed_as: Sequence[Row] = (), padding: bytes = b"") -> "Builder":
        number, offset = self.next_segment, len(self.data)
        self.next_segment += 1
        self.stored_frame(SEGMENT, number, segment_bytes(rows, columns) + (tagged(1, padding) if padding else b""))
        for data in blocks:
            self.block(data)

        copy_offset = len(self.data) if copy else 0
        if copy:
            self.stored_frame(COPY, number, segment_bytes(copy, {13: b""}), flags=0)

        rows = tuple(indexed_as or rows)
        paths = sorted((row.path for row in rows), key=lambda path: path.split(b"/"))
        self.segments.append(varints(number, offset, copy_offset, len(rows), rows[0].start)
                             + sized(paths[0][:256]) + sized(paths[-1][:256]))
        return self

    def list_segments(self, *positions: int) -> "Builder":
        self.segments = [self.segments[position] for position in positions]
        return self

    def block_map(self, extra: bytes = b"") -> "Builder":
        offsets, self.unmapped_blocks = self.unmapped_blocks, []
        first = self.next_block - len(offsets)
        self.block_maps.append(varints(first, len(self.data)))
        distances = [varints(offset - before) for before, offset in zip([0, *offsets], offsets)]
        return self.stored_frame(BLOCK_MAP, first, listed(distances) + extra)

    def commit(self, extra: bytes = b"", recovery_bytes: int = 0, parity: int = 0, size_error: int = 0,
               extension: bytes = b"") -> "Builder":
        """Ends the version. `extension` follows the fields of the index, and `extra` those of it and the commit."""
        if self.unmapped_blocks:
            self.block_map()

        index_offset = len(self.data)
        lists = b"".join(listed(rows) for rows in (self.codecs, self.dictionaries, self.block_maps, self.segments))
        no_sessions, no_statistics = listed([]), bytes(7)
        numbers = varints(self.next_block, self.next_segment)
        self.stored_frame(INDEX, self.version, lists + no_sessions + numbers + no_statistics + extension + extra)

        payload = struct.pack("<2Q3I3QI", index_offset, self.previous_commit, *self.features, self.first_offset,
                              self.gap_checksum, recovery_bytes, parity)
        self.previous_commit = len(self.data)
        return self.frame(COMMIT, self.version, payload + extra + struct.pack("<I", 100 + len(extra) + size_error))

    def next_version(self, gap: bytes = b"", to_read: int = SHARED_CHUNKS | LATER_VERSION) -> "Builder":
        self.data += gap
        self.gap_checksum = xxh3(gap) if gap else 0
        self.first_offset = len(self.data)
        self.version += 1
        self.features = (0, 0, to_read)
        return self


def with_block(data: bytes, chain: bytes, output_hex: str, dictionary_hex: str = "") -> Builder:
    """An archive of the file `a`. The dictionary is for the chain's first codec."""
    builder = Builder().codec(RLE, b"rle").codec(HUFFMAN, b"huffman").codec(LZW, b"lzw")
    if dictionary_hex:
        builder.dictionary(chain[1], bytes.fromhex(dictionary_hex))
    return builder.segment(Row(b"a", [Chunk(data)])).block(data, coded(data, chain, bytes.fromhex(output_hex))).commit()


def step(codec_id: int, dictionary: int = 0, revision: int = 1) -> bytes:
    """A chain of one codec."""
    return varints(1, codec_id, revision, dictionary)


def packed(bits: str) -> str:
    """Bits in the order of their stream, to hex."""
    bits = bits.replace(" ", "")
    return int(bits[::-1], 2).to_bytes((len(bits) + 7) // 8, "little").hex()


HELLO = Row(b"a", [Chunk(b"hello")])


def hello(builder: Builder | None = None) -> Builder:
    """Adds a stretch with the file `a`."""
    return (builder or Builder()).segment(HELLO, blocks=[b"hello"])
