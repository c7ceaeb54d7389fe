"""What list, info and test print."""
import json
import os

from support import ArchiverTest, make_tree, prose


class Listing(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree("in", {"dir/file": prose(3000), "dir.txt": b"text"})
        os.symlink("dir/file", "in/link")
        os.link("in/dir.txt", "in/twin")
        os.chmod("in/dir", 0o1750)
        os.chmod("in/dir/file", 0o4644)

        # 2001-09-09 01:46:40 UTC
        for path in ["dir", "dir/file", "dir.txt", "link"]:
            os.utime(f"in/{path}", ns=(0, 10**18 + 5), follow_symlinks=False)

    def test_list_prints_one_path_a_line_with_a_directory_before_its_contents(self):
        for read, _ in self.each_way("in"):
            self.assertEqual(read("list"), (0, b"dir\ndir/file\ndir.txt\nlink\ntwin\n", ""))

    def test_list_selects_as_extract_does(self):
        for read, _ in self.each_way("in"):
            self.assertEqual(read("list", "dir", "l*", "gone", status=1, says="gone: not in the archive").output,
                             b"dir\ndir/file\nlink\n")

    def test_long_list_shows_attributes_in_local_time(self):
        self.coffret("create", "a.cft", "-C", "in", ".", "--reproducible", env={"SOURCE_DATE_EPOCH": "2000000000"})
        lines = self.coffret("list", "-l", "a.cft", env={"TZ": "EET-2"}).output.decode().splitlines()

        self.assertEqual([" ".join(line.split()) for line in lines], [
            "drwxr-x--T 0/0 0 2001-09-09 03:46:40 dir",
            "-rwSr--r-- 0/0 3000 2001-09-09 03:46:40 dir/file",
            "-rw-r--r-- 0/0 4 2001-09-09 03:46:40 dir.txt",
            "lrwxrwxrwx 0/0 0 2001-09-09 03:46:40 link -> dir/file",
            "hrw-r--r-- 0/0 0 2001-09-09 03:46:40 twin link to dir.txt",
        ])

    def test_json_list_has_one_object_for_each_entry(self):
        for read, _ in self.each_way("in"):
            entries = [json.loads(line) for line in read("list", "--json").output.splitlines()]

            self.assertEqual([entry["type"] for entry in entries],
                             ["directory", "file", "file", "symlink", "hard_link"])
            self.assertEqual(entries[3]["target"], "dir/file")
            self.assertLessEqual({"path": "dir/file", "size": 3000, "mode": "4644", "mtime": 10**9, "mtime_nsec": 5,
                                  "uid": os.geteuid(), "gid": os.getegid()}.items(), entries[1].items())

    def test_info_gives_the_sizes_and_the_codecs(self):
        self.coffret("create", "a.cft", "-C", "in", ".", "-c", "lzw")
        info = json.loads(self.coffret("info", "--json", "a.cft").output)

        self.assertLessEqual({"format_version": 1, "entries": 5, "content_bytes": 3004,
                              "archive_bytes": os.path.getsize("a.cft")}.items(), info.items())
        self.assertIn({"name": "lzw", "id": "0000000000000003", "revision": 1}, info["codecs"])

    def test_info_for_people(self):
        for read, _ in self.each_way("in", "-c", "lzw"):
            self.assertRegex(read("info").output.decode(), r"(?s)Entries +5\nContent +2\.9 KiB\n.*\nlzw +1 ")

    def test_test_reports_on_standard_error(self):
        for read, _ in self.each_way("in"):
            self.assertEqual(read("test", says="intact: 5 entries, 2.9 KiB").output, b"")
