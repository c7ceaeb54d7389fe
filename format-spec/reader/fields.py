"""The encodings of single fields (container.md, "Notation")."""
from .errors import limit, require

KIB = 1 << 10
MIB = 1 << 20


class Fields:
    """Reads one field after another, and never past the end."""

    def __init__(self, data: bytes, position: int = 0) -> None:
        self.data = data
        self.position = position

    def left(self) -> int:
        return len(self.data) - self.position

    def take(self, size: int) -> bytes:
        require(size <= self.left(), "a field runs past the end of its data")
        self.position += size
        return self.data[self.position - size:self.position]

    def rest(self) -> bytes:
        return self.take(self.left())

    def end(self, what: str) -> None:
        require(self.left() == 0, f"{what} has bytes left over")

    def unsigned(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def varint(self) -> int:
        value = 0
        for shift in range(0, 70, 7):
            byte = self.unsigned(1)
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                break

        require(byte < 0x80 and value < 2**64, "a varint is too large")
        require(byte != 0 or shift == 0, "a varint is not in its shortest form")
        return value

    def varint32(self) -> int:
        value = self.varint()
        require(value < 2**32, "a varint32 is too large")
        return value

    def delta(self, base: int) -> int:
        """The number, read as signed."""
        folded = self.varint()
        difference = -(folded + 1) // 2 if folded & 1 else folded // 2
        return (base + difference + 2**63) % 2**64 - 2**63

    def sized(self) -> bytes:
        return self.take(self.varint())

    def terminated(self) -> bytes:
        end = self.data.find(0, self.position)
        require(end >= 0, "a string has no end")
        return self.take(end + 1 - self.position)[:-1]

    def rows(self, most: int, what: str) -> range:
        """Reads the count of a list."""
        return range(limit(self.varint(), most, what))
