"""An open archive: each version's index, held against the frames that are there, and its entries and content."""
import contextlib
import functools
import itertools

from xxhash import xxh3_128_intdigest as xxh3_128

from .catalog import Extent, Piece, read_segment
from .entries import Entry, check_names, join_pieces, path_order
from .errors import Damaged, Refusal, limit, require
from .fields import KIB, MIB, Fields
from .frames import LARGE_BLOCKS, Frame, Type, read_features, read_header
from .index import SegmentRow, read_block_map, read_index
from .payloads import check_codec_description, decode_payload, read_dictionary
from .versions import Commit, is_tail_damaged, read_commits, read_frames


class Archive:
    """Opening it verifies the checksum of every stored byte up to the last commit."""

    def __init__(self, data: bytes) -> None:
        self.reach_bytes = read_header(data)
        self.commits = read_commits(data)
        self.frames = {frame.offset: frame for commit in self.commits for frame in read_frames(data, commit)}
        self.trailing_bytes = len(data) - self.commits[-1].frame.end
        self.has_damaged_tail = is_tail_damaged(data, self.commits[-1].frame.end)

    def frame_at(self, offset: int, kind: Type, number: int) -> Frame:
        frame = self.frames.get(offset)
        if frame is None or (frame.type, frame.number) != (kind, number):
            raise Damaged(f"{kind.name.lower()} {number} is not at {offset}")
        return frame

    def frames_between(self, start: int, end: int, kind: Type) -> list[Frame]:
        return [frame for frame in self.frames.values() if start <= frame.offset < end and frame.type == kind]


