"""Coded payloads, codec frames and dictionaries (container.md, "Coded payloads")."""
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from xxhash import xxh3_64_intdigest as xxh3

from . import arm64, bwt, delta, huffman, lzw, rle, x86, xz, zstd
from .errors import Damaged, Unsupported, limit, require
from .fields import KIB, MIB, Fields
from .frames import Frame, Type


@dataclass
class Codec:
    decode: Callable[[bytes, int, bytes | None], bytes]
    load_dictionary: Callable[[bytes], object]


# By their ids (codec-ids.md). Each has only revision 1.
BASELINE = {
    1: Codec(rle.decode, rle.load_dictionary),
    2: Codec(huffman.decode, huffman.load_dictionary),
    3: Codec(lzw.decode, lzw.load_dictionary),
    4: Codec(zstd.decode, zstd.load_dictionary),
}


def refuse_dictionary(serialized: bytes) -> None:
    raise Damaged("a dictionary is for a codec that has none")


# Metadata may use only the baseline codecs.
CODECS = BASELINE | {
    6: Codec(xz.decode, refuse_dictionary),
    7: Codec(bwt.decode, refuse_dictionary),
    8: Codec(x86.decode, refuse_dictionary),
    9: Codec(arm64.decode, refuse_dictionary),
    10: Codec(delta.decode, refuse_dictionary),
}


@dataclass
class Dictionary:
    codec_id: int
    serialized: bytes


def check_codec_description(fields: Fields) -> None:
    fields.varint()
    fields.varint32()
    require(re.fullmatch(rb"[a-z0-9_-]{1,32}", fields.sized()), "a codec has a bad name")


def read_dictionary(frame: Frame) -> Dictionary:
    fields = Fields(decode_payload(frame))
    dictionary = Dictionary(fields.varint(), fields.rest())
    if dictionary.codec_id in CODECS:
        CODECS[dictionary.codec_id].load_dictionary(dictionary.serialized)
    return dictionary


def read_step(fields: Fields, frame: Frame, dictionaries: Sequence[Dictionary]) -> tuple[Codec, bytes | None]:
    codec_id, revision, dictionary_number = fields.varint(), fields.varint32(), fields.varint32()
    require(codec_id != 0 and revision != 0, "a step has no codec, or no revision")
    require(codec_id in BASELINE or frame.type == Type.BLOCK, "metadata uses a codec that is not a baseline one")
    require(dictionary_number <= len(dictionaries), "a step uses a dictionary that is not there")

    dictionary = dictionaries[dictionary_number - 1] if dictionary_number else None
    require(dictionary is None or dictionary.codec_id == codec_id, "a step uses another codec's dictionary")
    if codec_id not in CODECS or revision != 1:
        raise Unsupported(f"the codec {codec_id:x} at revision {revision} is missing")
    return CODECS[codec_id], dictionary.serialized if dictionary else None


def decode_payload(frame: Frame, dictionaries: Sequence[Dictionary] = (), may_be_large: bool = False) -> bytes:
    largest_step = 320 * MIB if may_be_large else 64 * MIB + 64 * KIB
    fields = Fields(frame.payload)
    steps = []
    for position in fields.rows(4, "steps in a chain"):
        # The step before states what it put out, which is what this one took in.
        input_size = limit(fields.varint(), largest_step, "a step's output") if position else frame.decoded_size
        steps.append((input_size, *read_step(fields, frame, dictionaries)))

    checksum = fields.unsigned(8)
    data = fields.rest()
    for size, codec, dictionary in reversed(steps):
        data = codec.decode(data, size, dictionary)
        require(len(data) == size, f"a step of the frame at {frame.offset} gives the wrong size")

    require(len(data) == frame.decoded_size, f"the frame at {frame.offset} is not of its decoded size")
    require(xxh3(data) == checksum, f"the frame at {frame.offset} decodes to the wrong bytes")
    return data
