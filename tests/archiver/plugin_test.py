"""Finding plugins, and doing without one."""
import json
import os
import shutil

from support import ArchiverTest, contents, copy_installation, make_tree, noise, prose


class Plugins(ArchiverTest):
    """Each test has an installation of its own, from which lzw has moved to the folder "spare"."""

    def setUp(self):
        super().setUp()
        self.program = copy_installation("usr")
        os.mkdir("spare")
        shutil.move("usr/lib/coffret/plugins/lzw.so", "spare")

    def origins(self, *arguments, **options):
        lines = self.coffret("plugin", "list", "--json", *arguments, **options).output.splitlines()
        return {row["name"]: os.path.relpath(row["origin"]) for row in map(json.loads, lines) if "name" in row}

    def test_plugins_are_found_beside_a_moved_library(self):
        self.assertEqual(self.origins()["rle"], "usr/lib/coffret/plugins/rle.so")

    def test_list_shows_ids_options_and_the_search_path(self):
        self.assertRegex(self.coffret("plugin", "list").output.decode(),
                         r"(?s)rle: .*id 0000000000000001.*width=.*Searched:.*usr/lib/coffret/plugins\n")

    def test_list_shows_the_kind_of_a_codec_that_has_one(self):
        self.assertRegex(self.coffret("plugin", "list").output.decode(),
                         r"\ndelta: .*\n.*\n.*\n  a filter for fixed-width samples\n")

        lines = self.coffret("plugin", "list", "--json").output.splitlines()
        rows = {row["name"]: row for row in map(json.loads, lines)}
        self.assertEqual((rows["delta"]["kind"], rows["delta"]["is_filter"]), ("fixed-width samples", True))
        self.assertNotIn("kind", rows["rle"])

    def test_working_directory_is_not_searched(self):
        self.assertNotIn("lzw", self.origins(cwd="spare", env={"COFFRET_PLUGIN_PATH": ":"}))

    def test_search_order(self):
        for folder in ["listed", "data/coffret/plugins"]:
            shutil.copytree("spare", folder)
        data_home = {"XDG_DATA_HOME": str(self.scratch / "data")}
        both = {"COFFRET_PLUGIN_PATH": f"/no/such/place:{self.scratch}/listed", **data_home}

        self.assertEqual(self.origins("--plugin-dir", "spare", env=both)["lzw"], "spare/lzw.so")
        self.assertEqual(self.origins(env=both)["lzw"], "listed/lzw.so")
        self.assertEqual(self.origins(env=data_home)["lzw"], "data/coffret/plugins/lzw.so")

    def test_broken_library_is_named_and_harms_nothing(self):
        make_tree("spare", {"broken.so": b"not a library"})
        listing = self.coffret("plugin", "list", "--plugin-dir", "spare").output
        self.assertRegex(listing, rb"(?s)lzw: .*Rejected: \S*broken\.so")

    def test_broken_library_is_named_when_its_codec_is_needed(self):
        make_tree(".", {"in/text": prose(5000), "broken/lzw.so": b"not a library"})
        self.coffret("create", "a.cft", "in", "--plugin-dir", "spare", "-c", "lzw")

        for arguments in [["create", "b.cft", "in", "-c", "lzw"], ["test", "a.cft"]]:
            self.assertRegex(self.coffret(*arguments, "--plugin-dir", "broken", status=4).messages,
                             r"\n  passed over ~/broken/lzw\.so: it cannot be loaded: ")

    def test_missing_plugin_costs_only_the_files_that_need_it(self):
        # A block that would grow is stored, so it needs no plugin.
        make_tree("in", {"a.txt": prose(5000), "b/noise": noise(5000), "b/text": prose(6000), "empty": b""})

        for read, out in self.each_way("in", "--plugin-dir", "spare", "-c", "lzw", "--no-solid"):
            self.assertRegex(read("extract", "-C", out, status=4).messages,
                             r'\Acoffret: .*: 2 files need the codec "lzw" \(id 0{15}3\), which is not installed\n'
                             r"  searched: ~/\.local/share/coffret/plugins, \S*usr/lib/coffret/plugins\n"
                             r"  add its folder with --plugin-dir or COFFRET_PLUGIN_PATH\n\Z")
            self.assertEqual(contents(out), {"b": None, "b/noise": noise(5000), "empty": b""})

            read("test", status=4, says='"lzw"')
            self.assertIn(b"b/text", read("list").output)
            self.assertIn(b"lzw", read("info").output)

            read("extract", "-C", out, "--plugin-dir", "spare", "--overwrite")
            self.assert_same_tree("in", out)
