"""Draws docs/benchmarks.svg from the archiver's table in docs/benchmarks.md. Run it when those figures change."""

import re
from pathlib import Path
from xml.sax.saxutils import escape

DOCS = Path(__file__).resolve().parents[1] / "docs"
JOBS = ["Create `linux`", "Extract `linux`", "Create `versions`"]
COLOURS = ["#b0b7bf", "#7d8790", "#1f6feb"]

WIDTH, MARGIN, BAR_LEFT, LONGEST_BAR, ROW = 640, 16, 150, 400, 22


def read_table() -> tuple[list[str], dict[str, list[float]]]:
    """The contenders' names, and their seconds for each job."""
    lines = [line for line in (DOCS / "benchmarks.md").read_text().splitlines() if line.startswith("|")]
    rows = [[cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in lines]
    columns = slice(1, 1 + len(COLOURS))

    by_job = {row[0]: row[columns] for row in rows}
    seconds = {job: [float(cell.removesuffix(" s")) for cell in by_job[job]] for job in JOBS}
    return by_job["Job"], seconds


def label(x: float, y: float, text: str, style: str = "") -> str:
    plain = escape(re.sub(r"[`\\]", "", text))
    return f'<text x="{x:.0f}" y="{y + 15:.0f}"{style}>{plain}</text>'


def draw(names: list[str], seconds: dict[str, list[float]]) -> str:
    """Each job has a scale of its own."""
    shapes = []
    y = MARGIN
    for job, times in seconds.items():
        shapes.append(label(MARGIN, y, job, ' font-weight="bold"'))
        for name, colour, time in zip(names, COLOURS, times):
            y += ROW
            length = LONGEST_BAR * time / max(times)
            shapes += [label(MARGIN, y, name),
                       f'<rect x="{BAR_LEFT}" y="{y + 2}" width="{length:.0f}" height="{ROW - 4}" fill="{colour}"/>',
                       label(BAR_LEFT + length + 8, y, f"{time:.2f} s")]
        y += ROW + MARGIN

    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y}" font-family="sans-serif" '
        'font-size="13" fill="#1f2328">',
        f'<rect width="{WIDTH}" height="{y}" fill="#ffffff"/>', *shapes, "</svg>\n"])


if __name__ == "__main__":
    (DOCS / "benchmarks.svg").write_text(draw(*read_table()))
