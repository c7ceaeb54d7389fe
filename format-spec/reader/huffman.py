"""The huffman codec (huffman.md)."""
from dataclasses import dataclass

from .bits import Bits
from .errors import Damaged, require

SEGMENT_BYTES = 32768
STORED, NEW_TABLE, SAME_TABLE, DICTIONARY = range(4)


@dataclass
class Bundle:
    height: int
    leaves: bytes


@dataclass
class Fork:
    zero_side: "Bundle | Fork"
    one_side: "Bundle | Fork"


Node = Bundle | Fork


def leaf(symbol: int) -> Node:
    return Bundle(0, bytes([symbol]))


def join(zero_side: Node, one_side: Node) -> Node:
    if isinstance(zero_side, Bundle) and isinstance(one_side, Bundle) and zero_side.height == one_side.height < 6:
        return Bundle(zero_side.height + 1, zero_side.leaves + one_side.leaves)
    return Fork(zero_side, one_side)


def read_unary(bits: Bits) -> int:
    zeros = 0
    while not bits.read(1):
        zeros += 1
    return zeros


def read_gamma(bits: Bits) -> int:
    width = read_unary(bits)
    return (1 << width) + bits.read(width)


def read_lengths(bits: Bits, longest: int) -> dict[int, int]:
    """The length of each symbol's code."""
    rice_width = bits.read(2)
    lengths = {}
    unused_codes = 1 << longest
    end = -1  # which takes off the 1 that the first range adds

    while unused_codes > 0:
        first = end + read_gamma(bits)
        end = first + read_gamma(bits)
        require(end <= 256, "a huffman table goes past symbol 255")

        for symbol in range(first, end):
            shortfall = (read_unary(bits) << rice_width) + bits.read(rice_width)
            require(shortfall < longest, "a huffman code has no length")
            lengths[symbol] = longest - shortfall
            unused_codes -= 1 << shortfall

    require(unused_codes == 0, "a huffman table has too many codes")
    return lengths


def tree_from_lengths(lengths: dict[int, int]) -> Node:
    parts = []
    for length in set(lengths.values()):
        symbols = sorted(symbol for symbol in lengths if lengths[symbol] == length)
        while symbols:
            height = len(symbols).bit_length() - 1
            parts.append((length - height, height, symbols[:1 << height]))
            symbols = symbols[1 << height:]

    waiting = [symbol for _, _, symbols in sorted(parts) for symbol in symbols]

    def grow(depth: int) -> Node:
        return leaf(waiting.pop(0)) if lengths[waiting[0]] == depth else join(grow(depth + 1), grow(depth + 1))

    return grow(0)


def read_table(bits: Bits) -> Node:
    longest = bits.read(5)
    return tree_from_lengths(read_lengths(bits, longest)) if longest else leaf(bits.read(8))


def load_dictionary(serialized: bytes) -> Node:
    bits = Bits(serialized)
    seen = set()

    def walk(depth: int) -> Node:
        require(depth <= 64, "a huffman dictionary is too deep")
        if not bits.read(1):
            return join(walk(depth + 1), walk(depth + 1))

        symbol = bits.read(8)
        require(symbol not in seen, "a huffman dictionary repeats a leaf")
        seen.add(symbol)
        return leaf(symbol)

    root = walk(0)
    bits.end()
    return root


def read_symbols(bits: Bits, node: Node, count: int) -> bytes:
    if isinstance(node, Bundle):
        return bytes(node.leaves[bits.read(node.height)] for _ in range(count))

    sides = [bits.read(1) for _ in range(count)]
    zeros = iter(read_symbols(bits, node.zero_side, sides.count(0)))
    ones = iter(read_symbols(bits, node.one_side, sides.count(1)))
    return bytes(next(ones if side else zeros) for side in sides)


def decode(coded: bytes, size: int, dictionary: bytes | None) -> bytes:
    bits = Bits(coded)
    output = bytearray()
    table = None

    while count := min(SEGMENT_BYTES, size - len(output)):
        mode = bits.read(2)
        if mode == NEW_TABLE:
            table = read_table(bits)

        if mode == STORED:
            bits.skip_padding()
            output += bits.read(8 * count).to_bytes(count, "little")
        elif mode == DICTIONARY and dictionary is not None:
            output += read_symbols(bits, load_dictionary(dictionary), count)
        elif mode != DICTIONARY and table is not None:
            output += read_symbols(bits, table, count)
        else:
            raise Damaged("a huffman segment has no tree")

    bits.end()
    return bytes(output)
