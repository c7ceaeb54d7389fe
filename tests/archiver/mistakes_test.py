"""What people mistype, and the ways in which they write numbers."""
import json
import os
import re
import tarfile

from support import ArchiverTest, make_tree


class Suggestions(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree(".", {"project/README.md": b"text", "project/source/main.c": b"code"})
        self.coffret("create", "photos.cft", "project")

    def assert_suggests(self, cases):
        for line, meant in cases.items():
            with self.subTest(line):
                result = self.coffret(*line.split(), status=None)
                self.assertNotEqual(result.status, 0)
                self.assertEqual(re.findall('did you mean "(.*)"', result.messages), [meant] if meant else [])

    def test_commands(self):
        self.assert_suggests({"craete": "create", "ext": "extract", "ls": "list", "--test": "test", "frobnicate": None,
                              "dict trian": "dict train", "train": "dict train"})

    def test_options(self):
        self.assert_suggests({"create a.cft project --exlude=x": "--exclude", "extract a.cft --to-stdout": "--stdout",
                              "-xf a.cft --overwirte": "--overwrite", "list a.cft --banana": None})

    def test_codecs(self):
        self.assert_suggests({"create a.cft project -c rle+hufman": "huffman", "encode -c zsdt": "zstd",
                              "encode -c brotli": None})

    def test_paths_on_disk(self):
        self.assert_suggests({"list photos": "photos.cft", "create a.cft projcet": "project",
                              "create b.cft -C project source readme.md": "README.md",
                              "create c.cft -C porject source": "project", "list holiday.cft": None,
                              "create projekt/README.me project/source": "project/README.me"})

    def test_inputs_of_the_other_commands(self):
        make_tree(".", {"a.cft": b"", "records.dict": b""})
        self.assert_suggests({"list a": "a.cft", "analyze projcet": "project", "plugin bench rle projcet": "project",
                              "dict show frnech": "french", "encode --dictionary recrods.dict": "records.dict",
                              "dict show german": None})

    def test_paths_in_the_archive(self):
        self.assert_suggests({"list photos.cft project/sorce/main.c": "project/source/main.c",
                              "extract photos.cft -O README.md": "project/README.md", "list photos.cft other": None,
                              "add photos.cft --delete project/soruce": "project/source"})

    def test_destination_without_its_option(self):
        self.coffret("extract", "photos.cft", "restored/", status=1, says="put -C before it")

    def test_version_that_is_no_number(self):
        self.coffret("list", "photos.cft", "--at", "last", status=2, says='or "latest"')

    def test_tar_is_named_by_the_commands_that_write_too(self):
        with tarfile.open("photos.tar", "w") as archive:
            archive.add("project")
        for command, operand in [("add", "project"), ("repair", "new.cft")]:
            self.coffret(command, "photos.tar", operand, status=3, says="but a tar archive")


class Notes(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree(".", {"home/cache/file": b"x", "home/text": b"y"})
        self.coffret("create", "a.cft", "home")

    def test_glob_that_misses_its_aim_is_named_by_every_command(self):
        for line in ["create - home", "create -n b.cft home", "list a.cft", "list a.cft --tree",
                     "extract a.cft -C out", "extract a.cft -O", "diff a.cft", "add a.cft home"]:
            with self.subTest(line):
                messages = self.coffret(*line.split(), "--exclude", "/cache", "--exclude", "./home/text").messages
                self.assertRegex(messages, r'\Acoffret: nothing was excluded by "/cache"\n  with / .*\n\Z')

    def test_globs_that_are_given_just_in_case_get_no_note(self):
        patterns = b"# caches/temporary files\n*.tmp\nbuild/\nhome/cache\nhome/cache/file\n"
        result = self.coffret("create", "-", "home", "--exclude-vcs", "--exclude", "*.o", "-X", "-", input=patterns)
        self.assertEqual(result.messages, "")
        self.assertEqual(self.coffret("add", "a.cft", "home/text", "--delete", "home/cache").messages, "")

    def test_list_that_excludes_nothing_gets_one_short_note(self):
        patterns = "".join(f"name{number}\n" for number in range(100)).encode()
        self.assertEqual(self.coffret("list", "a.cft", "-X", "-", input=patterns).messages,
                         'coffret: nothing was excluded by "name0", "name1", "name2" and 97 more\n')
        self.assertEqual(self.coffret("list", "a.cft", "-q", "-X", "-", input=patterns).messages, "")

    def test_archive_that_is_named_like_another_format(self):
        for name in ["b.zip", "B.ZIP", "b.tar.gz", "b.7z"]:
            self.coffret("create", name, "home", says=f"{name}: this is a Coffret archive")
        self.coffret("create", "C.TAR.GZ", "home", says="programs for .tar.gz files")
        self.assertEqual(self.coffret("create", "b.zip.cft", "home").messages, "")

    def test_symlink_that_gives_way_to_a_directory(self):
        make_tree(".", {"out/home": None, "elsewhere": None})
        os.symlink("../../elsewhere", "out/home/cache")
        self.coffret("extract", "a.cft", "-C", "out", "--overwrite", says="home/cache: the symlink is replaced")
        self.assertEqual(os.listdir("elsewhere"), [])

    def test_advice_on_delete_fits_the_command(self):
        for line, advice in {"extract a.cft --delete": "extract into an empty directory",
                             "-xf a.cft --delete": "extract into an empty directory",
                             "convert a.cft b.zip --delete": "INPUT is always kept",
                             "--delete -f a.cft home": "coffret add ARCHIVE --delete PATH"}.items():
            messages = self.coffret(*line.split(), status=2, says=advice).messages
            self.assertEqual("coffret add" in messages, "coffret add" in advice)


class LongCommandLines(ArchiverTest):
    def test_options_values_and_operands_keep_their_meaning_at_any_position(self):
        names = [f"f{number:02}" for number in range(70)]
        make_tree(".", dict.fromkeys([*names, "-v", "--", "--exclude"], b""))
        self.coffret("create", "a.cft", "--", *names, "-v", "--", "--exclude")

        for count in range(27, 34):
            listed = self.listed("a.cft", *names[:count], "--exclude", "f00", "--exclude=f01", "--", *names[count:],
                                 "-v", "--", "--exclude")
            self.assertEqual(listed, ["--", "--exclude", "-v", *names[2:]])


class Numbers(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree(".", {"in": b""})
        with open("in", "wb") as sparse:
            sparse.truncate(8 << 20)

    def test_sizes(self):
        self.coffret("create", "a.cft", "in")
        sizes = {"4M": 4 << 20, "4MiB": 4 << 20, " 4 mb ": 4 << 20, "4\u00a0Mi": 4 << 20, "1,5k": 1536, ".5K": 512,
                 "100 bytes": 100}
        for text, size in sizes.items():
            self.coffret("extract", "a.cft", "-O", "--max-output", text, status=4, says=f"limit of {size} bytes")
        for text in ["1,024K", "1.024", "4X", "M", "1e3"]:
            self.coffret("extract", "a.cft", "-O", "--max-output", text, status=2, says="takes a size")

    def test_percentages(self):
        for text, percent in {"5": 5, "5%": 5, "2,5 %": 2.5}.items():
            self.coffret("create", "a.cft", "in", "--force", "--recovery", text)
            self.assertEqual(json.loads(self.coffret("info", "--json", "a.cft").output)["recovery_percent"], percent)
