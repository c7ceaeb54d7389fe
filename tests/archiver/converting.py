"""What the tests of `convert` share."""
import io
import json
import os
import struct
import subprocess
import tarfile
import tempfile
import unittest
from pathlib import Path

from support import PROGRAM, ArchiverTest, contents, make_tree, prose, snapshot

HOLE_BYTES = 1 << 20


def run(*command, input=b"", **options):
    """Runs another program, and returns its output."""
    return subprocess.run(command, check=True, capture_output=True, input=input,
                          env={**os.environ, "LC_ALL": "C.UTF-8", "TZ": "UTC"}, **options).stdout


def tar_of(*members, **options):
    """Each member is a name with its content, or with the fields of its header."""
    saved = io.BytesIO()
    with tarfile.open(fileobj=saved, mode="w", **options) as archive:
        for name, what in members:
            header = tarfile.TarInfo(name)
            fields = {"size": len(what)} if isinstance(what, bytes) else what
            for key, value in fields.items():
                setattr(header, key, value)
            archive.addfile(header, io.BytesIO(what) if isinstance(what, bytes) else None)
    return saved.getvalue()


def link_to(name):
    return {"type": tarfile.LNKTYPE, "linkname": name}


def flipped(data, position):
    changed = bytearray(data)
    changed[position] ^= 1
    return bytes(changed)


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


class ImportTest(ConvertTest):
    def imported(self, data, *options, **expected):
        """Converts from a pipe to a.cft, and returns the directory that it is then extracted to."""
        self.coffret("convert", "-", "a.cft", "--force", *options, input=data, **expected)
        return self.extracted("a.cft")

    def assert_refused(self, data, *options, status=3, says=None):
        """From a file and from a pipe, leaving nothing behind."""
        Path("input").write_bytes(data)
        before = sorted(os.listdir())
        self.coffret("convert", "input", "no.cft", *options, status=status, says=says)
        self.coffret("convert", "-", "no.cft", *options, input=data, status=status, says=says)
        self.assertEqual(sorted(os.listdir()), before)

    def assert_converts(self, data, files, *options, **expected):
        """From a file and from a pipe, to the same archive, which holds `files`. Returns where that is extracted."""
        Path("input").write_bytes(data)
        self.coffret("convert", "input", "by-file.cft", "--force", *options, **expected)
        out = self.imported(data, *options, **expected)
        self.assertTrue(Path("by-file.cft").read_bytes() == Path("a.cft").read_bytes())
        self.assertEqual(sorted(contents(out)), sorted(files))
        self.assertTrue(contents(out) == files, "some content differs")
        return out

    def assert_same_as_peer(self, data, *extraction, **expected):
        """`extraction` is another program's command that unpacks ../input. Contents, modes and times must agree."""
        Path("input").write_bytes(data)
        peer = tempfile.mkdtemp(dir=self.scratch)
        run(*extraction, cwd=peer)
        out = self.assert_converts(data, contents(peer), **expected)

        def details(root):
            return {path: (node.mode, node.modified_ns, node.first_name) for path, node in snapshot(root).items()
                    if node.mode.startswith("-")}
        self.assertEqual(details(out), details(peer))

    def assert_damage_never_passes(self, data, files, positions):
        """With a bit flipped at each position in turn, the program ends properly, and any success has `files`."""
        for position in positions:
            with self.subTest(position=position):
                result = self.coffret("convert", "-", "a.cft", "--force", input=flipped(data, position), status=None)
                self.assertIn(result.status, [0, 1, 3, 4], result.messages)
                if result.status == 0:
                    self.assertEqual(self.listed("a.cft"), list(files))
                    self.assertTrue(self.coffret("extract", "a.cft", "-O").output == b"".join(files.values()))

    def entries(self):
        """Those of a.cft, by path."""
        lines = self.coffret("list", "--json", "a.cft").output.splitlines()
        return {entry["path"]: entry for entry in map(json.loads, lines)}
