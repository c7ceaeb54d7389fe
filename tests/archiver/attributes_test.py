"""Times, modes, owners, extended attributes, ACLs and special files."""
import errno
import grp
import os
import pwd
import stat
import struct

from faults import OTHER_ACCOUNTS, FaultTest
from support import ArchiverTest, also_as_nobody, contents, make_tree, noise, program_for_anyone, snapshot

ACCESS_ACL, DEFAULT_ACL = "system.posix_acl_access", "system.posix_acl_default"
EVERY_KIND = ["in/file", "in/large", "in/directory", "in/fifo", "in/symlink"]
SMALL_BLOCKS = ["--block-size", "1K"]


def make_every_kind():
    """In small blocks, "large" is restored in several steps."""
    make_tree("in", {"file": b"content", "large": noise(3000), "directory/child": b"child"})
    os.mkfifo("in/fifo")
    os.symlink("file", "in/symlink")


def acl_for_user(user_id):
    """user::rwx user:ID:rw- group::--- mask::rw- other::---, as in linux/posix_acl_xattr.h."""
    rows = [(0x01, 7, -1), (0x02, 6, user_id), (0x04, 0, -1), (0x10, 6, -1), (0x20, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *row) for row in rows)


@also_as_nobody
class Times(ArchiverTest):
    def test_every_kind_of_entry_keeps_any_time(self):
        make_every_kind()
        for time_ns in [0, -1, -2_000_000_000_123_456_789, 2**31 * 10**9, 2**33 * 10**9 + 999_999_999]:
            with self.subTest(time_ns):
                for path in EVERY_KIND:
                    os.utime(path, ns=(0, time_ns), follow_symlinks=False)
                if os.stat("in/file").st_mtime_ns != time_ns:
                    self.skipTest("this file system cannot hold that time")
                self.assert_round_trip("in", *SMALL_BLOCKS)

    def test_time_before_1970_is_listed(self):
        make_tree(".", {"file": b""})
        os.utime("file", ns=(0, -1))
        self.coffret("create", "a.cft", "file")

        self.assertIn(b" 1969-12-31 23:59:59 ", self.coffret("list", "-l", "a.cft").output)
        self.assertIn(b'"mtime":-1,"mtime_nsec":999999999', self.coffret("list", "--json", "a.cft").output)


@also_as_nobody
class Modes(ArchiverTest):
    def test_set_id_and_sticky_bits(self):
        make_every_kind()
        for path, mode in zip(EVERY_KIND, [0o6755, 0o7711, 0o3775, 0o666]):
            os.chmod(path, mode)
        self.assert_round_trip("in", *SMALL_BLOCKS)

    def test_read_only_tree_comes_back_and_can_be_overwritten(self):
        make_every_kind()
        os.link("in/file", "in/directory/link")
        os.renames("in", "top/in")
        for path in ["in/file", "in/large", "in/directory", "in"]:
            os.setxattr(f"top/{path}", "user.note", b"kept")
            os.chmod(f"top/{path}", 0o500)

        for read, out in self.each_way("top", *SMALL_BLOCKS):
            for options in [[], ["--overwrite"], ["--skip-existing"]]:
                read("extract", "-C", out, *options)
                self.assert_same_tree("top", out)


@also_as_nobody
class ExtendedAttributes(ArchiverTest):
    def setUp(self):
        super().setUp()
        make_every_kind()

    def test_names_and_values_are_bytes(self):
        for path in EVERY_KIND[:3]:
            os.setxattr(path, "user.empty", b"")
            os.setxattr(path, b"user.\xff\n=", bytes(range(256)))
            os.setxattr(path, "user." + "n" * 250, noise(2000))
        self.assert_round_trip("in", *SMALL_BLOCKS)

    def test_acls_come_back_and_are_not_passed_on(self):
        for path in EVERY_KIND[:4]:
            os.setxattr(path, ACCESS_ACL, acl_for_user(1234))
        os.setxattr("in/directory", DEFAULT_ACL, acl_for_user(4321))
        os.setxattr("in/file", "user.after", b"the ACL, in byte order")
        os.chmod("in/file", 0o440)
        self.assert_round_trip("in", *SMALL_BLOCKS)

    def test_default_acl_of_the_destination_is_not_taken_on(self):
        for read, out in self.each_way("in", *SMALL_BLOCKS):
            out.mkdir()
            os.setxattr(out, DEFAULT_ACL, acl_for_user(1234))
            read("extract", "-C", out)
            self.assert_same_tree("in", out)

    def test_overwrite_takes_away_an_acl_that_the_archive_lacks(self):
        for read, out in self.each_way("in"):
            read("extract", "-C", out)
            os.setxattr(out / "file", ACCESS_ACL, acl_for_user(1234))
            os.setxattr(out / "directory", ACCESS_ACL, acl_for_user(1234))
            os.setxattr(out / "directory", DEFAULT_ACL, acl_for_user(1234))

            read("extract", "-C", out, "--overwrite")
            self.assert_same_tree("in", out)


