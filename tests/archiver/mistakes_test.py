"""What people mistype, and the ways in which they write numbers."""
import json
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
