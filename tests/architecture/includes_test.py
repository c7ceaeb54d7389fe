"""Dependencies point the way that docs/architecture.md says, as far as the #include lines show them."""
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

# The folders of sdk/src, from the top down. Each may include those of any later row.
SDK_LAYERS = [
    {"c_api", "disk", "switched_off"},
    {"compare", "filter", "verify", "versions"},
    {"extract", "write"},
    {"reader"},
    {"salvage"},
    {"catalog"},
    {"blocks"},
    {"frames"},
    {"codec"},
    {"io"},
    {"crypto", "recovery"},
    {"format"},
    {"base"},
    {"os"},
]

# The same for archiver/.
ARCHIVER_LAYERS = [
    {"helpers"},
    {"commands"},
    {"analysis", "jobs", "listing", "plugin_kit"},
    {"options"},
    {"files", "program"},
    {"manual"},
    {"parsing"},
    {"console"},
    {"os"},
]


def includes_below(folder):
    """Each file that the folder's code includes, with its delimiter, and a file that does so."""
    found = {name: str(path.relative_to(ROOT))
             for path in (ROOT / folder).rglob("*") if path.suffix in (".c", ".h", ".cpp", ".hpp")
             for name in re.findall(r'^\s*#\s*include ([<"][^>"]+)', path.read_text(), re.MULTILINE)}
    assert found, f"{folder} has no code"
    return found


def folders_in(folder):
    return {path.name for path in (ROOT / folder).iterdir() if path.is_dir()}


class Includes(unittest.TestCase):
    def assert_uses_only(self, folder, allowed, among):
        """Of the folders `among`, whichever way an #include line names them."""
        strays = {name[1:]: user for name, user in includes_below(folder).items()
                  if name[1:].split("/")[0] in {*among, ".."} - set(allowed)}
        self.assertEqual(strays, {})

    def assert_depend_downward_only(self, parent, layers):
        for row, layer in enumerate(layers):
            for folder in layer:
                with self.subTest(folder):
                    self.assert_uses_only(f"{parent}/{folder}", {folder}.union(*layers[row + 1:]), folders_in(parent))

    def test_every_folder_of_code_has_a_layer(self):
        self.assertEqual(folders_in("sdk/src"), set().union(*SDK_LAYERS))
        self.assertEqual(folders_in("archiver") - {"share"}, set().union(*ARCHIVER_LAYERS))

    def test_folders_of_the_sdk_depend_downward_only(self):
        self.assert_depend_downward_only("sdk/src", SDK_LAYERS)

    def test_folders_of_the_archiver_depend_downward_only(self):
        self.assert_depend_downward_only("archiver", ARCHIVER_LAYERS)

    def test_c_api_uses_only_the_public_headers(self):
        self.assert_uses_only("sdk/src/c_api", {"c_api"}, folders_in("sdk/src"))

    def test_archiver_and_examples_use_only_the_public_headers(self):
        for folder in ("archiver", "sdk/examples"):
            self.assert_uses_only(folder, folders_in(folder), folders_in("sdk/src") | folders_in("plugins"))

    def test_sdk_knows_neither_the_archiver_nor_any_plugin(self):
        self.assert_uses_only("sdk", folders_in("sdk/src"), folders_in("archiver") | folders_in("plugins"))

    def test_plugins_use_neither_each_other_nor_more_than_the_plugin_headers(self):
        for plugin in folders_in("plugins") - {"rust-example"}:
            with self.subTest(plugin):
                self.assert_uses_only(f"plugins/{plugin}", {plugin}, folders_in("plugins") | folders_in("sdk/src"))

                public = {name[1:] for name in includes_below(f"plugins/{plugin}") if name[1:].startswith("coffret/")}
                self.assertLessEqual(public, {"coffret/plugin.h", "coffret/plugin.hpp"})
