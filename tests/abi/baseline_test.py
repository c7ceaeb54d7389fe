import shutil
import tempfile
import unittest
from pathlib import Path

import baseline

ABI_CHANGE = 4

ADVICE = """
A new function or constant, or a new field at the end of a struct that has a struct_size, breaks nobody: store it with
"python3 tests/abi/baseline.py". Any other change breaks programs or plugins that are already built."""

BREAKS = {
    "swapped fields": ("coffret.h", "uint32_t user_id;\n  uint32_t group_id;", "uint32_t group_id, user_id;"),
    "a renumbered error": ("coffret.h", "COFFRET_ERROR_LOCKED = 15", "COFFRET_ERROR_LOCKED = 16"),
    "a changed macro": ("coffret.h", "COFFRET_LATEST_VERSION UINT32_MAX", "COFFRET_LATEST_VERSION INT32_MAX"),
    "a narrowed parameter": ("coffret.h", "const char* path, uint64_t max", "const char* path, uint32_t max"),
    "a removed function": ("coffret.h", "COFFRET_API const char* coffret_version(void);", ""),
    "a changed callback": ("plugin.h", "uint64_t (*bound)", "uint32_t (*bound)"),
    "a changed extension": ("plugin.h", "uint32_t count;", "uint64_t count;"),
    "a shorter buffer": ("plugin.h", "char text[256];", "char text[128];"),
    "a renumbered status": ("plugin.h", "COFFRET_PLUGIN_CORRUPT = 3", "COFFRET_PLUGIN_CORRUPT = 9"),
    "a renamed extension": ("plugin.h", '"prefix-codes"', '"prefix_codes"'),
}


class Baseline(unittest.TestCase):
    def test_headers_match_it(self):
        result = baseline.compare(baseline.INCLUDE)
        self.assertEqual(result.returncode, 0, result.stdout + ADVICE)

    def test_each_kind_of_break_is_noticed(self):
        for kind, (name, old, new) in BREAKS.items():
            with self.subTest(kind), tempfile.TemporaryDirectory() as folder:
                header = shutil.copytree(baseline.INCLUDE / "coffret", Path(folder, "coffret")) / name
                self.assertIn(old, header.read_text())
                header.write_text(header.read_text().replace(old, new))

                result = baseline.compare(Path(folder))
                self.assertTrue(result.returncode & ABI_CHANGE, result.stdout)
