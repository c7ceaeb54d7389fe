"""A catalog segment's columns, read into pieces (container.md, "Catalog")."""
import enum
from dataclasses import dataclass, field

from .errors import limit, require
from .fields import MIB, Fields

LONGEST_PATH_BYTES = 65535
UNFINISHED, ABANDONED = 0x40, 0x80
START, LINK_TARGET, DEVICE, ATTRIBUTE = 1, 2, 3, 4


class Kind(enum.IntEnum):
    FILE = 1
    DIRECTORY = 2
    SYMLINK = 3
    HARD_LINK = 4
    FIFO = 5
    CHARACTER_DEVICE = 6
    BLOCK_DEVICE = 7


@dataclass
class Owner:
    user_id: int
    group_id: int
    user: bytes
    group: bytes


@dataclass
class Extent:
    size: int
    block: int | None = None  # None for a hole
    offset: int = 0
    digest: int | None = field(default=None, compare=False)  # so that a copy equals its segment


@dataclass
class Piece:
    kind: Kind
    unfinished: bool
    abandoned: bool
    path: bytes = b""
    mode: int = 0
    owner: Owner | None = None
    seconds: int = 0
    nanoseconds: int = 0
    start: int = 0
    target: bytes | None = None
    device: tuple[int, int] = (0, 0)
    attributes: list[tuple[bytes, bytes]] = field(default_factory=list)
    extents: list[Extent] = field(default_factory=list)

    @property
    def size(self) -> int:
        return sum(extent.size for extent in self.extents)


def read_kind(column: Fields) -> Piece:
    byte = column.unsigned(1)
    require(1 <= byte & 0x1F <= 7, "an entry is of no known type")
    return Piece(Kind(byte & 0x1F), bool(byte & UNFINISHED), bool(byte & ABANDONED))


def read_paths(pieces: list[Piece], shared_lengths: Fields, rests: Fields) -> None:
    path = b""
    total_bytes = 0
    for piece in pieces:
        shared = shared_lengths.varint()
        require(shared <= len(path), "a path shares more than the one before has")
        piece.path = path = path[:shared] + rests.terminated()

        limit(len(path), LONGEST_PATH_BYTES, "bytes in a path")
        limit(path.count(b"/") + 1, 16384, "parts of a path")
        total_bytes = limit(total_bytes + len(path), 16 * MIB, "bytes in a segment's paths")


def read_owner_table(column: Fields) -> list[Owner]:
    owners = []
    while column.left():
        owner = Owner(column.varint32(), column.varint32(), column.sized(), column.sized())
        limit(max(len(owner.user), len(owner.group)), 255, "bytes in an owner's name")
        require(0 not in owner.user + owner.group, "an owner's name has a zero byte")
        owners.append(owner)
        limit(len(owners), 16384, "owners in a segment")
    return owners


def read_modes_and_owners(pieces: list[Piece], modes: Fields, table: Fields, rows: Fields) -> None:
    owners = [None, *read_owner_table(table)]
    for piece in pieces:
        piece.mode = modes.varint32()
        require(piece.mode <= 0o7777, "a mode has more than permission bits")

        row = rows.varint()
        require(row < len(owners), "an owner is not in the table")
        piece.owner = owners[row]


def read_times(pieces: list[Piece], seconds_column: Fields, nanoseconds_column: Fields) -> None:
    seconds = nanoseconds = 0
    for piece in pieces:
        piece.seconds = seconds = seconds_column.delta(seconds)
        piece.nanoseconds = nanoseconds = nanoseconds_column.delta(nanoseconds)
        require(0 <= nanoseconds < 10**9, "a time's nanoseconds are out of range")


def read_tagged_fields(piece: Piece, column: Fields) -> None:
    while tag := column.varint():
        value = Fields(column.sized())
        if tag == START:
            piece.start = value.varint()
            value.end("a start field")
        elif tag == LINK_TARGET:
            limit(value.left(), LONGEST_PATH_BYTES, "bytes in a link target")
            piece.target = value.rest()
        elif tag == DEVICE:
            piece.device = value.varint32(), value.varint32()
            value.end("a device field")
        elif tag == ATTRIBUTE:
            name = value.terminated()
            require(limit(len(name), 255, "bytes in an attribute's name"), "an attribute has no name")
            piece.attributes.append((name, value.rest()))

    limit(sum(len(name) + len(data) + 32 for name, data in piece.attributes), 4 * MIB, "bytes of attributes")
    if piece.kind in (Kind.SYMLINK, Kind.HARD_LINK):
        require(piece.target and 0 not in piece.target, "a link has no target, or a zero byte in it")
    else:
        require(piece.target is None, "an entry that is no link has a target")


def read_extents(pieces: list[Piece], counts: Fields, sizes: Fields, places: Fields, digests: Fields) -> None:
    has_digests = digests.left() > 0
    total = block = end = 0

    for piece in pieces:
        count = counts.varint()
        require(count == 0 or piece.kind == Kind.FILE, "an entry that is no file has content")
        total = limit(total + count, 262144, "extents in a segment")

        for _ in range(count):
            size, is_hole = divmod(sizes.varint(), 2)
            require(size > 0, "an extent is empty")
            if is_hole:
                piece.extents.append(Extent(size))
                continue

            previous_block, block = block, places.delta(block)
            offset = places.delta(end if block == previous_block else 0)
            require(0 <= block < 2**32 and 0 <= offset < 2**32, "a chunk's place is out of range")
            end = offset + size
            piece.extents.append(Extent(size, block, offset, digests.unsigned(16) if has_digests else None))

        limit(piece.start + piece.size, 2**63 - 1, "bytes in a file")


def check_splits(pieces: list[Piece]) -> None:
    for piece in pieces:
        is_split = piece.unfinished or piece.abandoned or piece.start
        require(piece.kind == Kind.FILE or not is_split, "an entry that is no file is in pieces")
        require(not piece.start or piece is pieces[0], "a file goes on in the middle of a segment")
        if piece.unfinished:
            require(piece is pieces[-1] and piece.extents and not piece.abandoned, "a piece cannot be unfinished")


def read_segment(decoded: bytes) -> list[Piece]:
    fields = Fields(decoded)
    rows = fields.rows(16384, "pieces in a segment")
    require(rows, "a segment is empty")
    column = {number: Fields(fields.sized()) for number in range(1, 14)}

    pieces = [read_kind(column[1]) for _ in rows]
    read_paths(pieces, column[2], column[3])
    read_modes_and_owners(pieces, column[4], column[5], column[6])
    read_times(pieces, column[7], column[8])
    for piece in pieces:
        read_tagged_fields(piece, column[9])
    read_extents(pieces, column[10], column[11], column[12], column[13])

    for number in column:
        column[number].end(f"column {number} of a segment")
    limit(sum(len(piece.attributes) for piece in pieces), 262144, "attributes in a segment")
    check_splits(pieces)
    return pieces
