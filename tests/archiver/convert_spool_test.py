"""The temporary copy that convert makes of what it cannot read in order."""
import os
import subprocess
from pathlib import Path

from converting import ImportTest, run
from support import contents, make_tree, noise

SECRET = noise(2_500_000)


class Spool(ImportTest):
    def setUp(self):
        super().setUp()
        make_tree(".", {"file": SECRET, "temp": None})
        self.env = {"TMPDIR": str(self.scratch / "temp")}

    def temporary_files(self, process):
        """They have no names, but the process has them open."""
        places = Path(f"/proc/{process.pid}/fd").iterdir()
        return [place.read_bytes() for place in places if os.readlink(place).startswith(self.env["TMPDIR"])]

    def test_it_holds_no_plain_data(self):
        run("zip", "-q0", "a.zip", "file")
        run("7zz", "a", "-mx0", "a.7z", "file")
        self.coffret("create", "plain.cft", "file")

        for name in ["a.zip", "a.7z", "plain.cft"]:
            with self.subTest(name):
                process = self.start("convert", "-", "a.cft", "--force", stdin=subprocess.PIPE, env=self.env)
                process.stdin.write(Path(name).read_bytes())
                process.stdin.flush()

                # All but what the pipe holds has been copied by now.
                [copy] = self.temporary_files(process)
                self.assertGreater(len(copy), 100_000)
                self.assertEqual(SECRET.find(copy[50_000:50_032]), -1)

                self.finish(process)
                self.assertTrue(contents(self.extracted("a.cft")) == {"file": SECRET})
                self.assertEqual(os.listdir("temp"), [])

    def test_missing_folder_is_named(self):
        self.coffret("convert", "-", "a.cft", input=run("zip", "-q0", "-", "file"), env={"TMPDIR": "missing"}, status=5,
                     says="TMPDIR")
