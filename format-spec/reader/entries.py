"""From pieces to entries, and the rules for their paths (container.md, "Entries and pieces")."""
import dataclasses
from collections.abc import Iterable

from .catalog import Kind, Piece
from .errors import limit, require

# An entry is a piece that has all its file's extents.
Entry = Piece


def path_order(path: bytes) -> list[bytes]:
    return path.split(b"/")


def is_safe(path: bytes) -> bool:
    return all(part not in (b"", b".", b"..") for part in path.split(b"/"))


def join_pieces(pieces: Iterable[Piece]) -> list[Entry]:
    entries = []
    begun = None

    for piece in pieces:
        if begun is None:
            require(piece.start == 0, f"{piece.path!r} has no beginning")
        else:
            require((piece.path, piece.start) == (begun.path, begun.size), f"the pieces of {begun.path!r} do not join")
            piece = dataclasses.replace(begun, extents=begun.extents + piece.extents,
                                        unfinished=piece.unfinished, abandoned=piece.abandoned)

        begun = piece if piece.unfinished else None
        if not piece.unfinished and not piece.abandoned:
            entries.append(piece)

    require(begun is None, "the last file has no end")
    return entries


def check_names(entries: list[Entry]) -> None:
    """Every path is safe, and every hard link leads to an earlier entry."""
    links_behind: dict[bytes | None, int] = {}

    for entry in entries:
        require(is_safe(entry.path), f"the path {entry.path!r} is not safe")
        if entry.kind == Kind.HARD_LINK:
            require(entry.target in links_behind, f"the hard link {entry.path!r} leads to no earlier entry")
            links_behind[entry.path] = limit(links_behind[entry.target] + 1, 16, "hard links that lead to each other")
        elif entry.kind != Kind.DIRECTORY:
            links_behind[entry.path] = 0
