"""An input that cannot be read, or changes, costs at most itself."""
import errno
import os
import shutil
from pathlib import Path

from faults import FaultTest, bad_sector, fault
from support import also_as_nobody, contents, make_tree, noise

TREE = {"a": noise(5000), "b": b"b", "c": None, "c/child": b"child", "d": b"d"}

# One thread reads each file when its turn comes, and in parts. read_ahead_test.py has the same for several threads.
CREATE = ["create", "a.cft", "-C", "in", ".", "--block-size", "1K", "-j", 1]


def without(*paths):
    return {path: content for path, content in TREE.items() if path not in paths}


@also_as_nobody
class LiveInput(FaultTest):
    def setUp(self):
        super().setUp()
        make_tree("in", TREE)

    def stored(self):
        self.coffret("test", "a.cft")
        self.coffret("extract", "a.cft", "-C", "out")
        return contents("out")

    def create_while(self, change, **expectations):
        """Makes the change when 2 KiB of "a" have been read, and returns what the archive then holds."""
        self.run_paused(CREATE, "pread", 2, lambda _: change(), **expectations)
        return self.stored()

    def test_unreadable_file(self):
        self.need_ordinary_user()
        os.chmod("in/b", 0)
        self.coffret(*CREATE, status=1, says="b: cannot open: Permission denied")
        self.assertEqual(self.stored(), without("b"))

    def test_unreadable_directory_is_stored_without_its_contents(self):
        self.need_ordinary_user()
        for mode in [0o000, 0o100, 0o400]:
            with self.subTest(mode=oct(mode)):
                os.chmod("in/c", mode)
                self.coffret(*CREATE, "--force", status=1, says="Permission denied")
                self.assertEqual(self.listed("a.cft"), ["a", "b", "c", "d"])

    def test_file_and_directory_vanish_before_their_turn(self):
        def change():
            os.remove("in/b")
            shutil.rmtree("in/c")

        self.assertEqual(self.create_while(change, status=1, says="b: cannot open"), without("b", "c", "c/child"))

    def test_file_that_vanishes_while_it_is_read_is_whole(self):
        self.assertEqual(self.create_while(lambda: os.remove("in/a")), TREE)

    def test_file_grows(self):
        def change():
            with open("in/a", "ab") as file:
                file.write(b"more")

        self.assertEqual(self.create_while(change, status=1, says="a: it changed"), TREE | {"a": TREE["a"] + b"more"})

    def test_file_that_grows_without_end_is_given_up_on(self):
        self.run_paused(["create", "a.cft", "in/a", "-c", "rle", "-j", 1], "pread", 1,
                        lambda _: os.truncate("in/a", 2**40),
                        status=1, says=f"it changed while it was read; {5000 + 2**24} bytes are stored")

    def test_file_shrinks(self):
        self.assertEqual(self.create_while(lambda: os.truncate("in/a", 3000), status=1, says="a: it changed"),
                         TREE | {"a": TREE["a"][:3000]})

    def test_input_is_not_mapped_into_memory(self):
        def check_mappings(process):
            mappings = Path(f"/proc/{process.pid}/maps").read_text()
            self.assertIn("libcoffret", mappings)
            self.assertNotIn(str(self.scratch), mappings)

        self.run_paused(CREATE, "pread", 3, check_mappings)
        self.run_paused(["extract", "a.cft", "-C", "out"], "pwrite", 1, check_mappings)

    def test_archive_that_shrinks_while_it_is_read(self):
        self.coffret(*CREATE)
        self.run_paused(["extract", "a.cft", "-C", "out", "-j", 1], "pwrite", 1, lambda _: os.truncate("a.cft", 100),
                        status=5, says="became shorter")
        self.assertLessEqual(contents("out").items(), without("a").items())

    def test_file_is_rewritten_at_the_same_size(self):
        os.utime("in/a", (0, 0))
        self.create_while(lambda: Path("in/a").write_bytes(bytes(5000)), status=1, says="a: it changed")

    def test_file_turns_into_a_fifo(self):
        def change():
            os.remove("in/b")
            os.mkfifo("in/b")

        self.assertEqual(self.create_while(change), TREE | {"b": None})

    def test_what_turns_into_a_symlink_is_not_followed(self):
        def change():
            make_tree(".", {"secret/child": b"secret"})
            os.remove("in/b")
            shutil.rmtree("in/c")
            os.symlink("../secret/child", "in/b")
            os.symlink("../secret", "in/c")

        self.assertEqual(self.create_while(change, status=1, says="b: "), without("b", "c/child") | {"c": "../secret"})

    def test_files_that_misreport_their_size(self):
        for path in [Path("/proc/version"), Path("/sys/devices/system/cpu/possible")]:
            with self.subTest(path):
                if not path.exists():
                    self.skipTest(f"there is no {path}")
                archive = self.coffret("create", "-", path, status=1, says="it states a size of").output
                self.assertEqual(self.coffret("extract", "-", "-O", input=archive).output, path.read_bytes())

    def test_read_error_leaves_the_content_to_a_later_name(self):
        os.link("in/a", "in/e")
        self.coffret(*CREATE, faults=fault("pread", errno.EIO, 3), status=1, says="a: cannot read: Input/output")
        self.assertEqual(self.stored(), without("a") | {"e": TREE["a"]})

    def test_read_error_after_a_part_of_the_file_is_in_the_catalog(self):
        # A catalog segment covers 16 MiB, and the file's last sector is the bad one.
        make_tree("in", {"a": bytes(17 * 2**20)})
        self.coffret("create", "a.cft", "-C", "in", ".", "--no-dedup", "-j", 1,
                     faults=bad_sector(17 * 256 - 1, "/in/a"), status=1, says="a: ")

        self.assertEqual(self.listed("a.cft"), list(without("a")))
        self.assertEqual(self.stored(), without("a"))
