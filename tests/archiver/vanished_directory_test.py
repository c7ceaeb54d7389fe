"""coffret add does not take a disk that is not mounted for a deletion."""
import os
import shutil
import subprocess

from support import ArchiverTest, make_tree

TREE = {"disk": None, "disk/inner": None, "disk/inner/file": b"1", "disk/top": b"2", "other": b"3"}
ADD = ["add", "a.cft", "-C", "in"]


def empty(directory):
    shutil.rmtree(directory)
    os.mkdir(directory)


class NamedDirectory(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree("in", TREE)
        self.coffret("create", "a.cft", "-C", "in", ".")

    def test_it_is_named_each_time_and_keeps_its_files(self):
        for lose, word in [(empty, "empty"), (shutil.rmtree, "missing")]:
            lose("in/disk")
            for options in [["--dry-run"], ["--quiet"], []]:
                result = self.coffret(*ADD, "disk", "other", *options, status=1,
                                      says=f"disk: it held files and is {word}")
                self.assertIn('--delete "disk"', result.messages)
                self.assertEqual(result.output, b"")
                self.assertEqual(self.listed("a.cft"), list(TREE))

    def test_empty_directories_inside_do_not_count(self):
        os.remove("in/disk/top")
        os.remove("in/disk/inner/file")
        os.mkdir("in/disk/inner/file")
        self.coffret(*ADD, "disk", ".", status=1, says="disk: it held files and is empty")
        self.assertEqual(self.coffret("extract", "a.cft", "-O", "disk").output, b"12")

    def test_all_its_files_may_be_replaced(self):
        empty("in/disk")
        make_tree("in", {"disk/new": b"4"})
        self.coffret(*ADD, "disk")
        self.assertEqual(self.listed("a.cft"), ["disk", "disk/new", "other"])

    def test_dot_in_an_empty_directory(self):
        empty("in")
        result = self.coffret(*ADD, ".", status=1, says=".: it held files and is empty")
        self.assertNotIn("does not have", result.messages)
        self.assertEqual(self.listed("a.cft"), list(TREE))

        self.coffret(*ADD, ".", "--delete", ".")
        self.assertEqual(self.listed("a.cft"), [])

    def test_it_is_kept_inside_another_path(self):
        empty("in/disk/inner")
        os.rename("in/disk/top", "in/disk/new")
        self.coffret(*ADD, "disk", "disk/inner", status=1, says="disk/inner: it held files")
        self.assertEqual(self.listed("a.cft"), ["disk", "disk/inner", "disk/inner/file", "disk/new", "other"])

    def test_symlink_that_is_followed_leads_nowhere(self):
        os.rename("in/disk", "elsewhere")
        os.symlink("../elsewhere", "in/disk")
        self.coffret(*ADD, "disk", "--dereference")
        shutil.rmtree("elsewhere")
        self.coffret(*ADD, "disk", "--dereference", status=1, says="disk: it held files and is missing")
        self.assertEqual(self.listed("a.cft"), list(TREE))

    def test_delete_says_that_it_is_meant(self):
        empty("in/disk")
        self.assertEqual(self.coffret(*ADD, "disk", "--delete", "disk").messages, "")
        self.assertEqual(self.listed("a.cft"), ["other"])
        self.coffret(*ADD, "disk")
        self.assertEqual(self.listed("a.cft"), ["disk", "other"])

        os.rmdir("in/disk")
        self.coffret(*ADD, "disk", says="it is gone")
        self.assertEqual(self.listed("a.cft"), ["other"])

    def test_deletion_below_a_path_is_ordinary(self):
        empty("in/disk")
        self.assertEqual(self.coffret(*ADD, ".").messages, "")
        self.assertEqual(self.listed("a.cft"), ["disk", "other"])


class MountPointsNotRecorded(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree("in", TREE)
        self.coffret("create", "a.cft", "-C", "in", ".", "--reproducible")

    def test_emptied_directory_is_named_once(self):
        self.coffret(*ADD, "other")
        os.remove("in/disk/top")
        os.remove("in/disk/inner/file")
        for options in [["--dry-run"], ["--reproducible"]]:
            result = self.coffret(*ADD, ".", *options, status=1, says="disk: it held files and is empty")
            self.assertNotIn("disk/inner:", result.messages)
        self.assertEqual(self.listed("a.cft"), ["disk", "disk/inner", "other"])
        self.coffret(*ADD, ".", "--reproducible")

    def test_it_may_be_deleted_or_excluded(self):
        empty("in/disk")
        self.coffret(*ADD, ".", "--dry-run", "--exclude", "disk")
        self.coffret(*ADD, ".", "--dry-run", "--delete", "disk")
        os.rmdir("in/disk")
        self.coffret(*ADD, ".")

    def test_they_are_recorded_once_every_tree_has_been_added(self):
        self.coffret(*ADD, ".")
        self.coffret(*ADD, "other")
        self.coffret("convert", "a.cft", "a.cft", "--force")
        empty("in/disk")
        self.assertEqual(self.coffret(*ADD, ".").messages, "")


class MountPointBelowAPath(ArchiverTest):
    def setUp(self):
        super().setUp()
        if not shutil.which("unshare") or subprocess.run(["unshare", "-m", "true"], capture_output=True).returncode:
            self.skipTest("it takes a mount namespace")

        make_tree("in", {"media/disk": None, "other": b"3"})
        self.while_mounted("echo 1 > in/media/disk/file", "create a.cft -C in .")

    def while_mounted(self, fill, arguments):
        script = f'mount -t tmpfs none in/media/disk && {fill} && exec "$0" {arguments}'
        subprocess.run(["unshare", "-m", "sh", "-c", script, self.program], check=True, env={"PATH": os.defpath})

    def test_it_is_named_and_keeps_its_files(self):
        self.coffret(*ADD, "other")
        self.coffret("convert", "a.cft", "a.cft", "--force")
        self.coffret(*ADD, ".", status=1, says="media/disk: it held files and is empty")
        os.rmdir("in/media/disk")
        self.coffret(*ADD, ".", status=1, says="media/disk: it held files and is missing")
        self.assertEqual(self.listed("a.cft"), ["media", "media/disk", "media/disk/file", "other"])

        self.assertEqual(self.coffret(*ADD, ".", "--delete", "media/disk").messages, "")
        self.coffret(*ADD, ".")
        self.assertEqual(self.listed("a.cft"), ["media", "other"])

    def test_stray_file_does_not_hide_that_it_is_not_mounted(self):
        make_tree("in", {"media/disk/NOT_MOUNTED": b""})
        for line in [". --dry-run", ".", "media/disk", "media/disk --one-file-system", ". media/disk/NOT_MOUNTED", "."]:
            self.coffret(*ADD, *line.split(), status=1, says="media/disk: it held files and has none of them")
            self.assertEqual(self.listed("a.cft"), ["media", "media/disk", "media/disk/file", "other"])

        self.coffret(*ADD, ".", "--delete", "media/disk")
        self.coffret(*ADD, ".")
        self.assertEqual(self.listed("a.cft"), ["media", "media/disk", "media/disk/NOT_MOUNTED", "other"])

    def test_stray_file_in_the_top_directory(self):
        self.while_mounted("echo 1 > in/media/disk/file", "create top.cft -C in/media/disk .")
        make_tree("in", {"media/disk/NOT_MOUNTED": b""})
        self.coffret("add", "top.cft", "-C", "in/media/disk", ".", status=1, says=".: it held files and has none")
        self.assertEqual(self.listed("top.cft"), ["file"])

    def test_its_files_may_move_off_the_disk(self):
        make_tree("in", {"media/disk/file": b"1", "media/disk/new": b"2"})
        self.assertEqual(self.coffret(*ADD, ".").messages, "")
        self.assertEqual(self.listed("a.cft"), ["media", "media/disk", "media/disk/file", "media/disk/new", "other"])

    def test_its_files_may_be_replaced_while_it_is_mounted(self):
        self.while_mounted("touch in/media/disk/new", "add a.cft -C in .")
        self.assertEqual(self.listed("a.cft"), ["media", "media/disk", "media/disk/new", "other"])

    def test_it_may_be_emptied_while_it_is_mounted(self):
        self.while_mounted("true", "add a.cft -C in .")
        self.assertEqual(self.listed("a.cft"), ["media", "media/disk", "other"])

    def test_it_may_be_excluded(self):
        self.coffret(*ADD, ".", "--exclude", "disk")
        self.assertEqual(self.listed("a.cft"), ["media", "other"])

    def test_directory_above_it_may_be_deleted(self):
        shutil.rmtree("in/media")
        self.coffret(*ADD, ".")
        self.assertEqual(self.listed("a.cft"), ["other"])
