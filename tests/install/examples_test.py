import shlex
import sys

from support import WithMovedTree

FILES = {"assets/level.txt": "a long corridor\n" * 3000, "assets/sounds/bell.txt": "ding\n", "assets/empty": ""}
WARNINGS = "-Wall -Wextra -Wpedantic -Werror"

C_PROJECT = """
cmake_minimum_required(VERSION 3.25)
project(only_c LANGUAGES C)
find_package(coffret REQUIRED)

add_executable(backup ${EXAMPLES}/backup.c)
target_link_libraries(backup PRIVATE coffret::coffret_static)

add_library(codec MODULE codec.c)
target_link_libraries(codec PRIVATE coffret::plugin)
target_link_options(codec PRIVATE LINKER:--no-as-needed)
"""
CODEC = "#include <coffret/plugin.h>\nCOFFRET_PLUGIN_ENTRY(codec) { return 0; }\n"


class Examples(WithMovedTree):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        for name, text in FILES.items():
            cls.write(name, text)

        cls.examples = cls.prefix / "share/doc/coffret/sdk/examples"
        cls.build(cls.examples, "build", f"-DCMAKE_C_FLAGS=-std=c99 {WARNINGS}", f"-DCMAKE_CXX_FLAGS={WARNINGS}")

    @classmethod
    def build(cls, source, folder, *options):
        cls.execute("cmake", "-S", source, "-B", folder, f"-DCMAKE_PREFIX_PATH={cls.prefix}", *options)
        cls.execute("cmake", "--build", folder)

    def libraries_of(self, program):
        return self.execute("readelf", "--dynamic", program).stdout

    def pkg_config(self, *options):
        found = self.execute("pkg-config", *options, "coffret", PKG_CONFIG_LIBDIR=self.libraries / "pkgconfig")
        return shlex.split(found.stdout)

    def test_cpp_packs_and_unpacks(self):
        result = self.execute("build/pack_and_unpack", "assets", "cpp.cft", "copy")
        self.assertIn("extracted 5 entries", result.stdout)
        self.execute("diff", "-r", "assets", "copy/assets")

        refusal = self.execute("build/pack_and_unpack", "assets", "cpp.cft", "copy", status=1)
        self.assertIn("cpp.cft: ", refusal.stderr)

    def test_linked_codecs_read_assets_without_loading_any_library(self):
        self.assertNotIn("libcoffret", self.libraries_of("build/load_assets"))

        for codec in ("rle", "huffman", "lzw", "zstd"):
            writing = self.execute(self.archiver, "create", f"{codec}.cft", "assets", "-c", codec, LD_DEBUG="files")
            reading = self.execute("build/load_assets", f"{codec}.cft", *FILES, LD_DEBUG="files",
                                   COFFRET_PLUGIN_PATH=self.libraries / "coffret/plugins")
            self.assertEqual(reading.stdout, "".join(FILES.values()))
            self.assertIn("dynamically loaded", writing.stderr)
            self.assertNotIn("dynamically loaded", reading.stderr)

    def test_c_adds_versions(self):
        self.assertEqual(self.execute("build/backup", "assets", "c.cft").stdout, "version 1 has 5 entries\n")
        self.assertEqual(self.execute("build/backup", "assets", "c.cft").stdout, "version 2 has 5 entries\n")
        self.execute(self.archiver, "test", "c.cft")

    def test_python_lists_and_reads(self):
        def show(*arguments, status=0):
            return self.execute(sys.executable, self.examples / "show_archive.py", "python.cft", *arguments,
                                status=status, LD_LIBRARY_PATH=self.libraries)

        self.execute(self.archiver, "create", "python.cft", "assets")
        self.assertIn("48000 'assets/level.txt'\n", show().stdout)
        self.assertEqual(show("assets/sounds/bell.txt").stdout, "ding\n")
        self.assertEqual(show("absent", status=1).stderr, "python.cft: absent: not in the archive\n")

    def test_pkg_config_links_the_shared_and_the_static_library(self):
        compile_backup = ["cc", self.examples / "backup.c", *self.pkg_config("--cflags"), "-o"]
        self.execute(*compile_backup, "shared", *self.pkg_config("--libs"))
        self.execute("./shared", "assets", "pkg.cft", LD_LIBRARY_PATH=self.libraries)

        static = [word.replace("-lcoffret", "-l:libcoffret.a") for word in self.pkg_config("--libs", "--static")]
        self.execute(*compile_backup, "static", *static)
        plugins, = self.pkg_config("--variable=plugindir")
        self.assertIn("version 2", self.execute("./static", "assets", "pkg.cft", COFFRET_PLUGIN_PATH=plugins).stdout)

    def test_project_without_cpp_links_the_static_library_and_builds_a_plugin_that_needs_none(self):
        self.write("only_c/CMakeLists.txt", C_PROJECT)
        self.write("only_c/codec.c", CODEC)
        self.build("only_c", "only_c/build", f"-DEXAMPLES={self.examples}")

        self.assertNotIn("libcoffret", self.libraries_of("only_c/build/backup"))
        self.assertEqual(self.libraries_of("only_c/build/libcodec.so").count("NEEDED"), 1, "only libc")
