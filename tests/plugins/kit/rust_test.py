"""The example in Rust, built by the command in its own comment."""
import re
import shutil
import subprocess
from pathlib import Path

from kit_support import SOURCE_ROOT, KitTest
from support import make_tree


class Rust(KitTest):
    def test_example_passes_the_suite_and_works_in_a_chain(self):
        source = Path(shutil.copy(SOURCE_ROOT / "plugins/rust-example/subtract.rs", "."))
        arguments = re.search(r"^//! +rustc (.*)$", source.read_text(), re.MULTILINE)[1].split()
        subprocess.run([self.tool("rustc"), *arguments, "-D", "warnings"], check=True)

        self.assertEqual(self.outcomes("subtract.so")["round-trip"], "passed")

        # Two ramps, interleaved: all but the first two differences are 1, and so one run.
        make_tree("in", {"ramps": bytes((at // 2 + at % 2 * 100) % 256 for at in range(50_000))})
        self.coffret("create", "a.cft", "in", "--plugin-dir", ".", "-c", "subtract:stride=2+rle", "--no-dedup")
        self.assertLess(Path("a.cft").stat().st_size, 2000)

        self.coffret("extract", "a.cft", "-C", "out", "--plugin-dir", ".")
        self.assert_same_tree("in", "out/in")
