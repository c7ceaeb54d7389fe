"""Sparse files, which also stand in for very large ones."""
import errno
import json
import os
from pathlib import Path

from support import ArchiverTest, noise

KIB, GIB, TIB = 2**10, 2**30, 2**40


def write_sparse(path, size, islands):
    """`islands` maps offsets to the bytes there."""
    with open(path, "wb") as file:
        file.truncate(size)
        for offset, data in islands.items():
            os.pwrite(file.fileno(), data, offset)


def read_sparse(path):
    """The size, and each 4 KiB that is not all zeros by its offset. Holes are not read."""
    pages = {}
    with open(path, "rb", buffering=0) as file:
        try:
            while True:
                offset = file.seek(file.tell(), os.SEEK_DATA)
                pages[offset] = file.read(4 * KIB)
        except OSError as error:
            if error.errno != errno.ENXIO:
                raise
    return os.path.getsize(path), {offset: page for offset, page in pages.items() if any(page)}


class Holes(ArchiverTest):
    def setUp(self):
        super().setUp()
        os.mkdir("in")
        write_sparse("probe", 2**20, {})
        if os.stat("probe").st_blocks > 0:
            self.skipTest("this file system has no holes")

    def assert_stays_sparse(self, size, islands, *options):
        write_sparse("in/file", size, islands)
        for read, out in self.each_way("in", *options):
            self.assertEqual(json.loads(read("list", "--json").output)["size"], size)
            read("test")
            read("extract", "-C", out)

            self.assertTrue(read_sparse(out / "file") == read_sparse("in/file"))
            self.assertLess(os.stat(out / "file").st_blocks * 512, 512 * KIB)

    def test_tebibyte_of_nothing(self):
        self.assert_stays_sparse(TIB, {})

    def test_data_at_both_ends_and_across_four_gibibytes(self):
        islands = {0: b"start", 4 * GIB - 1000: noise(2000), TIB - 3: b"end"}
        for options in [[], ["--block-size", "1K"], ["--reproducible"]]:
            with self.subTest(options):
                self.assert_stays_sparse(TIB, islands, *options)

    def test_holes_at_both_ends(self):
        self.assert_stays_sparse(5 * GIB + 1, {2 * GIB: noise(4 * KIB)})

    def test_small_file_with_many_holes(self):
        self.assert_stays_sparse(900 * KIB, {offset: b"x" for offset in range(0, 900 * KIB, 16 * KIB)})

    def test_hard_link_alone_has_the_holes_too(self):
        write_sparse("in/a", TIB, {GIB: b"data"})
        os.link("in/a", "in/b")
        for read, out in self.each_way("in"):
            read("extract", "-C", out, "b")
            self.assertEqual(read_sparse(out / "b"), read_sparse("in/a"))

    def test_standard_output_gets_zeros(self):
        write_sparse("in/file", 3 * 2**20, {2**20 + 5: b"data"})
        for read, _ in self.each_way("in"):
            self.assertTrue(read("extract", "-O").output == Path("in/file").read_bytes())
