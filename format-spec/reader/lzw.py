"""The lzw codec (lzw.md)."""
from .bits import Bits
from .errors import Damaged, require
from .fields import Fields

SINGLE_BYTES = [bytes([value]) for value in range(256)]
ANOTHER_FOLLOWS = 0x80
PLAIN, PRIMED, STORED = 0x00, 0x10, 0x20


def load_dictionary(serialized: bytes) -> list[bytes]:
    """The table that a primed segment starts with."""
    fields = Fields(serialized)
    count = fields.unsigned(2)
    require(1 <= count <= 32512, "an lzw dictionary has no phrases, or too many")

    table = list(SINGLE_BYTES)
    for _ in range(count):
        prefix = fields.unsigned(2)
        require(prefix < len(table) and len(table[prefix]) < 255, "an lzw dictionary has a bad phrase")
        table.append(table[prefix] + fields.take(1))

    fields.end("an lzw dictionary")
    require(len(set(table)) == len(table), "an lzw dictionary has a phrase twice")
    return table


def decode_codes(payload: bytes, first_table: list[bytes], widest: int, room: int) -> bytes:
    require(len(first_table) < 1 << widest, "an lzw dictionary fills the table")
    bits = Bits(payload)
    table = list(first_table)
    output = bytearray()
    previous = b""
    highest_code = len(table) - 1

    while (width := min(max(highest_code.bit_length(), 9), widest)) <= bits.left():
        code = bits.read(width)
        if previous and len(table) < 1 << widest:
            table.append(previous + (table[code] if code < len(table) else previous)[:1])
        require(code < len(table), "an lzw code is not in the table")

        previous = table[code]
        output += previous
        require(len(output) <= room, "an lzw block is longer than its decoded size")
        highest_code += 1

    bits.end()
    return bytes(output)


def decode(coded: bytes, size: int, dictionary: bytes | None) -> bytes:
    fields = Fields(coded)
    output = bytearray()
    another_follows = bool(coded)

    while another_follows:
        head = fields.unsigned(1)
        another_follows = bool(head & ANOTHER_FOLLOWS)
        payload = fields.take(fields.unsigned(4)) if another_follows else fields.rest()
        require(payload, "an lzw segment is empty")

        kind, widest = head & 0x78, 9 + (head & 7)
        if head & 0x7F == STORED:
            output += payload
        elif kind == PLAIN:
            output += decode_codes(payload, SINGLE_BYTES, widest, size - len(output))
        elif kind == PRIMED and dictionary is not None:
            output += decode_codes(payload, load_dictionary(dictionary), widest, size - len(output))
        else:
            raise Damaged("an lzw segment is of no known kind, or lacks its dictionary")

    return bytes(output)
