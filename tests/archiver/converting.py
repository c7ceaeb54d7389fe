"""What the tests of `convert` share."""
import json
import os
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

from support import PROGRAM, ArchiverTest, make_tree, prose

HOLE_BYTES = 1 << 20


def run(*command, **options):
    """Runs another program, and returns its output."""
    return subprocess.run(command, check=True, capture_output=True, stdin=subprocess.DEVNULL,
                          env={**os.environ, "LC_ALL": "C.UTF-8"}, **options).stdout


def make_rich_tree(root):
    """Every kind of entry and attribute that this user can make."""
    make_tree(root, {"dir/file": prose(3000), "empty": b"", "caf\u00e9": b"composed", "cafe\u0301": b"decomposed",
                     "latin\udce9": b"not UTF-8", "long/" + "n" * 200: b"long", "hole": b"", "sparse": b""})
    os.truncate(f"{root}/hole", HOLE_BYTES)
    with open(f"{root}/sparse", "r+b") as sparse:
        sparse.truncate(2 * HOLE_BYTES + 1)
        sparse.seek(HOLE_BYTES)
        sparse.write(b"middle")

    os.link(f"{root}/dir/file", f"{root}/link")
    os.symlink("cafe\u0301", f"{root}/symlink")
    os.mkfifo(f"{root}/fifo")
    os.chmod(f"{root}/empty", 0o4711)
    os.utime(f"{root}/empty", ns=(0, 2**33 * 10**9 + 1))
    if os.geteuid() == 0:
        os.chown(f"{root}/dir/file", 3_000_000, 54321)

    # user::rwx user:65534:r-- user:70000:rw- group::--x mask::rw- other::---, as in linux/posix_acl_xattr.h.
    rows = [(0x01, 7, -1), (0x02, 4, 65534), (0x02, 6, 70000), (0x04, 1, -1), (0x10, 6, -1), (0x20, 0, -1)]
    acl = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *row) for row in rows)
    try:
        os.setxattr(f"{root}/dir/file", "user.binary", b"\0\xff\n")
        os.setxattr(f"{root}/dir/file", "system.posix_acl_access", acl)
        os.setxattr(f"{root}/dir", "system.posix_acl_default", acl)
    except OSError as error:
        raise unittest.SkipTest(f"this file system has no attributes or no ACLs: {error}")


@unittest.skipUnless((PROGRAM.parents[1] / "libexec/coffret/coffret-convert").exists(), "convert is not built")
class ConvertTest(ArchiverTest):
    def extracted(self, archive, *options):
        out = Path(tempfile.mkdtemp(dir=self.scratch))
        self.coffret("extract", archive, "-C", out, *options)
        return out

    def info(self, archive, *options):
        return json.loads(self.coffret("info", "--json", archive, *options).output)

    def assert_sparse(self, root):
        for name in ["hole", "sparse"]:
            self.assertLess(os.stat(Path(root, name)).st_blocks * 512, HOLE_BYTES // 2)
