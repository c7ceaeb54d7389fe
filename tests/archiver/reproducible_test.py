"""Two checkouts of one tree give the same archive."""
import os
from pathlib import Path

from support import ArchiverTest, also_as_nobody, make_tree, noise, snapshot

EPOCH = {"SOURCE_DATE_EPOCH": "1500000000"}
FILES = {"b/two": b"2", "a/one": b"1", "zeros": bytes(200_000) + b"end"}


@also_as_nobody
class Reproducible(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree("first", FILES)
        make_tree("second", dict(reversed(FILES.items())))

    def assert_same_archive(self, env):
        first, second = (self.coffret("create", "-", "--reproducible", "-C", root, ".", env=env).output
                         for root in ["first", "second"])
        self.assertTrue(first == second)

    def test_later_times_make_no_difference(self):
        os.utime("second/a/one", ns=(0, 1_500_000_000_000_000_001))
        self.assert_same_archive(EPOCH)
        self.assert_same_archive({})

    def test_owners_make_no_difference(self):
        self.need_root()
        os.chown("second/a", 1, 2)
        self.assert_same_archive(EPOCH)

    def test_holes_make_no_difference(self):
        with open("second/zeros", "wb") as file:
            os.pwrite(file.fileno(), b"end", 200_000)
        self.assert_same_archive(EPOCH)

    def test_names_outside_the_tree_make_no_difference(self):
        for root in ["first", "second"]:
            os.link(f"{root}/b/two", f"{root}/twin")
        os.link("second/a/one", "cache")
        os.link("second/twin", "another cache")
        self.assert_same_archive(EPOCH)

    def test_earlier_times_are_kept(self):
        os.utime("first/a/one", ns=(0, 1_499_999_999_999_999_999))
        self.coffret("create", "a.cft", "--reproducible", "-C", "first", ".", env=EPOCH)
        self.coffret("extract", "a.cft", "-C", "out")

        self.assert_same_tree({path: node._replace(modified_ns=min(node.modified_ns, 1_500_000_000 * 10**9))
                               for path, node in snapshot("first").items()}, "out")

    def test_pipe_gets_the_bytes_of_a_file(self):
        # The repeat lies further back than a pipe's writer keeps in memory.
        make_tree("first", {"c": noise(300_000), "d": noise(61 << 20, seed=1), "e": noise(300_000)})
        create = ["--reproducible", "--codec", "stored", "-C", "first", "."]
        self.coffret("create", "a.cft", *create)
        piped = self.coffret("create", "-", *create).output

        self.assertTrue(piped == Path("a.cft").read_bytes())
        self.assertLess(len(piped), (61 << 20) + 500_000)
        self.coffret("test", "-", input=piped)

    def test_variable_alone_changes_nothing(self):
        self.assertTrue(self.coffret("create", "-", "first", env=EPOCH).output ==
                        self.coffret("create", "-", "first").output)
