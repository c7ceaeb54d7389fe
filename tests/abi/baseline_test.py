"""coffret.h and plugin.h keep the ABI of every release."""
import hashlib
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import baseline

ABI_CHANGE = 4

BREAKS = {
    "swapped fields": ("coffret.h", "uint32_t user_id;\n  uint32_t group_id;", "uint32_t group_id, user_id;"),
    "a renumbered error": ("coffret.h", "COFFRET_ERROR_IN_USE = 15", "COFFRET_ERROR_IN_USE = 16"),
    "a changed macro": ("coffret.h", "COFFRET_LATEST_VERSION UINT32_MAX", "COFFRET_LATEST_VERSION INT32_MAX"),
    "a narrowed parameter": ("coffret.h", "const char* path, uint64_t max", "const char* path, uint32_t max"),
    "a removed function": ("coffret.h", "COFFRET_API const char* coffret_library_version(void);", ""),
    "a changed callback": ("plugin.h", "uint64_t (*bound)", "uint32_t (*bound)"),
    "a changed extension": ("plugin.h", "uint32_t count;", "uint64_t count;"),
    "a shorter buffer": ("plugin.h", "char text[256];", "char text[128];"),
    "a renumbered status": ("plugin.h", "COFFRET_PLUGIN_CORRUPT = 3", "COFFRET_PLUGIN_CORRUPT = 9"),
    "a renamed extension": ("plugin.h", '"prefix-codes"', '"prefix_codes"'),
    "a field in padding": ("coffret.h", "  uint64_t entries;             /*", "  uint32_t new; uint64_t entries; /*"),
    "a field amid others": ("coffret.h", "  uint64_t shared_bytes;  /*", "  uint64_t new, shared_bytes; /*"),
    "growth without a struct_size": ("coffret.h", "} coffret_attribute;", "uint64_t new;\n} coffret_attribute;"),
}

ADDITIONS = {
    "a function": ("coffret.h", "/* ---- Repair", "COFFRET_API void coffret_new(void);\n/*"),
    "a flag": ("coffret.h", "COFFRET_READ_AHEAD = 8", "COFFRET_READ_NEW = 16, COFFRET_READ_AHEAD = 8"),
    "an option": ("coffret.h", "} coffret_writer_options;", "uint64_t new;\n} coffret_writer_options;"),
    "a callback": ("plugin.h", "} coffret_plugin_codec;", "void (*new)(void);\n} coffret_plugin_codec;"),
}


class Baseline(unittest.TestCase):
    def status_after(self, change, release, may_grow):
        name, old, new = change
        with tempfile.TemporaryDirectory() as folder:
            header = shutil.copytree(baseline.INCLUDE / "coffret", Path(folder, "coffret")) / name
            self.assertIn(old, header.read_text())
            header.write_text(header.read_text().replace(old, new))
            return baseline.compare(release, Path(folder), may_grow).returncode

    def test_headers_have_only_grown_since_each_release(self):
        releases = [path.stem for path in baseline.RELEASES.glob("*.abi")]
        self.assertIn("1.0", releases)

        for release in releases:
            result = baseline.compare(release, baseline.INCLUDE, may_grow=True)
            self.assertEqual(result.returncode, 0, f"{result.stdout}\nThis breaks what was built for {release}.")

    def test_no_released_file_has_changed(self):
        for name, pinned in baseline.released_files().items():
            self.assertEqual(hashlib.sha256((baseline.RELEASES / name).read_bytes()).hexdigest(), pinned, name)

    def test_every_release_is_pinned_but_the_one_in_work(self):
        present = {path.name for path in baseline.RELEASES.glob("*.*")}
        in_work = {f"{baseline.THIS_RELEASE}.abi", f"{baseline.THIS_RELEASE}.cpp"} - {"1.0.abi", "1.0.cpp"}
        self.assertEqual(present - in_work - set(baseline.released_files()), set())

    def test_this_release_has_its_baseline(self):
        result = baseline.compare(baseline.THIS_RELEASE, baseline.INCLUDE, may_grow=False)
        self.assertEqual(result.returncode, 0, f"{result.stdout}\nSee \"Compatibility\" in CONTRIBUTING.md.")

    def test_no_struct_ends_with_padding(self):
        # A later field could come to lie there, and struct_size would not tell whether a caller has it.
        warnings = subprocess.run(["gcc", "-fsyntax-only", "-Wpadded", "-I.", "coffret/coffret.h"], check=True,
                                  cwd=baseline.INCLUDE, env={"PATH": os.environ["PATH"]}, capture_output=True).stderr
        self.assertIn(b"padding struct to align", warnings)
        self.assertNotIn(b"padding struct size", warnings)

    def test_each_kind_of_break_is_noticed(self):
        for kind, change in BREAKS.items():
            with self.subTest(kind):
                self.assertTrue(self.status_after(change, "1.0", may_grow=True) & ABI_CHANGE)

    def test_an_addition_breaks_no_release_but_needs_a_baseline(self):
        for kind, change in ADDITIONS.items():
            with self.subTest(kind):
                self.assertEqual(self.status_after(change, "1.0", may_grow=True), 0)
                self.assertTrue(self.status_after(change, baseline.THIS_RELEASE, may_grow=False) & ABI_CHANGE)
