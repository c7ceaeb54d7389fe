"""No failure of the system gives a hang, a false success, or half a file under its real name."""
import errno
import os
import resource
import select
import shutil
import signal
import time
import unittest
from pathlib import Path

from faults import NO_UNNAMED_FILES, FaultTest, fault
from support import SANITIZERS, also_as_nobody, contents, make_tree, noise

TREE = {"dir": None, "dir/large": noise(2500), "link": noise(2500), "small": b"small", "sparse": bytes(9000)}
OLD_FILES = {"dir": None, "dir/large": b"old", "link": b"old", "small": b"old", "sparse": b"old"}
OLD_ARCHIVE = {"a.cft": b"old"}

CREATE = ["create", "out/a.cft", "-C", "in", ".", "--block-size", "1K"]
EXTRACT = ["extract", "good.cft", "-C", "out"]


class SmallJob(FaultTest):
    def setUp(self):
        super().setUp()
        make_tree("in", {"dir/large": TREE["dir/large"], "small": b"small", "sparse": b""})
        os.link("in/dir/large", "in/link")
        os.truncate("in/sparse", 9000)

        self.reset_output({})
        self.coffret(*CREATE)
        os.rename("out/a.cft", "good.cft")
        self.archive = Path("good.cft").read_bytes()

    def reset_output(self, files):
        shutil.rmtree("out", ignore_errors=True)
        make_tree("out", {".": None, **files})

    def create(self, old, **options):
        """Success gives the whole archive. Status 1 gives a valid one, and failure the old one or the whole new one."""
        self.reset_output(old)
        result = self.coffret(*CREATE, *["--force"] * bool(old), status=None, **options)
        left = contents("out")

        if result.status == 1:
            self.assertEqual(list(left), ["a.cft"])
            self.coffret("test", "out/a.cft")
        elif result.status == 5:
            self.assertTrue(left in (old, {"a.cft": self.archive}), (options, result.messages, list(left)))
        else:
            self.assertEqual(result.status, 0, (options, result.messages))
            self.assertTrue(left == {"a.cft": self.archive}, (options, result.messages))
        return result

    def extract(self, old, arguments=EXTRACT, **options):
        """Success gives the whole tree. After anything else, each file is the old one or the whole new one."""
        self.reset_output(old)
        result = self.coffret(*arguments, *["--overwrite"] * bool(old), status=None, **options)
        left = contents("out")

        self.assertIn(result.status, (0, 1, 5), (options, result.messages))
        self.assertLessEqual(old.keys(), left.keys(), options)
        for path, content in left.items():
            self.assertTrue((path, content) in TREE.items() | old.items(), (options, result.messages, path))
        if result.status == 0:
            self.assert_same_tree("in", "out")
        return result

    def assert_system_failed(self, result):
        if "fault injected" in result.messages:
            self.assertEqual(result.status, 5, result.messages)
        return result


