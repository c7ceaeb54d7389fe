"""The programs in docs/sdk.md work as they stand there."""
import re

from support import SOURCE, WithMovedTree

PAGE = (SOURCE / "docs/sdk.md").read_text()


def listing(language, containing):
    return next(text for text in re.findall(rf"(?s)```{language}\n(.*?)```", PAGE) if containing in text)


class Manual(WithMovedTree):
    def test_cpp_writes_an_archive_and_c_reads_it(self):
        self.write("main.cpp", listing("cpp", "int main"))
        self.write("main.c", listing("c", "int main"))
        self.write("public/index.html", "<p>")

        # The page's two commands give their programs one name, so each is run as soon as it is built.
        _, build_cpp, build_c = listing("sh", "pkg-config").splitlines()
        for command, output in [(build_cpp, "public\npublic/index.html\nVERSION\n1.0\n"), (build_c, "1.0\n")]:
            result = self.execute("sh", "-c", f"{command} && ./app && ./app", LD_LIBRARY_PATH=self.libraries,
                                  PKG_CONFIG_PATH=self.libraries / "pkgconfig")
            self.assertEqual(result.stdout, 2 * output)