class Sockets(ArchiverTest):
    def test_socket_is_named_and_left_out(self):
        make_tree("in", {"file": b""})
        os.mknod("in/socket", stat.S_IFSOCK)
        self.coffret("create", "a.cft", "in", status=1, says="in/socket: a socket cannot be stored")
        self.assertEqual(self.listed("a.cft"), ["in", "in/file"])


class AsRoot(FaultTest):
    def setUp(self):
        super().setUp()
        self.need_root()
        make_every_kind()

    def privileged(self, call, *arguments, **options):
        """Root in a container lacks some rights."""
        try:
            call(*arguments, **options)
        except OSError as error:
            if error.errno not in (errno.EPERM, errno.EINVAL):
                raise
            self.skipTest(f"this root may not {call.__name__}")

    def test_owners_come_back_with_their_set_id_bits(self):
        for path, owner in zip(EVERY_KIND, [(1, 2), (54321, 0), (0, 54321), (2**32 - 2, 2**31), (3, 4)]):
            self.privileged(os.lchown, path, *owner)
        os.chmod("in/file", 0o6755)
        os.chmod("in/large", 0o6755)
        self.assert_round_trip("in", *SMALL_BLOCKS)

    def test_capabilities_outlast_the_change_of_owner(self):
        net_raw = struct.pack("<5I", 0x02000001, 1 << 13, 0, 0, 0)
        for path in ["in/file", "in/large"]:
            os.chown(path, 1, 1)
            self.privileged(os.setxattr, path, "security.capability", net_raw)
        self.assert_round_trip("in", *SMALL_BLOCKS)

    def test_trusted_attributes_of_a_symlink_and_a_fifo(self):
        for path in ["in/symlink", "in/fifo"]:
            self.privileged(os.setxattr, path, "trusted.note", b"kept", follow_symlinks=False)
        self.assert_round_trip("in")

    def test_devices(self):
        self.privileged(os.mknod, "in/character", stat.S_IFCHR | 0o620, os.makedev(1, 3))
        self.privileged(os.mknod, "in/block", stat.S_IFBLK | 0o600, os.makedev(4095, 2**20 - 1))
        self.assert_round_trip("in")

    def test_names_decide_the_owner_unless_numbers_are_asked_for(self):
        os.chown("in/file", 1, 2)
        self.coffret("create", "a.cft", "-C", "in", "file")
        names = f" {pwd.getpwuid(1).pw_name}/{grp.getgrgid(2).gr_name} "
        self.assertIn(names.encode(), self.coffret("list", "-l", "a.cft").output)

        for options, owner in [([], (1001, 1002)), (["--numeric-owner"], (1, 2)), (["--no-same-owner"], (0, 0))]:
            self.coffret("extract", "a.cft", "-C", "out", "--overwrite", *options, faults=OTHER_ACCOUNTS)
            self.assertEqual(snapshot("out")["file"].owner, owner)

    def test_set_id_bit_is_not_handed_to_another_owner(self):
        os.chown("in/file", 1, 0)
        os.chmod("in/file", 0o6755)
        for read, out in self.each_way("in"):
            read("extract", "-C", out, "--no-same-owner", says="file: a set-id bit is left off")
            self.assertEqual(snapshot(out)["file"].mode, "-rwxr-sr-x")

    def test_ordinary_user_extracts_what_root_stored(self):
        os.link("in/directory/child", "in/link")
        os.setxattr("in/directory", "user.note", b"kept")
        os.chmod("in/directory", 0)
        os.chmod("in/link", 0)
        os.chmod("in/file", 0o4755)
        self.coffret("create", "a.cft", "-C", "in", ".", *SMALL_BLOCKS)

        nobody = self.extract_as_nobody(says="file: a set-id bit is left off")
        os.chmod("in/file", 0o755)
        self.assert_same_tree({path: node._replace(owner=nobody) for path, node in snapshot("in").items()}, "out")

    def test_ordinary_user_is_told_of_each_device(self):
        self.privileged(os.mknod, "in/device", stat.S_IFCHR, os.makedev(1, 3))
        self.coffret("create", "a.cft", "-C", "in", ".")

        self.extract_as_nobody(status=1, says="device: cannot create: Operation not permitted")
        self.assertEqual(contents("out").keys(), contents("in").keys() - {"device"})

    def extract_as_nobody(self, **expectations):
        """Extracts a.cft into "out", and returns the ids of that user."""
        nobody = pwd.getpwnam("nobody")
        self.program = program_for_anyone()
        self.scratch.chmod(0o777)
        self.coffret("extract", "a.cft", "-C", "out", user=nobody.pw_uid, group=nobody.pw_gid, extra_groups=[],
                     **expectations)
        return nobody.pw_uid, nobody.pw_gid
