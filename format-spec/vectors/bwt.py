"""Blocks of the bwt codec. Their coded bits come from an encoder made of the second reader's models."""
from collections.abc import Iterator

from .builder import Builder, Chunk, Row, coded, step

BWT = 7
BANANA_RUNS = "fffbae4d549c941f2571571739eda8aa"
ABC = "abc" * 50 + "!"
SENTENCE = "the cat sat on the mat, and the rat sat on the hat that the cat had; 0123456789" + "." * 300 + " the end"
SENTENCE_RUNS = ("fffffffd5d617a93e0b42f4d0d6d3136b128c912ec9eb2de7718009f3b8d97d2bbf14791dba9b089"
                 "9519a6d6ec0c5bf24319d77cd3551cdf9ffb01d54d4ba969d00b517abe3a277679a031a3902c5cd9")


def archive(text: str, block_hex: str) -> Builder:
    data = text.encode()
    builder = Builder().codec(BWT, b"bwt").segment(Row(b"a", [Chunk(data)]))
    return builder.block(data, coded(data, step(BWT), bytes.fromhex(block_hex))).commit()


def valid() -> Iterator[tuple[str, str, Builder]]:
    """Each with the content of its file `a`."""
    for name, text, block in [
        ("bwt", "banana", "01 00 00 06 04" + BANANA_RUNS),
        ("bwt-stored", "banana", "00 00 62616e616e61"),
        ("bwt-strong", SENTENCE, "02 00 00 8303 ff02" + SENTENCE_RUNS),
        ("bwt-alphabet-two-chains", "banana", "01 00 026e62 04 0301 fffbae37965fe64a909ba65ddb765652"),
        ("bwt-rank-256", "\0" * 40, "01 00 00 28 28 fffba41c5aa797a66e7522e0"),
        ("bwt-repeat", ABC, "00 9301 61626321 3812ce8a47ff8000"),
        ("bwt-same-distance", "abc" * 12 + "!bc" * 11, "00 41 61626321 3b3beb9f40f32516"),
    ]:
        yield name, text, archive(text, block)


def damaged() -> Iterator[tuple[str, Builder]]:
    for name, text, block in [
        ("bwt-method", "banana", "03 00 00 06 04" + BANANA_RUNS),
        ("bwt-alphabet-byte-twice", "banana", "01 00 026161 06 04" + BANANA_RUNS),
        ("bwt-chain-too-long", "banana", "01 00 00 07 04" + BANANA_RUNS),
        ("bwt-row-0", "banana", "01 00 00 06 00" + BANANA_RUNS),
        ("bwt-chains-do-not-join", "banana", "01 00 00 04 0401" + BANANA_RUNS),
        ("bwt-text-ends-early", "aaaa", "01 00 00 04 01 fffbae322e784d3e"),
        ("bwt-rank-257", "\x01", "01 00 00 01 01 fffba4136460647c"),
        ("bwt-run-too-long", "aaaa", "01 00 00 04 04 fffbae311ad74d3e"),
        ("bwt-offset-not-0", "aaaa", "01 00 00 04 04 fffbae322e784d3f"),
        ("bwt-missing-byte", "banana", "01 00 00 06 04" + BANANA_RUNS[:-2]),
        ("bwt-trailing-byte", "banana", "01 00 00 06 04" + BANANA_RUNS + "00"),
        ("bwt-repeat-too-long", ABC[:-1], "00 9201 61626363 3812ce8a47ff8000"),
        ("bwt-gap-too-long", ABC, "00 9301 61626321 2812ce8a47ff8000"),
        ("bwt-distance-too-far", ABC, "00 9301 61626321 3812cc8fcfff8000"),
    ]:
        yield name, archive(text, block)
