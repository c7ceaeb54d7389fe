"""coffret plugin new, and the codec that it writes."""
import os
import re
import resource
import subprocess
from pathlib import Path

from kit_support import HERE, KitTest
from support import contents, make_tree


class New(KitTest):
    def id_of(self, name):
        self.coffret("plugin", "new", name)
        return int(re.search(r"\.id = UINT64_C\((\w+)\)", Path(name, "codec.c").read_text())[1], 16)

    def test_each_codec_gets_an_id_of_its_own(self):
        first, second = self.id_of("first"), self.id_of("second")
        self.assertNotEqual(first, second)
        self.assertGreaterEqual(min(first, second), 256)

    def test_existing_folder_is_left_alone(self):
        make_tree("mine", {"codec.c": b"my work"})
        self.coffret("plugin", "new", "mine", status=2, says="exists")
        self.assertEqual(contents("mine"), {"codec.c": b"my work"})

    def test_name_must_suit_a_codec(self):
        for name in ["Upper", "a/b", "..", "", "a b", "x" * 33, "-x", "auto", "stored"]:
            self.coffret("plugin", "new", "--", name, status=2)
        self.assertEqual(os.listdir(), [])

    def test_name_of_an_installed_codec_gets_a_warning(self):
        self.coffret("plugin", "new", "rle", says="rle.so has the same name")

    def test_failure_leaves_nothing_behind(self):
        self.coffret("plugin", "new", "mine", limits={resource.RLIMIT_FSIZE: 1000}, status=5)
        self.assertEqual(os.listdir(), [])

    def test_built_by_clang_against_the_frozen_version_1_header_it_works(self):
        self.coffret("plugin", "new", "4-bit")
        subprocess.run([self.tool("clang"), "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-O1", "-shared",
                        "-fPIC", "-I", HERE / "abi-v1", "4-bit/codec.c", "4-bit/dictionary.c", "-o", "4-bit.so"],
                       check=True)
        verdicts = self.rows("plugin", "check", "4-bit.so")
        self.assertEqual({(row["outcome"], row.get("cause")) for row in verdicts},
                         {("passed", None), ("skipped", "it does not offer this extension")})

        make_tree("in", {"text": b"a tale is not in the letters\n" * 700})
        self.coffret("create", "a.cft", "in", "--plugin-dir", ".", "-c", "4-bit")
        self.coffret("extract", "a.cft", "-C", "out", "--plugin-dir", ".")
        self.assert_same_tree("in", "out/in")
        self.coffret("test", "a.cft", status=4, says='the codec "4-bit"')
