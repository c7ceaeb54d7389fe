"""Reading a damaged archive that has recovery records, and reading from a disk with a bad sector."""
from pathlib import Path

from faults import FaultTest, bad_sector
from support import contents, make_tree, noise

SECTOR = 4096
TREE = {name: noise(30_000, seed) for seed, name in enumerate("abc")}


class ParityReading(FaultTest):
    def create(self, *options):
        make_tree("in", TREE)
        self.coffret("create", "a.cft", "-C", "in", ".", "--no-solid", *options)
        return Path("a.cft").read_bytes()

    def test_every_reader_restores_a_damaged_block_and_still_fails(self):
        archive = self.create("--recovery", 10)
        Path("a.cft").write_bytes(archive[:40_000] + bytes(SECTOR) + archive[40_000 + SECTOR:])

        messages = self.coffret("extract", "a.cft", "-C", "out", "-q", status=3, says="coffret repair").messages
        self.assertTrue(contents("out") == TREE)
        self.assertEqual(messages.count("block 1"), 1)
        self.assertNotIn("coffret: b:", messages)

        self.assertTrue(self.coffret("extract", "a.cft", "-O", "b", status=3).output == TREE["b"])
        self.assertTrue(self.coffret("extract", "a.cft", "-O", "a").output == TREE["a"])
        self.assertTrue(self.coffret("extract", "a.cft", "-O", "b", "--salvage", status=3).output == TREE["b"])
        self.assertEqual(self.coffret("diff", "a.cft", "-C", "in", status=3).output, b"")
        self.coffret("test", "a.cft", status=3, says="still readable: 3 entries")

    def test_lost_ends_are_restored(self):
        archive = self.create("--recovery", 10)
        for number, damaged in enumerate([archive[500:], archive[:-500], bytes(500) + archive[500:-500]]):
            Path("a.cft").write_bytes(damaged)
            self.coffret("extract", "a.cft", "-C", number, status=3, says="coffret repair")
            self.assertTrue(contents(str(number)) == TREE)

    def test_any_bad_sector_is_restored(self):
        archive = self.create("--recovery", 10)

        for sector in range(len(archive) // SECTOR + 1):
            with self.subTest(sector):
                faults = bad_sector(sector)
                result = self.coffret("extract", "a.cft", "-O", faults=faults, status=None)
                self.assertTrue(result.output == b"".join(TREE.values()), result.messages)
                self.assertIn(result.status, (3,) if sector * SECTOR < 90_000 else (0, 3))

                self.coffret("test", "a.cft", faults=faults, status=3, says="can be repaired")
                self.assertTrue(self.coffret("repair", "a.cft", "-", faults=faults).output == archive)

    def test_bad_sector_without_parity_costs_only_its_file(self):
        self.create()
        self.coffret("extract", "a.cft", "-C", "out", faults=bad_sector(10), status=3, says="Input/output error")
        self.assertTrue(contents("out") == {"a": TREE["a"], "c": TREE["c"]})
        self.coffret("test", "a.cft", faults=bad_sector(10), status=3, says="coffret: b: ")
