"""Plugins that must not be loaded, and finding those that must."""
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from support import BASE_ENVIRONMENT, SANITIZERS, ArchiverTest, copy_installation, make_tree, prose

USER_FOLDER = Path(".local/share/coffret/plugins")
INSTALLED_FOLDER = Path("usr/lib/coffret/plugins")


class PluginTest(ArchiverTest):
    def setUp(self):
        super().setUp()
        self.program = copy_installation("usr")
        make_tree(".", {USER_FOLDER: None, "text": prose(5000)})

    def rejected(self, *arguments):
        rows = map(json.loads, self.coffret("plugin", "list", "--json", *arguments).output.splitlines())
        return {Path(row["origin"]).name: row["rejected"] for row in rows if "rejected" in row}


class FatalLibraries(PluginTest):
    def install(self, path, statement):
        if not shutil.which("cc"):
            self.skipTest("it takes a C compiler")
        source = f"#include <stdlib.h>\n#include <unistd.h>\n__attribute__((constructor)) void f(void) {{{statement}}}"
        subprocess.run(["cc", "-shared", "-fPIC", "-x", "c", "-", "-o", path], input=source.encode(), check=True)

    def test_each_is_rejected_with_its_cause(self):
        self.install(USER_FOLDER / "crashes.so", "abort();")
        self.install(USER_FOLDER / "hangs.so", "for (;;) pause();")
        self.install(INSTALLED_FOLDER / "exits.so", "exit(0);")

        self.assertEqual(self.rejected(), {"crashes.so": "it crashes on loading: Aborted",
                                           "hangs.so": "it does not finish loading within 5 seconds",
                                           "exits.so": "it ends the process on loading"})

    def test_commands_do_their_work_without_them(self):
        self.install(USER_FOLDER / "zstd.so", "abort();")
        self.install(INSTALLED_FOLDER / "exits.so", 'write(1, "noise", 5); exit(0);')
        os.rename(INSTALLED_FOLDER / "lzw.so", INSTALLED_FOLDER / "renamed.so")

        archive = self.coffret("create", "-", "text", "-c", "lzw").output
        self.assertEqual(self.coffret("extract", "-", "-O", input=archive).output, prose(5000))
        self.coffret("analyze", "text", says="exits.so is not tried")
        self.coffret("create", "-", "text", "-c", "absent", status=4, says="not installed")


class FoldersOfOthers(PluginTest):
    def setUp(self):
        super().setUp()
        self.plugin = Path(shutil.move(INSTALLED_FOLDER / "lzw.so", USER_FOLDER))

    def assert_refused(self, cause):
        self.assertIn(cause, self.rejected()["lzw.so"])
        self.coffret("create", "-", "text", "-c", "lzw", status=4, says=cause)

    def test_file_or_any_folder_above_it_that_anyone_can_write(self):
        for path, mode in [(self.plugin, 0o757), (USER_FOLDER, 0o1777), (".local", 0o777)]:
            os.chmod(path, mode)
            self.assert_refused(f"{path} can be written by anyone")
            os.chmod(path, 0o755)
        self.assertEqual(self.rejected(), {})

    def test_owner_or_group_that_is_another(self):
        self.need_root()
        os.chown(USER_FOLDER, 0, 54321)
        os.chmod(USER_FOLDER, 0o775)
        self.assert_refused("can be written by group 54321")

        os.chown(".", 54321, 0)
        self.assertIn(f"{self.scratch} belongs to user 54321", self.rejected()["lzw.so"])

    def test_symlink_into_a_folder_that_anyone_can_write(self):
        os.mkdir("open")
        os.chmod("open", 0o777)
        self.plugin.symlink_to(self.scratch / shutil.move(self.plugin, "open"))
        self.assert_refused("open can be written by anyone")

    def test_installed_folder_is_trusted_only_as_far_as_the_library(self):
        shutil.move(self.plugin, INSTALLED_FOLDER)
        os.chmod(INSTALLED_FOLDER, 0o777)
        self.assertIn("can be written by anyone", self.rejected()["lzw.so"])

        os.chmod("usr/lib", 0o777)
        self.assertEqual(self.rejected(), {})

    def test_root_can_use_the_build_of_another_user(self):
        self.need_root()
        shutil.move(self.plugin, INSTALLED_FOLDER)
        subprocess.run(["chown", "-R", "54321", "usr"], check=True)
        self.assertEqual(self.rejected(), {})

    def test_folder_that_is_named_is_trusted(self):
        os.chmod(USER_FOLDER, 0o777)
        self.coffret("create", "-", "text", "-c", "lzw", "--plugin-dir", USER_FOLDER)


class RelativePaths(PluginTest):
    HOST = """
import ctypes, os
sdk = ctypes.CDLL("libcoffret.so.1")
os.chdir("elsewhere")
reader = ctypes.c_void_p()
exit(sdk.coffret_reader_open(b"../a.cft", None, ctypes.byref(reader)) or sdk.coffret_reader_test(reader, None))
"""

    def test_host_that_changes_its_directory_keeps_its_plugins(self):
        if SANITIZERS:
            self.skipTest("Python cannot load a library that needs a sanitizer")
        self.coffret("create", "a.cft", "text", "-c", "lzw+zstd")
        make_tree(".", {"elsewhere": None, "spare": None})
        shutil.move(INSTALLED_FOLDER / "lzw.so", "spare")

        subprocess.run([sys.executable, "-c", self.HOST], check=True,
                       env={**BASE_ENVIRONMENT, "LD_LIBRARY_PATH": "usr/lib", "COFFRET_PLUGIN_PATH": "spare"})
