"""Runs the commands of docs/writing-a-codec.md against an installed Coffret."""
import os
import re
import subprocess
from pathlib import Path

from kit_support import SOURCE_ROOT, KitTest
from support import PROGRAM

PAGE = (SOURCE_ROOT / "docs/writing-a-codec.md").read_text()


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```$", PAGE, re.MULTILINE | re.DOTALL)


class Tutorial(KitTest):
    def test_commands_work_and_print_what_the_page_shows(self):
        subprocess.run(["cmake", "--install", PROGRAM.parents[1], "--prefix", self.scratch / "usr"], check=True,
                       stdout=subprocess.DEVNULL)
        os.mkdir("work")
        run = subprocess.run(["bash", "-euo", "pipefail", "-c", "".join(blocks("sh"))], cwd="work", text=True,
                             env={"HOME": str(self.scratch), "PATH": f"{self.scratch}/usr/bin:{os.environ['PATH']}"},
                             stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.assertEqual(run.returncode, 0, run.stdout)

        for shown in blocks("text"):
            self.assertIn(shown, re.sub(r"CPU (portable|avx512)", "CPU avx2", run.stdout))

        self.assertTrue(Path(".local/share/coffret/plugins/nibbles.so").exists())
        [info] = self.rows("info", "work/numbers.cft")
        self.assertIn("nibbles", [codec["name"] for codec in info["codecs"]])

    def test_page_lists_every_rule(self):
        rules = self.outcomes(PROGRAM.parents[1] / "lib/coffret/plugins/rle.so", "--seed", 0)
        table = PAGE.split("| Rule |")[1].split("\n\n")[0]
        self.assertEqual(re.findall(r"^\| `([a-z-]+)`", table, re.MULTILINE), list(rules))
