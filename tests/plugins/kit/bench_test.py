"""coffret plugin bench."""
from kit_support import KitTest, broken_library
from support import make_tree, prose


class Bench(KitTest):
    def setUp(self):
        super().setUp()
        make_tree(".", {"text": prose(257), "folder/a": prose(1000), "folder/b": prose(2000), "empty": b""})

    def test_library_is_measured_beside_the_installed_codecs_on_each_input(self):
        reports = self.rows("plugin", "bench", broken_library(), "text", "folder")
        self.assertEqual([report["bytes"] for report in reports], [257, 3000])

        for report in reports:
            sizes = {trial["codec"]: trial["bytes"] for trial in report["trials"]}
            self.assertLessEqual({"rle", "huffman", "lzw", "zstd", "deflate"}, sizes.keys())
            self.assertEqual(sizes["broken"], report["bytes"] + 1)

    def test_installed_codec_is_taken_by_name_and_shown_once(self):
        shown = self.coffret("plugin", "bench", "rle", "folder", "empty").output.decode()
        self.assertEqual(shown.count("\n  rle "), 1)
        self.assertRegex(shown, r"the smallest, rle has [\d.]+ times the size.*\n.*\n\nempty: 0 bytes\n")

    def sizes(self, *arguments):
        [report] = self.rows("plugin", "bench", *arguments)
        return {trial["codec"]: trial["bytes"] for trial in report["trials"]}

    def test_chain_with_options_may_hold_a_library_at_any_path(self):
        make_tree(".", {"c++/a:b.so": broken_library().read_bytes(), "ramp": bytes(range(250)) * 2})

        # All but two of the differences are 1, and so are two runs.
        sizes = self.sizes("delta:stride=1+rle+c++/a:b.so:twist=3", "ramp")
        self.assertLess(sizes["delta:stride=1+rle+broken:twist=3"], 30)
        self.assertEqual(sizes["broken"], 501)
        self.assertIn("delta+zstd", sizes)
        self.assertNotIn("delta", sizes)

    def test_dictionary_helps_small_blocks(self):
        self.coffret("dict", "train", "-c", "lzw", "lzw.dict", "folder")
        sizes = self.sizes("lzw", "folder", "--dictionary", "lzw.dict", "--block-size", 100)
        self.assertLess(sizes["lzw with dictionary"], sizes["lzw"] * 0.7)

    def test_dictionary_of_a_library_needs_no_installing(self):
        self.coffret("dict", "train", "-c", "broken", "own.dict", "text", "--plugin-dir", broken_library().parent)
        sizes = self.sizes(broken_library(), "text", "--dictionary", "own.dict")
        self.assertEqual(sizes["broken with dictionary"], 258)

    def test_mistakes_are_not_blamed_on_the_codec(self):
        for arguments, cause in [(["rle:speed=1"], "speed"), (["delta:stride=999"], "0 to 255"), (["rle+"], "rle"),
                                 (["rle", "--dictionary", "french"], 'for the codec "huffman"'),
                                 (["rle", "--block-size", 0], "block size")]:
            with self.subTest(arguments):
                self.coffret("plugin", "bench", *arguments, "text", status=2, says=cause)

    def test_failures_are_named(self):
        self.coffret("plugin", "bench", broken_library(), "text", env={"FAULT": "wrong-at-257"}, status=3,
                     says="broken failed")
        self.coffret("plugin", "bench", "./text", "text", status=3, says="./text: it cannot be loaded")
        self.coffret("plugin", "bench", "absent", "text", status=4, says="not installed")
        self.assertIn(b"text: 257 bytes", self.coffret("plugin", "bench", "rle", "no", "text", status=1).output)
