"""Blocks of the delta filter, worked out by hand from delta.md."""
from collections.abc import Iterator

from .builder import Builder, Chunk, Row, coded, step

DELTA = 10


def archive(text: str, block_hex: str) -> Builder:
    data = text.encode()
    builder = Builder().codec(DELTA, b"delta").segment(Row(b"a", [Chunk(data)]))
    return builder.block(data, coded(data, step(DELTA), bytes.fromhex(block_hex))).commit()


def valid() -> Iterator[tuple[str, str, Builder]]:
    """Each with the content of its file `a`."""
    for name, text, block in [
        ("delta", "<a0c0b0d1>", "01 01040209 3c 6102ff02 30000001 3e"),
        ("delta-no-table", "hi", "00 6869"),
        # Second differences beside a relative field, and then a big-endian table whose digit carries.
        ("delta-two-tables", "adcfeh0z1\x01", "02 0003021040 00020229 61a100 030303 7a87 3001"),
    ]:
        yield name, text, archive(text, block)


def damaged() -> Iterator[tuple[str, Builder]]:
    """Each would give "ab" if its fault were let pass."""
    for name, block in [
        ("delta-table-past-end", "01 00030100 6162"),
        ("delta-empty-table", "01 00000100 6162"),
        ("delta-field-past-record", "01 00010101 6162"),
        ("delta-order-3", "01 00010118 6162"),
        ("delta-reserved-bit", "01 00020180 6162"),
        ("delta-first-field-relative", "01 00010140 6162"),
        ("delta-bytes-after-content", "00 6162 00"),
    ]:
        yield name, archive("ab", block)
