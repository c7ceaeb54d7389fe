"""The x86 filter (x86.md)."""
import re

from .errors import require
from .fields import Fields

DATA = 0
ESCAPE = b"\xd6"
FAR_TAG = 128

BRANCHES = rb"(?P<call>\xe8)|(?P<jump>\xe9|\x0f[\x80-\x8f])|"
TAKES_ADDRESS = bytes([*range(0x80, 0x90), 0x63, 0x6E, 0x6F, 0x7E, 0x7F, 0xFF,
                       *(high << 4 | low for high in range(4) for low in (1, 3, 9, 11)),
                       *(high << 4 | low for high in range(8, 16) for low in (6, 7))])

# By mode.
OPCODES = {1: re.compile(BRANCHES + b"[%b][%b]" % (re.escape(TAKES_ADDRESS), re.escape(bytes(range(5, 0x40, 8))))),
           2: re.compile(BRANCHES + rb"\x81[\xc0-\xc3\xc5-\xc7]")}


def read_target(stream: Fields) -> int:
    return int.from_bytes(stream.take(4), "big")


class Section:
    def __init__(self, block: Fields, output: bytearray, jump_targets: list[int]) -> None:
        sizes = [block.unsigned(4) for _ in range(7)]
        self.streams = [Fields(block.take(size)) for size in sizes]
        self.text, self.runs, self.lows, self.tags, self.far_jumps, self.calls, self.addresses = self.streams
        self.output = output
        self.jump_targets = jump_targets

    def decode(self) -> None:
        require(self.runs.left(), "an x86 section has no run")
        while self.runs.left():
            length, mode = divmod(self.runs.unsigned(4), 4)
            require(length and mode != 3, "an x86 run is empty or has an unknown mode")
            if mode == DATA:
                self.output += self.text.take(length)
            else:
                self.decode_code(self.text.take(length), OPCODES[mode])

        for stream in self.streams:
            stream.end("an x86 stream")

    def decode_code(self, text: bytes, opcodes: re.Pattern[bytes]) -> None:
        position = 0
        while opcode := opcodes.search(text, position):
            self.output += text[position:opcode.end()]
            position = opcode.end()
            if text.startswith(ESCAPE, position):
                position += 1
                continue

            end = len(self.output) + 4
            if opcode["jump"]:
                target = self.read_jump(end)
            else:
                target = read_target(self.calls if opcode["call"] else self.addresses)
            self.output += ((target - end) % 2**32).to_bytes(4, "little")

        self.output += text[position:]

    def read_jump(self, end: int) -> int:
        tag = self.tags.unsigned(1)
        if tag < FAR_TAG:
            target = end + 256 * tag + self.lows.unsigned(1) - 16384
        elif tag == FAR_TAG:
            target = read_target(self.far_jumps)
        else:
            target = self.jump_targets[FAR_TAG - tag]

        self.jump_targets.append(target)
        return target


def decode(coded: bytes, size: int, dictionary: bytes | None) -> bytes:
    block = Fields(coded)
    output = bytearray()
    jump_targets = [0] * 127
    while len(output) < size:
        Section(block, output, jump_targets).decode()

    block.end("an x86 block")
    return bytes(output)
