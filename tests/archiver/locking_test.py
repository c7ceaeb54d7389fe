"""Of two writers of one archive, either one is refused or the work of both is kept."""
import errno
import os
import signal
from pathlib import Path

from faults import NFS_LOCKS, FaultTest, fault
from support import PROGRAM, also_as_nobody, make_tree

NO_LOCKS = fault("flock", errno.ENOLCK)
FILE_SYSTEMS = {"local": {}, "NFS": NFS_LOCKS, "without locks": NO_LOCKS}

ADD = ["add", "a.cft", "new"]
REPLACE = ["create", "a.cft", "old", "--force"]


@also_as_nobody
class TwoWriters(FaultTest):
    def setUp(self):
        super().setUp()
        make_tree(".", {"old": b"old", "new": b"new"})
        self.coffret(*REPLACE)

    def assert_keeps_out(self, first, second, faults):
        def refused(_):
            self.coffret(*second, faults=faults, status=5, says="locked by another writer")

        self.run_paused(first, "fsync", 1, refused, faults)
        self.assertEqual(sorted(os.listdir()), ["a.cft", "new", "old"])

    def test_each_kind_of_writer_keeps_out_the_others(self):
        writers = [ADD, REPLACE]
        if (PROGRAM.parents[1] / "libexec/coffret/coffret-convert").exists():
            writers.append(["convert", "a.cft", "a.cft", "--force"])

        for name, faults in FILE_SYSTEMS.items():
            for writer in writers:
                with self.subTest(name, writer=writer):
                    self.assert_keeps_out(writer, ADD, faults)
                    self.assert_keeps_out(ADD, writer, faults)

    def test_read_only_archive_on_nfs_is_locked_too(self):
        def refused(_):
            os.chmod("a.cft", 0o644)
            self.coffret(*ADD, faults=NFS_LOCKS, status=5, says="locked by another writer")

        os.chmod("a.cft", 0o444)
        self.run_paused(REPLACE, "fsync", 1, refused, NFS_LOCKS)

    def test_version_from_a_writer_that_does_not_see_the_lock_is_not_replaced(self):
        self.run_paused(REPLACE, "fsync", 1, lambda _: self.coffret(*ADD), NO_LOCKS, status=5, says="changed it")
        self.assertEqual(self.listed("a.cft"), ["new", "old"])

    def test_add_to_an_archive_that_is_replaced_meanwhile_fails(self):
        self.coffret("create", "b.cft", "old")
        self.run_paused(ADD, "fsync", 1, lambda _: os.rename("b.cft", "a.cft"), status=5, says="replaced or removed")

    def test_lock_file_is_not_stored(self):
        for job in [["create", "a.cft", ".", "--force"], ["add", "a.cft", "."]]:
            self.coffret(*job, faults=NO_LOCKS)
            self.assertEqual(self.listed("a.cft"), ["new", "old"])

    def kill_while_locked(self):
        self.run_paused(REPLACE, "fsync", 1, lambda process: process.kill(), NO_LOCKS, status=-signal.SIGKILL)
        [lock] = Path().glob(".coffret-*.lock")
        return lock

    def test_lock_file_of_a_killed_writer_is_taken_over(self):
        lock = self.kill_while_locked()
        self.coffret(*ADD, faults=NO_LOCKS)
        self.assertFalse(lock.exists())

    def test_lock_file_from_another_host_stands_and_is_named(self):
        lock = self.kill_while_locked()
        lock.write_text(lock.read_text().strip() + "-other\n")
        self.coffret(*ADD, faults=NO_LOCKS, status=5, says=f"remove {self.scratch / lock}")
