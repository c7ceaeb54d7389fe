"""Archives that break one rule each. Every checksum holds, unless the name says that it is the fault."""
from collections.abc import Iterator

from . import bwt
from . import delta as delta_filter
from . import machine_code
from .builder import (ABANDONED, DIRECTORY, FILE, HARD_LINK, HELLO, HUFFMAN, LARGE_BLOCKS, LZW, RLE, SHARED_CHUNKS,
                      SYMLINK, UNFINISHED, Builder, Chunk, Row, coded, delta, hello, packed, sized, step, tagged,
                      varints, with_block)

DAMAGED, UNSUPPORTED = 3, 4
Vectors = Iterator[tuple[str, int, bytes]]


def flipped(data: bytes, position: int) -> bytes:
    return data[:position] + bytes([data[position] ^ 1]) + data[position + 1:]


def of_rows(*rows: Row) -> bytes:
    return Builder().segment(*rows).commit().data


def header() -> Vectors:
    valid = hello().commit().data
    yield "magic", DAMAGED, flipped(valid, 1)
    yield "header-checksum", DAMAGED, flipped(valid, 12)
    yield "format-version-0", DAMAGED, Builder(format_version=0).commit().data
    yield "format-version-2", UNSUPPORTED, Builder(format_version=2).commit().data
    yield "feature-needed-to-read", UNSUPPORTED, Builder((0, 0, 8)).commit().data
    yield "reach-without-sharing", DAMAGED, Builder(reach=1).commit().data


def frames() -> Vectors:
    skippable = Builder().frame(999, 0, b"later", flags=0).commit().data
    yield "frame-header-checksum", DAMAGED, flipped(skippable, 40 + 16)
    yield "frame-payload-checksum", DAMAGED, flipped(skippable, 40 + 40)
    yield "critical-frame", UNSUPPORTED, hello().frame(999, 0, b"later").commit().data
    yield "frame-flag", UNSUPPORTED, Builder().segment(HELLO).block(b"hello", flags=5).commit().data
    yield "sealed-frame", DAMAGED, Builder().segment(HELLO).block(b"hello", flags=3).commit().data
    yield "frame-offset", DAMAGED, Builder().segment(HELLO).block(b"hello", shift=1).commit().data
    yield "block-too-large", UNSUPPORTED, Builder().segment(HELLO).block(b"hello", size=2**26 + 1).commit().data
    yield "codec-name", DAMAGED, Builder().codec(RLE, b"RLE").commit().data


def payloads() -> Vectors:
    yield "decoded-size", DAMAGED, Builder().segment(HELLO).block(b"hello", size=6).commit().data
    wrong_checksum = flipped(coded(b"hello"), 1)
    yield "decoded-checksum", DAMAGED, Builder().segment(HELLO).block(b"hello", wrong_checksum).commit().data

    for name, status, chain, dictionary in [
        ("five-steps", UNSUPPORTED, varints(5, *[LZW, 1, 0, 9] * 4, LZW, 1, 0), ""),
        ("codec-0", DAMAGED, step(0), ""),
        ("missing-codec", UNSUPPORTED, step(0x123456789), ""),
        ("revision-0", DAMAGED, step(LZW, revision=0), ""),
        ("revision-2", UNSUPPORTED, step(LZW, revision=2), ""),
        ("missing-dictionary", DAMAGED, step(LZW, 1), ""),
        ("bad-dictionary", DAMAGED, step(LZW, 1), "0100 000161"),
    ]:
        yield name, status, with_block(b"hi", chain, "20 6869", dictionary).data


