"""Choosing what to extract, and where it goes."""
import os
from pathlib import Path

from support import ArchiverTest, also_as_nobody, contents, make_tree, prose, snapshot

TREE = {"doc/a.txt": b"A", "doc/deep/b.txt": b"B", "docs": b"S", "x1": b"1", "x[1]": b"[1]"}


def files_in(root):
    return {path: content for path, content in contents(root).items() if content is not None}


class Selection(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree("in", TREE)

    def assert_selects(self, paths, expected, **options):
        for read, out in self.each_way("in"):
            read("extract", "-C", out, *paths, **options)
            self.assertEqual(files_in(out), {path: TREE[path] for path in expected})

    def test_path_takes_all_below_it_and_no_namesake(self):
        self.assert_selects(["doc"], ["doc/a.txt", "doc/deep/b.txt"])

    def test_path_may_be_untidy(self):
        self.assert_selects(["./doc//deep/", "/docs"], ["doc/deep/b.txt", "docs"])

    def test_overlapping_paths_extract_once(self):
        self.assert_selects(["doc/a.txt", "doc", "doc", "*.txt"], ["doc/a.txt", "doc/deep/b.txt"])

    def test_glob_reaches_any_depth(self):
        self.assert_selects(["*.txt", "x?"], ["doc/a.txt", "doc/deep/b.txt", "x1"])

    def test_path_that_names_an_entry_is_no_glob(self):
        self.assert_selects(["x[1]"], ["x[1]"])

    def test_path_that_selects_nothing_is_named(self):
        self.assert_selects(["docs", "*.pdf"], ["docs"], status=1, says="*.pdf: not in the archive")

    def test_standard_output_gets_contents_in_archive_order(self):
        make_tree("in", {"large": prose(50_000)})
        os.symlink("docs", "in/link")

        for read, _ in self.each_way("in", "--block-size", "1K"):
            self.assertEqual(read("extract", "-O", "-j", 3).output, b"ABS" + prose(50_000) + b"1[1]")
            self.assertEqual(read("extract", "--stdout", "x1", "doc").output, b"AB1")
        self.assertFalse(Path("doc").exists())

    def test_strip_components_drops_what_has_no_more(self):
        for read, out in self.each_way("in"):
            read("extract", "-C", out / "1", "--strip-components", 1)
            self.assertEqual(contents(out / "1"), {"a.txt": b"A", "deep": None, "deep/b.txt": b"B"})

            read("extract", "-C", out / "2", "--strip-components", 2, "doc/deep")
            self.assertEqual(contents(out / "2"), {"b.txt": b"B"})

    def test_paths_that_stripping_makes_equal_are_treated_as_existing(self):
        make_tree("twins", {"a/file": b"first", "b/file": b"second"})
        for read, out in self.each_way("twins"):
            read("extract", "-C", out / "kept", "--strip-components", 1, status=1, says="file: it exists")
            self.assertEqual(contents(out / "kept"), {"file": b"first"})

            read("extract", "-C", out / "replaced", "--strip-components", 1, "--overwrite")
            self.assertEqual(contents(out / "replaced"), {"file": b"second"})

    def test_max_output_stops_before_the_file_that_would_pass_it(self):
        for read, out in self.each_way("in"):
            read("extract", "-C", out / "short", "--max-output", 6, status=4, says="--max-output")
            self.assertEqual(files_in(out / "short").keys(), TREE.keys() - {"x[1]"})

            read("extract", "-C", out / "enough", "--max-output", 7)


@also_as_nobody
class Destination(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree("in", TREE)
        make_tree("outside", {"a.txt": b"safe"})
        self.outside = snapshot("outside")
        self.coffret("create", "a.cft", "-C", "in", ".")

    def test_default_is_the_working_directory(self):
        os.mkdir("out")
        self.coffret("extract", "../a.cft", cwd="out")
        self.assert_same_tree("in", "out")

    def test_missing_directories_are_made(self):
        self.coffret("extract", "a.cft", "--directory", "new/out")
        self.assert_same_tree("in", "new/out")

    def test_destination_itself_may_be_a_symlink(self):
        os.mkdir("out")
        os.symlink("out", "link")
        self.coffret("extract", "a.cft", "-C", "link")
        self.assert_same_tree("in", "out")

    def test_symlink_in_the_destination_is_not_followed(self):
        os.mkdir("out")
        os.symlink("../outside", "out/doc")

        for options in [[], ["--skip-existing"], ["--overwrite", "doc/a.txt"]]:
            self.coffret("extract", "a.cft", "-C", "out", *options, status=1, says='through the symlink "doc"')
            self.assert_same_tree(self.outside, "outside")

    def test_overwrite_replaces_links_and_not_what_they_lead_to(self):
        os.mkdir("out")
        os.symlink("../outside", "out/doc")
        os.symlink("../outside/a.txt", "out/docs")
        os.symlink("../outside/new", "out/x1")
        os.link("outside/a.txt", "out/x[1]")

        self.coffret("extract", "a.cft", "-C", "out", "--overwrite")
        self.assert_same_tree("in", "out")
        self.assert_same_tree(self.outside, "outside")

    def test_symlink_from_the_archive_is_not_followed(self):
        make_tree("trap", {"1": None, "2/door/a.txt": b"intruder"})
        os.symlink(self.scratch / "outside", "trap/1/door")

        for read, out in self.each_way("trap"):
            read("extract", "-C", out, "--strip-components", 1, "--overwrite", "1", "2/door/a.txt", status=1,
                 says='through the symlink "door"')
            self.assert_same_tree(self.outside, "outside")
