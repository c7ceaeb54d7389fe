"""What the program shows on a terminal."""
import fcntl
import os
import pty
import re
import select
import struct
import subprocess
import termios
import time
from pathlib import Path

from support import PATIENCE_SECONDS, ArchiverTest, make_tree, noise

COLOURFUL = {"TERM": "xterm", "LANG": "C.UTF-8"}
SECONDS_BEFORE_BAR = 0.5


class Screen:
    def __init__(self, columns):
        self.reader, self.device = pty.openpty()
        fcntl.ioctl(self.device, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))

    def read_to_end(self):
        """Of a program that has been started on it."""
        os.close(self.device)
        shown = b""
        with open(self.reader, "rb", buffering=0) as reader:
            try:
                while select.select([reader], [], [], PATIENCE_SECONDS)[0]:
                    shown += reader.read(65536)
            except OSError:
                pass
        return shown.decode()


def bars_in(shown):
    return [re.sub(r"\x1b\[\d+m", "", bar) for bar in re.findall(r"\r([^\r\n]+)\x1b\[K", shown)]


def lines_left_by(shown):
    return [line.split("\r")[-1].replace("\x1b[K", "") for line in shown.split("\r\n")]


class Terminal(ArchiverTest):
    def shown_by(self, *arguments, status=0, columns=80):
        screen = Screen(columns)
        process = self.start(*arguments, env={"TERM": "dumb"}, stdout=screen.device, stderr=screen.device)
        shown = screen.read_to_end()
        self.finish(process, status)
        return shown

    def long_jobs(self, jobs):
        """Runs each (arguments, columns, environment) at once, held up by a list that is slow to come."""
        started = []
        for arguments, columns, env in jobs:
            screen = Screen(columns)
            process = self.start(*arguments, "-T", "-", env=env, stdin=subprocess.PIPE, stderr=screen.device)
            # More than a pipe holds, so the program is running once this has been written.
            process.stdin.write(b" " * 70000 + b"\nin\n")
            process.stdin.flush()
            started.append((screen, process))

        time.sleep(SECONDS_BEFORE_BAR)
        results = []
        for screen, process in started:
            self.finish(process, None)
            results.append(screen.read_to_end())
        return results

    def test_bar_fits_and_leaves_only_messages_and_the_summary(self):
        make_tree(".", {"in/" + "日本語" * 20: noise(3000), "in/z": b"", "out/in/z": b""})
        self.coffret("create", "a.cft", "in")
        extract = ["extract", "a.cft", "-C"]

        wide, narrow, plain, dumb, quiet, writing, comparing = self.long_jobs([
            ([*extract, "out"], 120, COLOURFUL),
            ([*extract, "narrow"], 20, COLOURFUL),
            ([*extract, "plain"], 80, {"TERM": "xterm", "NO_COLOR": "1"}),
            ([*extract, "dumb"], 80, {"TERM": "dumb"}),
            ([*extract, "quiet", "-q"], 80, COLOURFUL),
            (["create", "b.cft"], 80, COLOURFUL),
            (["diff", "a.cft"], 80, COLOURFUL),
        ])

        self.assertRegex(bars_in(wide)[0], r"^  0%  ░{24} +0 B of 2.9 KiB .*/s .* left  in$")
        self.assertIn("\x1b[32m", wide)
        self.assertRegex("\n".join(lines_left_by(wide)),
                         r"\Acoffret: in/z: it exists.*\ncoffret: a.cft: 2 entries, 2.9 KiB, [\d.]+ s\n\Z")

        self.assertLess(max(map(len, bars_in(narrow))), 20)
        self.assertRegex(bars_in(plain)[0], "%  -{16} ")
        self.assertNotRegex(plain, r"\x1b\[\d+m|[^\0-~]")
        self.assertRegex(dumb, r"\Acoffret: a.cft: 3 entries, 2.9 KiB, [\d.]+ s\r\n\Z")
        self.assertEqual(quiet, "")

        self.assertTrue(bars_in(writing))
        size = os.path.getsize("b.cft")
        self.assertIn(f"3 entries, 2.9 KiB in {size / 1024:.1f} KiB ({size / 3000:.1%}), ", lines_left_by(writing)[0])

        self.assertIn("entr", bars_in(comparing)[0])
        self.assertRegex(lines_left_by(comparing)[0], r"^coffret: a.cft: no differences, [\d.]+ s$")

    def test_training_is_shown_while_it_lasts(self):
        make_tree(".", {"in": b"record"})
        screen = Screen(80)
        process = self.start("create", "a.cft", "in", "--train", env=COLOURFUL, stderr=screen.device)
        shown = screen.read_to_end()

        self.finish(process)
        self.assertEqual(bars_in(shown)[0], "learning a dictionary...")
        self.assertNotIn("learning", "".join(lines_left_by(shown)))

    def test_analysis_shows_its_reading_and_its_trials(self):
        screen = Screen(80)
        process = self.start("analyze", "-", "--sample-size", "1K", env=COLOURFUL, stdin=subprocess.PIPE,
                             stdout=subprocess.DEVNULL, stderr=screen.device)
        process.stdin.write(bytes(70000))
        process.stdin.flush()
        time.sleep(SECONDS_BEFORE_BAR)
        process.stdin.write(bytes(1 << 20))
        self.finish(process)

        shown = screen.read_to_end()
        self.assertRegex(bars_in(shown)[0], r"iB .*/s")
        self.assertIn("trying rle...", bars_in(shown))
        self.assertEqual(lines_left_by(shown), [""])

    def test_analysis_fits_the_width(self):
        Path("in").write_bytes(noise(1000) + bytes(9000))
        for columns, has_codes in [(80, True), (60, True), (44, False), (30, False)]:
            shown = self.shown_by("analyze", "in", "--sample-size", "4K", columns=columns)
            self.assertLessEqual(max(map(len, shown.splitlines())), columns)
            self.assertEqual("Huffman code" in shown, has_codes)

    def test_text_form_of_a_dictionary_is_shown_only_if_it_is_text(self):
        self.assertIn("###*E", self.shown_by("dict", "show", "--text", "french"))
        self.coffret("dict", "import", "-c", "huffman", "-", "escape.dict", input=b"#*a*\x1b")
        self.assertNotIn("\x1b", self.shown_by("dict", "show", "--text", "escape.dict", status=2))

    def test_text_is_shown_even_if_a_block_ends_inside_a_character(self):
        text = "é\t€" * 400
        Path("text").write_text(text)
        self.coffret("create", "a.cft", "text", "--block-size", "1K")
        self.assertEqual(self.shown_by("extract", "a.cft", "-O"), text)

    def test_binary_content_is_not(self):
        files = {"zero": b"SECRET\0", "escape": b"SECRET\x1b[2J", "upper": b"SECRET\xc2\x9b", "bytes": b"SECRET\xff"}
        make_tree(".", files)
        self.coffret("create", "a.cft", *files)

        for name in files:
            shown = self.shown_by("extract", "a.cft", "-O", name, status=2)
            self.assertIn("| cat", shown)
            self.assertNotIn("SECRET", shown)
        self.assertIn("terminal", self.shown_by("repair", "a.cft", "-", status=2))
