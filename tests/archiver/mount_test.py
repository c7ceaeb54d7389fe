"""mount. Each test mounts on a folder of its own, and unmounts it."""
import errno
import os
import random
import shutil
import signal
import stat
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from support import (PATIENCE_SECONDS, PROGRAM, ArchiverTest, contents, copy_installation, make_tree, noise,
                     program_for_anyone, prose)

HELPER = PROGRAM.parents[1] / "libexec/coffret/coffret-mount"
NOBODY = {"user": 65534, "group": 65534, "extra_groups": []}


class MountTest(ArchiverTest):
    def setUp(self):
        if not HELPER.exists():
            self.skipTest("it was built without libfuse3")
        super().setUp()
        os.mkdir("mnt")

    def is_mounted(self):
        return f" {self.scratch}/mnt " in Path("/proc/self/mounts").read_text(errors="replace")


class Refusals(MountTest):
    def test_failure_to_mount_is_reported_by_the_command(self):
        make_tree(".", {"file": b"not an archive, though it is long enough for one"})
        self.coffret("create", "a.cft", "file")

        self.coffret("mount", "a.cft", "nowhere", status=5, says="cannot mount on nowhere: No such file")
        self.coffret("mount", "a.cft", "mtn", status=5, says='did you mean "mnt"?')
        self.coffret("mount", "a.cft", "file", status=5, says="cannot mount on file: Not a directory")
        self.coffret("mount", "file", "mnt", status=3)
        self.coffret("mount", "a.cft", "mnt", "--at", 2, status=2)
        self.assertFalse(self.is_mounted())

    def test_damaged_last_version_is_not_passed_over(self):
        make_tree(".", {"file": b"content"})
        for parity in [[], ["--recovery", 5]]:
            self.coffret("create", "a.cft", "file", "--force", *parity)
            self.coffret("add", "a.cft", "file")
            os.truncate("a.cft", os.path.getsize("a.cft") - 1)

            self.coffret("mount", "a.cft", "mnt", status=3, says="coffret repair")
            self.assertFalse(self.is_mounted())

    def test_missing_helper_program_is_explained(self):
        self.program = copy_installation("usr")
        os.unlink("usr/libexec/coffret/coffret-mount")
        self.coffret("mount", "a.cft", "mnt", status=4, says="was not installed or copied")

        Path("usr/CMakeCache.txt").touch()
        self.coffret("mount", "a.cft", "mnt", status=4, says="not been built yet")

    def test_user_who_may_not_mount_there_is_told(self):
        self.need_root()
        self.coffret("create", "a.cft", "mnt")
        os.chmod(".", 0o755)
        self.program = program_for_anyone()
        self.coffret("mount", "a.cft", "mnt", status=5, says=f"cannot mount on {self.scratch}/mnt: ", **NOBODY)


class MountingTest(MountTest):
    def setUp(self):
        super().setUp()
        if not shutil.which("fusermount3"):
            self.skipTest("fusermount3 is not installed")
        try:
            os.close(os.open("/dev/fuse", os.O_RDWR))
        except OSError as error:
            self.skipTest(f"/dev/fuse cannot be used: {error.strerror}")
        self.addCleanup(self.unmount)

    def unmount(self):
        if self.is_mounted():
            subprocess.run([shutil.which("fusermount3"), "-uz", self.scratch / "mnt"], check=True)

    def skip_if_forbidden(self, messages):
        if "cannot mount on" in messages and ("not permitted" in messages or "Permission denied" in messages):
            self.skipTest(f"this system allows no mount: {messages}")

    def mount(self, archive, *arguments, status=0, **options):
        result = self.coffret("mount", archive, "mnt", *arguments, status=None, **options)
        self.skip_if_forbidden(result.messages)
        self.assertEqual(result.status, status, result.messages)
        return result

    def mount_in_foreground(self, *arguments):
        """So that a sanitizer's finding shows in the status."""
        server = self.start("mount", "a.cft", "mnt", "--foreground", *arguments)
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not self.is_mounted():
            if server.poll() is not None or time.monotonic() > deadline:
                messages = self.finish(server, status=None).messages
                self.skip_if_forbidden(messages)
                self.fail(messages)
            time.sleep(0.005)
        return server

    def stop(self, server):
        self.unmount()
        return self.finish(server).messages


