"""Every feature at the levels that arrange content and use the slow codecs; --try; and writing within --memory."""
import itertools
import json
import re
import shutil
import struct
from pathlib import Path

from support import ArchiverTest, contents, make_tree, noise, prose

# One for each way of writing: open blocks by kind, gathering with zstd, with bwt, and with xz and no digests.
LEVELS = [1, 6, 7, 9]

# Its key takes little work, which that of a new archive does not.
QUICK_TO_UNLOCK = Path(__file__).resolve().parents[1] / "fixtures/version-1/encrypted.cft"
UNLOCKING = ["--passphrase-file", "passphrase"]

SAMPLES = struct.pack("<20000I", *itertools.accumulate(70_000 + byte % 16 for byte in noise(20_000)))
FILES = {"noise": noise(70_000), "prose": prose(90_000), "samples": SAMPLES, "twin": noise(70_000)}


class LevelsTest(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree("in", FILES)

    def create(self, name, *options, **settings):
        return self.coffret("create", name, "-C", "in", ".", "--force", *options, **settings)

    def choices_in(self, archive):
        info = json.loads(self.coffret("info", "--json", archive).output)
        return {row["kind"]: row["chain"] for row in info["choices"]}


class Features(LevelsTest):
    def test_files_and_pipes(self):
        for level in LEVELS:
            with self.subTest(level=level):
                self.assert_round_trip("in", "--level", level)

    def test_parity_mends_a_block(self):
        for level in LEVELS:
            with self.subTest(level=level):
                self.create("a.cft", "--level", level, "--recovery", "20%")
                whole = Path("a.cft").read_bytes()
                Path("a.cft").write_bytes(whole[:30_000] + bytes(100) + whole[30_100:])

                self.coffret("repair", "a.cft", "mended.cft", "--force")
                self.assertTrue(Path("mended.cft").read_bytes() == whole, "the bytes differ")

    def test_salvage_needs_no_index(self):
        for level in LEVELS:
            with self.subTest(level=level):
                self.create("a.cft", "--level", level)
                Path("a.cft").write_bytes(Path("a.cft").read_bytes()[:-150])

                self.coffret("extract", "a.cft", "--salvage", "-C", f"out{level}", status=3)
                self.assertEqual(contents(f"out{level}"), FILES)

    def test_an_encrypted_version_shares_a_renamed_file(self):
        Path("passphrase").write_text("sésame, ouvre-toi")
        for level in LEVELS:
            with self.subTest(level=level):
                shutil.copy(QUICK_TO_UNLOCK, "a.cft")
                self.coffret("add", "a.cft", "in", "--level", level, *UNLOCKING)
                size = Path("a.cft").stat().st_size

                make_tree("more", {"renamed": FILES["noise"]})
                self.coffret("add", "a.cft", "more", "--level", level, *UNLOCKING)
                self.assertLess(Path("a.cft").stat().st_size - size, 5000)

                self.coffret("extract", "a.cft", "in", "more", "-C", f"out{level}", *UNLOCKING)
                self.assertEqual(contents(f"out{level}/in"), FILES)
                self.assertEqual(contents(f"out{level}/more"), contents("more"))


class Choices(LevelsTest):
    def test_info_shows_what_was_chosen_for_what(self):
        self.create("a.cft")
        self.assertEqual(self.choices_in("a.cft"),
                         {"compressed": "stored", "text": "zstd", "fixed-width samples": "delta+zstd"})
        self.assertRegex(self.coffret("info", "a.cft").output.decode(), r"\nfixed-width samples: delta\+zstd +1 ")

    def test_try_may_be_repeated(self):
        self.create("a.cft", "--try", "lzw", "--try", "bwt")
        self.assertEqual(self.choices_in("a.cft")["text"], "bwt")

    def test_mistakes_leave_no_archive(self):
        for options, status, says in [(["--try", "nowhere"], 4, '"nowhere" is not installed'),
                                      (["--try", "lzw", "-c", "zstd"], 2, 'only with "auto"'),
                                      (["--try", "lzw", "--train"], 2, "without a dictionary"),
                                      (["--block-size", "0"], 2, "from 1 KiB to 256 MiB")]:
            with self.subTest(options):
                self.create("a.cft", *options, status=status, says=says)
                self.assertFalse(Path("a.cft").exists())


class MemoryBound(LevelsTest):
    def test_too_little_gives_status_4_and_a_figure_that_is_enough(self):
        refusal = self.create("a.cft", "--level", 6, "--memory", "10M", status=4, says="the bound is 10 MiB")
        self.assertFalse(Path("a.cft").exists())

        self.create("a.cft", "--level", 6, "--memory", re.search(r"--memory (\d+M)", refusal.messages)[1])
        self.create("free.cft", "--level", 6, "--threads", 4)
        self.assertTrue(Path("a.cft").read_bytes() == Path("free.cft").read_bytes(), "the bytes differ")
