"""--recovery, what test says of damage, and repair."""
import functools
import json
import os
import random
from pathlib import Path

from support import CODECS, ArchiverTest, contents, make_tree, noise

SECTOR = 4096
MEGABYTE = 2**20


def overwritten(archive, *ranges):
    damaged = bytearray(archive)
    for start, size in ranges:
        damaged[start:start + size] = b"\xA5" * size
    return damaged


@functools.cache
def large_content():
    return noise(40_000_000)


class Repairing(ArchiverTest):
    def assert_repaired(self, damaged, original):
        Path("bad.cft").write_bytes(damaged)
        self.coffret("test", "bad.cft", status=3, says="can be repaired")
        self.coffret("repair", "bad.cft", "good.cft", "--force", says="byte for byte")
        self.assertTrue(Path("good.cft").read_bytes() == original)
        self.assertTrue(Path("bad.cft").read_bytes() == damaged)


class FortyMegabytes(Repairing):
    def setUp(self):
        super().setUp()
        make_tree(".", {"data": large_content()})
        self.archive = self.coffret("create", "-", "data", "--recovery", "5%", "-c", "stored", "--no-dedup").output
        self.assertLess(len(self.archive), 42_300_000)

    def test_both_ends_and_a_stretch_are_overwritten(self):
        size = len(self.archive)
        for stretch in [17_000_001, size - 2_300_000]:
            self.assert_repaired(overwritten(self.archive, (0, SECTOR), (stretch, MEGABYTE), (size - SECTOR, SECTOR)),
                                 self.archive)

    def test_both_ends_and_a_stretch_are_cut_out(self):
        for stretch in [2_000_000, 30_000_001]:
            self.assert_repaired(self.archive[SECTOR:stretch] + self.archive[stretch + MEGABYTE:-SECTOR], self.archive)

    def test_fifty_sectors_at_random_or_in_step_with_the_lanes(self):
        for sectors in [random.Random(1).sample(range(len(self.archive) // SECTOR), 50), range(0, 50 * 205, 205)]:
            self.assert_repaired(overwritten(self.archive, *((SECTOR * sector, SECTOR) for sector in sectors)),
                                 self.archive)


class SmallArchives(Repairing):
    def setUp(self):
        super().setUp()
        make_tree("in", {name: noise(30_000, seed) for seed, name in enumerate("abc")})

    def test_every_feature_works_with_every_codec(self):
        Path("key").write_text("secret")
        make_tree("in", {"copy": noise(30_000, 0), "text": b"to be or not to be " * 300})

        for codec in CODECS:
            with self.subTest(codec):
                options = ["-C", "in", ".", "-c", codec, "--passphrase-file", "key"]
                self.coffret("create", "a.cft", *options, "--force", "--encrypt", "--recovery", 10)
                make_tree("in", {"text": codec.encode() * 1000})
                self.coffret("add", "a.cft", *options)

                archive = Path("a.cft").read_bytes()
                self.assertLess(len(archive), 175_000)
                self.assert_repaired(overwritten(archive, (0, 300), (len(archive) - 100, 100)), archive)
                self.coffret("extract", "good.cft", "-C", codec, "--passphrase-file", "key")
                self.assert_same_tree("in", codec)

    def test_beyond_the_parity_every_version_is_salvaged_and_the_loss_is_named(self):
        self.coffret("create", "a.cft", "-C", "in", ".", "--no-solid", "--recovery", 1)
        os.remove("in/c")
        self.coffret("add", "a.cft", "-C", "in", ".")
        Path("bad.cft").write_bytes(overwritten(Path("a.cft").read_bytes(), (0, 40), (35_000, 20_000)))

        self.coffret("test", "bad.cft", status=3, says="beyond the reach")
        self.coffret("repair", "bad.cft", "left.cft", status=3, says="coffret: b: in versions 1 to 2")
        self.coffret("test", "left.cft")
        self.assertEqual(self.listed("left.cft", "--at", 1), ["a", "c"])
        self.assertEqual(self.listed("left.cft"), ["a"])
        self.assertEqual(json.loads(self.coffret("info", "--json", "left.cft").output)["recovery_percent"], 1)
        self.assertEqual(sorted(os.listdir()), ["a.cft", "bad.cft", "in", "left.cft"])

    def test_without_records_what_is_left_is_saved(self):
        archive = self.coffret("create", "-", "-C", "in", ".", "--no-solid").output
        Path("bad.cft").write_bytes(archive[:70_000])

        self.coffret("test", "bad.cft", status=3, says="no recovery records")
        self.coffret("repair", "bad.cft", "left.cft", status=3, says="coffret: c: ")
        self.coffret("extract", "left.cft", "-C", "out")
        self.assertEqual(contents("out"), {name: contents("in")[name] for name in "ab"})

    def two_versions(self, added_bytes):
        self.coffret("create", "a.cft", "in", "--recovery", 50)
        first = Path("a.cft").read_bytes()
        make_tree("in", {"d": noise(added_bytes, 9)})
        self.coffret("add", "a.cft", "in")
        return first, Path("a.cft").read_bytes()

    def test_version_that_is_wiped_out_is_no_full_repair(self):
        first, both = self.two_versions(10)
        Path("bad.cft").write_bytes(overwritten(both, (len(first), len(both) - len(first))))

        self.coffret("test", "bad.cft", status=3, says="may have been a version")
        self.coffret("repair", "bad.cft", "left.cft", status=3, says="a later one may be lost")
        self.assertTrue(Path("left.cft").read_bytes() == first)

    def test_unfinished_version_is_salvaged_after_the_earlier_ones_are_repaired(self):
        earlier = contents("in")
        first, both = self.two_versions(50_000)
        unfinished = both[:len(first) + 50_600]
        self.coffret("repair", "-", "b.cft", input=overwritten(unfinished, (5000, 100)), status=3)

        for version, files in [(1, earlier), (2, contents("in"))]:
            self.coffret("extract", "b.cft", "--at", version, "-C", version)
            self.assertTrue(contents(f"{version}/in") == files)

    def test_unfinished_version_stays_as_it_is_without_the_passphrase(self):
        Path("key").write_text("secret")
        self.coffret("create", "a.cft", "in", "--recovery", 50, "--encrypt", "--passphrase-file", "key")
        size = os.path.getsize("a.cft")
        make_tree("in", {"d": noise(50_000, 9)})
        self.coffret("add", "a.cft", "in", "--passphrase-file", "key")

        unfinished = Path("a.cft").read_bytes()[:size + 20_000]
        result = self.coffret("repair", "-", "-", input=overwritten(unfinished, (5000, 100)), status=3, says="are kept")
        self.assertTrue(result.output == unfinished)

    def test_bytes_around_an_archive_are_never_dropped_with_status_0(self):
        archive = self.coffret("create", "-", "in").output
        other = self.coffret("create", "-", "in/a").output
        self.assertTrue(self.coffret("repair", "-", "-", input=archive + other, status=3).output == archive + other)
        self.coffret("repair", "-", "-", input=noise(5000) + archive, status=3, says="remains of another archive")

    def test_add_does_not_bury_a_version_that_has_lost_its_last_sector(self):
        _, both = self.two_versions(50_000)
        damaged = overwritten(both, (len(both) - SECTOR, SECTOR))
        Path("a.cft").write_bytes(damaged)

        self.coffret("add", "a.cft", "in", status=3, says="coffret repair")
        self.assert_repaired(Path("a.cft").read_bytes(), both)

    def test_version_without_an_index_is_mentioned_once(self):
        _, both = self.two_versions(50_000)
        cut = overwritten(both[:-60_000], (20_000, 65_000))
        self.assertEqual(self.coffret("repair", "-", "b.cft", input=cut, status=3).messages.count("has no index"), 1)

    def test_salvage_into_a_pipe_keeps_every_version(self):
        _, both = self.two_versions(10)
        left = self.coffret("repair", "-", "-", input=overwritten(both, (20_000, 65_000)), status=3).output
        self.assertIn("in/d", self.listed("-", "--at", 2, input=left))
        self.assertNotIn("in/d", self.listed("-", "--at", 1, input=left))

    def test_passphrase_is_refused_for_a_plain_archive(self):
        self.coffret("create", "a.cft", "in")
        self.coffret("repair", "a.cft", "b.cft", "--passphrase-file", "-", input=b"x", status=4, says="not encrypted")

    def test_repair_works_in_a_pipe(self):
        archive = self.coffret("create", "-", "in", "--recovery", "2,5").output
        self.assertEqual(self.coffret("repair", "-", "-", input=overwritten(archive, (500, 10))).output, archive)

    def test_input_and_other_files_are_never_replaced(self):
        self.coffret("create", "a.cft", "in", "--recovery", 5)
        os.symlink("a.cft", "alias")
        self.coffret("repair", "a.cft", "alias", "--force", status=2, says="never writes")
        self.coffret("repair", "a.cft", "in/a", status=2, says="--force")
        self.coffret("repair", "in/a", "out.cft", status=3, says="not a Coffret archive")

    def test_output_is_as_private_as_the_input(self):
        self.coffret("create", "a.cft", "in")
        os.chmod("a.cft", 0o400)
        self.coffret("repair", "a.cft", "b.cft")
        self.assertEqual(os.stat("b.cft").st_mode & 0o777, 0o600)

    def test_small_version_survives_the_loss_of_its_last_sector(self):
        _, both = self.two_versions(10)
        self.assert_repaired(overwritten(both, (len(both) - SECTOR, SECTOR)), both)

    def test_parity_that_starts_late_is_not_taken_to_cover_all(self):
        self.coffret("create", "a.cft", "in")
        self.coffret("add", "a.cft", "in", "--recovery", 5, says="covers only what is added")

        self.assertRegex(self.coffret("info", "a.cft").output, rb"88\.\d KiB of the archive has no parity")
        versions = json.loads(self.coffret("info", "--json", "a.cft").output)["versions"]
        self.assertEqual([each["recovery_percent"] for each in versions], [0, 5])

    def test_share_must_make_sense(self):
        for share in ["0.5", "101", "-5", "five", "5%%", "nan"]:
            self.coffret("create", "a.cft", "in", f"--recovery={share}", status=2, says="percent")
