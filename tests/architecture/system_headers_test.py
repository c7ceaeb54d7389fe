"""Only the folder of one system, such as os/posix, knows that system, so that a port is one more folder."""
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

SYSTEMS = ["posix", "windows"]

# Not <cerrno> and <csignal>: what they are good for differs between systems.
STANDARD_HEADERS = """
    algorithm array atomic bit bitset cassert cctype charconv chrono climits clocale cmath compare concepts
    condition_variable cstddef cstdint cstdio cstdlib cstring ctime cwchar deque exception filesystem fstream functional
    future initializer_list iostream iterator limits list map memory mutex new numbers numeric optional queue random
    ranges set shared_mutex span sstream stddef.h stdexcept stdint.h string string_view system_error thread tuple
    type_traits unordered_map unordered_set utility variant vector
""".split()

# The header or the folder of each library, all of which exist for every system. cxxabi.h is the compiler's.
SDK_LIBRARIES = ["coffret", "cxxabi.h", "fmt", "isa-l", "sodium.h", "utf8proc.h", "xxh_x86dispatch.h", "xxhash.h"]
ARCHIVER_LIBRARIES = ["archive.h", "archive_entry.h", "boost", "bzlib.h", "coffret", "fmt", "lz4frame.h", "lzma.h",
                      "nettle", "nlohmann", "sodium.h", "zlib.h", "zstd.h", "zstd_errors.h"]

# The standard headers let some POSIX names through, so a file could use these without an #include.
POSIX_NAMES = re.compile(r"""\b(
    errno | E(ACCES|AGAIN|EXIST|INTR|INVAL|IO|ISDIR|NO[A-Z]+|PERM|PIPE) | (dev|gid|ino|mode|off|pid|ssize|uid)_t
    | (pthread|sched)_\w+ | secure_getenv | explicit_bzero | (new|use)locale | proc/self
    | lseek | isatty | STD(IN|OUT|ERR)_FILENO | S_I[FS][A-Z]+
)\b""", re.VERBOSE)


def portable_code(folder):
    """Each file's name and its text without comments, except those of a folder such as os/posix."""
    found = {str(path.relative_to(ROOT)): re.sub(r"//.*", "", path.read_text())
             for path in (ROOT / folder).rglob("*")
             if path.suffix in (".c", ".h", ".cpp", ".hpp") and path.parent.name not in SYSTEMS}
    assert found, f"{folder} has no code"
    return found


class SystemHeaders(unittest.TestCase):
    def assert_portable(self, folder, libraries):
        strays = []
        for path, text in portable_code(folder).items():
            strays += [(path, name) for name in re.findall(r"#\s*include <([^>]+)", text)
                       if name not in STANDARD_HEADERS and name.split("/")[0] not in libraries]
            strays += [(path, name) for name in re.findall(r'#\s*include "(os/\w+/[^"]+)', text)]
            strays += [(path, match[0]) for match in POSIX_NAMES.finditer(text)]
        self.assertEqual(strays, [])

    def test_sdk_reaches_the_system_only_through_os(self):
        for folder in "sdk/include", "sdk/probe", "sdk/src":
            with self.subTest(folder):
                self.assert_portable(folder, SDK_LIBRARIES)

    def test_archiver_reaches_the_system_only_through_os_and_the_mount_through_its_posix_folder(self):
        self.assert_portable("archiver", ARCHIVER_LIBRARIES)