def bitstreams() -> Vectors:
    for name, data, codec, output in [
        ("rle-run-too-long", b"aaaa", RLE, "0461 8042"),
        ("rle-no-such-value", b"aaaa", RLE, "0461 0082"),
        ("rle-bytes-after-tail", b"aaaa", RLE, "0461 0042 00"),
        ("huffman-padding", b"abracadabra", HUFFMAN, "0d8022e1b15b8d9381"),
        ("huffman-no-table", b"a", HUFFMAN, packed("01")),
        ("huffman-too-many-codes", b"a", HUFFMAN, packed("10 10000 00 0000001 010001 01 1 1 1 1 0")),
        ("lzw-code-not-in-table", b"aaa", LZW, "00" + packed("100001100 100000001")),
        ("lzw-padding", b"a", LZW, "00" + packed("100001100 1")),
        ("lzw-primed-without-dictionary", b"a", LZW, "14" + packed("100001100")),
    ]:
        yield name, DAMAGED, with_block(data, step(codec), output).data

    for name, builder in *bwt.damaged(), *delta_filter.damaged():
        yield name, DAMAGED, builder.data

    for name, builder in machine_code.damaged():
        yield name, DAMAGED, builder.data


def columns() -> Vectors:
    for name, status, replaced in [
        ("entry-type", DAMAGED, {1: b"\x08"}),
        ("shared-length", DAMAGED, {2: b"\x01"}),
        ("varint-not-shortest", DAMAGED, {2: b"\x80\x00"}),
        ("column-too-long", DAMAGED, {2: b"\x00\x00"}),
        ("column-too-short", DAMAGED, {4: b""}),
        ("mode", DAMAGED, {4: varints(0o10000)}),
        ("owner-name-too-long", UNSUPPORTED, {5: varints(0, 0) + sized(b"u" * 256) + sized(b"")}),
        ("owner-not-in-table", DAMAGED, {6: b"\x01"}),
        ("varint-too-large", DAMAGED, {7: varints(2**64)}),
        ("nanoseconds", DAMAGED, {8: delta(10**9)}),
        ("target-in-file", DAMAGED, {9: tagged(2, b"b") + b"\0"}),
        ("start-with-more-bytes", DAMAGED, {9: tagged(1, b"\0\0") + b"\0"}),
        ("device-with-more-bytes", DAMAGED, {9: tagged(3, b"\1\3\0") + b"\0"}),
        ("attribute-without-name", DAMAGED, {9: tagged(4, b"\0value") + b"\0"}),
        ("chunk-past-block", DAMAGED, {12: delta(0) + delta(1), 13: b""}),
        ("no-such-block", DAMAGED, {12: delta(1) + delta(0)}),
        ("chunk-digest", DAMAGED, {13: bytes(16)}),
    ]:
        yield name, status, Builder().segment(HELLO, columns=replaced, blocks=[b"hello"]).commit().data


def entries() -> Vectors:
    for name, path in [("parent", b"../a"), ("absolute", b"/dev/null/a"), ("dot", b"a/./b"), ("empty", b"")]:
        yield f"path-{name}", DAMAGED, of_rows(Row(path))

    yield "hard-link-unsafe", DAMAGED, of_rows(Row(b"b", kind=HARD_LINK, tags=tagged(2, b"../a")))
    yield "hard-link-to-later", DAMAGED, of_rows(Row(b"a", kind=HARD_LINK, tags=tagged(2, b"b")), Row(b"b"))
    yield "hard-link-to-directory", DAMAGED, of_rows(Row(b"a", kind=DIRECTORY, mode=0o755),
                                                     Row(b"b", kind=HARD_LINK, tags=tagged(2, b"a")))
    yield "symlink-without-target", DAMAGED, of_rows(Row(b"a", kind=SYMLINK))
    yield "directory-with-content", DAMAGED, of_rows(Row(b"a", [1], DIRECTORY))
    yield "empty-extent", DAMAGED, of_rows(Row(b"a", [0]))
    yield "file-too-large", UNSUPPORTED, of_rows(Row(b"a", [2**62, 2**62]))


def pieces() -> Vectors:
    begun = Row(b"a", [3], FILE | UNFINISHED)
    yield "file-without-end", DAMAGED, of_rows(begun)
    yield "file-without-beginning", DAMAGED, of_rows(Row(b"a", [1], start=3))
    yield "pieces-in-one-segment", DAMAGED, of_rows(begun, Row(b"a", [1], start=3))
    yield "abandoned-directory", DAMAGED, of_rows(Row(b"a", kind=DIRECTORY | ABANDONED))
    yield "pieces-do-not-meet", DAMAGED, Builder().segment(begun).segment(Row(b"a", [1], start=4)).commit().data
    yield "pieces-of-two-paths", DAMAGED, Builder().segment(begun).segment(Row(b"b", [1], start=3)).commit().data


