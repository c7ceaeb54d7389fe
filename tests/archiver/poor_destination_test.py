"""What a file system cannot hold is named, and all else is restored."""
import errno
import os

from faults import FOLDS_CASE, MOVE_ONE_BYTE, NO_UNNAMED_FILES, PRETEND_SUCCESS, FaultTest, fault
from support import also_as_nobody, contents, make_tree, noise

TREE = {"dir": None, "dir/large": noise(3000), "small": b"small"}


@also_as_nobody
class MissingFeatures(FaultTest):
    def setUp(self):
        super().setUp()
        make_tree("in", TREE)

    def assert_reported(self, faults, message):
        for read, out in self.each_way("in", "--block-size", "1K"):
            read("extract", "-C", out, faults=faults, status=1, says=message)
            self.assertEqual(contents(out), TREE)

    def test_no_extended_attributes_or_no_room_for_them(self):
        os.setxattr("in/small", "user.note", b"lost")
        for error in [errno.EOPNOTSUPP, errno.ENOSPC]:
            self.assert_reported(fault("fsetxattr", error), "small: cannot set the extended attribute user.note")

    def test_time_that_does_not_take(self):
        os.utime("in/dir", ns=(0, 1_000_000_005))
        self.assert_reported(fault("futimens", PRETEND_SUCCESS),
                             "dir: the file system cannot hold the time 1.000000005")

    def test_time_before_1970_that_does_not_take(self):
        os.utime("in/dir", ns=(0, -1_250_000_000))
        self.assert_reported(fault("futimens", PRETEND_SUCCESS), "cannot hold the time -1.250000000")

    def test_mode_that_does_not_take(self):
        os.chmod("in/small", 0o666)
        self.assert_reported(fault("fchmod", PRETEND_SUCCESS), "small: the file system cannot hold the mode 0666")

    def test_owner_that_does_not_take(self):
        self.need_root()
        os.chown("in/small", 1, 2)
        self.assert_reported(fault("fchown", PRETEND_SUCCESS), "small: the file system cannot hold the owner 1:2")

    def test_no_symlinks(self):
        os.symlink("small", "in/link")
        self.assert_reported(fault("symlinkat", errno.EPERM), "link: cannot create")

    def test_no_hard_links(self):
        os.link("in/small", "in/twin")
        self.assert_reported(fault("linkat", errno.EPERM) | NO_UNNAMED_FILES, "twin: cannot make the hard link")

    def test_name_that_is_not_allowed(self):
        for read, out in self.each_way("in"):
            read("extract", "-C", out, faults=fault("mkdirat", errno.EILSEQ), status=1, says="dir/large: cannot make")
            self.assertEqual(contents(out), {"small": b"small"})

    def test_closed_destination(self):
        self.need_ordinary_user()
        for read, out in self.each_way("in"):
            out.mkdir(0o555)
            read("extract", "-C", out, status=1, says="small: cannot create: Permission denied")

    def test_plainer_ways_to_make_a_file_do_as_well(self):
        no_careful_rename = NO_UNNAMED_FILES | fault("renameat2", errno.EINVAL)
        for number, faults in enumerate([NO_UNNAMED_FILES, no_careful_rename, fault("linkat", errno.EPERM),
                                         no_careful_rename | fault("linkat", errno.EPERM)]):
            with self.subTest(faults):
                self.coffret("create", f"in/{number}.cft", "-C", "in", ".", "--block-size", "1K", faults=faults)
                os.rename(f"in/{number}.cft", "a.cft")
                self.coffret("extract", "a.cft", "-C", number, faults=faults)
                self.assert_same_tree("in", str(number))

    def test_unnamed_file_that_cannot_be_named_keeps_its_holes_and_attributes(self):
        with open("in/dir/large", "r+b") as file:
            os.pwrite(file.fileno(), b"island", 2**22)
            file.truncate(2**23)
        os.setxattr("in/dir/large", "user.note", b"kept")
        os.chmod("in/dir/large", 0o4440)

        for read, out in self.each_way("in", "--block-size", "1K"):
            read("extract", "-C", out, faults=fault("linkat", errno.EACCES))
            self.assert_same_tree("in", out)
            self.assertLessEqual(os.stat(out / "dir/large").st_blocks, os.stat("in/dir/large").st_blocks)

    def test_archive_that_cannot_be_named_keeps_the_mode_of_the_one_it_replaces(self):
        make_tree(".", {"a.cft": b"old"})
        os.chmod("a.cft", 0o640)
        self.coffret("create", "--force", "a.cft", "in", faults=fault("linkat", errno.EPERM))

        self.coffret("test", "a.cft")
        self.assertEqual(os.stat("a.cft").st_mode & 0o777, 0o640)

    def test_reads_and_writes_of_one_byte_do_as_well(self):
        faults = {}
        for call in ["read", "pread", "write", "pwrite"]:
            faults |= fault(call, MOVE_ONE_BYTE)

        archive = self.coffret("create", "-", "-C", "in", ".", faults=faults).output
        self.coffret("extract", "-", "-C", "out", input=archive, faults=faults)
        self.assert_same_tree("in", "out")


class FoldedNames(FaultTest):
    TAKEN = "the file system may not tell it from the name of another entry"

    def test_second_name_is_reported_whatever_the_policy(self):
        make_tree("in", {"Name": b"upper", "name": b"lower", "dir/Name": noise(3000), "dir/name": noise(3000, 1)})

        for read, out in self.each_way("in", "--block-size", "1K"):
            for number, options in enumerate([[], ["--overwrite"], ["--skip-existing"]]):
                result = read("extract", "-C", out / str(number), "-j", 1, *options, faults=FOLDS_CASE, status=1)
                self.assertEqual(result.messages.count(self.TAKEN), 2, result.messages)
                self.assertEqual(contents(out / str(number)), {"name": b"upper", "dir": None, "dir/name": noise(3000)})

    def test_old_file_is_replaced_only_once(self):
        make_tree("in", {"Name": b"upper", "name": b"lower"})
        for read, out in self.each_way("in"):
            make_tree(out, {"name": b"old"})
            read("extract", "-C", out, "--overwrite", faults=FOLDS_CASE, status=1, says=self.TAKEN)
            self.assertEqual(contents(out), {"name": b"upper"})

    def test_directories_are_merged_and_reported(self):
        make_tree("in", {"Dir/one": b"1", "dir/two": b"2"})
        for read, out in self.each_way("in"):
            read("extract", "-C", out, faults=FOLDS_CASE, status=1, says=self.TAKEN)
            self.assertEqual(contents(out), {"dir": None, "dir/one": b"1", "dir/two": b"2"})

    def test_symlink_is_not_followed_under_its_other_spelling(self):
        make_tree(".", {"in/door/file": b"intruder", "outside": None})
        os.symlink(self.scratch / "outside", "in/Door")

        for read, out in self.each_way("in"):
            read("extract", "-C", out, "--overwrite", faults=FOLDS_CASE, status=1, says="through the symlink")
            self.assertEqual(contents("outside"), {})

    def test_hard_link_does_not_lead_to_the_other_file(self):
        make_tree("in", {"dir/Name": b"upper", "dir/name": b"lower"})
        os.link("in/dir/name", "in/link")

        for read, out in self.each_way("in"):
            read("extract", "-C", out, faults=FOLDS_CASE, status=1, says='link: it is a hard link to "dir/name"')
            self.assertEqual(contents(out), {"dir": None, "dir/name": b"upper"})
