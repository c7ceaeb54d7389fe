"""Numbers packed from the lowest bit of the first byte up, as huffman.md and lzw.md have them."""
from .errors import require


class Bits:
    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = 0

    def left(self) -> int:
        return 8 * len(self.data) - self.position

    def read(self, width: int) -> int:
        require(width <= self.left(), "coded data ends inside a field")
        first, skipped = divmod(self.position, 8)
        self.position += width

        window = int.from_bytes(self.data[first:(self.position + 7) // 8], "little")
        return (window >> skipped) & ((1 << width) - 1)

    def skip_padding(self) -> None:
        require(self.read(-self.position % 8) == 0, "a padding bit is set")

    def end(self) -> None:
        self.skip_padding()
        require(self.left() == 0, "bytes follow the coded data")
