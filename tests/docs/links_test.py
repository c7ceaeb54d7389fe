"""Every relative link in the project's Markdown leads somewhere, and the index leads to every page."""
import tempfile
import unittest
from pathlib import Path

from links import broken_links, links_of, pages_below

SOURCE = Path(__file__).resolve().parents[2]

SAMPLE_PAGE = """# What `add` does
## Twice
## Twice
[good](#what-add-does), [good](page.md#twice-1), [good](https://example.org/absent), `[code](absent)`
[bad](absent.md), [bad](page.md#comment), [bad](#twice-2)
```sh
# comment
```
"""


class Links(unittest.TestCase):
    def test_every_link_of_the_project_resolves(self):
        self.assertEqual(broken_links(SOURCE), [])

    def test_index_links_to_every_page_of_the_manual(self):
        docs = SOURCE / "docs"
        pages = {str(page.relative_to(docs)) for page in pages_below(docs)}
        self.assertEqual(pages - set(links_of(docs / "README.md")), {"README.md"})

    def test_missing_files_and_headings_are_found(self):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "page.md").write_text(SAMPLE_PAGE)
            self.assertEqual(broken_links(Path(folder)),
                             ["page.md: #twice-2", "page.md: absent.md", "page.md: page.md#comment"])
