"""What a running command keeps of its passphrase and its key, as seen in the memory of the process."""
import os
import pty
import re
import resource
import shutil
import subprocess
from pathlib import Path

import mount_test
from faults import FaultTest
from support import PROGRAM, SANITIZERS, ArchiverTest, also_as_nobody, make_tree, noise

# A short string lies inside its std::string. Of a long one that is freed, the heap overwrites only the start.
SHORT = "Zq7vXk2pWm9"
LONG = "Jx4qTz8wKv3mYp6rHn5sGd2fLb9cQe7uVa1oRi0tNy"


def mappings(process_id):
    """The start, the end and the flags of each."""
    found = re.findall(r"(?ms)^([0-9a-f]+)-([0-9a-f]+) .*?^VmFlags:([^\n]*)",
                       Path(f"/proc/{process_id}/smaps").read_text())
    return [(int(start, 16), int(end, 16), set(flags.split())) for start, end, flags in found]


def writable_memory(process_id):
    with open(f"/proc/{process_id}/mem", "rb", buffering=0) as memory:
        return b"".join(os.pread(memory.fileno(), end - start, start)
                        for start, end, flags in mappings(process_id) if "wr" in flags)


class Inspection:
    def setUp(self):
        if SANITIZERS:
            self.skipTest("a sanitizer's memory is too large to search, and it ignores mlock")
        super().setUp()
        make_tree("in", {"file": noise(20_000)})

    def create(self, passphrase, encoding="utf-8"):
        Path("key-file").write_bytes(f"{passphrase}\n".encode(encoding))
        command = ["create", "a.cft", "in", "--force", "--encrypt", "--passphrase-file", "key-file"]
        self.coffret(*command)
        return command

    def assert_keeps_secrets(self, process_id, passphrase):
        try:
            memory = writable_memory(process_id)
        except PermissionError:
            self.skipTest("this system lets no process read another's memory")

        self.assertTrue(b"a.cft" in memory, "the search does not see the process's own words")
        for encoding in ["utf-8", "utf-16-le", "utf-32-le"]:
            for part in [passphrase[1:9], passphrase[-8:]]:
                self.assertEqual(memory.count(part.encode(encoding)), 0, f"copies of {part} in {encoding}")

        undumped = [flags for _, _, flags in mappings(process_id) if {"dd", "wr"} <= flags]
        self.assertNotEqual(undumped, [])
        self.assertTrue(all("lo" in flags for flags in undumped), undumped)


class LongJobs(Inspection, FaultTest):
    def inspect(self, arguments, call, passphrase):
        self.run_paused(arguments, call, 1, lambda process: self.assert_keeps_secrets(process.pid, passphrase))

    def test_writing_and_reading(self):
        key = ["--passphrase-file", "key-file"]
        for passphrase, encoding in [(SHORT, "utf-8"), (LONG, "utf-16")]:
            with self.subTest(passphrase):
                self.inspect(self.create(passphrase, encoding), "fsync", passphrase)
                self.inspect(["add", "a.cft", "in", *key], "fsync", passphrase)
                self.inspect(["extract", "a.cft", "in/file", "--overwrite", *key], "futimens", passphrase)
                self.inspect(["extract", "a.cft", "-O", *key], "write", passphrase)


class ThroughTheCInterface(Inspection, ArchiverTest):
    HOST = r"""
#include <coffret/coffret.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static coffret_status go_on(void* state, const char* path, coffret_status status, const char* message) {
  return COFFRET_OK;
}

int main(void) {
  static char secret[100];
  const coffret_reader_options reading = {.struct_size = sizeof reading, .passphrase = secret};
  const coffret_writer_options writing = {.struct_size = sizeof writing, .passphrase = secret};
  const coffret_observer observer = {.struct_size = sizeof observer, .on_problem = go_on};
  const coffret_repair_options mending = {.struct_size = sizeof mending, .passphrase = secret, .observer = &observer};
  coffret_reader* reader;
  coffret_writer* writer;
  coffret_repair* repair;

  if (read(0, secret, 99) <= 0 || coffret_reader_open("a.cft", &reading, &reader) ||
      coffret_writer_create("b.cft", &writing, &writer) || coffret_writer_add_tree(writer, "in", NULL) ||
      coffret_repair_open("cut.cft", &mending, &repair) || coffret_repair_write(repair, "mended.cft")) {
    return 1;
  }
  coffret_repair_free(repair);
  explicit_bzero(secret, sizeof secret);
  return raise(SIGSTOP);
}
"""

    def test_only_the_callers_own_copy_is_left_to_wipe(self):
        if not shutil.which("cc"):
            self.skipTest("it takes a C compiler")
        libraries = PROGRAM.parents[1] / "lib"
        subprocess.run(["cc", "-I", Path(__file__).parents[2] / "sdk/include", "-x", "c", "-", "-o", "host",
                        f"-L{libraries}", f"-Wl,-rpath,{libraries}", "-lcoffret"], input=self.HOST.encode(), check=True)

        for passphrase in [SHORT, LONG]:
            self.create(passphrase)
            Path("cut.cft").write_bytes(Path("a.cft").read_bytes()[:-100])
            Path("key-file").write_text(passphrase)

            with open("key-file") as key, subprocess.Popen(["./host", "a.cft"], stdin=key) as host:
                try:
                    self.assertEqual(os.waitid(os.P_PID, host.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT).si_code,
                                     os.CLD_STOPPED)
                    self.assert_keeps_secrets(host.pid, passphrase)
                finally:
                    host.kill()
            os.unlink("mended.cft")


@also_as_nobody
class WithoutLockedMemory(ArchiverTest):
    def test_job_goes_on(self):
        self.need_ordinary_user()
        make_tree(".", {"file": b"content", "key-file": SHORT.encode()})
        for job in [["create", "a.cft", "file", "--encrypt"], ["test", "a.cft"]]:
            self.coffret(*job, "--passphrase-file", "key-file", limits={resource.RLIMIT_MEMLOCK: 0})


class MountInTheBackground(Inspection, mount_test.MountingTest):
    def server_id(self):
        """The process that has this test's archive open."""
        for link in Path("/proc").glob("[0-9]*/exe"):
            try:
                if link.readlink() == mount_test.HELPER and self.scratch / "a.cft" in map(
                        Path.resolve, (link.parent / "fd").iterdir()):
                    return link.parent.name
            except OSError:
                continue
        self.fail("the mount has no process")

    def assert_serves_and_keeps_secrets(self, passphrase):
        self.assertTrue(Path("mnt/in/file").read_bytes() == noise(20_000))
        self.assert_keeps_secrets(self.server_id(), passphrase)

    def test_passphrase_from_a_file(self):
        self.create(SHORT)
        self.mount("a.cft", "--passphrase-file", "key-file")
        self.assert_serves_and_keeps_secrets(SHORT)

    def test_passphrase_from_a_terminal(self):
        self.create(LONG)
        keyboard, terminal = pty.openpty()
        self.addCleanup(os.close, keyboard)
        self.addCleanup(os.close, terminal)

        os.write(keyboard, f"{LONG}\n".encode())
        self.mount("a.cft", stdin=terminal)
        self.assert_serves_and_keeps_secrets(LONG)
