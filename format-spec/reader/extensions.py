"""The tagged fields after an index's last row (container.md, "Extensions"). No bytes there are damage."""
import contextlib
from dataclasses import dataclass, field

from .errors import Refusal
from .fields import Fields

LEVEL, STAMP_LISTS, MOUNT_POINTS, KINDS = 1, 2, 3, 4


@dataclass
class Extension:
    level: int | None = None
    stamp_offsets: list[int] = field(default_factory=list)
    mount_points: list[bytes] = field(default_factory=list)
    kinds: dict[bytes, list[list[int]]] = field(default_factory=dict)  # the codec ids of each kind's chains


def read_offsets(value: Fields) -> list[int]:
    offsets = [0]
    for _ in value.rows(2**20, "stamp lists"):
        offsets.append(value.delta(offsets[-1]))
    return offsets[1:]


def read_chain(value: Fields) -> list[int]:
    codec_ids = [value.varint() for _ in value.rows(4, "codecs in a chain")]
    for _ in ("blocks", "decoded bytes", "stored bytes"):
        value.varint()
    return codec_ids


def read_extension(fields: Fields) -> Extension:
    extension = Extension()

    # The end of the data is one more field that cannot be read.
    with contextlib.suppress(Refusal):
        while True:
            tag, value = fields.varint(), Fields(fields.sized())
            if tag == LEVEL and 1 <= (level := value.varint()) <= 9 and not value.rest():
                extension.level = level
            elif tag == STAMP_LISTS:
                extension.stamp_offsets = read_offsets(value)
            elif tag == MOUNT_POINTS:
                extension.mount_points = [value.sized() for _ in value.rows(4096, "mount points")]
            elif tag == KINDS:
                extension.kinds = {value.sized(): [read_chain(value) for _ in value.rows(256, "chains")]
                                   for _ in value.rows(256, "kinds")}
    return extension