class InjectedFailures(SmallJob):
    def test_create_with_an_input_that_fails(self):
        self.at_every_turn(["pread", "readdir", "openat", "fstatat"], errno.EIO,
                           lambda faults: self.create({}, faults=faults))

    def test_create_with_an_output_that_fails(self):
        def attempt(old, faults):
            return self.assert_system_failed(self.create(old, faults=faults))

        calls = ["write", "renameat2"]
        self.at_every_turn([*calls, "linkat"], errno.ENOSPC, lambda faults: attempt({}, faults))
        self.at_every_turn(calls, errno.EIO, lambda faults: attempt(OLD_ARCHIVE, faults | NO_UNNAMED_FILES))

    def test_create_with_a_close_that_fails(self):
        self.at_every_turn(["close"], errno.EIO, lambda faults: self.create(OLD_ARCHIVE, faults=faults))

    def test_archive_is_synced_before_it_gets_its_name(self):
        for old in [{}, OLD_ARCHIVE]:
            self.assert_system_failed(self.create(old, faults=fault("fsync", errno.EIO, 1), says="cannot sync"))
            self.assertEqual(contents("out"), old)

    def test_directory_that_cannot_be_synced_is_named_and_the_archive_stands(self):
        result = self.create(OLD_ARCHIVE, faults=fault("fsync", errno.EIO, 2), says="its directory cannot be synced")
        self.assertEqual(result.status, 0)

    def test_extract_with_an_archive_that_fails(self):
        self.at_every_turn(["pread"], errno.ESTALE, lambda faults: self.extract({}, faults=faults))

    def test_extract_with_a_pipe_that_fails(self):
        self.at_every_turn(["read"], errno.EIO, lambda faults: self.assert_system_failed(
            self.extract({}, ["extract", "-", "-C", "out"], input=self.archive, faults=faults)))

    def test_extract_onto_a_full_disk(self):
        self.at_every_turn(["pwrite", "ftruncate", "mkdirat", "linkat", "renameat2"], errno.ENOSPC,
                           lambda faults: self.assert_system_failed(self.extract({}, faults=faults)))

    def test_overwrite_on_a_disk_that_fails(self):
        self.at_every_turn(["pwrite", "ftruncate", "linkat", "renameat2", "openat", "fstatat", "close"],
                           errno.EIO, lambda faults: self.extract(OLD_FILES, faults=faults | NO_UNNAMED_FILES))

    def test_read_error_that_is_no_bad_sector_is_no_verdict_on_the_archive(self):
        for command in ["test", "list", "info"]:
            self.at_every_turn(["pread"], errno.ESTALE, lambda faults: self.assert_system_failed(
                self.coffret(command, "good.cft", status=None, faults=faults)))

    def test_spool_that_fails(self):
        def attempt(arguments, faults):
            self.reset_output({})
            result = self.coffret("extract", "-", "-C", "out", *arguments, input=self.archive, status=None,
                                  faults=faults)
            self.assertLessEqual(contents("out").items(), TREE.items())

            # What was to be kept for a link that is not selected is not missed.
            if result.status == 0 and arguments == ["link"]:
                self.assertEqual(contents("out"), {"link": TREE["link"]})
                return result
            return self.assert_system_failed(result)

        self.at_every_turn(["pwrite"], errno.EIO, lambda faults: attempt(["link"], faults))
        self.at_every_turn(["write"], errno.ENOSPC, lambda faults: attempt(["--salvage"], faults))

    def test_filters_and_standard_output_that_fail(self):
        text = TREE["dir/large"]
        coded = self.coffret("encode", input=text).output

        for arguments, data in [(["encode"], text), (["decode"], coded), (["encode", "-c", "lzw:format=gif"], text),
                                (["extract", "-", "-O", "small"], self.archive)]:
            self.at_every_turn(["read", "write"], errno.EIO, lambda faults: self.assert_system_failed(
                self.coffret(*arguments, input=data, status=None, faults=faults)))

    def test_interrupted_call_is_repeated(self):
        for call in ["pread", "write", "openat"]:
            self.assertEqual(self.create({}, faults=fault(call, errno.EINTR, 2)).status, 0)
        self.assertEqual(self.extract({}, faults=fault("pwrite", errno.EINTR, 2)).status, 0)


@also_as_nobody
class Limits(SmallJob):
    def test_full_device_as_the_output(self):
        self.coffret("create", "/dev/full", "in", status=5, says="No space left")
        with open("/dev/full", "wb") as full:
            for arguments in [["create", "-", "in"], ["extract", "good.cft", "-O"], ["list", "good.cft"],
                              ["info", "good.cft"], ["--help"]]:
                self.coffret(*arguments, stdout=full, status=5, says="No space left")

    def test_limit_on_file_size(self):
        # Without a folder for it, ThreadSanitizer does without a large file of its own.
        options = {"limits": {resource.RLIMIT_FSIZE: 2000}, "env": {"TMPDIR": "gone"}, "says": "File too large"}
        self.assertEqual(self.create(OLD_ARCHIVE, **options).status, 5)
        self.assertEqual(self.extract(OLD_FILES, **options).status, 5)

    @unittest.skipIf(SANITIZERS, "sanitizers need descriptors of their own")
    def test_every_low_limit_on_descriptors(self):
        for job in [self.create, self.extract]:
            for limit in range(4, 17):
                result = job({}, limits={resource.RLIMIT_NOFILE: limit})
                self.assertTrue(result.status == 0 or "Too many open files" in result.messages, result.messages)
            self.assertEqual(result.status, 0)

    @unittest.skipIf(SANITIZERS, "sanitizers reserve terabytes of addresses")
    def test_low_limits_on_memory(self):
        for job in [self.create, self.extract]:
            for mebibytes in [*range(12, 25), 32, 48, 64, 128, 256]:
                result = job({}, limits={resource.RLIMIT_AS: mebibytes * 2**20})
            self.assertEqual(result.status, 0, result.messages)


