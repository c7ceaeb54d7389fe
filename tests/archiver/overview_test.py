"""list --tree and the bars of info, off a terminal and on one."""
import fcntl
import os
import pty
import re
import struct
import termios
import unicodedata

from support import ArchiverTest, make_tree, noise, prose

UTF8_TERMINAL = {"TERM": "xterm", "LANG": "C.UTF-8"}


def width_of(line):
    return sum(2 if unicodedata.east_asian_width(character) == "W" else 1 for character in line)


class OverviewTest(ArchiverTest):
    def on_terminal(self, columns, *arguments, env):
        """The output is small enough to wait in the terminal."""
        screen, program_side = pty.openpty()
        self.addCleanup(os.close, screen)
        fcntl.ioctl(screen, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        self.coffret(*arguments, stdout=program_side, env=env)
        os.close(program_side)

        shown = b""
        try:
            while part := os.read(screen, 4096):
                shown += part
        except OSError:
            pass  # Linux ends a closed terminal with EIO.
        return shown.decode().splitlines()


class Tree(OverviewTest):
    def setUp(self):
        super().setUp()
        make_tree("in", {"dir/a": bytes(1024), "dir/sub/b": bytes(2048), "hollow": None, "z\n": b"12345"})
        os.link("in/dir/a", "in/twin")
        os.symlink("dir/a", "in/link")

    def test_directories_sum_up_and_a_hard_link_counts_once(self):
        for read, _ in self.each_way("in"):
            self.assertEqual(read("list", "--tree", env=UTF8_TERMINAL).output.decode().splitlines(), [
                "   3.0 KiB  dir/",
                "   1.0 KiB  |-- a",
                "   2.0 KiB  `-- sub/",
                "   2.0 KiB      `-- b",
                "       0 B  hollow/",
                "            link -> dir/a",
                "            twin link to dir/a",
                "       5 B  z\\n",
                "   3.0 KiB  in 3 directories and 5 files",
            ])

    def test_selection_keeps_the_way_to_it(self):
        self.coffret("create", "a.cft", "in")
        self.assertEqual(self.coffret("list", "--tree", "a.cft", "*/b", "in/twin").output.decode().splitlines(), [
            "   2.0 KiB  in/",
            "   2.0 KiB  |-- dir/",
            "   2.0 KiB  |   `-- sub/",
            "   2.0 KiB  |       `-- b",
            "            `-- twin link to in/dir/a",
            "   2.0 KiB  in 3 directories and 2 files",
        ])

    def test_terminal_gets_lines_and_colour_within_its_width(self):
        make_tree("in", {"1/2/3/4/5/6/" + "写真" * 20 + ".jpg": b""})
        self.coffret("create", "a.cft", "in")
        self.assertIn("\x1b[34min/\x1b[0m", self.on_terminal(80, "list", "--tree", "a.cft", env=UTF8_TERMINAL)[0])

        lines = self.on_terminal(36, "list", "--tree", "a.cft", env=UTF8_TERMINAL | {"NO_COLOR": "1"})
        self.assertLessEqual(max(map(width_of, lines)), 36)
        self.assertIn("       0 B  ...     └── 写真写….jpg", lines)


class Bars(OverviewTest):
    def bars(self, *arguments):
        """For each label, the length of its bar and its percentage."""
        text = self.coffret("info", "a.cft", *arguments).output.decode("ascii")
        rows = re.findall(r"^  ([a-z]+(?: [a-z]+)?) +(#*) +[\d.]+ \w+ +([\d.]+)%$", text, re.MULTILINE)
        return {label: (len(bar), float(share)) for label, bar, share in rows}

    def test_parts_add_up_and_deduplication_has_its_own_chart(self):
        make_tree("in", dict.fromkeys("abcd", noise(400_000)))
        self.coffret("create", "a.cft", "in", "--recovery", 25)
        bars = self.bars()

        self.assertEqual([bars.pop("unique"), bars.pop("saved")], [(10, 25.0), (30, 75.0)])
        self.assertEqual(list(bars), ["stored", "catalog", "parity", "the rest"])
        self.assertAlmostEqual(sum(share for _, share in bars.values()), 100, delta=0.2)
        self.assertAlmostEqual(bars["stored"][1], 100 * 400_000 / os.path.getsize("a.cft"), delta=0.2)

    def test_earlier_version_sets_the_later_ones_apart(self):
        make_tree("in", {"a": noise(100_000)})
        self.coffret("create", "a.cft", "in")
        make_tree("in", {"b": noise(300_000, seed=1)})
        self.coffret("add", "a.cft", "in")
        self.assertEqual([self.bars("--at", 1)[label][0] for label in ["stored", "later versions"]], [10, 30])

    def test_info_fits_any_terminal(self):
        make_tree("in", dict.fromkeys("ab", prose(100_000)))
        self.coffret("create", "a.cft", "in", "-c", "rle+lzw+huffman")

        for columns in [32, 50, 200]:
            lines = self.on_terminal(columns, "info", "a.cft", env=UTF8_TERMINAL | {"NO_COLOR": "1"})
            self.assertLessEqual(max(map(len, lines)), columns)
            self.assertIn("█", "".join(lines))
            self.assertNotIn("\x1b", "".join(lines))
