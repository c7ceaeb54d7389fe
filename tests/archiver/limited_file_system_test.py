"""A call that a file system does not offer costs only what it was for."""
import errno
import os
from pathlib import Path

from faults import FaultTest, fault
from support import PROGRAM, contents, make_tree, noise

NOT_OFFERED = [errno.EINVAL, errno.ENOSYS, errno.EOPNOTSUPP]
TREE = {"dir": None, "dir/large": noise(3000), "small": b"small"}


class LimitedFileSystem(FaultTest):
    def setUp(self):
        super().setUp()
        make_tree("in", TREE)

    def test_archives_are_written_without_any_of_the_optional_calls(self):
        calls = ["fsync", "flock", "linkat", "renameat2", "fchmod", "fchown", "fallocate", "ftruncate"]
        jobs = [["create", "out/a.cft", "-C", "in", "."], ["create", "out/a.cft", "--force", "-C", "in", "."],
                ["add", "out/a.cft", "-C", "in", "."], ["repair", "out/a.cft", "out/b.cft"]]
        if (PROGRAM.parents[1] / "libexec/coffret/coffret-convert").exists():
            jobs.append(["convert", "out/a.cft", "out/a.cft", "--force"])

        for error in [*NOT_OFFERED, errno.EPERM]:
            with self.subTest(errno.errorcode[error]):
                faults = {name: value for call in calls for name, value in fault(call, error).items()}
                os.mkdir("out")
                for job in jobs:
                    self.coffret(*job, faults=faults)
                self.assertEqual(sorted(os.listdir("out")), ["a.cft", "b.cft"])

                self.coffret("extract", "out/a.cft", "--at", 2, "-C", "out/tree")
                self.assert_same_tree("in", "out/tree")
                os.rename("out", str(error))

    def test_mode_that_a_replaced_archive_loses_is_named(self):
        self.coffret("create", "a.cft", "in")
        self.coffret("create", "a.cft", "in", "--force", faults=fault("fchmod", errno.ENOSYS), says="the mode 0644")

    def test_input_without_extended_attributes_is_stored(self):
        for error in NOT_OFFERED:
            self.coffret("create", "-", "in", faults=fault("flistxattr", error))

    def test_kind_of_file_that_cannot_be_made_is_named_and_the_rest_is_extracted(self):
        os.symlink("small", "in/link")
        os.mkfifo("in/pipe")
        os.link("in/small", "in/twin")
        self.coffret("create", "a.cft", "-C", "in", ".")

        for error in [*NOT_OFFERED, errno.EPERM]:
            faults = fault("symlinkat", error) | fault("mknodat", error) | fault("linkat", error)
            messages = self.coffret("extract", "a.cft", "-C", error, faults=faults, status=1).messages
            self.assertEqual(sorted(line.split(": ")[1] for line in messages.splitlines()), ["link", "pipe", "twin"])
            self.assertEqual(contents(str(error)), TREE)

    def test_attributes_that_cannot_be_set_are_named_and_the_content_is_extracted(self):
        self.coffret("create", "a.cft", "-C", "in", ".")
        for error in [*NOT_OFFERED, errno.EPERM]:
            faults = fault("futimens", error) | fault("fchmod", error) | fault("fchown", error)
            self.coffret("extract", "a.cft", "-C", error, faults=faults, status=1, says="small: cannot set the time")
            self.assertEqual(contents(str(error)), TREE)

    def test_extraction_is_exact_without_calls_that_only_help(self):
        os.truncate("in/small", 300_000)
        self.coffret("create", "a.cft", "-C", "in", ".", "--block-size", "1K")

        for error in [*NOT_OFFERED, errno.EPERM]:
            faults = fault("ftruncate", error) | fault("fremovexattr", error) | fault("renameat2", error)
            for options in [[], ["--overwrite"]]:
                self.coffret("extract", "-", "-C", error, *options, input=Path("a.cft").read_bytes(),
                             faults=faults | fault("fallocate", error))
                self.assert_same_tree("in", str(error))
