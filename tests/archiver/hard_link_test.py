"""Hard links, whole and in any selection."""
import errno
import itertools
import os

from faults import FaultTest, fault
from support import also_as_nobody, contents, make_tree, noise, snapshot

CONTENT = noise(3000)


def names_by_file(root):
    """The paths below `root` that are no directories, grouped by the file that they name."""
    groups = {}
    for path, node in snapshot(root).items():
        if not node.mode.startswith("d"):
            groups.setdefault(node.first_name, []).append(path)
    return list(groups.values())


@also_as_nobody
class HardLinks(FaultTest):
    def setUp(self):
        super().setUp()
        make_tree("in", {"a/first": CONTENT, "b": None, "c": None})
        os.setxattr("in/a/first", "user.note", b"shared")
        os.link("in/a/first", "in/b/second")
        os.link("in/a/first", "in/c/third")

    def test_every_kind_of_file_can_have_several_names(self):
        make_tree("in", {"empty": b""})
        os.symlink("nowhere", "in/symlink")
        os.mkfifo("in/fifo")
        for name in ["empty", "symlink", "fifo"]:
            os.link(f"in/{name}", f"in/{name} again", follow_symlinks=False)
        self.assert_round_trip("in")

        for read, out in self.each_way("in"):
            read("extract", "-C", out, "* again")
            self.assertEqual(contents(out), {"empty again": b"", "fifo again": None, "symlink again": "nowhere"})

    def test_content_is_stored_once(self):
        self.assertLess(len(self.coffret("create", "-", "in").output), 2 * len(CONTENT))

    def test_any_selection_extracts_by_itself(self):
        paths = ["a/first", "b/second", "c/third"]
        selections = [*itertools.combinations(paths, 1), *itertools.combinations(paths, 2)]

        for options in [["--block-size", "1K"], ["--reproducible"]]:
            for read, out in self.each_way("in", *options):
                for number, selection in enumerate(selections):
                    read("extract", "-C", out / str(number), *selection)
                    self.assertEqual(names_by_file(out / str(number)), [list(selection)])

                    node = snapshot(out / str(number))[selection[0]]
                    self.assertEqual((node.content, node.attributes), (CONTENT, {"user.note": b"shared"}))

    def test_excluded_first_name(self):
        for read, out in self.each_way("in", "--exclude", "first"):
            read("extract", "-C", out)
            self.assertEqual(names_by_file(out), [["b/second", "c/third"]])

    def test_each_name_goes_to_standard_output(self):
        for read, _ in self.each_way("in"):
            self.assertEqual(read("extract", "-O").output, CONTENT * 3)

    def test_existing_file_gains_no_name(self):
        for read, out in self.each_way("in"):
            for name, options, status in [("skipped", ["--skip-existing"], 0), ("reported", [], 1)]:
                make_tree(out / name, {"a/first": b"mine"})
                read("extract", "-C", out / name, *options, status=status)

                self.assertEqual(names_by_file(out / name), [["a/first"], ["b/second", "c/third"]])
                self.assertEqual(contents(out / name)["c/third"], CONTENT)

    def test_overwrite_joins_what_was_apart(self):
        for read, out in self.each_way("in"):
            make_tree(out, {"a/first": b"1", "b/second": b"2"})
            read("extract", "-C", out, "--overwrite")
            self.assert_same_tree("in", out)

    def test_first_name_that_stripping_drops(self):
        os.link("in/a/first", "in/0")
        for read, out in self.each_way("in"):
            read("extract", "-C", out, "--strip-components", 1)
            self.assertEqual(names_by_file(out), [["first", "second", "third"]])

    def test_link_that_stripping_puts_in_the_place_of_its_target(self):
        os.rename("in/b/second", "in/b/first")
        for read, out in self.each_way("in"):
            read("extract", "-C", out, "--strip-components", 1, "--overwrite")
            self.assertEqual(names_by_file(out), [["first", "third"]])

    def test_link_never_leads_to_a_file_that_took_the_place_of_its_target(self):
        make_tree("in", {"bb/first": b"other", "bb/second": b"other"})
        for read, out in self.each_way("in"):
            for name, selection in [("all", []), ("some", ["b", "bb", "c"])]:
                read("extract", "-C", out / name, "--strip-components", 1, "--overwrite", *selection)
                self.assertEqual(contents(out / name), {"first": b"other", "second": b"other", "third": CONTENT})

    def test_link_does_not_lead_to_a_file_that_its_target_failed_to_replace(self):
        make_tree("in", {"0/first": b"other"})

        # From a pipe, the target's block is written to a temporary file before the target is.
        for turn, (read, out) in zip([2, 3], self.each_way("in")):
            read("extract", "-C", out, "--strip-components", 1, "--overwrite", "-j", 1, status=5,
                 faults=fault("pwrite", errno.EIO, turn), says='third: it is a hard link to "first", which')
            self.assertEqual(contents(out), {"first": b"other"})

    def test_namesake_that_is_left_out_does_not_cost_the_links(self):
        make_tree("in", {"aa/first": b"other"})
        for read, out in self.each_way("in"):
            read("extract", "-C", out, "--strip-components", 1, status=1, says="first: it exists")
            self.assertEqual(names_by_file(out), [["first", "second", "third"]])
