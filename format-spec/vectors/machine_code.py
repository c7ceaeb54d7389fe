"""Blocks of the x86 and arm64 filters, worked out by hand from x86.md and arm64.md. All bytes are in hex."""
from collections.abc import Iterator

from .builder import Builder, Chunk, Row, coded, step

IDS = {"x86": 8, "arm64": 9}


def section(text: str, runs: str, lows: str = "", tags: str = "", far: str = "", calls: str = "",
            addresses: str = "") -> str:
    streams = [bytes.fromhex(stream) for stream in (text, runs, lows, tags, far, calls, addresses)]
    return b"".join([*(len(stream).to_bytes(4, "little") for stream in streams), *streams]).hex()


def archive(name: str, content: str, block: str) -> Builder:
    """The vector's name starts with that of the codec."""
    codec, data = name.split("-")[0], bytes.fromhex(content)
    builder = Builder().codec(IDS[codec], codec.encode()).segment(Row(b"a", [Chunk(data)]))
    return builder.block(data, coded(data, step(IDS[codec]), bytes.fromhex(block))).commit()


def valid() -> Iterator[tuple[str, bytes, Builder]]:
    """Each with the content of its file `a`."""
    for name, content, block in [
        ("x86", "e81b000000 0f8414000000 488d3dee0f0000 e809000000 e903000000 83e801 c3",
         section("e8 0f84 48 8d3d e8 e9 83 e8 d6 01 c3", "35000000", "14", "40 81", "", "00000020 00000020",
                 "00001000")),
        # Data, then 32-bit code with a far jump, whose target a jump of the next section repeats.
        ("x86-two-sections", "e8 81c300100000 e904400000 0f85fe3f0000",
         section("e8 81c3 e9", "04000000 0e000000", tags="80", far="00004010", addresses="00001007")
         + section("0f85", "09000000", tags="81")),
        ("x86-ends-of-runs", "0f 84 e801000000 d6",
         section("0f 84 e8 d6", "05000000 09000000 04000000", calls="00000008")),
        ("x86-jump-before-the-first", "e9fbffffff", section("e9", "05000000", tags="ff")),
        ("arm64", "06000094 80000034 010000b0 03000094 01000014 c0035fd6 21",
         "00000000 06000000 94000006 34000004 90080001 94000006 16000000 d65f03c0 01000000 00000000 21"),
        # The words are numbers 1 and 2, so with a phase of 1022 the second starts page 1.
        ("arm64-phase", "6162636465 000000b0 00000090", "05000000 0200e03f 6162636465 000000 90000001 90000001"),
        # The second branch counts back past the first, and the third into the record before.
        ("arm64-two-records", "09000014 ffffff17 e1000054",
         "00000000 02000000 14000009 160000ff 00000000 01000000 540c0001"),
    ]:
        yield name, bytes.fromhex(content), archive(name, content, block)


def damaged() -> Iterator[tuple[str, Builder]]:
    """Each would give its content if its fault were let pass, and zeros stood in for what is missing."""
    for name, content, block in [
        ("x86-mode-3", "90", section("90", "07000000")),
        ("x86-empty-run", "90", section("90", "00000000 04000000")),
        ("x86-no-run", "90", section("", "") + section("90", "04000000")),
        ("x86-missing-call", "e8fbffffff", section("e8", "05000000")),
        ("x86-stream-left-over", "90", section("90", "04000000", lows="00")),
        ("x86-bytes-after-section", "90", section("90", "04000000") + "00"),
        ("arm64-empty-record", "61", "00000000 00000000 01000000 00000000 61"),
        ("arm64-padding", "61 00000094", "01000000 01000000 61 000100 94000000"),
        ("arm64-cut-word", "00000094", "00000000 01000000 940000"),
        ("arm64-bytes-after-record", "61", "01000000 00000000 61 00"),
    ]:
        yield name, archive(name, content, block)
