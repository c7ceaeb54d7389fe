"""The manual's page on plugin check lists the rules that the command has."""
import re

from kit_support import SOURCE_ROOT, KitTest
from support import PROGRAM


class RulesPage(KitTest):
    def test_page_lists_every_rule(self):
        rules = self.outcomes(PROGRAM.parents[1] / "lib/coffret/plugins/rle.so", "--seed", 0)
        table = (SOURCE_ROOT / "docs/reference/plugin-check.md").read_text().split("| Rule |")[1].split("\n\n")[0]
        self.assertEqual(re.findall(r"^\| `([a-z-]+)`", table, re.MULTILINE), list(rules))
