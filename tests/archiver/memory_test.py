"""Reading within --memory, and blocks that are larger than release 1.0 allowed."""
import re
import struct
from pathlib import Path

from support import ArchiverTest, contents, make_tree, prose

MEBIBYTE = 2**20
LARGE_BLOCKS = 16
BLOCK, SEGMENT, COMMIT, FEATURES = 3, 4, 8, 12


def frames_of(path):
    """The type and the payload of each."""
    data, offset = Path(path).read_bytes(), 40
    while offset < len(data):
        kind, size = struct.unpack_from("<4xH14xI", data, offset)
        yield kind, data[offset + 40:offset + 40 + size]
        offset += 40 + size


def features_to_read(path):
    """Of each commit."""
    return [struct.unpack_from("<I", payload, 24)[0] for kind, payload in frames_of(path) if kind == COMMIT]


class MemoryBound(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree("in", {"text": prose(3 * MEBIBYTE // 2)})
        self.coffret("create", "a.cft", "-C", "in", ".", "-c", "zstd")

    def test_each_command_that_decodes_gives_the_figure_and_status_4(self):
        for command in ["extract", "a.cft", "-C", "out"], ["test", "a.cft"], ["diff", "a.cft", "-C", "in"]:
            with self.subTest(command):
                self.coffret(*command, "--memory", "1M", status=4, says="MiB of memory, and the bound is 1 MiB")
        self.assertEqual(contents("out"), {})

    def test_the_bound_that_is_advised_is_enough(self):
        for archive, data in ("a.cft", None), ("-", Path("a.cft").read_bytes()):
            refusal = self.coffret("test", archive, "--memory", "1M", status=4, input=data)
            advised = re.search(r"--memory (\d+M)", refusal.messages)[1]
            self.coffret("extract", archive, "-C", "out", "--overwrite", "--memory", advised, input=data)
            self.assertEqual(contents("out"), contents("in"))

    def test_a_bound_of_zero_is_a_mistake(self):
        self.coffret("test", "a.cft", "--memory", "0", status=2, says="--memory takes a size above 0")


class LargeBlocks(ArchiverTest):
    def test_only_an_archive_that_has_one_needs_the_feature_and_keeps_it(self):
        make_tree("in", {"small": b"text"})
        options = ["-C", "in", ".", "-c", "rle", "--block-size", "256M", "--no-dedup"]
        self.coffret("create", "small.cft", *options)
        self.assertEqual(features_to_read("small.cft"), [0])
        self.assertNotIn(FEATURES, dict(frames_of("small.cft")))

        make_tree("in", {"large": b"x" * (65 * MEBIBYTE)})
        self.coffret("create", "large.cft", *options)
        kinds = [kind for kind, _ in frames_of("large.cft") if kind in (FEATURES, SEGMENT, BLOCK)]
        self.assertEqual(kinds[:3], [FEATURES, SEGMENT, BLOCK])
        piped = self.coffret("extract", "-", "--stdout", "small", input=Path("large.cft").read_bytes())
        self.assertEqual(piped.output, b"text")

        make_tree("more", {"other": b"more"})
        self.coffret("add", "large.cft", "-C", "more", "other")
        self.assertEqual([features & LARGE_BLOCKS for features in features_to_read("large.cft")], [LARGE_BLOCKS] * 2)
