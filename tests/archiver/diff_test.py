"""diff, against the disk and between versions."""
import json
import os
import shutil
import socket
import time
from pathlib import Path

from support import ArchiverTest, also_as_nobody, make_tree, noise, program_for_anyone

TREE = {"in/a": b"alpha", "in/dir/b": b"beta", "in/dir/large": noise(300_000), "in/hollow": None}


def rewrite(path, offset, data):
    """Keeps the time."""
    before = os.stat(path)
    with open(path, "r+b") as file:
        file.seek(offset)
        file.write(data)
    os.utime(path, ns=(0, before.st_mtime_ns))


class DiffTest(ArchiverTest):
    def differences(self, *arguments, **options):
        """For each path, its change and its aspects. Checks that the status says whether there are any."""
        result = self.coffret("diff", "--json", *arguments, status=None, **options)
        rows = [json.loads(line) for line in result.output.splitlines()]
        self.assertEqual(result.status, 1 if rows else 0, result.messages)
        return {row["path"]: " ".join([row["change"], *row["aspects"]]) for row in rows}


class AgainstDisk(DiffTest):
    def setUp(self):
        super().setUp()
        make_tree(".", TREE | {"unrelated": b""})
        os.symlink("a", "in/link")
        self.coffret("create", "a.cft", "in")

    def test_unchanged_tree_gives_no_word_by_file_or_pipe(self):
        self.assertEqual(self.coffret("diff", "a.cft"), (0, b"", ""))
        self.assertEqual(self.coffret("diff", "-", input=Path("a.cft").read_bytes()), (0, b"", ""))

    def test_each_kind_of_change_is_named_in_path_order(self):
        make_tree("in", {"a": b"longer!", "dir/new/c\n": b""})
        os.chmod("in/dir/b", 0o600)
        os.rmdir("in/hollow")
        os.unlink("in/link")
        os.symlink("dir", "in/link")

        result = self.coffret("diff", "a.cft", "--ignore", "time", status=1,
                              says="a.cft: 2 added, 1 removed, 2 changed, 1 with other metadata\n")
        self.assertEqual(result.output.decode().splitlines(), [
            "changed   in/a  (content 5 -> 7 bytes)",
            "metadata  in/dir/b  (mode 0644 -> 0600)",
            "added     in/dir/new/",
            "added     in/dir/new/c\\n",
            "removed   in/hollow/",
            "changed   in/link  (target a -> dir)",
        ])

    def test_one_byte_is_found_though_size_and_time_are_the_same(self):
        rewrite("in/dir/large", 299_999, bytes([TREE["in/dir/large"][-1] ^ 1]))
        os.utime("in/a", ns=(0, 5))
        self.assertEqual(self.differences("a.cft"), {"in/a": "metadata time", "in/dir/large": "changed content"})

    def test_absolute_path_gets_a_note_unless_the_directory_is_given(self):
        tree = os.path.abspath("in")
        self.coffret("create", "whole.cft", tree)
        self.coffret("diff", "whole.cft", tree, status=1, says="-C / compares with that path itself")
        self.assertEqual(self.coffret("diff", "whole.cft", tree, "-C", "/"), (0, b"", ""))

    def test_json_has_both_entries(self):
        os.chmod("in/a", 0o400)
        row = json.loads(self.coffret("diff", "--json", "a.cft", status=1).output)
        self.assertEqual([row["before"]["mode"], row["after"]["mode"], row["after"]["size"]], ["0644", "0400", 5])

    def test_symlink_in_place_of_a_directory_is_not_followed(self):
        os.rename("in/dir", "moved")
        os.symlink("../moved", "in/dir")
        self.assertEqual(self.differences("a.cft", "--ignore", "metadata"),
                         {"in/dir": "changed type", "in/dir/b": "removed", "in/dir/large": "removed"})

    def test_paths_select_from_both_sides(self):
        make_tree("in", {"a": b"other", "dir/b": b"bet4", "dir/new.c": b"", "new.o": b""})
        quiet = ["--ignore=time,owner"]

        self.assertEqual(self.differences("a.cft", "in/dir", *quiet),
                         {"in/dir/b": "changed content", "in/dir/new.c": "added"})
        self.assertEqual(self.differences("a.cft", "in/new.o", "*.c"), {"in/dir/new.c": "added", "in/new.o": "added"})
        self.assertEqual(self.differences("a.cft", "--exclude", "dir", "--exclude", "*.o", *quiet),
                         {"in/a": "changed content"})
        self.coffret("diff", "a.cft", "in/nowhere", status=1, says="in/nowhere: not in the archive")

    def test_extended_attributes_count(self):
        try:
            os.setxattr("in/a", "user.note", b"new")
        except OSError:
            self.skipTest("this file system has no user attributes")
        self.assertEqual(self.differences("a.cft"), {"in/a": "metadata xattrs"})

    def test_owner_counts(self):
        self.need_root()
        os.chown("in/a", 54321, -1)
        self.assertEqual(self.differences("a.cft"), {"in/a": "metadata owner"})

    def test_socket_is_not_called_added(self):
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind("in/socket")
        self.assertEqual(self.differences("a.cft", "--ignore", "time"), {})

    def test_damaged_file_is_named_and_the_rest_is_compared(self):
        self.coffret("create", "b.cft", "in", "--no-solid")
        rewrite("b.cft", 150_000, b"damage")
        rewrite("in/a", 0, b"A")
        result = self.coffret("diff", "b.cft", status=3, says="coffret: in/dir/large: ")
        self.assertEqual(result.output, b"changed   in/a  (content)\n")

    def test_wrong_usage_is_explained(self):
        self.coffret("diff", "a.cft", "--ignore", "size", status=2, says="mode, owner, time, xattrs, links")
        self.coffret("diff", "a.cft", "--to", "1", "-C", "in", status=2)
        self.coffret("diff", "a.cft", "--to", "1", status=2, says="no version comes before")
        self.coffret("diff", "a.cft", "-C", "nowhere", status=5, says="nowhere: ")


