"""What follows the last intact commit: an unfinished version gets a warning, and a finished one is never passed."""
import os
from pathlib import Path

from support import ArchiverTest, contents, make_tree, noise

COMMIT_BYTES = 100
READING_COMMANDS = [["list"], ["info"], ["extract", "-O"], ["extract", "-n"], ["diff", "-C", "in"], ["test"]]


class Tail(ArchiverTest):
    def three_versions(self, *options):
        """Returns the archive, and where its second version starts."""
        make_tree("in", {"doc": b"one"})
        self.coffret("create", "a.cft", "-C", "in", ".", *options)
        second_start = os.path.getsize("a.cft")

        for files in [{"doc": b"two!", "photo": noise(300_000)}, {"doc": b"three"}]:
            make_tree("in", files)
            self.coffret("add", "a.cft", "-C", "in", ".")
        return Path("a.cft").read_bytes(), second_start

    def shifted_archives(self, *options):
        archive, second_start = self.three_versions(*options)
        place = second_start + 100_000
        return archive, {"lost byte": archive[:place] + archive[place + 1:],
                         "added byte": archive[:place] + b"!" + archive[place:],
                         "repeated range": archive[:place] + archive[place - 5000:],
                         "last byte cut": archive[:-1],
                         "last bytes zeroed": archive[:-150] + bytes(150)}

    def test_finished_version_is_damage_to_every_reader_and_stops_add(self):
        for kind, damaged in self.shifted_archives()[1].items():
            with self.subTest(kind):
                Path("a.cft").write_bytes(damaged)
                for command, *options in READING_COMMANDS:
                    self.coffret(command, "a.cft", *options, status=3, says="coffret repair")
                self.assertIn(self.coffret("list", "-", input=damaged, status=None).status, (3, 4))

                self.coffret("add", "a.cft", "in", status=3, says="coffret repair")
                self.assertTrue(Path("a.cft").read_bytes() == damaged)
                self.assertEqual(self.coffret("extract", "a.cft", "-O", "--at", 1).output, b"one")
                self.coffret("list", "a.cft", "--at", 3, status=3)

    def test_repair_without_parity_keeps_the_last_version_and_lets_add_go_on(self):
        for kind, damaged in self.shifted_archives()[1].items():
            with self.subTest(kind):
                self.coffret("repair", "-", "b.cft", "--force", input=damaged, status=0 if "repeated" in kind else 3)
                self.assertEqual(self.coffret("extract", "b.cft", "-O", "doc").output[-5:], b"three")
                self.coffret("add", "b.cft", "-C", "in", ".")

    def test_parity_gives_the_last_version_whole_and_the_original(self):
        archive, damaged_archives = self.shifted_archives("--recovery", 5)
        for kind, damaged in damaged_archives.items():
            with self.subTest(kind):
                Path("a.cft").write_bytes(damaged)
                self.coffret("extract", "a.cft", "-C", kind, status=3, says="coffret repair")
                self.assertTrue(contents(kind) == contents("in"))
                self.assertTrue(self.coffret("repair", "a.cft", "-").output == archive)

    def test_quiet_hides_no_warning_about_an_unfinished_version(self):
        archive, _ = self.three_versions()
        Path("a.cft").write_bytes(archive[:-COMMIT_BYTES])
        make_tree("in", {"doc": b"two!"})

        for command in [["extract", "a.cft", "-O"], ["extract", "a.cft", "-C", "out"], ["test", "a.cft", "--at", 2],
                        ["convert", "a.cft", "b.tar", "--at", 2], ["add", "a.cft", "-C", "in", "."]]:
            self.coffret(*command, "-q", says="after the archive's last commit")
