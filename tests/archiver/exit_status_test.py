"""Each exit status, with a message on standard error that names the cause."""
import os
import pty
from pathlib import Path

from support import ArchiverTest, make_tree, noise

READING_COMMANDS = ["extract", "list", "test", "info"]


class ExitStatus(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree("in", {"file": noise(2000)})
        self.coffret("create", "a.cft", "in")

    def assert_refused(self, status, cases, **options):
        """Each case is a command line and a part of its message. None prints or leaves anything."""
        before = sorted(os.listdir())
        for arguments, cause in cases:
            with self.subTest(arguments):
                result = self.coffret(*arguments, status=status, says=cause, **options)
                self.assertTrue(result.messages.startswith("coffret: "), result.messages)
                self.assertFalse(result.output)
                self.assertEqual(sorted(os.listdir()), before)

    def test_0_is_silent(self):
        self.assertEqual(self.coffret("create", "b.cft", "in"), (0, b"", ""))
        self.assertEqual(self.coffret("extract", "b.cft", "-C", "out"), (0, b"", ""))

    def test_1_names_what_was_skipped(self):
        self.assert_refused(1, [(["extract", "a.cft"], "in/file: it exists"), (["list", "a.cft", "gone"], "gone: ")])

    def test_2_for_wrong_usage(self):
        create = ["create", "b.cft", "in"]
        self.assert_refused(2, [
            ([], "a command is needed"),
            (["pack"], '"pack" is not a command'),
            (["plugin"], "coffret plugin --help"),
            (["list"], "needs ARCHIVE"),
            (["info", "a.cft", "more"], '"more"'),
            (["create", "b.cft"], "needs a PATH"),
            ([*create, "--forc"], "--forc"),
            ([*create, "--level"], "--level"),
            ([*create, "--level", "10"], "from 1 to 9"),
            ([*create, "-j", "two"], '"two"'),
            ([*create, "-c", "rle", "-c", "lzw"], "more than once"),
            ([*create, "-c", "rle+"], "lacks a name"),
            ([*create, "-c", "rle:colour=red"], '"colour"'),
            ([*create, "-c", "rle:width=3"], "width"),
            ([*create, "--null"], "--files-from"),
            (["list", "a.cft", "--json", "--null"], "do not go together"),
            (["extract", "a.cft", "--overwrite", "--skip-existing"], "do not go together"),
        ])

    def test_2_for_an_empty_word_as_from_an_unset_variable(self):
        self.assert_refused(2, [
            (["create", "", "in"], "is empty"),
            (["create", "b.cft", ""], "is empty"),
            (["create", "b.cft", "-C", "", "in"], "--directory is empty"),
            (["extract", "a.cft", "--overwrite", "-C", ""], "--directory is empty"),
            (["extract", "a.cft", ""], "is empty"),
        ])

    def test_2_for_a_wrong_environment(self):
        create = ["create", "b.cft", "in", "--reproducible"]
        self.assert_refused(2, [(create, "COFFRET_CPU")], env={"COFFRET_CPU": "fast"})
        self.assert_refused(2, [(create, "SOURCE_DATE_EPOCH")], env={"SOURCE_DATE_EPOCH": "2020-01-01"})

    def test_2_for_an_archive_on_a_terminal(self):
        keyboard, terminal = pty.openpty()
        with open(keyboard), open(terminal):
            self.assert_refused(2, [(["create", "-", "in"], "terminal")], stdout=terminal)
            self.assert_refused(2, [(["list", "-"], "terminal")], stdin=terminal)

    def test_3_for_what_is_not_an_archive(self):
        Path("empty").touch()
        self.assert_refused(3, [([command, name], f"{name}: not a Coffret archive")
                                for command in READING_COMMANDS for name in ["in/file", "empty"]])
        self.assert_refused(3, [([command, "-"], "standard input: not a Coffret") for command in READING_COMMANDS],
                            input=b"text")

    def test_4_for_a_codec_that_is_not_installed(self):
        self.assert_refused(4, [(["create", "b.cft", "in", "-c", "rle+magic"], '"magic" is not installed')])

    def test_5_for_what_the_system_cannot_do(self):
        self.assert_refused(5, [
            *(([command, "gone.cft"], "gone.cft: cannot open: No such file") for command in READING_COMMANDS),
            (["list", "in"], "Is a directory"),
            (["create", "in", "a.cft", "--force"], "Is a directory"),
            (["create", "gone/b.cft", "in"], "No such file"),
            (["create", "b.cft", "-C", "gone", "in"], "gone: "),
            (["extract", "a.cft", "-C", "in/file"], "Not a directory"),
        ])
