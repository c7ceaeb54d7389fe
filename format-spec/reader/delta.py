"""The delta codec (delta.md)."""
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal

from .errors import require
from .fields import Fields


@dataclass
class Field:
    width: int
    order: int
    byte_order: Literal["little", "big"]
    is_relative: bool


@dataclass
class Table:
    offset: int
    record_count: int
    stride: int
    fields: list[Field]


def read_fields(header: Fields, stride: int) -> list[Field]:
    fields: list[Field] = []
    while stride > 0:
        byte = header.unsigned(1)
        field = Field((byte & 7) + 1, byte >> 3 & 3, "big" if byte & 0x20 else "little", bool(byte & 0x40))
        require(byte < 0x80 and field.order <= 2, "a delta field is of an unknown kind")
        require(field.width <= stride, "a delta field passes the end of its record")
        require(not field.is_relative or (fields and fields[-1].width == field.width),
                "a relative delta field does not follow one of its width")
        fields.append(field)
        stride -= field.width
    return fields


def read_tables(header: Fields, size: int) -> list[Table]:
    tables = []
    end = 0
    for _ in range(header.varint()):
        offset, record_count, stride = end + header.varint(), header.varint(), header.unsigned(1)
        end = offset + record_count * stride
        require(offset < end <= size, "a delta table is empty, or passes the end of its block")
        tables.append(Table(offset, record_count, stride, read_fields(header, stride)))
    return tables


def read_numbers(columns: Fields, field: Field, record_count: int) -> list[int]:
    numbers = [0] * record_count
    for position in range(field.width):
        for record, digit in enumerate(columns.take(record_count)):
            numbers[record] += (digit - 256 if field.order and digit >= 128 else digit) * 256**position

    for _ in range(field.order):
        numbers = list(accumulate(numbers))
    return numbers


def decode(coded: bytes, size: int, dictionary: bytes | None) -> bytes:
    block = Fields(coded)
    tables = read_tables(block, size)
    content = block.take(size)
    block.end("a delta block")

    output = bytearray(content)
    for table in tables:
        columns = Fields(content, table.offset)
        first_place = table.offset

        for field in table.fields:
            for record, number in enumerate(read_numbers(columns, field, table.record_count)):
                place = first_place + record * table.stride
                if field.is_relative:
                    number += int.from_bytes(output[place - field.width:place], field.byte_order)
                output[place:place + field.width] = (number % 256**field.width).to_bytes(field.width, field.byte_order)
            first_place += field.width
    return bytes(output)
