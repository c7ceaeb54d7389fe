"""What the archiver's tests share: running the program, and making and comparing trees.

To run one file by hand, from this folder: python3 -B -m unittest -v create_test
"""
import atexit
import collections
import functools
import os
import pwd
import random
import resource
import shutil
import stat
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAM = Path(os.environ.get("COFFRET_TEST_PROGRAM", Path(__file__).parents[2] / "build/bin/coffret")).resolve()
SANITIZERS = os.environ.get("COFFRET_TEST_SANITIZERS", "")
CODECS = ["stored", "rle", "huffman", "lzw", "zstd"]

# Only a hang takes this long.
PATIENCE_SECONDS = 60

# A sanitizer's finding must not pass for one of the program's own exit statuses.
BASE_ENVIRONMENT = {
    "TZ": "UTC",
    "ASAN_OPTIONS": "exitcode=99",
    "UBSAN_OPTIONS": "exitcode=99:print_stacktrace=1",
    "TSAN_OPTIONS": "exitcode=99:atexit_sleep_ms=0",
}

Result = collections.namedtuple("Result", "status output messages")
Node = collections.namedtuple("Node", "mode modified_ns owner content first_name attributes")


def noise(size, seed=0):
    return random.Random(seed).randbytes(size)


def prose(size, seed=0):
    """Bytes that every codec can shrink."""
    words = [b"archive ", b"block ", b"catalog ", b"frame ", b"index\n", b"codec, ", b"=" * 40]
    return b"".join(random.Random(seed).choices(words, k=size // 6 + 1))[:size]


def make_tree(root, files):
    """Makes each path of `files` below `root`: a file with that content or, for None, a directory."""
    for name, content in files.items():
        path = Path(root, name)
        (path if content is None else path.parent).mkdir(parents=True, exist_ok=True)
        if content is not None:
            path.write_bytes(content)


def snapshot(root):
    """All that an archive should keep of what lies below `root`, as a Node for each path."""
    nodes = {}
    first_names = {}

    def visit(directory, prefix):
        for name in sorted(os.listdir(directory)):
            # The way through /proc is short at any depth.
            place = f"/proc/self/fd/{directory}/{name}"
            status = os.lstat(place)
            attributes = {key: os.getxattr(place, key, follow_symlinks=False)
                          for key in os.listxattr(place, follow_symlinks=False)}
            nodes[prefix + name] = Node(stat.filemode(status.st_mode), status.st_mtime_ns,
                                        (status.st_uid, status.st_gid), _content_of(place, status),
                                        first_names.setdefault(status.st_ino, prefix + name), attributes)
            if stat.S_ISDIR(status.st_mode):
                enter(place, f"{prefix}{name}/")

    def enter(path, prefix):
        directory = os.open(path, os.O_RDONLY | os.O_DIRECTORY)
        try:
            visit(directory, prefix)
        finally:
            os.close(directory)

    enter(root, "")
    return nodes


def _content_of(path, status):
    if stat.S_ISREG(status.st_mode):
        return Path(path).read_bytes()
    if stat.S_ISLNK(status.st_mode):
        return os.readlink(path)
    return status.st_rdev or None


def contents(root):
    """What lies below `root`, in the form that make_tree takes; a symlink gives its target."""
    return {path: node.content for path, node in snapshot(root).items()}


class ArchiverTest(unittest.TestCase):
    """Each test starts in an empty working directory of its own."""

    maxDiff = 2000
    program = PROGRAM

    def setUp(self):
        self.scratch = Path(tempfile.mkdtemp(prefix="coffret-test-")).resolve()
        self.addCleanup(subprocess.run, ["sh", "-c", 'chmod -R u+rwX "$0" && rm -rf "$0"', self.scratch], check=True)
        self.addCleanup(os.chdir, "/")
        self.addCleanup(os.umask, os.umask(0o022))
        os.chdir(self.scratch)

    def start(self, *arguments, env=None, limits=None, **options):
        """Starts the program. `limits` maps a resource to its limit; other options go to subprocess.Popen."""
        def apply_limits():
            for kind, limit in limits.items():
                resource.setrlimit(kind, (limit, limit))

        options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE,
                   "preexec_fn": apply_limits if limits else None, "start_new_session": True, **options}
        process = subprocess.Popen([self.program, *map(str, arguments)],
                                   env={**BASE_ENVIRONMENT, "HOME": str(self.scratch), **(env or {})}, **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def finish(self, process, status=0, says=None, input=None):
        """Waits for the program, and checks its status (unless that is None) and that its messages include `says`."""
        output, messages = process.communicate(input, PATIENCE_SECONDS)
        result = Result(process.returncode, output, (messages or b"").decode())

        if status is not None:
            self.assertEqual(result.status, status, f"{process.args[1:]} said:\n{result.messages}")
        if says is not None:
            self.assertIn(says, result.messages)
        return result

    def coffret(self, *arguments, status=0, says=None, input=None, **options):
        """Runs the program to its end. `input` reaches it through a pipe."""
        if input is not None:
            options["stdin"] = subprocess.PIPE
        return self.finish(self.start(*arguments, **options), status, says, input)

    def listed(self, archive, *arguments, **options):
        output = self.coffret("list", "--null", archive, *arguments, **options).output
        return os.fsdecode(output).split("\0")[:-1]

    def each_way(self, source, *create_options):
        """Archives what is in `source`, by file and then by pipe.

        Yields a function like `coffret` that puts the archive after the command, and an unused directory name.
        """
        room = Path(tempfile.mkdtemp(dir=self.scratch))
        self.coffret("create", room / "a.cft", "-C", source, ".", *create_options)
        yield lambda command, *rest, **options: self.coffret(command, room / "a.cft", *rest, **options), room / "file"

        piped = self.coffret("create", "-", "-C", source, ".", *create_options).output
        yield lambda command, *rest, **options: self.coffret(command, "-", *rest, input=piped, **options), room / "pipe"

    def assert_same_tree(self, expected, actual):
        """Each is a directory or a snapshot."""
        expected, actual = (tree if isinstance(tree, dict) else snapshot(tree) for tree in (expected, actual))
        self.assertEqual(sorted(actual), sorted(expected))
        for path, node in expected.items():
            self.assertEqual(actual[path]._replace(content=None), node._replace(content=None), path)
            self.assertTrue(actual[path].content == node.content, f"the content of {path!r} differs")

    def assert_round_trip(self, source, *create_options):
        """What is in `source` comes back the same and without a word, by file and by pipe."""
        expected = snapshot(source)
        for read, out in self.each_way(source, *create_options):
            self.assertEqual(read("extract", "-C", out).messages, "")
            self.assert_same_tree(expected, out)

    def need_root(self):
        if os.geteuid() != 0:
            self.skipTest("it takes root")

    def need_ordinary_user(self):
        if os.geteuid() == 0:
            self.skipTest("root is refused nothing")


def copy_installation(root):
    """Copies the program with its library, plugins and helper programs to `root`, and returns the copy's path."""
    for pattern in ["bin/coffret", "lib/*.so*", "lib/coffret/plugins/*.so", "libexec/coffret/*",
                    "lib-with-faults/*"]:
        for path in PROGRAM.parents[1].glob(pattern):
            copy = Path(root, path.relative_to(PROGRAM.parents[1]))
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, copy, follow_symlinks=False)
    return Path(root, "bin/coffret").resolve()


@functools.cache
def program_for_anyone():
    root = tempfile.mkdtemp(prefix="coffret-test-")
    atexit.register(shutil.rmtree, root)
    program = copy_installation(root)
    subprocess.run(["chmod", "-R", "a+rX", root], check=True)
    return program


class _AsNobody:
    """The whole test runs as nobody. Root stays the saved user, to return to; a started program loses that."""

    def setUp(self):
        self.program = program_for_anyone()
        nobody = pwd.getpwnam("nobody")

        self.addCleanup(os.setgroups, os.getgroups())
        self.addCleanup(os.setresgid, *os.getresgid())
        self.addCleanup(os.setresuid, *os.getresuid())
        os.setgroups([])
        os.setresgid(nobody.pw_gid, nobody.pw_gid, 0)
        os.setresuid(nobody.pw_uid, nobody.pw_uid, 0)
        super().setUp()


def also_as_nobody(tests):
    """A class decorator: when root runs the tests, they run once more as the user nobody."""
    if os.geteuid() == 0:
        name = tests.__name__ + "AsNobody"
        setattr(sys.modules[tests.__module__], name, type(name, (_AsNobody, tests), {"__module__": tests.__module__}))
    return tests
