"""What the charts are drawn with."""

import re
from xml.sax.saxutils import escape


def plain(markdown: str) -> str:
    return re.sub(r"[`\\]", "", markdown)


def label(x: float, y: float, text: str, style: str = "") -> str:
    """`y` is the top of the line."""
    return f'<text x="{x:.0f}" y="{y + 15:.0f}"{style}>{escape(plain(text))}</text>'


def document(width: int, height: int, shapes: list[str]) -> str:
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="sans-serif" '
        'font-size="13" fill="#1f2328">',
        f'<rect width="{width}" height="{height}" fill="#ffffff"/>', *shapes, "</svg>\n"])
