"""Plugins made with plugin.hpp, and built with no special flags."""
import subprocess
from pathlib import Path

from kit_support import SOURCE_ROOT, KitTest

SOURCE = """
#include <coffret/plugin.hpp>
using namespace coffret::plugin;

struct Codec {
  static constexpr Identity identity{.id = 0x4141414141414141, .name = "first", .summary = "Codes nothing"};
  explicit Codec(const Settings&) {}
  std::size_t bound(std::size_t) const { return 0; }
  std::size_t encode(Input, Output) { return 0; }
  void decode(Input, Output) {}
};

COFFRET_PLUGIN_ENTRY(first) { return describe<Codec>(host_abi_version); }
"""


class Cpp(KitTest):
    def test_two_libraries_with_a_class_of_one_name_keep_their_own_descriptors(self):
        subprocess.run(["c++", "-std=c++20", "-shared", "-fPIC", "-I", SOURCE_ROOT / "sdk/include", "-x", "c++", "-",
                        "-o", "first.so"], input=SOURCE, text=True, check=True)

        # Another name and id, without a second compile.
        first = Path("first.so").read_bytes()
        Path("other.so").write_bytes(first.replace(b"first\0", b"other\0").replace(b"A" * 8, b"B" * 8))

        ids = {row["name"]: row["id"] for row in self.rows("plugin", "list", "--plugin-dir", ".") if "name" in row}
        self.assertEqual((ids.get("first"), ids.get("other")), ("41" * 8, "42" * 8))
