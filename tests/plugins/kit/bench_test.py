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

    def test_failures_are_named(self):
        self.coffret("plugin", "bench", broken_library(), "text", env={"FAULT": "wrong-at-257"}, status=3,
                     says="broken failed")
        self.coffret("plugin", "bench", "./text", "text", status=3, says="./text: it cannot be loaded")
        self.coffret("plugin", "bench", "absent", "text", status=4, says="not installed")
        self.assertIn(b"text: 257 bytes", self.coffret("plugin", "bench", "rle", "no", "text", status=1).output)
