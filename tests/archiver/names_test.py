"""Names and link targets are bytes, of any kind and at any depth."""
import base64
import json
import os
import resource
import unittest

from support import SANITIZERS, ArchiverTest, also_as_nobody, make_tree, snapshot

COMPOSED, DECOMPOSED = "caf\u00e9", "cafe\u0301"
AWKWARD_NAMES = [os.fsdecode(name) for name in [
    bytes(range(1, 47)), bytes(range(48, 256)), b"n" * 255, b"latin-\xe9", b"\x83\x5c", b"\xed\xa0\x80", b"\xc0\xaf",
    b" ", b"-", b"--force", b"...", b"*", b"C:\\con", b"line\nbreak", b"\x1b]0;title\x07", b".coffret-1-0.tmp",
]] + [COMPOSED, DECOMPOSED, "\U0001f4e6", "\ufeffmarked"]


@also_as_nobody
class AwkwardNames(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree("in", {f"{name}/{name}": os.fsencode(name) for name in AWKWARD_NAMES})
        for number, name in enumerate(AWKWARD_NAMES):
            os.symlink(name, f"in/{name}/symlink")
            os.link(f"in/{name}/{name}", f"in/hard link {number}")

    def test_they_come_back(self):
        os.symlink("//a/./" + "t" * 4089, "in/longest target")
        self.assert_round_trip("in")

    def test_locale_changes_nothing(self):
        archive = self.coffret("create", "-", "in").output
        listing = self.coffret("list", "-", input=archive).output

        for locale in ["C", "C.UTF-8", "ja_JP.SJIS", "no_SUCH.locale"]:
            with self.subTest(locale):
                self.assertTrue(self.coffret("create", "-", "in", env={"LC_ALL": locale}).output == archive)
                self.assertEqual(self.coffret("list", "-", input=archive, env={"LC_ALL": locale}).output, listing)
                self.coffret("extract", "-", "-C", locale, input=archive, env={"LC_ALL": locale})
                self.assert_same_tree("in", f"{locale}/in")

    def test_each_selects_itself_alone(self):
        self.coffret("create", "a.cft", "-C", "in", ".")
        for name in AWKWARD_NAMES:
            self.assertCountEqual(self.listed("a.cft", "--", name), [name, f"{name}/{name}", f"{name}/symlink"])

    def test_null_and_json_lose_nothing(self):
        def exact(entry, key):
            encoded = entry.get(f"{key}_base64")
            return os.fsdecode(base64.b64decode(encoded)) if encoded else entry[key]

        self.coffret("create", "a.cft", "-C", "in", ".")
        entries = [json.loads(line) for line in self.coffret("list", "--json", "a.cft").output.splitlines()]

        self.assertCountEqual(self.listed("a.cft"), snapshot("in").keys())
        self.assertCountEqual([exact(entry, "path") for entry in entries], snapshot("in").keys())
        self.assertCountEqual([exact(entry, "target") for entry in entries if entry["type"] == "symlink"],
                              AWKWARD_NAMES)


class Escaping(ArchiverTest):
    NAME = "a\x1b[2J\n\\\x7f\u009b\u202e\udcffé"
    SHOWN = r"a\x1b[2J\n\\\x7f\xc2\x9b\xe2\x80\xae\xffé"

    def test_listings(self):
        os.symlink(self.NAME, self.NAME)
        self.coffret("create", "a.cft", self.NAME)

        self.assertEqual(self.coffret("list", "a.cft").output.decode(), self.SHOWN + "\n")
        self.assertIn(f" {self.SHOWN} -> {self.SHOWN}\n", self.coffret("list", "-l", "a.cft").output.decode())
        self.assertRegex(self.coffret("list", "--json", "a.cft").output, rb"\A[ -~]+\n\Z")

    def test_messages(self):
        name = self.NAME
        make_tree("in", {name: b""})
        self.coffret("create", f"{name}.cft", "in")

        for arguments in [
            [name], ["list", f"--{name}"], ["list", name], ["list", f"in/{name}"], ["test", f"{name}.cft"],
            ["list", f"{name}.cft", name], ["extract", f"{name}.cft"], ["extract", f"{name}.cft", "-C", f"in/{name}"],
            ["create", f"{name}.cft", "in"], ["create", "b.cft", name], ["create", "b.cft", "-C", name, "in"],
            ["create", "b.cft", "in", "-c", name], ["create", "b.cft", "in", "-c", f"rle:{name}=1"],
            ["create", "b.cft", "in", "-c", f"rle:width={name}"], ["create", "b.cft", "--files-from", name],
        ]:
            with self.subTest(arguments):
                messages = self.coffret(*arguments, status=None, says=self.SHOWN).messages
                self.assertNotIn("\x1b", messages)


class Patterns(ArchiverTest):
    def test_either_unicode_form_matches(self):
        for stored, typed in [(COMPOSED, DECOMPOSED), (DECOMPOSED, COMPOSED)]:
            make_tree(stored, {f"{stored}/file": b"", "other": b""})
            for read, _ in self.each_way(stored):
                for pattern in [typed, f"{typed}/file", f"{typed}*", "caf?"]:
                    self.assertIn(f"{stored}/file\n", read("list", pattern).output.decode())

            self.coffret("create", "--force", "a.cft", "-C", stored, ".", "--exclude", typed)
            self.assertEqual(self.listed("a.cft"), ["other"])

    def test_glob_matches_names_that_are_not_utf8(self):
        make_tree("in", {"caf\udce9.txt": b"", "other": b""})
        self.coffret("create", "a.cft", "-C", "in", ".")

        for pattern in ["*.txt", "caf?.txt", "*\udce9*"]:
            self.assertEqual(self.listed("a.cft", pattern), ["caf\udce9.txt"])


@also_as_nobody
class Depth(ArchiverTest):
    def setUp(self):
        """The deepest path has 6,300 bytes, and PATH_MAX is 4,096."""
        super().setUp()
        make_tree("in", {"a": b"top"})
        os.chdir("in")
        for _ in range(150):
            make_tree(".", {"d" * 41: None, "later": b"sibling"})
            os.chdir("d" * 41)

        make_tree(".", {"file": b"bottom"})
        os.setxattr("file", "user.depth", b"150")
        os.link("file", self.scratch / "in/link")
        os.symlink("file", "symlink")
        os.mkfifo("fifo")
        os.chmod(".", 0o555)
        os.chdir(self.scratch)

    def test_tree_deeper_than_path_max(self):
        self.assert_round_trip("in")

    def test_deepest_file_can_be_selected_and_overwritten(self):
        path = ("d" * 41 + "/") * 150 + "file"
        for read, out in self.each_way("in"):
            read("extract", "-C", out, path)
            read("extract", "-C", out, path, "--overwrite")
            self.assertEqual(snapshot(out)[path].content, b"bottom")

    @unittest.skipIf(SANITIZERS, "sanitizers need descriptors of their own")
    def test_depth_takes_no_descriptors(self):
        limits = {resource.RLIMIT_NOFILE: 20}
        self.coffret("create", "a.cft", "-C", "in", ".", limits=limits)
        self.coffret("extract", "a.cft", "-C", "out", "-j", 8, limits=limits)
        self.assert_same_tree("in", "out")