class ClosedOutputs(SmallJob):
    def setUp(self):
        super().setUp()
        reader, self.closed_pipe = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, self.closed_pipe)

    def test_archive_that_nobody_reads_is_a_failure(self):
        self.coffret("create", "-", "in", stdout=self.closed_pipe, status=5, says="Broken pipe")
        self.coffret("repair", "good.cft", "-", stdout=self.closed_pipe, status=5, says="Broken pipe")

    def test_paths_that_nobody_reads_leave_nothing_half_written(self):
        # More names than the program buffers.
        make_tree("many", {f"{number:250}": b"content" for number in range(300)})
        before = Path("good.cft").read_bytes()
        self.coffret("add", "good.cft", "many", "-v", stdout=self.closed_pipe, status=5, says="Broken pipe")
        self.assertTrue(Path("good.cft").read_bytes() == before)

        self.coffret("create", "many.cft", "many")
        self.coffret("extract", "many.cft", "-C", "some", "-v", stdout=self.closed_pipe, status=5, says="Broken pipe")
        self.assertLessEqual(set(contents("some/many").values()), {b"content"})

    def test_listing_and_content_end_quietly_as_for_head(self):
        for arguments in [["list", "good.cft"], ["extract", "good.cft", "-O"]]:
            self.assertEqual(self.coffret(*arguments, stdout=self.closed_pipe, status=-signal.SIGPIPE).messages, "")

    def test_extraction_outlives_the_reader_of_its_messages(self):
        self.reset_output({"small": b"old"})
        self.coffret(*EXTRACT, stderr=self.closed_pipe, status=1)
        self.assertEqual(contents("out"), TREE | {"small": b"old"})

    def test_other_commands_outlive_the_reader_of_their_messages(self):
        self.coffret("test", "good.cft", stderr=self.closed_pipe)
        self.assertEqual(self.coffret("list", "good.cft", "small", "gone", stderr=self.closed_pipe, status=1).output,
                         b"small\n")
        self.coffret("encode", "--explain", "-c", "rle", input=b"aaaa", stderr=self.closed_pipe)

    def test_messages_do_not_land_in_the_archive(self):
        self.coffret(*CREATE, "gone", preexec_fn=lambda: os.closerange(0, 3), status=1)
        self.assertTrue(contents("out") == {"a.cft": self.archive})

    def test_closed_standard_output_is_a_failure(self):
        self.coffret("create", "-", "in", preexec_fn=lambda: os.close(1), status=5, says="cannot write")


class Signals(SmallJob):
    def signal_at(self, arguments, call, turn, number, faults=None):
        self.run_paused(arguments, call, turn, lambda process: process.send_signal(number), faults, status=-number)

    def test_interrupted_create_leaves_the_old_archive_and_nothing_else(self):
        for number in [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]:
            self.reset_output(OLD_ARCHIVE)
            self.signal_at([*CREATE, "--force"], "pread", 2, number, NO_UNNAMED_FILES)
            self.assertEqual(contents("out"), OLD_ARCHIVE)

    def test_killed_create_leaves_nothing(self):
        for call in ["pread", "write", "fsync", "linkat"]:
            self.signal_at(CREATE, call, 1, signal.SIGKILL)
            self.assertEqual(contents("out"), {})

    def test_interrupted_extract_leaves_only_whole_files(self):
        for turn in [1, 2, 4]:
            self.reset_output({})
            self.signal_at(EXTRACT, "pwrite", turn, signal.SIGINT, NO_UNNAMED_FILES)
            self.assertLessEqual(contents("out").items(), TREE.items())

    def test_killed_overwrite_leaves_the_old_file(self):
        self.reset_output(OLD_FILES)
        self.signal_at([*EXTRACT, "--overwrite", "-j", 1], "pwrite", 2, signal.SIGKILL)
        self.assertEqual(contents("out"), OLD_FILES)

    @unittest.skipIf("thread" in SANITIZERS, "ThreadSanitizer holds a signal back while a read waits")
    def test_interrupt_ends_a_wait_for_a_pipe(self):
        reader, writer = os.pipe()
        with open(reader, "rb") as pipe, open(writer, "wb", buffering=0) as feed:
            # The program takes all that there is, and then waits for the last byte.
            feed.write(self.archive[:-1])
            process = self.start("extract", "-", "-C", "out", stdin=pipe)
            while select.select([pipe], [], [], 0)[0] and process.poll() is None:
                time.sleep(0.01)

            process.send_signal(signal.SIGINT)
            self.finish(process, -signal.SIGINT)
        self.assertLessEqual(contents("out").items(), TREE.items())