class WhatWasStored(DiffTest):
    def setUp(self):
        super().setUp()
        make_tree(".", TREE)

    def create_at(self, seconds_from_now, *arguments):
        self.coffret("create", "a.cft", *arguments)
        os.utime("a.cft", (0, time.time() + seconds_from_now))

    def test_archive_of_a_whole_directory_sees_a_new_name_at_the_top(self):
        self.create_at(-10, "-C", "in", ".")
        make_tree("in", {"new": b""})
        self.assertEqual(self.differences("a.cft", "-C", "in"), {"new": "added"})

    def test_archive_of_some_names_leaves_the_others_alone(self):
        self.create_at(+10, "-C", "in", "a", "dir/b")
        self.assertEqual(self.coffret("diff", "a.cft", "-C", "in"), (0, b"", ""))
        self.assertEqual(self.differences("a.cft", "-C", "in", "."), {"dir/large": "added", "hollow": "added"})

    def test_new_name_that_is_left_out_gets_a_note(self):
        self.coffret("create", "a.cft", "-C", "in", "a", "dir")
        os.utime("a.cft", ns=(0, os.stat("in/hollow").st_ctime_ns + 1))
        make_tree("in", {"new": b""})
        while os.stat("in/new").st_ctime_ns <= os.stat("a.cft").st_mtime_ns:
            os.utime("in/new")
        self.coffret("diff", "a.cft", "-C", "in", says='such as "new", are not compared')

    def test_archive_of_one_directory_leaves_its_new_neighbours_alone(self):
        self.create_at(-10, "in")
        make_tree(".", {"new": b""})
        self.assertEqual(self.differences("a.cft"), {})

    def test_archive_is_not_an_addition_to_itself(self):
        self.create_at(-10, ".")
        self.assertEqual(self.differences("a.cft", "."), {})

    def test_path_stored_through_a_symlink_is_found_through_it(self):
        os.symlink("in/dir", "way")
        self.create_at(+10, "way/b", "in/a")
        self.assertEqual(self.differences("a.cft"), {})

    def test_digits_of_a_time_that_the_archive_lacks_do_not_count(self):
        os.utime("in/a", ns=(0, 5_123_456_700))
        self.coffret("create", "a.cft", "-C", "in", "a")

        for time_ns, expected in [(5_123_456_789, {}), (5_123_456_800, {"a": "metadata time"})]:
            os.utime("in/a", ns=(0, time_ns))
            self.assertEqual(self.differences("a.cft", "-C", "in", "a"), expected)

    def test_reproducible_archive_lacks_only_owners_and_late_times(self):
        os.utime("in/a", (0, 500))
        self.coffret("create", "a.cft", "in", "--reproducible", env={"SOURCE_DATE_EPOCH": "1000"})
        self.assertEqual(self.differences("a.cft"), {})

        os.utime("in/a", (0, 600))
        self.assertEqual(self.differences("a.cft"), {"in/a": "metadata time"})

    def test_hard_links_that_are_broken_or_made_show_at_the_later_name(self):
        os.link("in/a", "in/twin")
        shutil.copy2("in/dir/b", "in/dir/copy")
        self.coffret("create", "a.cft", "in")
        os.link("in/a", "outside")
        self.assertEqual(self.differences("a.cft"), {})

        for path, make, source in [("in/twin", shutil.copy2, "in/a"), ("in/dir/copy", os.link, "in/dir/b")]:
            os.unlink(path)
            make(source, path)
        self.assertEqual(self.differences("a.cft", "--ignore", "time"),
                         {"in/dir/copy": "metadata links", "in/twin": "metadata links"})

    def test_hole_equals_zeros_and_is_not_read(self):
        make_tree("in", {"vast": b"start", "zeros": bytes(200_000)})
        os.truncate("in/vast", 2**40)
        self.coffret("create", "a.cft", "in")

        os.truncate("in/zeros", 0)
        os.truncate("in/zeros", 200_000)
        rewrite("in/vast", 2**30, bytes(10))
        self.assertEqual(self.differences("a.cft", "--ignore", "time"), {})

        rewrite("in/vast", 2**39 + 1, b"\1")
        self.assertEqual(self.differences("a.cft", "--ignore", "time"), {"in/vast": "changed content"})

    def test_ordinary_user_is_not_blamed_for_owners(self):
        self.need_root()
        os.chmod("in/a", 0o4755)
        self.coffret("create", "a.cft", "in")
        os.chmod(".", 0o777)

        self.program = program_for_anyone()
        nobody = {"user": 65534, "group": 65534, "extra_groups": []}
        self.coffret("extract", "a.cft", "-C", "out", **nobody)
        self.coffret("diff", "a.cft", "-C", "out", says="6 entries of yours have another owner", **nobody)
        self.assertEqual(self.differences("a.cft", "-C", "out", "in/a"), {"in/a": "metadata mode owner"})