class Version:
    def __init__(self, archive: Archive, commit: Commit) -> None:
        self.archive = archive
        self.commit = commit
        self.index = read_index(decode_payload(archive.frame_at(commit.index_offset, Type.INDEX, commit.frame.number)))

        self.dictionaries = [read_dictionary(archive.frame_at(offset, Type.DICTIONARY, number))
                             for number, offset in enumerate(self.index.dictionary_offsets, 1)]
        self.blocks: dict[int, Frame] = {}
        for first, map_offset in self.index.block_maps:
            offsets = read_block_map(decode_payload(archive.frame_at(map_offset, Type.BLOCK_MAP, first)))
            for number, offset in enumerate(offsets, first):
                self.blocks[number] = archive.frame_at(offset, Type.BLOCK, number)

        self.entries: list[Entry] = join_pieces(piece for row in self.index.segments for piece in self.pieces(row))
        self.decoded_block = functools.lru_cache(maxsize=8)(self.decode_block)

    def pieces(self, row: SegmentRow) -> list[Piece]:
        pieces = read_segment(decode_payload(self.archive.frame_at(row.offset, Type.SEGMENT, row.number)))
        paths = sorted((piece.path for piece in pieces), key=path_order)
        require((row.piece_count, row.first_start, row.lowest_path, row.highest_path)
                == (len(pieces), pieces[0].start, paths[0][:256], paths[-1][:256]),
                f"segment {row.number} is not as the index says")

        if row.copy_offset:
            copy = read_segment(decode_payload(self.archive.frame_at(row.copy_offset, Type.COPY, row.number)))
            require(copy == pieces, f"segment {row.number} differs from its copy")
        return pieces

    def stamps(self) -> dict[bytes, int]:
        """By path, for the files that have one in a list that can be used."""
        found: dict[bytes, int] = {}
        for row, offset in zip(self.index.segments, self.index.extension.stamp_offsets):
            with contextlib.suppress(Refusal):
                decoded = decode_payload(self.archive.frame_at(offset, Type.STAMPS, row.number))
                require(len(decoded) == 4 * row.piece_count, "a stamp list does not fit its segment")

                stamps = Fields(decoded)
                found |= {piece.path: stamp for piece in self.pieces(row) if (stamp := stamps.unsigned(4))}
        return found

    def decode_block(self, number: int) -> bytes:
        require(number in self.blocks, f"there is no block {number}")
        frame, may_be_large = self.blocks[number], bool(self.commit.features & LARGE_BLOCKS)
        if not may_be_large:
            limit(len(frame.payload), 64 * MIB + 64 * KIB, f"the stored size of block {number}")
            limit(frame.decoded_size, 64 * MIB, f"the decoded size of block {number}")
        return decode_payload(frame, self.dictionaries, may_be_large)

    def chunk(self, extent: Extent) -> bytes:
        assert extent.block is not None
        data = self.decoded_block(extent.block)[extent.offset:extent.offset + extent.size]
        require(len(data) == extent.size, f"a chunk runs past the end of block {extent.block}")
        require(extent.digest in (None, xxh3_128(data)), f"a chunk of block {extent.block} fails its digest")
        return data

    def own_frames(self, kind: Type) -> list[Frame]:
        return self.archive.frames_between(self.commit.first_offset, self.commit.frame.offset, kind)

    def check_index_is_complete(self) -> None:
        """A reader of a pipe, which goes by the frames, would find what the index says."""
        for kind, offsets in [(Type.DICTIONARY, self.index.dictionary_offsets),
                              (Type.BLOCK, [frame.offset for frame in self.blocks.values()]),
                              (Type.SEGMENT, [row.offset for row in self.index.segments]),
                              (Type.COPY, [row.copy_offset for row in self.index.segments]),
                              (Type.BLOCK_MAP, [offset for _, offset in self.index.block_maps]),
                              (Type.INDEX, [self.commit.index_offset])]:
            listed = [offset for offset in offsets if offset >= self.commit.first_offset]
            require(listed == [frame.offset for frame in self.own_frames(kind)],
                    f"the index and the {kind.name.lower()} frames differ")

    def check_block_maps(self) -> None:
        """Each lists the blocks since the one before."""
        start = self.commit.first_offset
        for frame in self.own_frames(Type.BLOCK_MAP):
            blocks = self.archive.frames_between(start, frame.offset, Type.BLOCK)
            require(read_block_map(decode_payload(frame)) == [block.offset for block in blocks],
                    f"block map {frame.number} does not match the blocks before it")
            start = frame.offset

    def blocks_in_reach(self, stretch_start: int, stretch_end: int) -> set[int]:
        numbers = {frame.number for frame in self.archive.frames_between(stretch_start, stretch_end, Type.BLOCK)}
        reach_left = self.archive.reach_bytes
        for frame in reversed(self.archive.frames_between(0, stretch_start, Type.BLOCK)):
            reach_left -= len(frame.payload) + 512
            if reach_left >= 0:
                numbers.add(frame.number)
        return numbers

    def check_stretches(self) -> None:
        rows = self.index.segments
        require(all(one.number < other.number for one, other in itertools.pairwise(rows)), "segment numbers fall")

        for row, end in zip(rows, [*(row.offset for row in rows[1:]), self.commit.index_offset]):
            used = {extent.block for piece in self.pieces(row) for extent in piece.extents} - {None}
            require(used <= self.blocks_in_reach(row.offset, end), f"segment {row.number} uses a block out of reach")

    def test(self) -> None:
        self.check_index_is_complete()
        self.check_block_maps()
        if self.commit.frame.number == 1:
            self.check_stretches()

        recovery_frames = self.archive.frames_between(0, self.commit.frame.offset, Type.RECOVERY)
        require(sum(frame.end - frame.offset for frame in recovery_frames) == self.commit.recovery_bytes,
                "a commit misstates the bytes of recovery frames")

        check_names(self.entries)
        for frame in self.own_frames(Type.CODEC):
            check_codec_description(Fields(frame.payload))
        for frame in self.own_frames(Type.FEATURES):
            read_features(Fields(frame.payload))

        chunks = [extent for entry in self.entries for extent in entry.extents if extent.block is not None]
        for extent in sorted(chunks, key=lambda extent: extent.block or 0):
            self.chunk(extent)
        for number in {frame.number for frame in self.own_frames(Type.BLOCK)} - {extent.block for extent in chunks}:
            self.decode_block(number)
