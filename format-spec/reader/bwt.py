"""The bwt codec (bwt.md)."""
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from .errors import require
from .fields import Fields

STORED = 0


@dataclass
class Method:
    asked_ranks: int
    rank_rates: list[int]
    width_rates: list[int]
    bit_rates: list[int]


FAST, STRONG = 1, 2
METHODS = {FAST: Method(15, [20, 40, 20, 6], [14, 24, 12], [8]),
           STRONG: Method(40, [10, 20, 14, 3, 5, 2, 2, 2], [10, 22, 4, 3, 3, 3], [4, 5, 4])}


def make_probabilities() -> dict[int, int]:
    probabilities = {}
    odds = 2**32
    for step in range(1024):
        probabilities[step] = 2**48 // (2**32 + odds)
        probabilities[-1 - step] = 65536 - probabilities[step]
        odds = odds * 4248701965 >> 32
    return probabilities


def make_decay() -> list[int]:
    decay = [65536]
    while len(decay) < 256:
        decay.append(decay[-1] * 31 // 32)
    return decay


PROBABILITIES = make_probabilities()
DECAY = make_decay()


class CodedBits:
    def __init__(self, fields: Fields) -> None:
        self.fields = fields
        self.range = 2**64 - 1
        self.offset = int.from_bytes(fields.take(8), "big")
        require(self.offset < self.range, "bwt coded bits start out of range")

    def read(self, probability: int) -> int:
        split = (self.range >> 16) * probability
        bit = int(self.offset < split)
        if bit:
            self.range = split
        else:
            self.range -= split
            self.offset -= split

        if self.range < 2**32:
            self.range <<= 32
            self.offset = self.offset << 32 | int.from_bytes(self.fields.take(4), "big")
        return bit

    def end(self) -> None:
        require(self.offset == 0, "bwt coded bits do not end with their content")


class Predictor:
    def __init__(self, bits: CodedBits, rates: list[int]) -> None:
        self.bits = bits
        self.rates = rates
        self.tables: list[defaultdict[Hashable, int]] = [defaultdict(int) for _ in rates]

    def read(self, contexts: Sequence[Hashable]) -> int:
        """Contexts beyond the tables are ignored."""
        total = sum(table[context] for table, context in zip(self.tables, contexts))
        signed = (total + 2**31) % 2**32 - 2**31
        probability = PROBABILITIES[max(-1024, min(signed >> 18, 1023))]

        bit = self.bits.read(probability)
        for table, context, rate in zip(self.tables, contexts, self.rates):
            table[context] += (65536 * bit - probability) * rate
        return bit


def low_bit_place(width: int, value: int) -> tuple[int, int]:
    return width, value if value < 8 else 0


class Numbers:
    def __init__(self, bits: CodedBits) -> None:
        self.widths = Predictor(bits, [56])
        self.low_bits = Predictor(bits, [16])

    def read(self) -> int:
        width = 0
        while width < 30 and self.widths.read([width]):
            width += 1

        value = 1
        for _ in range(width):
            value = 2 * value + self.low_bits.read([low_bit_place(width, value)])
        return value


def rank_class(rank: int) -> int:
    return {1: 0, 2: 1, 3: 2, 4: 2}.get(rank, 3)


def length_class(length: int) -> int:
    return length - 1 if length <= 3 else min(length.bit_length(), 7)


class Runs:
    def __init__(self, bits: CodedBits, method: Method) -> None:
        self.asked_ranks = method.asked_ranks
        self.ranks = Predictor(bits, method.rank_rates)
        self.far_ranks = Numbers(bits)
        self.widths = Predictor(bits, method.width_rates)
        self.low_bits = Predictor(bits, method.bit_rates)

        self.order = list(range(256))
        self.recent_ranks = 0
        self.recent_lengths = 0
        self.own_lengths = [0] * 256
        self.answers: defaultdict[tuple[int, int], int] = defaultdict(int)
        self.run_bytes: list[int] = []
        self.last_heat = [0] * 256
        self.last_run = [0] * 256

    def heat(self, byte: int) -> int:
        return self.last_heat[byte] * DECAY[min(len(self.run_bytes) - self.last_run[byte], 255)] >> 16

    def heat_class(self, byte: int) -> int:
        value = self.heat(byte) >> 4
        width = value.bit_length()
        return value if value < 2 else 2 * width - 2 + (value >> (width - 2) & 1)

    def pattern(self, byte: int) -> int:
        return sum(1 << age for age, other in enumerate(reversed(self.run_bytes[-11:-1])) if other == byte)

    def read_rank(self) -> int:
        for rank in range(1, self.asked_ranks + 1):
            candidate = self.order[rank]
            coarse, fine, pair = min(rank, 4), min(rank, 16), (self.order[0], candidate)
            bit = self.ranks.read([
                coarse, (candidate, coarse), pair, (self.recent_ranks, fine), (fine, self.heat_class(candidate)),
                (coarse, self.own_lengths[candidate] % 64, self.recent_lengths % 8), self.pattern(candidate),
                (coarse, self.answers[pair])])

            self.answers[pair] = (2 * self.answers[pair] + bit) % 64
            if bit:
                return rank

        rank = self.asked_ranks + self.far_ranks.read()
        require(rank <= 256, "a bwt rank is too high")
        return rank % 256

    def read_length(self, byte: int, rank: int) -> int:
        own = self.own_lengths[byte]

        width = 0
        while width < 30:
            step = min(width, 15)
            if not self.widths.read([0, (step, byte), (step, own % 64, rank_class(rank)), (step, self.pattern(byte)),
                                     (step, self.recent_lengths, rank_class(rank)), (step, own)]):
                break
            width += 1

        length = 1
        for _ in range(width):
            place = low_bit_place(width, length)
            length = 2 * length + self.low_bits.read([place, (place, byte), (place, own % 64)])
        return length

    def read(self) -> tuple[int, int]:
        rank = self.read_rank()
        byte = self.order[rank]
        length = self.read_length(byte, rank)

        self.order.insert(0, self.order.pop(rank))
        self.recent_ranks = (4 * self.recent_ranks + rank_class(rank)) % 64
        self.recent_lengths = (8 * self.recent_lengths + length_class(length)) % 64
        self.own_lengths[byte] = (8 * self.own_lengths[byte] + length_class(length)) % 512
        self.last_heat[byte] = self.heat(byte) + 256
        self.last_run[byte] = len(self.run_bytes)
        self.run_bytes.append(byte)
        return byte, length


def read_column(fields: Fields, method: Method, size: int) -> bytes:
    bits = CodedBits(fields)
    runs = Runs(bits, method)
    column = bytearray()

    while len(column) < size:
        byte, length = runs.read()
        require(len(column) + length <= size, "a bwt run is too long")
        column += bytes([byte]) * length

    bits.end()
    return bytes(column)


def read_sorted(fields: Fields, method: Method, size: int) -> bytes:
    first_bytes = fields.take(fields.unsigned(1))
    require(len(set(first_bytes)) == len(first_bytes), "a bwt alphabet has a byte twice")
    places = {byte: place for place, byte in enumerate([*first_bytes, *sorted(set(range(256)) - set(first_bytes))])}

    chain_size = fields.varint()
    require(1 <= chain_size <= size <= 64 * chain_size, "bwt chains have a bad length")
    first_rows = [fields.varint() for _ in range(0, size, chain_size)]
    require(all(1 <= row <= size for row in first_rows), "a bwt chain starts at no row")

    stored = read_column(fields, method, size)
    rows_with_bytes = [row for row in range(size + 1) if row != first_rows[0]]
    last = dict(zip(rows_with_bytes, stored))
    next_rows = [first_rows[0], *sorted(rows_with_bytes, key=lambda row: places[last[row]])]

    text = bytearray()
    row = first_rows[0]
    for position in range(size):
        require(row != 0, "bwt chains end too soon")
        require(position % chain_size or row == first_rows[position // chain_size], "bwt chains do not join")
        row = next_rows[row]
        text.append(last[row])
    return bytes(text)


def expand_repeats(fields: Fields, literals: bytes, repeated: int) -> bytes:
    bits = CodedBits(fields)
    gaps, lengths, distances = Numbers(bits), Numbers(bits), Numbers(bits)
    unused = Fields(literals)
    output = bytearray()
    distance = 1

    while repeated:
        output += unused.take(gaps.read() - 1)
        length = lengths.read() + 31
        distance = distances.read() - 1 or distance
        require(length <= repeated, "a bwt repeat is too long")
        require(distance <= len(output), "a bwt repeat copies from before the block")

        start = len(output) - distance
        output += (output[start:start + length] * (length // distance + 1))[:length]
        repeated -= length

    bits.end()
    return bytes(output) + unused.rest()


def decode(coded: bytes, size: int, dictionary: bytes | None) -> bytes:
    fields = Fields(coded)
    method, repeated = fields.unsigned(1), fields.varint()
    require(method == STORED or method in METHODS, "a bwt block has an unknown method")
    require(repeated <= size, "a bwt block repeats more than its size")

    count = size - repeated
    literals = fields.take(count) if method == STORED else read_sorted(fields, METHODS[method], count)
    output = expand_repeats(fields, literals, repeated) if repeated else literals
    fields.end("a bwt block")
    return output
