"""Where a passphrase comes from, and what each command does with a wrong one or none."""
import os
import pty
import signal
import termios
from pathlib import Path

from support import ArchiverTest, make_tree

PASSPHRASE = "schön geheim"


class Encrypted(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_tree(".", {"in/file": b"content", "key": PASSPHRASE.encode(), "wrong": b"wrong"})

    def create(self):
        self.coffret("create", "a.cft", "in", "--encrypt", "--passphrase-file", "key")


class FromAFile(Encrypted):
    def test_one_line_end_and_the_editors_encoding_are_no_part_of_it(self):
        self.create()
        for text, encoding, status in [("\n", "utf-8", 0), ("\r\n", "utf-8-sig", 0), ("\r\n", "utf-16", 0),
                                       ("\n\n", "utf-8", 4), (" ", "utf-8", 4), ("\r", "utf-8", 4)]:
            result = self.coffret("list", "a.cft", "--passphrase-file", "-", status=status,
                                  input=(PASSPHRASE + text).encode(encoding))
            self.assertEqual("ends with white space" in result.messages, status == 4)

    def test_other_unicode_form_is_another_passphrase_and_is_pointed_out(self):
        self.create()
        self.coffret("list", "a.cft", "--passphrase-file", "-", input="scho\u0308n geheim".encode(), status=4,
                     says="accents as separate marks")

    def test_white_space_that_becomes_part_of_a_new_one_is_pointed_out(self):
        self.coffret("create", "a.cft", "in", "--encrypt", "--passphrase-file", "-", input=b"secret\n\n",
                     says="counts as part of it")

    def test_text_that_is_not_utf8_is_pointed_out_and_a_key_file_is_not(self):
        for saved, note in [(PASSPHRASE.encode("cp1252"), "old code page"), (PASSPHRASE.encode("utf-16-le"), "UTF-16"),
                            (bytes(range(256)), None)]:
            messages = self.coffret("create", "a.cft", "in", "--force", "--encrypt", "--passphrase-file", "-",
                                    input=saved, says=note).messages
            self.assertEqual(messages == "", note is None)
        self.coffret("list", "a.cft", "--passphrase-file", "key", status=4, says="in an old code page")

    def test_missing_path_gets_a_suggestion(self):
        self.create()
        self.coffret("list", "a.cft", "in/fiel", "--passphrase-file", "key", status=1, says='did you mean "in/file"')

    def test_wrong_or_missing_passphrase_gives_status_4_and_changes_nothing(self):
        self.create()
        before = Path("a.cft").read_bytes()
        for command in [["list"], ["info"], ["extract", "-C", "out"], ["add", "in"], ["test"]]:
            self.coffret(command[0], "a.cft", *command[1:], "--passphrase-file", "wrong", status=4, says="is wrong")
            self.coffret(command[0], "a.cft", *command[1:], status=0 if command == ["test"] else 4, says="is encrypted")
        self.assertEqual(Path("a.cft").read_bytes(), before)
        self.assertFalse(Path("out").exists())

    def test_works_through_a_pipe(self):
        archive = self.coffret("create", "-", "in", "--encrypt", "--passphrase-file", "key").output
        self.assertEqual(self.coffret("extract", "-", "-O", "--passphrase-file", "key", input=archive).output,
                         b"content")
        self.coffret("test", "-", input=archive, says="only the stored bytes")

    def test_nothing_is_left_unencrypted_by_mistake(self):
        Path("empty").write_bytes(b"\n")
        self.coffret("create", "a.cft", "in", "--passphrase-file", "key", status=2, says="--encrypt")
        self.coffret("create", "a.cft", "in", "--encrypt", status=2, says="needs a passphrase")
        self.coffret("create", "a.cft", "in", "--encrypt", "--passphrase-file", "empty", status=2, says="is empty")
        self.coffret("create", "a.cft", "in")
        self.coffret("add", "a.cft", "in", "--passphrase-file", "key", status=4, says="not encrypted")


class FromATerminal(Encrypted):
    def answering(self, arguments, answers, **expectations):
        """Types each answer after a prompt. None of them may show, and the echo must come back."""
        keyboard, terminal = pty.openpty()
        self.addCleanup(os.close, keyboard)
        self.addCleanup(os.close, terminal)
        process = self.start(*arguments, stdin=terminal)

        screen = b""
        for count, answer in enumerate(answers, 1):
            while screen.count(b": ") < count:
                screen += os.read(keyboard, 1000)
            os.write(keyboard, answer.encode())

        result = self.finish(process, **expectations)
        self.assertNotIn(b"geheim", screen + os.read(keyboard, 1000))
        self.assertTrue(termios.tcgetattr(terminal)[3] & termios.ECHO)
        return result

    def test_create_asks_twice_and_reading_once(self):
        self.answering(["create", "a.cft", "in", "--encrypt"], [PASSPHRASE + "\n"] * 2)
        self.coffret("test", "a.cft", "--passphrase-file", "key")
        self.answering(["add", "a.cft", "in", "--encrypt"], [PASSPHRASE + "\n"])
        self.assertEqual(self.answering(["extract", "a.cft", "-O"], [PASSPHRASE + "\n"]).output, b"content")

    def test_create_does_not_ask_for_an_archive_that_it_cannot_make(self):
        self.coffret("create", "key", "in", "--encrypt", status=2, says="exists already")
        self.coffret("create", "a.cft", "in", "--encrypt", "-c", "magic", status=4, says="not installed")

    def test_two_answers_that_differ_make_no_archive(self):
        self.answering(["create", "a.cft", "in", "--encrypt"], [PASSPHRASE + "\n", "geheim\n"], status=2, says="differ")
        self.assertFalse(Path("a.cft").exists())

    def test_interrupt_restores_the_terminal(self):
        self.answering(["create", "a.cft", "in", "--encrypt"], ["geheim\x03"], status=-signal.SIGINT)