class Mounted(MountingTest):
    def test_mounted_tree_equals_the_original(self):
        make_tree("in", {"empty": b"", "dir/large": prose(400_000), "dir/sub": None, os.fsdecode(b"caf\xe9\n"): b"x"})
        make_tree("in/many", {f"name-{number}": b"%d" % number for number in range(150)})
        os.symlink("dir/large", "in/link")
        os.link("in/dir/large", "in/twin")
        os.mkfifo("in/fifo")
        os.chmod("in/empty", 0o4751)
        os.utime("in/empty", ns=(0, -1_500_000_001))
        if os.geteuid() == 0:
            os.mknod("in/device", stat.S_IFCHR | 0o600, os.makedev(240, 300))
            os.chown("in/fifo", 54321, 54322)

        self.coffret("create", "a.cft", "-C", "in", ".")
        server = self.mount_in_foreground()
        self.assert_same_tree("in", "mnt")
        self.assertEqual([os.lstat(f"mnt/{path}").st_nlink for path in ["", "dir", "twin", "empty"]], [4, 3, 2, 1])
        self.assertEqual(os.lstat("mnt/link").st_size, 9)
        self.assertFalse(os.path.lexists("mnt/dir/missing"))
        self.assertEqual(self.stop(server), "")

    def test_extended_attributes_are_shown(self):
        make_tree("in", {"file": b""})
        try:
            os.setxattr("in/file", "user.long", noise(1000))
            os.setxattr("in/file", "user.empty", b"")
        except OSError:
            self.skipTest("this file system has no user attributes")

        self.coffret("create", "a.cft", "-C", "in", ".")
        self.mount("a.cft")
        self.assert_same_tree("in", "mnt")
        self.assertEqual(self.error_of(os.getxattr, "mnt/file", "user.other"), errno.ENODATA)

    def error_of(self, call, *arguments):
        with self.assertRaises(OSError) as caught:
            call(*arguments)
        return caught.exception.errno

    def test_it_is_read_only_and_implies_directories(self):
        make_tree(".", {"in/deep/file": b"content"})
        self.coffret("create", "a,b\\.cft", "in/deep/file")
        self.assertEqual(self.mount("a,b\\.cft").messages, "")

        self.assertEqual(contents("mnt"), {"in": None, "in/deep": None, "in/deep/file": b"content"})
        self.assertEqual(stat.filemode(os.stat("mnt/in").st_mode), "drwxr-xr-x")
        self.assertEqual(self.error_of(open, "mnt/in/deep/file", "w"), errno.EROFS)
        self.assertEqual(self.error_of(os.mkdir, "mnt/new"), errno.EROFS)

    def test_access_checks_agree_with_what_can_be_done(self):
        make_tree("in", {"text": b"", "script": b"", "closed": b"", "dir": None})
        os.chmod("in/script", 0o750)
        os.chmod("in/closed", 0o400)
        self.coffret("create", "a.cft", "-C", "in", ".")
        self.mount("a.cft")

        allowed = {name: [os.access(f"mnt/{name}", right) for right in [os.R_OK, os.W_OK, os.X_OK]]
                   for name in os.listdir("mnt")}
        self.assertEqual(allowed, {"text": [True, False, False], "closed": [True, False, False],
                                   "script": [True, False, True], "dir": [True, False, True]})

    def test_holes_can_be_sought_and_take_no_blocks(self):
        with open("sparse", "wb") as file:
            file.seek(2**36)
            file.write(noise(65536))
            file.truncate(2**37)
        self.coffret("create", "a.cft", "sparse")
        self.mount("a.cft")

        self.assertEqual(os.stat("mnt/sparse").st_blocks, 128)
        with open("mnt/sparse", "rb") as file:
            self.assertEqual(os.lseek(file.fileno(), 5, os.SEEK_HOLE), 5)
            self.assertEqual(os.lseek(file.fileno(), 5, os.SEEK_DATA), 2**36)
            self.assertEqual(os.lseek(file.fileno(), 2**36, os.SEEK_HOLE), 2**36 + 65536)
            self.assertEqual(self.error_of(os.lseek, file.fileno(), 2**36 + 65536, os.SEEK_DATA), errno.ENXIO)
            self.assertEqual(os.pread(file.fileno(), 20, 2**36 - 10), bytes(10) + noise(65536)[:10])

    def test_threads_read_at_random_through_a_small_cache(self):
        content = noise(3_000_000)
        make_tree(".", {"file": content})
        self.coffret("create", "a.cft", "file", "--block-size", "64K")
        server = self.mount_in_foreground("--cache-size", "400K")

        ranges = [(offset, 150_000) for offset in random.Random(1).choices(range(len(content)), k=60)]
        with open("mnt/file", "rb") as file, ThreadPoolExecutor(4) as pool:
            parts = list(pool.map(lambda part: os.pread(file.fileno(), part[1], part[0]), ranges))
        self.assertTrue(parts == [content[offset:offset + size] for offset, size in ranges])
        self.stop(server)

    def test_damaged_block_fails_only_its_own_file(self):
        files = {name: noise(50_000, seed) for seed, name in enumerate("abcd")}
        make_tree("in", files)
        archive = bytearray(self.coffret("create", "-", "-C", "in", ".", "--no-solid", "-c", "stored").output)
        archive[archive.index(files["c"][:100])] ^= 1
        Path("a.cft").write_bytes(archive)
        server = self.mount_in_foreground()

        for name in "abd":
            self.assertTrue(Path("mnt", name).read_bytes() == files[name])
        for _ in range(2):
            self.assertEqual(self.error_of(Path("mnt/c").read_bytes), errno.EIO)
        self.assertRegex(self.stop(server), r"\Acoffret: a.cft: c: .*block 2.*\n\Z")

    def test_damaged_block_is_restored_from_parity(self):
        make_tree("in", {"a": noise(50_000)})
        archive = bytearray(self.coffret("create", "-", "-C", "in", ".", "--recovery", 5).output)
        archive[20_000] ^= 1
        Path("a.cft").write_bytes(archive)
        server = self.mount_in_foreground()

        self.assertTrue(Path("mnt/a").read_bytes() == noise(50_000))
        self.unmount()
        self.finish(server, status=1, says="coffret repair")

    def test_earlier_version_of_an_encrypted_archive(self):
        make_tree(".", {"file": b"first", "secret": b"open sesame", "wrong": b"open barley"})
        self.coffret("create", "a.cft", "file", "--encrypt", "--passphrase-file", "secret")
        make_tree(".", {"file": b"second"})
        self.coffret("add", "a.cft", "file", "--passphrase-file", "secret")

        self.mount("a.cft", "--passphrase-file", "wrong", status=4)
        self.mount("a.cft", "--passphrase-file", "secret", "--at", 1)
        self.assertEqual(contents("mnt"), {"file": b"first"})

    def test_archive_on_standard_input_outlasts_the_command(self):
        make_tree(".", {"file": b"content"})
        self.coffret("create", "a.cft", "file")

        with open("a.cft", "rb") as archive:
            for source in [{"stdin": archive}, {"input": Path("a.cft").read_bytes()}]:
                self.mount("-", **source)
                self.assertEqual(contents("mnt"), {"file": b"content"})
                self.unmount()

    def test_missing_codec_is_named_and_the_rest_is_mounted(self):
        make_tree(".", {"file": prose(5000)})
        self.coffret("create", "a.cft", "file", "-c", "lzw")
        self.program = copy_installation("installed")
        os.unlink("installed/lib/coffret/plugins/lzw.so")

        self.assertIn('the codec "lzw"', self.mount("a.cft", status=1).messages)
        self.assertEqual(self.error_of(Path("mnt/file").read_bytes), errno.EIO)

    def test_signal_unmounts(self):
        self.coffret("create", "a.cft", "mnt")
        server = self.mount_in_foreground()
        self.assertEqual(os.listdir("mnt"), ["mnt"])

        server.send_signal(signal.SIGTERM)
        self.finish(server)
        self.assertFalse(self.is_mounted())

    def test_other_users_get_in_only_if_allowed_and_as_the_modes_say(self):
        self.need_root()
        make_tree("in", {"public": b"public", "private": b"private"})
        os.chmod("in/private", 0o600)
        os.chmod(".", 0o755)
        self.coffret("create", "a.cft", "-C", "in", ".")

        for options, expected in [([], b""), (["--allow-other"], b"public")]:
            self.mount("a.cft", *options)
            seen = subprocess.run(["cat", "mnt/public", "mnt/private"], capture_output=True, **NOBODY)
            self.assertEqual(seen.stdout, expected)
            self.unmount()
