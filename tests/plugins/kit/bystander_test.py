"""A bad library on the search path stops no work that does not need it."""
import os
import shutil

from kit_support import KitTest, broken_library
from support import PROGRAM, make_tree, prose

RLE = PROGRAM.parents[1] / "lib/coffret/plugins/rle.so"


class Bystanders(KitTest):
    def setUp(self):
        super().setUp()
        make_tree("in", {"text": prose(20_000)})

    def test_each_kind_of_bad_library_is_named_with_its_reason(self):
        whole = broken_library().read_bytes()
        machine_at = 18
        make_tree("bad", {"text.so": b"not a library" * 10, "cut.so": whole[:5000], "folder.so": None, "new.so": whole,
                          "sparc.so": whole[:machine_at] + b"\x2b\0" + whole[machine_at + 2:]})
        shutil.copy(RLE, "bad/twin.so")
        shutil.copy(PROGRAM.parents[1] / "lib/libcoffret.so", "bad/foreign.so")
        os.mkfifo("bad/fifo.so")
        os.symlink("nowhere", "bad/dangling.so")
        path = {"COFFRET_PLUGIN_PATH": str(self.scratch / "bad"), "FAULT": "too-new"}

        rows = self.rows("plugin", "list", env=path)
        reasons = {os.path.basename(row["origin"]): row["rejected"] for row in rows if "rejected" in row}
        expected = {"text.so": "invalid ELF header", "cut.so": "cut short", "folder.so": "not a regular file",
                    "new.so": "plugin ABI 2", "sparc.so": "another kind of CPU", "twin.so": "duplicate",
                    "foreign.so": "not a Coffret plugin", "fifo.so": "not a regular file",
                    "dangling.so": "No such file"}
        self.assertEqual(reasons.keys(), expected.keys())
        for name, reason in expected.items():
            self.assertIn(reason, reasons[name])

        self.coffret("create", "a.cft", "in", env=path)
        self.coffret("extract", "a.cft", "-C", "out", env=path)
        self.assert_same_tree("in", "out/in")
        self.coffret("create", "b.cft", "in", "-c", "absent", env=path, status=4, says="not installed")

    def test_only_the_plugins_that_are_needed_are_loaded(self):
        def loaded(*arguments):
            messages = self.coffret(*arguments, env={"LD_DEBUG": "files"}).messages
            return {line.rsplit("/", 1)[1] for line in messages.splitlines()
                    if "calling init" in line and "/coffret/plugins/" in line}

        # The catalog is in zstd.
        self.assertEqual(loaded("create", "a.cft", "in", "-c", "lzw") - {"zstd.so"}, {"lzw.so"})
        self.assertEqual(loaded("extract", "a.cft", "-C", "out") - {"zstd.so"}, {"lzw.so"})
        self.assertEqual(loaded("list", "a.cft") - {"zstd.so"}, set())
