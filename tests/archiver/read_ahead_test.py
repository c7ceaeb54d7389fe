"""With several threads, files are read before their turn. That changes no byte, and hides no trouble."""
import errno
import os
import resource
import unittest
from pathlib import Path

from faults import BIG_ATTRIBUTES, FaultTest, fault
from support import SANITIZERS, contents, make_tree, noise

MEBIBYTE = 2**20
LARGE = noise(3 * MEBIBYTE + 123)
CREATE = ["create", "a.cft", "-C", "in", ".", "-c", "stored", "-j", 4]


def append_to(path):
    with open(path, "ab") as file:
        file.write(b"more")


class ReadAhead(FaultTest):
    def stored(self):
        self.coffret("extract", "a.cft", "-C", "out")
        return contents("out")

    def test_threads_change_no_byte(self):
        sizes = [2**power + step for power in range(17, 21) for step in (-1, 0, 1)]
        edges = {f"edge/{size}": LARGE[7:7 + size] for size in sizes}
        small = {f"small/{number % 20}/{number}": LARGE[number:3 * number] for number in range(200)}
        make_tree("in", {"large": LARGE, "shifted": b"shift" + LARGE, "zeros": bytes(2 * MEBIBYTE)} | edges | small)
        os.link("in/large", "in/link")
        with open("in/sparse", "wb") as file:
            for offset in 0, 2**23, 2**24:
                file.seek(offset)
                file.write(LARGE[:MEBIBYTE + 4096])

        for options in [], ["--no-dedup"], ["--no-dedup", "--block-size", "100K"], ["--recovery", 5, "--reproducible"]:
            with self.subTest(options):
                for threads in 1, 5:
                    self.coffret("create", f"{threads}.cft", "--force", "-c", "stored", "in", "-j", threads, *options)
                self.assertTrue(Path("1.cft").read_bytes() == Path("5.cft").read_bytes(), "the archives differ")

    @unittest.skipIf(SANITIZERS, "sanitizers take memory of their own")
    def test_large_attributes_do_not_pile_up(self):
        for kind, content in ("files", b""), ("folders", None):
            with self.subTest(kind):
                make_tree(kind, {str(number): content for number in range(128)})
                process = self.start("create", f"{kind}.cft", kind, "-j", 2, faults=BIG_ATTRIBUTES)
                _, status, usage = os.wait4(process.pid, 0)
                self.assertEqual(status, 0)
                self.assertLess(usage.ru_maxrss // 1024, 100, "the attributes come to 128 MiB")

    def test_descriptors_that_are_in_use_are_not_counted_on(self):
        files = {f"{number}/file": b"content" for number in range(60)}
        make_tree("in", files)
        in_use = [os.open("in", os.O_RDONLY) for _ in range(230)]
        for descriptor in in_use:
            self.addCleanup(os.close, descriptor)

        self.coffret(*CREATE, pass_fds=in_use, limits={resource.RLIMIT_NOFILE: 256})
        self.assertLessEqual(files.items(), self.stored().items())

    def test_problem_before_a_refusal_is_told(self):
        make_tree("in", {"a": b"outer", "sub/a": b"inner"})
        self.coffret("create", "a.cft", "-C", "in/sub", "a", "../a", "gone", "-j", 4, status=2, says="gone: cannot")

    def test_small_file_that_changes_once_is_read_again(self):
        make_tree("in", {"a": b"first"})
        self.run_paused(CREATE, "pread", 1, lambda _: append_to("in/a"))
        self.assertEqual(self.stored(), {"a": b"firstmore"})

    def test_large_file_that_grows_is_named(self):
        make_tree("in", {"a": LARGE})
        self.run_paused(CREATE, "pread", 2, lambda _: append_to("in/a"), status=1, says="a: it changed")
        self.assertTrue(self.stored()["a"].startswith(LARGE))

    def test_large_file_that_shrinks_is_named(self):
        make_tree("in", {"a": LARGE})
        self.run_paused(CREATE, "pread", 1, lambda _: os.truncate("in/a", 2 * MEBIBYTE), status=1,
                        says="a: it changed")
        stored = self.stored()["a"]
        self.assertTrue(len(stored) >= 2 * MEBIBYTE and LARGE.startswith(stored))

    def test_read_that_fails_once_is_repeated(self):
        for content in b"small", LARGE:
            make_tree("in", {"a": content})
            self.coffret(*CREATE, "--force", faults=fault("pread", errno.EIO, 1), says="fault injected")
            self.assertTrue(self.coffret("extract", "a.cft", "-O").output == content)

    def test_read_that_keeps_failing_is_named(self):
        make_tree("in", {"large": LARGE, "small": b"small", "folder": None})
        result = self.coffret(*CREATE, faults=fault("pread", errno.EIO), status=1, says="large: cannot read")
        self.assertIn("small: cannot read", result.messages)
        self.assertEqual(self.stored(), {"folder": None})
