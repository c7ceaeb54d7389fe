"""coffret add stores every change, also one that leaves a file's size and time alone, and reads nothing else."""
import os
import shutil
import time
from pathlib import Path

from faults import FaultTest
from support import contents, make_tree, noise

TREE = {"one": None, "one/file": b"first", "two": None, "two/file": b"other", "x": b"xxxx", "y": b"yyyy",
        "large": noise(700_000)}
ADD = ["add", "a.cft", "-C", "in", "."]
LONG_AGO = (1_600_000_000, 1_600_000_000)


def let_the_clock_tick():
    """A file that changed within the last tick gets no stamp."""
    time.sleep(0.03 if os.stat("in").st_ctime_ns % 10**9 else 2.1)


def overwrite(path, offset, data):
    with open(path, "r+b") as file:
        os.pwrite(file.fileno(), data, offset)
    os.utime(path, LONG_AGO)


def swap(left, right):
    os.rename(left, "aside")
    os.rename(right, left)
    os.rename("aside", right)


class Changes(FaultTest):
    def setUp(self):
        super().setUp()
        self.make_input()

    def make_input(self):
        shutil.rmtree("in", ignore_errors=True)
        make_tree("in", TREE)
        for path in TREE:
            os.utime(f"in/{path}", LONG_AGO)
        let_the_clock_tick()

    def create(self, *options):
        self.coffret("create", "a.cft", "--force", "-C", "in", ".", *options)

    def growth(self, *options):
        before = os.path.getsize("a.cft")
        self.coffret(*ADD, *options)
        return os.path.getsize("a.cft") - before

    def assert_up_to_date(self):
        shutil.rmtree("out", ignore_errors=True)
        self.coffret("extract", "a.cft", "-C", "out")
        self.assertTrue(contents("out") == contents("in"))

    def assert_is_stored(self, change, changed_paths):
        """After a version without stamps, and after one with."""
        for earlier_adds in range(2):
            with self.subTest(earlier_adds=earlier_adds):
                self.make_input()
                self.create()
                for _ in range(earlier_adds):
                    self.coffret(*ADD)
                change()
                let_the_clock_tick()

                rehearsed = self.coffret(*ADD, "--dry-run").output.decode()
                self.assertEqual(rehearsed.splitlines(), [f"changed {path}" for path in changed_paths])
                self.coffret(*ADD)
                self.assert_up_to_date()

    def test_edit_that_keeps_size_and_time(self):
        self.assert_is_stored(lambda: overwrite("in/x", 1, b"!"), ["x"])

    def test_edit_at_the_end_of_a_large_file(self):
        self.assert_is_stored(lambda: overwrite("in/large", 699_996, b"edit"), ["large"])

    def test_files_swap_names(self):
        self.assert_is_stored(lambda: swap("in/x", "in/y"), ["x", "y"])

    def test_directories_swap_names(self):
        self.assert_is_stored(lambda: swap("in/one", "in/two"), ["one/file", "two/file"])

    def test_edit_through_a_name_outside_the_tree(self):
        def change():
            os.link("in/x", "outside")
            overwrite("outside", 0, b"!")
            os.remove("outside")

        self.assert_is_stored(change, ["x"])

    def test_hole_is_filled(self):
        os.truncate("in/large", 3_000_000)
        os.utime("in/large", LONG_AGO)
        self.create()
        self.assertLess(self.growth(), 1000)

        overwrite("in/large", 2_000_000, b"!")
        self.coffret(*ADD)
        self.assert_up_to_date()

    def test_unchanged_tree_costs_little_however_it_was_cut_and_is_cut(self):
        for created, added in [([], []), (["--no-dedup"], []), ([], ["--no-dedup"]), (["--block-size", "8K"], [])]:
            with self.subTest(created=created, added=added):
                self.create(*created)
                self.assertLess(self.growth(*added), 500)
                self.assertLess(self.growth(*added), 300)
                self.assert_up_to_date()

    def test_copy_of_the_tree_stores_no_content(self):
        self.create()
        self.coffret(*ADD)
        self.make_input()
        self.assertEqual(self.coffret(*ADD, "--dry-run").output, b"")
        self.assertLess(self.growth(), 500)

    def test_file_with_its_stamp_is_read_only_with_rehash(self):
        self.create("--codec", "stored")
        self.coffret(*ADD)
        self.coffret("add", "a.cft", "-C", "in", "x")

        # Reading the file means comparing it with its block, whose damage then shows.
        archive = bytearray(Path("a.cft").read_bytes())
        archive[archive.index(TREE["large"][:20])] ^= 1
        Path("a.cft").write_bytes(archive)
        self.assertEqual(self.coffret(*ADD, "--dry-run").output, b"")
        self.assertEqual(self.coffret(*ADD).messages, "")
        self.coffret(*ADD, "--rehash", says="needs repair")
        self.assert_up_to_date()

    def test_damaged_stamps_cost_only_reading(self):
        self.create()
        first_bytes = os.path.getsize("a.cft")
        self.coffret(*ADD)

        archive = bytearray(Path("a.cft").read_bytes())
        self.assertEqual(archive[first_bytes + 4], 11)
        archive[first_bytes + 55] ^= 1
        Path("a.cft").write_bytes(archive)

        overwrite("in/x", 0, b"!")
        self.coffret(*ADD)
        self.assert_up_to_date()

    def test_reproducible_version_is_the_same_for_a_copy_of_the_tree(self):
        def archive():
            self.make_input()
            self.create("--reproducible")
            self.coffret(*ADD, "--reproducible")
            return Path("a.cft").read_bytes()

        self.assertTrue(archive() == archive())

    def test_edit_during_reading_that_keeps_size_and_time_is_named(self):
        self.run_paused(["create", "a.cft", "in/large", "-j", 1], "pread", 2,
                        lambda _: overwrite("in/large", 0, b"edit"), status=1, says="it changed while it was read")
