"""What extract does about things that are in its way."""
import os
import pty
import select
import signal
from pathlib import Path

from faults import FaultTest
from support import PATIENCE_SECONDS, also_as_nobody, contents, make_tree, noise, snapshot

OLD = {"a": b"old", "b": b"old", "c": b"old"}
NEW = {"a": b"new", "b": noise(3000), "c": b"new", "d": b"new"}


class ExistingFilesTest(FaultTest):
    def setUp(self):
        super().setUp()
        make_tree("in", NEW)
        make_tree("out", OLD)
        self.coffret("create", "a.cft", "-C", "in", ".", "--block-size", "1K")


@also_as_nobody
class Policies(ExistingFilesTest):
    def test_by_default_each_is_left_alone_and_named(self):
        result = self.coffret("extract", "a.cft", "-C", "out", status=1, says="--overwrite")
        self.assertEqual([line.split(": ")[1] for line in result.messages.splitlines()], ["a", "b", "c"])
        self.assertEqual(contents("out"), NEW | OLD)

    def test_skip_existing_says_nothing(self):
        self.assertEqual(self.coffret("extract", "a.cft", "-C", "out", "--skip-existing").messages, "")
        self.assertEqual(contents("out"), NEW | OLD)

    def test_overwrite_never_writes_into_the_old_file(self):
        with open("out/a", "rb") as small, open("out/b", "rb") as large:
            self.coffret("extract", "a.cft", "-C", "out", "--overwrite")
            self.assertEqual([small.read(), large.read()], [b"old", b"old"])
        self.assert_same_tree("in", "out")

    def test_old_file_keeps_its_name_until_the_new_one_is_whole(self):
        for turn, name in [(1, "a"), (3, "b")]:
            make_tree("out", OLD)
            self.run_paused(["extract", "a.cft", "-C", "out", "--overwrite", "-j", 1], "pwrite", turn,
                            lambda _: self.assertEqual(Path("out", name).read_bytes(), b"old"))

    def test_file_that_appears_meanwhile_is_not_replaced(self):
        os.remove("out/b")
        self.run_paused(["extract", "a.cft", "-C", "out", "-j", 1, "b"], "pwrite", 2,
                        lambda _: make_tree("out", OLD), status=1, says="b: ")
        self.assertEqual(contents("out"), OLD)

    def test_any_kind_replaces_any_other(self):
        makers = {"file": Path.touch, "directory": Path.mkdir, "fifo": os.mkfifo,
                  "symlink": lambda path: path.symlink_to("nowhere"), "link": lambda path: os.link("in/a", path)}
        for new, make_new in makers.items():
            for old, make_old in makers.items():
                make_new(Path(f"in/{new} for {old}"))
                make_old(Path(f"out/{new} for {old}"))
        self.coffret("create", "--force", "a.cft", "-C", "in", ".")

        before = snapshot("out")
        self.coffret("extract", "a.cft", "-C", "out", "--skip-existing", "* for *")
        self.assert_same_tree(before, "out")

        self.coffret("extract", "a.cft", "-C", "out", "--overwrite")
        self.assert_same_tree("in", "out")

    def test_directory_with_contents_is_not_replaced_by_a_file(self):
        make_tree("out", {"d/precious": b"old"})
        self.coffret("extract", "a.cft", "-C", "out", "--overwrite", status=1, says="d: cannot replace the directory")
        self.assertEqual(contents("out"), NEW | {"d": None, "d/precious": b"old"})

    def test_existing_directory_is_filled_and_keeps_its_mode(self):
        self.coffret("create", "b.cft", "in")
        os.makedirs("top/in", 0o710)
        self.coffret("extract", "b.cft", "-C", "top")

        self.assert_same_tree("in", "top/in")
        self.assertEqual(snapshot("top")["in"].mode, "drwx--x---")

    def test_archive_is_not_replaced_by_its_own_entry(self):
        os.rename("a.cft", "out/a")
        self.coffret("extract", "out/a", "-C", "out", "--overwrite", status=1, says="a: it would replace the archive")
        self.coffret("test", "out/a")


class Prompt(ExistingFilesTest):
    def setUp(self):
        super().setUp()
        self.keyboard, self.terminal = pty.openpty()
        self.addCleanup(os.close, self.keyboard)
        self.addCleanup(os.close, self.terminal)

    def extract_on_terminal(self, *options):
        return self.start("extract", "a.cft", "-C", "out", *options, stdin=self.terminal, stderr=self.terminal)

    def await_question(self, path):
        screen = b""
        while not screen.endswith(b"[N]one: "):
            self.assertTrue(select.select([self.keyboard], [], [], PATIENCE_SECONDS)[0], screen)
            screen += os.read(self.keyboard, 1)
        self.assertIn(f"coffret: {path} exists. Overwrite?".encode(), screen)

    def converse(self, *answers, status):
        process = self.extract_on_terminal()
        for path, answer in answers:
            self.await_question(path)
            os.write(self.keyboard, answer)
        self.finish(process, status)

    def test_each_file_is_asked_about_until_the_answer_is_understood(self):
        self.converse(("a", b"y\n"), ("b", b"what\n"), ("b", b"n\n"), ("c", b"\n"), status=1)
        self.assertEqual(contents("out"), NEW | OLD | {"a": b"new"})

    def test_all(self):
        self.converse(("a", b"A\n"), status=0)
        self.assertEqual(contents("out"), NEW)

    def test_none(self):
        self.converse(("a", b"N\n"), status=1)
        self.assertEqual(contents("out"), NEW | OLD)

    def test_end_of_input_means_none(self):
        self.converse(("a", b"\x04"), status=1)
        self.assertEqual(contents("out"), NEW | OLD)

    def test_option_spares_the_question(self):
        self.finish(self.extract_on_terminal("--skip-existing"))

    def test_interrupt_ends_the_question_in_good_order(self):
        process = self.extract_on_terminal()
        self.await_question("a")
        process.send_signal(signal.SIGINT)

        self.finish(process, -signal.SIGINT)
        self.assertTrue(select.select([self.keyboard], [], [], PATIENCE_SECONDS)[0])
        screen = os.read(self.keyboard, 1000)
        while select.select([self.keyboard], [], [], 0)[0]:
            screen += os.read(self.keyboard, 1000)
        self.assertIn(b"interrupted", screen)
        self.assertEqual(contents("out"), OLD)