@also_as_nobody
class Unreadable(DiffTest):
    def test_what_cannot_be_read_is_named_and_not_called_removed(self):
        self.need_ordinary_user()
        make_tree(".", TREE)
        self.coffret("create", "a.cft", "in")
        os.chmod("in/a", 0)
        os.chmod("in/dir", 0)

        result = self.coffret("diff", "a.cft", "--ignore", "mode", status=1, says="in/a: cannot open: Permission")
        self.assertIn("in/dir: cannot list: Permission", result.messages)
        self.assertEqual(result.output, b"")


class BetweenVersions(DiffTest):
    def test_any_two_versions_compare_without_reading_what_they_share(self):
        make_tree(".", TREE)
        self.coffret("create", "a.cft", "in", "--no-solid")
        make_tree("in", {"a": b"ALPHA", "new": b""})
        self.coffret("add", "a.cft", "in", "--rehash")
        os.unlink("in/dir/b")
        self.coffret("add", "a.cft", "in")

        # This is in the large file, which no version changes.
        rewrite("a.cft", 150_000, b"damage")
        quiet = ["a.cft", "--ignore", "time"]

        self.assertEqual(self.differences(*quiet, "--at", 1, "--to", 3),
                         {"in/a": "changed content", "in/dir/b": "removed", "in/new": "added"})
        self.assertEqual(self.differences(*quiet, "--at", 2, "--to", 1, "in/new"), {"in/new": "removed"})
        self.assertEqual(self.differences(*quiet, "--to", "latest"), {"in/dir/b": "removed"})
        self.assertEqual(self.differences("-", "--at", 2, "--to", 2, input=Path("a.cft").read_bytes()), {})
        self.assertEqual(self.differences(*quiet, "--at", 2, "--exclude", "large"), {"in/dir/b": "removed"})

    def test_equal_bytes_in_other_places_are_no_change(self):
        make_tree(".", TREE)
        self.coffret("create", "a.cft", "in", "--no-dedup")
        os.utime("in/dir/large", (0, 1))
        self.coffret("add", "a.cft", "in", "--no-dedup", "--block-size", "50K")
        self.assertEqual(self.differences("a.cft", "--to", 2), {"in/dir/large": "metadata time"})
