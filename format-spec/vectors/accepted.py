"""Valid archives, each with the entries of its versions. The coded blocks are the codec pages' examples, or by hand."""
from collections.abc import Iterator

from . import bwt
from . import delta as delta_filter
from . import machine_code
from .builder import (ABANDONED, DIRECTORY, FIFO, FILE, HARD_LINK, HELLO, HUFFMAN, LARGE_BLOCKS, LINKED, LZW, RLE,
                      SHARED_CHUNKS, STAMPS, SYMLINK, UNFINISHED, Builder, Chunk, Row, coded, delta, hello, listed,
                      packed, sized, step, tagged, varints, with_block)

Entry = dict[str, object]
Vectors = Iterator[tuple[str, Builder, list[list[Entry]]]]


def entry(path: str, kind: str, **others: object) -> Entry:
    return {"path": path, "type": kind, "size": 0, "mode": "0644", "mtime": 0, "mtime_nsec": 0, **others}


def file(path: str, content: str, **others: object) -> Entry:
    return entry(path, "file", size=len(content), content=content, **others)


def entries() -> Vectors:
    yield "empty", Builder().commit(), [[]]
    yield "one-file", hello().commit(), [[file("a", "hello")]]

    rows = [Row(b"d", kind=DIRECTORY, mode=0o750), Row(b"d/a", [Chunk(b"hello")], FILE | LINKED),
            Row(b"d/fifo", kind=FIFO), Row(b"d/hard", kind=HARD_LINK, tags=tagged(2, b"d/a")),
            Row(b"d/soft", kind=SYMLINK, tags=tagged(2, b"../nowhere"), mode=0o777), Row(b"d.e/empty")]
    yield "types", Builder().segment(*rows, blocks=[b"hello"]).commit(), [[
        entry("d", "directory", mode="0750"), file("d/a", "hello"), entry("d/fifo", "fifo"),
        entry("d/hard", "hard_link", target="d/a", content="hello"),
        entry("d/soft", "symlink", target="../nowhere", mode="0777"), file("d.e/empty", "")]]

    columns = {2: varints(0, 2), 3: b"abc\0d\0", 5: varints(1000, 100) + sized(b"user") + sized(b""), 6: varints(1, 0),
               7: delta(1000) + delta(-1001), 8: delta(999999999) + delta(-999999994)}
    yield "shared-paths-owners-and-times", Builder().segment(Row(b"abc"), Row(b"abd"), columns=columns).commit(), [[
        file("abc", "", mtime=1000, mtime_nsec=999999999, uid=1000, gid=100, user="user", group=""),
        file("abd", "", mtime=-1, mtime_nsec=5)]]

    rows = [Row(b"a", [Chunk(b"old")]), Row(b"a", [Chunk(b"new", 0, 3)])]
    yield "path-twice", Builder().segment(*rows, blocks=[b"oldnew"]).commit(), [[file("a", "old"), file("a", "new")]]

    link = Row(b"s", kind=SYMLINK, tags=tagged(2, b"first") + tagged(2, b"last"), mode=0o777)
    yield "repeated-tag", Builder().segment(link).commit(), [[entry("s", "symlink", target="last", mode="0777")]]

    links = [Row(b"b", kind=HARD_LINK, tags=tagged(2, b"a")), Row(b"c", kind=HARD_LINK, tags=tagged(2, b"b"))]
    yield "link-to-link-without-hint", hello().segment(*links).commit(), [[
        file("a", "hello"), entry("b", "hard_link", target="a", content="hello"),
        entry("c", "hard_link", target="b", content="hello")]]


def content() -> Vectors:
    sparse = Row(b"a", [2, Chunk(b"ell", 0, 1), 3])
    yield "holes", Builder().segment(sparse, blocks=[b"hello"]).commit(), [[file("a", "\0\0ell\0\0\0")]]
    yield "copy", Builder().segment(HELLO, blocks=[b"hello"], copy=[HELLO]).commit(), [[file("a", "hello")]]
    yield "no-digests", Builder().segment(HELLO, columns={13: b""}, blocks=[b"hello"]).commit(), [[file("a", "hello")]]

    for name, kind in ("split-file", FILE), ("abandoned-file", FILE | ABANDONED):
        expected = [] if kind & ABANDONED else [file("a", "hello")]
        builder = Builder().segment(Row(b"a", [Chunk(b"hel")], FILE | UNFINISHED), blocks=[b"hel"])
        builder.segment(Row(b"a", [Chunk(b"lo", 1)], kind, start=3), Row(b"b"), blocks=[b"lo"])
        yield name, builder.commit(), [[*expected, file("b", "")]]

    builder = hello(Builder((0, 0, SHARED_CHUNKS), reach=len(coded(b"hello")) + 512))
    builder.segment(Row(b"b", [Chunk(b"y", 1), Chunk(b"ell", 0, 1), Chunk(b"ell", 0, 1)]), blocks=[b"y"])
    yield "shared-chunks", builder.commit(), [[file("a", "hello"), file("b", "yellell")]]

    builder = Builder((0, 0, SHARED_CHUNKS), reach=2**64 - 1).block(b"hello").segment(HELLO)
    yield "block-before-first-segment", builder.commit(), [[file("a", "hello")]]

    builder = hello().block_map()
    builder.next_block = 7
    builder.segment(Row(b"b", [Chunk(b"seven", 7)]), blocks=[b"seven"])
    yield "jump-in-block-numbers", builder.commit(), [[file("a", "hello"), file("b", "seven")]]