def stretches() -> Vectors:
    yield "sharing-without-feature", DAMAGED, hello().segment(Row(b"b", [Chunk(b"hello")])).commit().data
    yield "block-of-later-stretch", DAMAGED, Builder().segment(HELLO).segment(Row(b"b")).block(b"hello").commit().data

    one_byte_short = hello(Builder((0, 0, SHARED_CHUNKS), reach=len(coded(b"hello")) + 511))
    yield "block-out-of-reach", DAMAGED, one_byte_short.segment(Row(b"b", [Chunk(b"hello")])).commit().data

    builder = Builder()
    builder.next_segment = 1
    builder.segment(Row(b"a")).next_segment = 0
    yield "segment-numbers-fall", DAMAGED, builder.segment(Row(b"b")).commit().data


def index() -> Vectors:
    yield "index-misstates-paths", DAMAGED, Builder().segment(Row(b"a"), indexed_as=[Row(b"b")]).commit().data
    yield "index-lists-segment-twice", DAMAGED, hello().list_segments(0, 0).commit().data
    yield "index-omits-segment", DAMAGED, hello().segment(Row(b"b")).list_segments(0).commit().data
    yield "index-reorders-segments", DAMAGED, hello().segment(Row(b"b")).list_segments(1, 0).commit().data
    yield "copy-differs", DAMAGED, Builder().segment(Row(b"a"), copy=[Row(b"a", mode=0o600)]).commit().data
    yield "block-map-too-long", DAMAGED, hello().block_map(extra=b"\0").commit().data

    # Both maps come after both blocks.
    builder = hello()
    first_run, builder.unmapped_blocks, builder.next_block = builder.unmapped_blocks, [], 7
    second_run = builder.segment(Row(b"b", [Chunk(b"seven", 7)]), blocks=[b"seven"]).unmapped_blocks
    for builder.unmapped_blocks, builder.next_block in (first_run, 1), (second_run, 8):
        builder.block_map()
    yield "block-map-comes-late", DAMAGED, builder.commit().data

    yield "block-before-first-segment-out-of-reach", DAMAGED, Builder().block(b"hello").segment(HELLO).commit().data


def commits() -> Vectors:
    yield "no-commit", DAMAGED, hello().commit().data[:-100]
    yield "commit-size", DAMAGED, hello().commit(size_error=1).data
    yield "commit-parity", DAMAGED, hello().commit(parity=10001).data
    yield "commit-recovery-bytes", DAMAGED, hello().commit(recovery_bytes=1).data
    yield "trailing-bytes", DAMAGED, hello().commit().data + b"more"
    yield "feature-of-later-version", UNSUPPORTED, hello().commit().next_version(to_read=13).commit().data

    two_versions = hello().commit().next_version().segment(Row(b"b")).commit().data
    yield "last-commit-cut-short", DAMAGED, two_versions[:-1]

    first = hello().commit().data
    yield "last-version-shifted", DAMAGED, first + two_versions[len(first) + 1:]
    yield "gap-checksum", DAMAGED, flipped(hello().commit().next_version(b"gap").commit().data, len(first))


def large_blocks() -> Vectors:
    def start() -> Builder:
        return Builder().require(LARGE_BLOCKS).segment(HELLO)

    yield "large-block-too-large", UNSUPPORTED, start().block(b"hello", size=2**28 + 1).commit().data
    chain = varints(2, RLE, 1, 0, 320 * 2**20 + 1, RLE, 1, 0)
    yield "large-step-too-large", UNSUPPORTED, start().block(b"hello", coded(b"hello", chain)).commit().data

    builder = Builder().require(1 << 31)
    builder.features = (0, 0, 0)
    yield "feature-frame-unknown", UNSUPPORTED, hello(builder).commit().data


def vectors() -> Vectors:
    for group in (header, frames, payloads, bitstreams, columns, entries, pieces, stretches, index, commits,
                  large_blocks):
        yield from group()
