"""The arm64 filter (arm64.md)."""
from .errors import require
from .fields import Fields


def bits(number: int, first: int, last: int) -> int:
    return (number >> first) % (1 << (last - first + 1))


def branch_distance(word: int, width: int, number: int, targets: list[int]) -> int:
    lowest = -(1 << (width - 1))
    above_lowest = bits(word - lowest, 0, width - 1)
    target = targets[-1 - above_lowest] if above_lowest < 256 else number + lowest + above_lowest

    targets.append(target)
    return bits(target - number, 0, width - 1)


def instruction(word: int, number: int, phase: int, targets: list[int]) -> int:
    if word & 0xFC000000 == 0x94000000:
        return 0x94000000 | bits(word - number, 0, 25)

    if word & 0x9F000000 == 0x90000000:
        pages = (bits(word, 29, 30) << 19 | bits(word, 0, 18)) - (number + phase) // 1024
        return 0x90000000 | bits(pages, 0, 1) << 29 | bits(pages, 2, 20) << 5 | bits(word, 19, 23)

    if word & 0xFC000000 == 0x14000000:
        return 0x14000000 | branch_distance(word, 26, number, targets)

    if word & 0xFF000000 == 0x54000000 or word & 0x7E000000 == 0x34000000:
        return word & 0xFF000000 | branch_distance(word, 19, number, targets) << 5 | bits(word, 19, 23)
    return word


def decode(coded: bytes, size: int, dictionary: bytes | None) -> bytes:
    block = Fields(coded)
    output = bytearray()
    targets = [0] * 256
    while len(output) < size:
        data_size = block.unsigned(4)
        phase, word_count = divmod(block.unsigned(4), 1 << 20)
        require(data_size or word_count, "an arm64 record is empty")

        output += block.take(data_size)
        if word_count:
            require(not any(block.take(-data_size % 4)), "the padding of an arm64 record is not zero")
        for _ in range(word_count):
            word = int.from_bytes(block.take(4), "big")
            output += instruction(word, len(output) // 4, phase, targets).to_bytes(4, "little")

    block.end("an arm64 block")
    return bytes(output)
