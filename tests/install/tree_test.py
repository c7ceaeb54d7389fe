import email
import re

from links import broken_links
from support import BUILD, SOURCE, WithMovedTree

SYSTEM_HEADERS = {"stddef.h", "stdint.h"}


def public_names(headers):
    """The exported functions and classes of the C++ API, and the public members of those classes."""
    names = set(re.findall(r"^COFFRET_API [^(;]*?(\w+)\(", headers, re.MULTILINE))
    for name, body in re.findall(r"(?ms)^(?:class|struct) COFFRET_API (\w+)(.*?)^};", headers):
        public = body.split("\n private:")[0]
        names |= {name, *(f"{name}::{member}" for member in re.findall(r"(~?\w+|operator\S+?)\(", public))}
    return names


def files_below(folder):
    return {path.relative_to(folder) for path in folder.rglob("*")}


class InstalledTree(WithMovedTree):
    def headers(self, pattern):
        return "".join(path.read_text() for path in (self.prefix / "include/coffret").glob(pattern))

    def exports(self):
        """Each symbol, with its version."""
        listing = self.execute("nm", "--dynamic", "--defined-only", "--demangle", self.libraries / "libcoffret.so")
        return dict(line.split(" ", 2)[2].split("@@") for line in listing.stdout.splitlines() if " A " not in line)

    def programs(self):
        return [self.archiver, *self.prefix.glob("libexec/coffret/*")]

    def test_has_every_plugin_and_helper_program_that_was_built(self):
        for built, installed in [(BUILD / "lib/coffret/plugins", self.libraries / "coffret/plugins"),
                                 (BUILD / "libexec/coffret", self.prefix / "libexec/coffret")]:
            self.assertEqual({path.name for path in installed.glob("*")}, {path.name for path in built.glob("*")})

    def test_programs_use_the_library_of_the_moved_tree(self):
        for program in self.programs():
            found = re.search(r"libcoffret\.so\.1 => (\S+)", self.execute("ldd", program).stdout)[1]
            self.assertTrue(found.startswith(str(self.prefix)), f"{program} uses {found}")

    def test_archiver_uses_the_plugins_of_the_moved_tree(self):
        self.assertIn(f"from {self.libraries}/coffret/plugins/lzw.so",
                      self.execute(self.archiver, "plugin", "list", HOME="/nonexistent").stdout)

    def test_archiver_starts_the_helper_programs_of_the_moved_tree(self):
        if not (BUILD / "libexec/coffret/coffret-convert").exists():
            self.skipTest("convert is not built")

        self.write("note", "text")
        self.execute("tar", "cf", "note.tar", "note")
        self.execute(self.archiver, "convert", "note.tar", "note.cft")
        self.assertEqual(self.execute(self.archiver, "extract", "note.cft", "-O").stdout, "text")

    def test_nothing_that_finds_a_file_names_the_checkout_or_the_first_place(self):
        texts = [path.read_text() for path in [*self.libraries.glob("cmake/*/*"), *self.libraries.glob("pkgconfig/*")]]
        texts += [self.execute("readelf", "--dynamic", path).stdout
                  for path in [*self.programs(), *self.libraries.rglob("*.so")]]

        for place in (SOURCE, BUILD, self.folder):
            self.assertNotIn(f"{place}/", "".join(texts))

    def test_library_has_a_soname(self):
        dynamic = self.execute("readelf", "--dynamic", self.libraries / "libcoffret.so").stdout
        self.assertIn("soname: [libcoffret.so.1]", dynamic)

    def test_only_the_symbols_of_cpp_are_tied_to_the_release(self):
        release = re.search(r"\d+\.\d+", self.execute(self.archiver, "--version").stdout)[0]
        versions = {("::" in symbol, version) for symbol, version in self.exports().items()}
        self.assertEqual(versions, {(False, "COFFRET_1"), (True, f"COFFRET_CXX_{release}")})

    def test_library_exports_every_function_of_the_c_api_and_no_other(self):
        declared = set(re.findall(r"^COFFRET_API [^(;]*?(\w+)\(", self.headers("coffret.h"), re.MULTILINE))
        self.assertEqual({symbol for symbol in self.exports() if "::" not in symbol}, declared)

    def test_library_exports_nothing_of_cpp_but_the_public_api(self):
        public = public_names(self.headers("*.hpp"))

        def is_public(symbol):
            name = re.match(r"(?:(?:typeinfo|typeinfo name|vtable) for )?coffret::([^(\[]+)", symbol)
            return name is not None and name[1] in public and "::State" not in symbol

        leaks = [symbol for symbol in self.exports() if "::" in symbol and not is_public(symbol)]
        self.assertEqual(leaks, [], "mark private members and nested types as COFFRET_HIDDEN")

    def test_headers_include_only_each_other_and_the_standard_library(self):
        included = set(re.findall(r'^#include [<"](.*)[>"]', self.headers("*"), re.MULTILINE))
        foreign = {name for name in included - SYSTEM_HEADERS
                   if not name.isidentifier() and not (self.prefix / "include" / name).is_file()}
        self.assertIn("coffret/plugin.h", included)
        self.assertEqual(foreign, set())

    def test_options_are_filled_in_part_without_a_warning(self):
        headers = sorted(path.name for path in (self.prefix / "include/coffret").glob("*.hpp"))
        lines = [f"#include <coffret/{name}>" for name in headers]

        # Each is given its first field, or its last, and no other.
        for name, body in re.findall(r"(?ms)^struct (\w+Options|Observer|Entry) {(.*?)^};", self.headers("*.hpp")):
            fields = re.findall(r"(?m)^  (?!.*operator|static )\w[^/\n]*? (\w+)(?:{}| = .*)?;", body)
            lines += [f"coffret::{name} {name}_{field}{{.{field} = coffret::{name}{{}}.{field}}};"
                      for field in {fields[0], fields[-1]}]

        self.assertIn("WriterOptions_codec", "".join(lines))
        self.write("options.cpp", "\n".join(lines))
        self.execute("c++", "-std=c++20", "-fsyntax-only", "-Wall", "-Wextra", "-Wpedantic", "-Werror",
                     f"-I{self.prefix}/include", "options.cpp")

    def test_manual_is_whole_and_its_links_hold(self):
        manual = self.prefix / "share/doc/coffret"
        self.assertEqual(files_below(manual / "docs"), files_below(SOURCE / "docs"))
        self.assertEqual(broken_links(manual), [])

    def test_copyright_file_is_machine_readable_and_has_the_licence(self):
        header, files = map(email.message_from_string,
                            (self.prefix / "share/doc/coffret/copyright").read_text().split("\n\n"))
        self.assertRegex(header["Format"], r"/copyright-format/1\.0/$")
        self.assertEqual(files["Files"], "*")

        name, *lines = files["License"].splitlines()
        terms = "".join("\n" if line == " ." else f"{line[1:]}\n" for line in lines)
        self.assertEqual(name, "Expat")
        self.assertEqual(f"MIT License\n\nCopyright (c) {files['Copyright']}\n\n{terms}",
                         (SOURCE / "LICENSE").read_text())
