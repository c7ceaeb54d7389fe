"""tar's spellings, and the options that people know from it."""
import os
import tempfile
from pathlib import Path

from support import ArchiverTest, contents, make_tree, snapshot

TREE = {"in": None, "in/a.c": b"one", "in/a.o": b"two", "in/sub": None, "in/sub/b c": b"three"}
NAMES = "".join(f"{name}\n" for name in TREE).encode()


class WithTree(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree(".", TREE)

    def stored(self, *arguments, **options):
        self.coffret("create", "s.cft", "--force", *arguments, **options)
        return self.listed("s.cft")


class Spellings(WithTree):
    def test_every_way_to_create_gives_the_same_bytes(self):
        self.coffret("create", "expected.cft", "in")
        expected = Path("expected.cft").read_bytes()
        for line in ["-cf a.cft in", "czf a.cft in", "-c -p -fa.cft -- in", "--create --file=a.cft in",
                     "cCf . a.cft in", "-f a.cft --xattrs -c in --level 3", "--exclude=x -cf a.cft in",
                     "-h -cf a.cft in"]:
            with self.subTest(line):
                self.assertEqual(self.coffret(*line.split()), (0, b"", ""))
                self.assertEqual(Path("a.cft").read_bytes(), expected)
                os.remove("a.cft")
        self.assertEqual(self.coffret("c", "in").output, self.coffret("create", "-", "in").output)

    def test_create_list_add_and_extract(self):
        self.assertEqual(self.coffret("-cvf", "a.cft", "in").output, NAMES)
        self.assertEqual(self.coffret("-tf", "a.cft").output, NAMES)
        self.assertEqual(self.coffret("tvf", "a.cft").output, self.coffret("list", "-l", "a.cft").output)
        self.coffret("-dvf", "a.cft")

        Path("-new").write_bytes(b"four")
        self.coffret("rf", "a.cft", "--", "-new")
        said = self.coffret("xvf", "a.cft", "-C", "out").output
        self.assertCountEqual(said.decode().splitlines(), [*TREE, "-new"])
        self.assertEqual(contents("out"), TREE | {"-new": b"four"})
        self.assertEqual(self.coffret("-xOf", "a.cft", "in/a.c").output, b"one")

    def test_verbose_keeps_out_of_data_on_standard_output(self):
        expected = self.coffret("create", "-", "in").output
        self.assertEqual(self.coffret("cvf", "-", "in"), (0, expected, NAMES.decode()))
        self.assertEqual(self.coffret("xvO", "in/a.c", input=expected), (0, b"one", "in/a.c\n"))

    def test_what_would_differ_from_tar_says_what_to_use(self):
        for line, advice in [
            ("czf a.tar.gz in", "coffret convert"),
            ("-cfv a.cft in", '"-cvf"'),
            ("x a.cft", '"coffret extract a.cft"'),
            ("-cf a.cft a.c -C in sub", "before the first PATH"),
            ("-cPf a.cft in", "-C /"),
            ("-cf a.cft --owner=0 in", "--reproducible"),
            ("-cf a.cft --numeric-owner in", "when extracting"),
            ("-cf a.cft in -j4", "--threads"),
            ("-cxf a.cft", "both to create and to extract"),
            ("-vf a.cft", "a command is needed"),
            ("-cf", "-f needs a value"),
            ("-cf a.cft --directory= in", "--directory is empty"),
            ("create -z a.cft in", "compressed anyway"),
            ("extract -f a.cft", "first operand"),
        ]:
            with self.subTest(line):
                self.coffret(*line.split(), status=2, says=advice)
        self.coffret("create", "-cf", "a.cft", "in", status=4, says="-c means --codec")
        self.assertEqual(os.listdir(), ["in"])

    def test_quiet_hides_only_what_is_not_wrong(self):
        self.assertEqual(self.coffret("create", "-q", "a.cft", self.scratch / "in").messages, "")
        self.assertEqual(self.coffret("test", "-q", "a.cft").messages, "")
        self.coffret("create", "-q", "b.cft", "in", "gone", status=1, says="gone")


class Lists(WithTree):
    def test_patterns_as_people_save_them(self):
        for saved in [b"\xef\xbb\xbf*.o\r\n\r\nb c", " *.o \t\r\nb c\r\n".encode("utf-16"), b"*.o\rb c\r"]:
            with self.subTest(saved):
                self.assertEqual(self.stored("in", "-X", "-", input=saved), ["in", "in/a.c", "in/sub"])

    def test_lists_in_an_old_code_page_name_the_cause(self):
        make_tree(".", {"été": b""})
        self.coffret("cf", "a.cft", "été", "-X", "-", input="été".encode("cp1252"), status=2, says="is not UTF-8")
        self.coffret("cf", "a.cft", "-T", "-", input="été".encode("cp1252"), status=5, says="is not UTF-8")

    def test_null_takes_bytes_as_they_are_but_leaves_lines_of_patterns_working(self):
        make_tree(".", {"odd/\ufeffx \r": b"", "odd/y\n": b"", "lines": b"y*\n*.o\n", "zeros": b"y\n\0"})
        names = "odd/\ufeffx \r\0odd/y\n\0".encode()
        for patterns in ["lines", "zeros"]:
            self.assertEqual(self.stored("--null", "-T", "-", "-X", patterns, input=names), ["odd/\ufeffx \r"])

    def test_standard_input_serves_one_reader(self):
        for line in ["create a.cft -T - -X -", "create a.cft in --encrypt --passphrase-file - --dictionary -",
                     "list - -T -", "diff - -X -", "test - --passphrase-file -", "repair - b.cft --passphrase-file -"]:
            self.coffret(*line.split(), input=b"in", status=2, says="only once")

    def test_listing_and_comparing_take_both_lists(self):
        make_tree(".", {"names": b"in/a.*\n", "zeros": b"in/a.*\0", "patterns": b"*.o\n", "empty": b"\n"})
        self.coffret("create", "a.cft", "in")
        lists = ["a.cft", "-T", "names", "-X", "patterns"]

        self.assertEqual(self.coffret("-tf", *lists).output, b"in/a.c\n")
        self.assertEqual(self.listed("a.cft", "-T", "zeros", "--exclude", "*.c"), ["in/a.o"])
        self.assertEqual(self.coffret("list", "a.cft", "-l", "--null", "-T", "zeros").output.count(b"\n"), 2)
        self.assertIn(b"1 directory and 1 file\n", self.coffret("list", "--tree", *lists).output)
        self.assertEqual(self.coffret("list", "a.cft", "-T", "empty", "-q"), (0, b"", ""))

        make_tree("in", {"a.c": b"new", "a.o": b"new", "sub/b c": b"new"})
        self.assertRegex(self.coffret("-df", *lists, status=1).output, rb"\Achanged +in/a.c .*\n\Z")
        self.assertEqual(self.coffret("diff", "a.cft", "-T", "empty", says="nothing is selected").output, b"")

    def test_tree_shows_a_hard_link_whose_first_name_is_left_out(self):
        os.link("in/a.o", "in/twin")
        self.coffret("create", "a.cft", "in")
        self.assertIn(b"twin link to in/a.o", self.coffret("list", "--tree", "a.cft", "--exclude", "*.o").output)

    def test_extraction_takes_both_lists(self):
        make_tree(".", {"names": b"in/a.*\n", "patterns": b"*.o\n", "empty": b"\n"})
        self.coffret("create", "a.cft", "in")
        self.coffret("xf", "a.cft", "-C", "out", "-T", "names", "-X", "patterns")
        self.assertEqual(contents("out"), {"in": None, "in/a.c": b"one"})

        self.coffret("xf", "a.cft", "-C", "none", "-T", "empty", says="nothing is selected")
        self.assertFalse(Path("none").exists())

    def test_version_control_files(self):
        make_tree("in", {".git/HEAD": b"", "sub/.gitignore": b"", "sub/CVS/Root": b"", "my.git": b""})
        self.assertCountEqual(self.stored("in", "--exclude-vcs"), [*TREE, "in/my.git"])


class Walks(WithTree):
    def test_dereference_stores_what_links_lead_to(self):
        make_tree(".", {"links": None})
        os.symlink("../in/a.c", "links/file")
        os.symlink("../in/sub", "links/one")
        os.symlink("one", "links/two")
        os.symlink("links", "top")

        self.coffret("chf", "a.cft", "top", "top/one/b c")
        self.coffret("xf", "a.cft", "-C", "out")
        self.assertEqual(contents("out/top"),
                         {"file": b"one", "one": None, "one/b c": b"three", "two": None, "two/b c": b"three"})

    def test_links_that_cannot_be_followed_are_named_and_kept(self):
        links = {"in/dangling": "nowhere", "in/self": "self", "in/sub/up": ".."}
        for path, target in links.items():
            os.symlink(target, path)

        messages = self.coffret("chf", "a.cft", "in", status=1).messages
        self.assertEqual([line.split(": ")[1] for line in messages.splitlines()], list(links))
        self.coffret("xf", "a.cft", "-C", "out")
        self.assertEqual(contents("out"), TREE | links)

    def test_loop_through_a_directory_above_the_root_ends(self):
        os.symlink("..", "in/sub/up")
        self.assertEqual(self.stored("-C", "in", "sub", "--dereference", status=1, says="sub/up/sub: stored without"),
                         ["sub", "sub/b c", "sub/up", "sub/up/a.c", "sub/up/a.o", "sub/up/sub"])

    def test_other_file_system_is_entered_only_as_far_as_it_is_named(self):
        if not os.access("/dev/shm", os.W_OK) or os.stat("/dev/shm").st_dev == os.stat(".").st_dev:
            self.skipTest("it takes a second file system")

        with tempfile.TemporaryDirectory(dir="/dev/shm") as other:
            make_tree(other, {"x/file": b"", "y/file": b""})
            os.symlink(other, "in/z")
            walk = ["in", "--dereference", "--one-file-system"]

            self.assertEqual(self.stored(*walk, says="another file system"), [*TREE, "in/z"])
            self.assertEqual(self.stored(*walk, "in/z/y"), [*TREE, "in/z", "in/z/y", "in/z/y/file"])


class DryRun(WithTree):
    def rehearse(self, *arguments, **options):
        before = snapshot(".")
        output = self.coffret(*arguments, "--dry-run", **options).output
        self.assert_same_tree(before, ".")
        return output.decode().splitlines()

    def test_create_prints_the_names_and_fails_as_it_would(self):
        self.assertEqual(self.rehearse("create", "a.cft", "in", "--exclude", "sub"), ["in", "in/a.c", "in/a.o"])
        self.rehearse("create", "in/a.c", "in/sub", status=2, says="--force")
        self.rehearse("create", "a.cft", "in", "-c", "rle:width=3", status=2, says="width")
        self.rehearse("create", "in", "a.cft", status=5, says="the archive's name comes before the paths")
        self.rehearse("create", "gone/a.cft", "in", status=5, says="No such file")

    def test_add_prints_the_changes(self):
        make_tree(".", {"gone": b"", "kept": b"", "unwanted": b""})
        self.coffret("create", "a.cft", "in", "gone", "kept", "unwanted")
        os.remove("gone")
        make_tree("in", {"a.c": b"longer", "sub/new": b""})
        os.utime("in/sub", (1, 1))

        self.assertEqual(self.rehearse("add", "a.cft", "in", "gone", "--delete", "unwanted"),
                         ["changed in/a.c", "changed in/sub", "added   in/sub/new", "removed gone", "removed unwanted"])

    def test_extract_refuses_a_file_for_its_destination(self):
        self.coffret("create", "a.cft", "in")
        self.assertEqual(self.rehearse("extract", "a.cft", "-C", "in/a.c", status=5, says="as a directory"), [])

    def test_extract_prints_the_paths_and_names_what_is_in_the_way(self):
        self.coffret("create", "a.cft", "in")
        make_tree("out", {"a.o": b"old"})
        extract = ["extract", "a.cft", "--strip-components", 1, "-C"]

        self.assertEqual(self.rehearse(*extract, "new"), ["a.c", "a.o", "sub", "sub/b c"])
        self.assertEqual(self.rehearse(*extract, "out", status=1, says="a.o: it exists"), ["a.c", "sub", "sub/b c"])
        self.assertIn("a.o", self.rehearse(*extract, "out", "--overwrite"))