def versions() -> Vectors:
    first = [file("a", "hello")]
    builder = hello().segment(Row(b"gone")).commit().next_version()
    builder.segment(Row(b"0", [Chunk(b"hell"), Chunk(b"!", 1)]), blocks=[b"!"]).list_segments(2, 0)
    yield "two-versions", builder.commit(), [[*first, file("gone", "")], [file("0", "hell!"), *first]]

    builder = hello().commit().next_version(gap=b"not a frame").segment(Row(b"b"))
    yield "gap", builder.commit(), [first, [*first, file("b", "")]]


def room_to_grow() -> Vectors:
    expected = [[file("a", "hello")]]
    yield "unknown-features", hello(Builder((1 << 31, 1 << 31, 0))).commit(), expected
    yield "unknown-frame", hello().frame(999, 7, b"later", flags=0x8000).commit(), expected
    yield "longer-index-and-commit", hello().commit(extra=b"later"), expected

    row = Row(b"a", [Chunk(b"hello")], tags=tagged(999, b"later"))
    yield "unknown-tag-and-column", Builder().segment(row, columns={14: b"later"}, blocks=[b"hello"]).commit(), expected


def extensions() -> Vectors:
    expected = [file("a", "hello")]
    fields = tagged(1, varints(7)) + tagged(3, listed([sized(b"m")]))
    yield "level-and-mount-point", hello().commit(extension=fields), [expected]

    # One block of 5 bytes was stored as it is, in a frame of 54.
    kinds = tagged(4, listed([sized(b"text") + listed([listed([]) + varints(1, 5, 54)])]))
    yield "kinds", hello().commit(extension=kinds), [expected]
    yield "kind-with-unprintable-name", hello().commit(extension=kinds.replace(b"text", b"\x1b[2J")), [expected]

    builder = hello().commit().next_version()
    stamp_lists = tagged(2, listed([delta(len(builder.data))]))
    builder.stored_frame(STAMPS, 0, bytes.fromhex("78563412"), flags=0)
    yield "stamps", builder.commit(extension=stamp_lists), [expected, expected]

    # No level is that high, no stamp list lies there, and the mount point is cut short.
    unusable = tagged(1, varints(200)) + tagged(2, listed([delta(41)])) + tagged(3, varints(1, 9))
    yield "unusable-index-fields", hello().commit(extension=unusable), [expected]

    padded = Builder().segment(HELLO, padding=b"noise", blocks=[b"hello"])
    yield "padded-segment", padded.commit(), [expected]


def codecs() -> Vectors:
    for name, text, chain, output, dictionary in [
        ("rle", "aaaabccbbbaaaaa" + "z" * 200 + "!", step(RLE), "0461 0042 8642626363626262 813f487a 010021", ""),
        ("rle-dictionary", "ababab!", step(RLE, 1), "10 8041 21", "05 6162"),
        ("huffman", "abracadabra", step(HUFFMAN), "0d8022e1b15b8d9301", ""),
        ("huffman-one-symbol", "aaaa", step(HUFFMAN), packed("10 00000 10000110"), ""),
        ("huffman-stored", "hi", step(HUFFMAN), "00 6869", ""),
        ("huffman-dictionary", "exercice", step(HUFFMAN, 1), packed("11 00001110 01010 01 010"), "2c13af9c63d300"),
        ("lzw", "barbapapabap", step(LZW), "04 62c2c80108270cc181", ""),
        ("lzw-segments", "hiaaa", step(LZW), "a0 02000000 6869 00" + packed("100001100 000000001"), ""),
        ("lzw-dictionary", "the the t", step(LZW, 1), "14 014108a403", "0200 740068 000165"),
        ("chain", "aaaaa", varints(2, RLE, 1, 0, 4, LZW, 1, 0), "20 04618042", ""),
    ]:
        yield name, with_block(text.encode(), chain, output, dictionary), [[file("a", text)]]

    for name, text, builder in *bwt.valid(), *delta_filter.valid():
        yield name, builder, [[file("a", text)]]

    for name, content, builder in machine_code.valid():
        yield name, builder, [[entry("a", "file", size=len(content), content_hex=content.hex())]]


def large_blocks() -> Vectors:
    # 64 MiB of zeros as one run, and then five literals.
    data = bytes(2**26) + b"hello"
    output = bytes.fromhex("0400 807f") + varints(2**26 - 127) + bytes.fromhex("0500") + b"hello"
    builder = Builder().codec(RLE, b"rle").require(LARGE_BLOCKS).segment(Row(b"a", [Chunk(b"hello", 0, 2**26)]))
    yield "large-block", builder.block(data, coded(data, step(RLE), output)).commit(), [[file("a", "hello")]]

    builder = Builder((0, 0, SHARED_CHUNKS), reach=2000)
    builder.segment(Row(b"a", [Chunk(b"he", 0, 3), Chunk(b"llo", 1)]), blocks=[b"worhe", b"llold"])
    builder.segment(Row(b"b", [Chunk(b"wor"), Chunk(b"ld", 1, 3)]))
    yield "segments-share-blocks", builder.commit(), [[file("a", "hello"), file("b", "world")]]


def vectors() -> Vectors:
    for group in entries, content, versions, room_to_grow, codecs, extensions, large_blocks:
        yield from group()
