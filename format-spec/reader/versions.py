"""Finding each version's commit and frames (container.md, "Commit" and "Versions")."""
from collections.abc import Iterator
from dataclasses import dataclass

from xxhash import xxh3_64_intdigest as xxh3

from .errors import Damaged, limit, require
from .fields import Fields
from .frames import FRAME_HEADER_BYTES, HEADER_BYTES, SYNC_MARKER, Frame, Type, read_features, read_frame

COMMIT_BYTES = 100


@dataclass
class Commit:
    frame: Frame
    index_offset: int
    previous_offset: int
    features: int
    first_offset: int
    gap_checksum: int
    recovery_bytes: int


def read_commit(frame: Frame) -> Commit:
    require(frame.type == Type.COMMIT and frame.number >= 1, f"there is no commit at {frame.offset}")
    limit(frame.number, 2**20, "versions")

    fields = Fields(frame.payload)
    commit = Commit(frame, index_offset=fields.unsigned(8), previous_offset=fields.unsigned(8),
                    features=read_features(fields), first_offset=fields.unsigned(8), gap_checksum=fields.unsigned(8),
                    recovery_bytes=fields.unsigned(8))
    require(fields.unsigned(4) <= 10000, "a commit has more than 100% of parity")
    require(fields.rest()[-4:] == (frame.end - frame.offset).to_bytes(4, "little"), "a commit misstates its size")

    is_first = frame.number == 1
    require(commit.previous_offset < commit.first_offset <= commit.index_offset < frame.offset
            and is_first == (commit.previous_offset == 0) == (commit.first_offset == HEADER_BYTES),
            "a commit's offsets are out of order")
    return commit


def intact_frame(archive: bytes, offset: int) -> Frame | None:
    try:
        return read_frame(archive, offset) if offset >= HEADER_BYTES else None
    except Damaged:
        return None


def search_frames(archive: bytes, offset: int) -> Iterator[Frame]:
    while 0 <= offset <= len(archive) - FRAME_HEADER_BYTES:
        frame = intact_frame(archive, offset)
        if frame:
            yield frame
        offset = frame.end if frame else archive.find(SYNC_MARKER, offset + 1)


def stated_end(archive: bytes, offset: int) -> int | None:
    """Where the frame ends that has an intact header here, even if that states another offset."""
    head = archive[offset:offset + FRAME_HEADER_BYTES]
    if not head.startswith(SYNC_MARKER) or head[36:] != (xxh3(head[:36]) % 2**32).to_bytes(4, "little"):
        return None
    return offset + FRAME_HEADER_BYTES + int.from_bytes(head[20:24], "little")


def is_tail_damaged(archive: bytes, start: int) -> bool:
    """Whether the tail is more than an interrupted writer leaves (container.md, "The tail")."""
    frames_end, types = start, [0]
    offset = archive.find(SYNC_MARKER, start)
    while offset >= 0:
        end = stated_end(archive, offset)
        if end is not None:
            types.append(int.from_bytes(archive[offset + 4:offset + 6], "little"))
            is_in_place = archive[offset + 8:offset + 16] == offset.to_bytes(8, "little")
            follows_damage = frames_end > start and offset - frames_end >= FRAME_HEADER_BYTES
            if not is_in_place or follows_damage or types[-1] == Type.COMMIT:
                return True
            frames_end = end
        offset = archive.find(SYNC_MARKER, end or offset + 1)

    rest = archive[frames_end:]
    is_after_index = [kind for kind in types if kind != Type.RECOVERY][-1] == Type.INDEX
    if frames_end == start:
        return rest.endswith(COMMIT_BYTES.to_bytes(4, "little"))
    if not rest:
        return frames_end > len(archive) and is_after_index and types[-1] == Type.RECOVERY
    return is_after_index or len(rest) >= FRAME_HEADER_BYTES or not SYNC_MARKER.startswith(rest[:4])


def find_last_commit(archive: bytes) -> Frame:
    frame = intact_frame(archive, len(archive) - int.from_bytes(archive[-4:], "little"))
    if frame and frame.type == Type.COMMIT and frame.end == len(archive):
        return frame

    commits = [frame for frame in search_frames(archive, HEADER_BYTES) if frame.type == Type.COMMIT]
    require(commits, "the archive is truncated: it has no commit")
    return commits[-1]


def read_commits(archive: bytes) -> list[Commit]:
    """One for each version, from the first."""
    commits = [read_commit(find_last_commit(archive))]
    while commits[-1].previous_offset:
        commits.append(read_commit(read_frame(archive, commits[-1].previous_offset)))
        require(commits[-1].frame.number == commits[-2].frame.number - 1, "the commits are not numbered in turn")

    commits.reverse()
    gap_start = HEADER_BYTES
    for commit in commits:
        gap = archive[gap_start:commit.first_offset]
        require(gap_start <= commit.first_offset, "a version starts inside the one before")
        require(commit.gap_checksum == (xxh3(gap) if gap else 0), f"the gap at {gap_start} fails its checksum")
        gap_start = commit.frame.end
    return commits


def read_frames(archive: bytes, commit: Commit) -> list[Frame]:
    """All that a version wrote before its commit."""
    frames = []
    offset = commit.first_offset
    while offset < commit.frame.offset:
        frames.append(read_frame(archive, offset))
        offset = frames[-1].end

    require(offset == commit.frame.offset, "a frame runs into the commit")
    return frames
