"""The runner of the guide accepts a page that is right, and finds each way in which one can be wrong."""
import os
import tempfile
import unittest

from transcript import mistakes_in


def console(*lines, before=""):
    return before + "```console\n" + "".join(f"{line}\n" for line in lines) + "```\n"


class Transcript(unittest.TestCase):
    def mistakes(self, page, available=()):
        with tempfile.TemporaryDirectory() as folder:
            return mistakes_in(page, folder, {"PATH": os.environ["PATH"]}, available)

    def assert_right(self, *lines, before=""):
        self.assertEqual(self.mistakes(console(*lines, before=before)), [])

    def assert_wrong(self, *lines, before=""):
        self.assertEqual(len(self.mistakes(console(*lines, before=before))), 1)

    def test_wrong_output_is_reported_with_its_line(self):
        self.assertEqual(self.mistakes("# Title\n" + console("$ echo one", "one", "$ echo two", "three")),
                         ["line 5: $ echo two\nthe page shows:\nthree\nbut it printed:\ntwo\n"])

    def test_every_line_counts_on_either_stream(self):
        self.assert_right("$ echo one; echo two >&2", "one", "two")
        self.assert_wrong("$ echo one; echo two >&2", "one")
        self.assert_wrong("$ echo one", "one", "two")

    def test_failure_must_be_shown_with_its_status(self):
        self.assert_right("$ (exit 3)", "$ echo $?", "3")
        self.assert_wrong("$ (exit 3)", "$ echo $?", "1")
        self.assert_wrong("$ (exit 3)")
        self.assert_wrong("$ false | cat")

    def test_blocks_share_one_shell_on_a_terminal(self):
        page = console("$ word=\\", "kept") + console("$ test -t 1 && test -t 2 && echo $word", "kept")
        self.assertEqual(self.mistakes(page), [])

    def test_dots_stand_for_lines_or_for_part_of_one(self):
        self.assert_right("$ seq 4", "1", "...", "4")
        self.assert_wrong("$ seq 4", "1", "...", "3")
        self.assert_right("$ echo from here to there", "from ... there")
        self.assert_wrong("$ echo from here; echo to there", "from ... there")

    def test_only_what_is_said_to_vary_may_differ(self):
        sizes = "<!-- varies: sizes -->\n"
        self.assert_right("$ echo done, 0.25 s", "done, 0.01 s")
        self.assert_wrong("$ echo 4 entries, 1.5 KiB", "4 entries, 900 B")
        self.assert_right("$ echo 4 entries, 1.5 KiB", "4 entries,   900 B", before=sizes)
        self.assert_wrong("$ echo 5 entries, 1.5 KiB", "4 entries, 900 B", before=sizes)
        self.assert_right("$ echo 2031-01-02 03:04:05", "2026-03-02 09:00:00", before="<!-- varies: dates -->\n")
        self.assert_right("$ echo speed 2.5", "speed 300", before="<!-- varies: numbers -->\n")

    def test_listing_becomes_a_file_and_other_blocks_are_not_run(self):
        page = "<!-- file: note -->\n```text\nit's $HOME\n```\n```sh\nrm note\n```\n"
        self.assertEqual(self.mistakes(page + console("$ cat note", "it's $HOME")), [])

    def test_block_runs_only_if_its_need_is_met(self):
        page = console("$ false", before="<!-- needs: mount -->\n")
        self.assertEqual(self.mistakes(page), [])
        self.assertEqual(len(self.mistakes(page, available={"mount"})), 1)

    def test_page_that_cannot_be_run_is_an_error(self):
        mistyped_directive = console("$ true", before="<!-- vary: sizes -->\n")
        for page in [console("no command"), console("$ exit", "$ true"), mistyped_directive]:
            with self.subTest(page), self.assertRaises(ValueError):
                self.mistakes(page)
