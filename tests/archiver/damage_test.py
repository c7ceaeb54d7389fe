"""How the commands report a damaged archive. The SDK's own tests try every position."""
from pathlib import Path

from support import ArchiverTest, contents, make_tree, noise

TREE = {name: noise(2000, seed) for seed, name in enumerate(["a", "b", "c"])}
WITHOUT_B = {"a": TREE["a"], "c": TREE["c"]}


class Damage(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree("in", TREE)
        self.archive = self.coffret("create", "-", "-C", "in", ".", "--no-solid", "-c", "stored").output
        self.inside_b = self.archive.index(TREE["b"]) + 1000

    def flipped(self, position):
        damaged = bytearray(self.archive)
        damaged[position] ^= 1
        return damaged

    def read_each_way(self, damaged, command, *options, **expectations):
        """Extracts into "file" and "pipe", if at all."""
        Path("bad.cft").write_bytes(damaged)
        for way, archive, stream in [("file", "bad.cft", None), ("pipe", "-", damaged)]:
            place = ["-C", way] if command == "extract" else []
            self.coffret(command, archive, *place, *options, input=stream, status=3, **expectations)

    def assert_extracted(self, files):
        self.assertEqual([contents("file"), contents("pipe")], [files, files])

    def test_flipped_bytes_and_truncations_are_caught(self):
        for position in [0, 9, 50, self.inside_b, -200, -60, -1]:
            with self.subTest(position):
                self.read_each_way(self.flipped(position), "test")
                self.read_each_way(self.archive[:position], "test")

    def test_test_names_the_file_and_counts_the_rest(self):
        self.read_each_way(self.flipped(self.inside_b), "test", says="coffret: b: ")
        self.coffret("test", "bad.cft", status=3, says="FAILED; still readable: 2 entries")

    def test_extract_goes_on_past_a_bad_block(self):
        self.read_each_way(self.flipped(self.inside_b), "extract", says="coffret: b: ")
        self.assert_extracted(WITHOUT_B)

    def test_damaged_file_does_not_replace_a_good_one(self):
        make_tree(".", {"file/b": b"old", "pipe/b": b"old"})
        self.read_each_way(self.flipped(self.inside_b), "extract", "--overwrite")
        self.assert_extracted(TREE | {"b": b"old"})

    def test_no_damaged_byte_reaches_standard_output(self):
        result = self.coffret("extract", "-", "-O", input=self.flipped(self.inside_b), status=3)
        self.assertTrue(result.output == TREE["a"] + TREE["c"])

    def test_truncated_archive_points_to_salvage(self):
        Path("bad.cft").write_bytes(self.archive[:-10])
        for command in ["extract", "list", "info"]:
            self.coffret(command, "bad.cft", status=3, says="--salvage")

    def test_salvage_without_the_end(self):
        self.read_each_way(self.archive[:-10], "extract", "--salvage")
        self.assert_extracted(TREE)
        self.assertEqual(self.listed("bad.cft", "--salvage", status=3), list(TREE))

    def test_salvage_without_the_start(self):
        self.read_each_way(self.archive[self.inside_b:], "extract", "--salvage", says="coffret: a: ")
        self.assert_extracted({"c": TREE["c"]})

    def test_salvage_without_a_stretch_in_the_middle(self):
        self.read_each_way(self.archive[:self.inside_b] + self.archive[self.inside_b + 500:], "extract", "--salvage",
                           says="coffret: b: ")
        self.assert_extracted(WITHOUT_B)

    def test_salvage_of_a_sound_archive_is_a_success(self):
        self.coffret("extract", "-", "-C", "out", "--salvage", input=self.archive)
        self.assert_same_tree("in", "out")
