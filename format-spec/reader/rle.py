"""The rle codec (rle.md)."""
from .errors import Damaged, require
from .fields import Fields

DICTIONARY_PALETTE = b"\x10"
EXTENDED = 127

Palette = tuple[int, list[bytes]]


def read_palette(fields: Fields) -> Palette:
    """The width of an element, and the values."""
    head = fields.unsigned(1)
    require(head >> 4 == 0, "an rle palette has a reserved bit set")
    width = 1 << (head & 3)
    return width, [fields.take(width) for _ in range(head >> 2)]


def load_dictionary(serialized: bytes) -> Palette:
    fields = Fields(serialized)
    palette = read_palette(fields)
    fields.end("an rle dictionary")
    return palette


def extend(count: int, fields: Fields) -> int:
    if count != EXTENDED:
        return count

    for shift in range(0, 35, 7):
        byte = fields.unsigned(1)
        count += (byte & 0x7F) << shift
        if byte < 0x80:
            return count
    raise Damaged("an rle extension is longer than 5 bytes")


def decode(coded: bytes, size: int, dictionary: bytes | None) -> bytes:
    fields = Fields(coded)
    if dictionary is not None and coded.startswith(DICTIONARY_PALETTE):
        fields.take(1)
        width, values = load_dictionary(dictionary)
    else:
        width, values = read_palette(fields)

    output = bytearray()
    while elements_left := (size - len(output)) // width:
        token = fields.unsigned(2)
        literal_count = extend(token & 0x7F, fields)
        run_count = extend(token >> 7 & 0x7F, fields)
        source = token >> 14
        require(source <= len(values) and (source or literal_count), "an rle sequence has no value to repeat")
        require(literal_count + run_count <= elements_left, "an rle sequence is longer than its block")

        output += fields.take(literal_count * width)
        output += (values[source - 1] if source else bytes(output[-width:])) * run_count

    output += fields.take(size % width)
    fields.end("an rle block")
    return bytes(output)
