"""coffret convert does not lose in silence what a later release has put into an archive."""
import shutil
from pathlib import Path

from support import PROGRAM, ArchiverTest

VECTORS = Path(__file__).resolve().parents[2] / "format-spec/vectors/valid"
NAMED = {
    "unknown-features": ["features that can be ignored, with bit 31", "features needed to write, with bit 31"],
    "unknown-frame": ["frames of type 999"],
    "longer-index-and-commit": ["bytes at the end of an index", "bytes at the end of a commit"],
    "unknown-tag-and-column": ["fields of entries with tag", "a catalog segment"],
}


class UnknownData(ArchiverTest):
    def setUp(self):
        super().setUp()
        if not list(PROGRAM.parents[1].glob("libexec/coffret/*convert*")):
            self.skipTest("convert is not built")

    def test_it_is_named_and_the_input_is_left_alone(self):
        for name, phrases in NAMED.items():
            with self.subTest(name):
                shutil.copy(VECTORS / f"{name}.cft", "a.cft")
                messages = self.coffret("convert", "a.cft", "b.cft", "--force", status=1).messages
                for phrase in phrases:
                    self.assertEqual(messages.count(phrase), 1, messages)
                self.assertEqual(self.listed("b.cft"), self.listed("a.cft"))

                self.assertNotEqual(self.coffret("convert", "a.cft", "a.cft", "--force", status=None).status, 0)
                self.assertEqual(Path("a.cft").read_bytes(), (VECTORS / f"{name}.cft").read_bytes())
