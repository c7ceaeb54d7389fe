"""The lz4 and xz plugins write what their pages in format-spec say."""
import lzma
import re
from pathlib import Path

from kit_support import SOURCE_ROOT, KitTest
from support import make_tree, prose

XZ_MAGIC = b"\xfd7zXZ\0"


class Wrappers(KitTest):
    def need(self, name, identifier):
        ids = {row["name"]: int(row["id"], 16) for row in self.rows("plugin", "list") if "name" in row}
        if name not in ids:
            self.skipTest(f"{name} is not built")
        self.assertEqual(ids[name], identifier)

    def archive_of(self, content, *options):
        make_tree("in", {"file": content})
        self.assert_round_trip("in", *options)
        self.coffret("create", "a.cft", "--force", "in", *options)
        return Path("a.cft").read_bytes()

    def test_lz4_writes_the_example_of_its_page(self):
        self.need("lz4", 5)
        example = (SOURCE_ROOT / "format-spec/lz4.md").read_text().split("```")[1]
        block = bytes.fromhex("".join(re.findall(r"^(?:[0-9a-f]{2}\b ?)+", example, re.MULTILINE)))

        self.assertEqual(len(block), 10)
        self.assertIn(block, self.archive_of(b"a" * 20, "-c", "lz4"))

    def test_xz_block_is_a_stream_without_a_check_that_another_program_reads(self):
        self.need("xz", 6)
        streams = []
        for spec in ["xz", "xz:filter=x86"]:
            archive = self.archive_of(prose(30_000), "-c", spec)
            streams.append(archive[archive.index(XZ_MAGIC):])

            # The block is far smaller than the preset's window of 4 MiB.
            decoder = lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=1 << 20)
            self.assertEqual(decoder.decompress(streams[-1]), prose(30_000))
            self.assertEqual((decoder.eof, decoder.check), (True, lzma.CHECK_NONE))

        # The low bits of a block header's flags count the filters, less one.
        self.assertEqual([stream[13] & 3 for stream in streams], [0, 1])

    def test_auto_takes_no_optional_codec_up_to_level_6(self):
        self.archive_of(prose(30_000), "--level", 6)
        [info] = self.rows("info", "a.cft")
        self.assertEqual({codec["name"] for codec in info["codecs"]}, {"zstd"})
