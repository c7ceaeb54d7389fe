"""Draws the two charts in docs/ from the tables in docs/benchmarks.md. Run it when those figures change."""

import re
from pathlib import Path

import frontier_chart
from svg import document, label, plain

DOCS = Path(__file__).resolve().parents[1] / "docs"
JOBS = ["Create `linux`", "Extract `linux`", "Create `versions`"]
COLOURS = ["#b0b7bf", "#7d8790", "#1f6feb"]

WIDTH, MARGIN, BAR_LEFT, LONGEST_BAR, ROW = 640, 16, 150, 400, 22


def read_table(first_heading: str) -> list[list[str]]:
    """The rows of the table that starts so, with its headings and without the rule below them."""
    paragraphs = (DOCS / "benchmarks.md").read_text().split("\n\n")
    lines = next(each for each in paragraphs if each.startswith(f"| {first_heading} |")).splitlines()
    return [[cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in [lines[0], *lines[2:]]]


def read_frontier() -> list[frontier_chart.Point]:
    points = []
    for name, *cells in read_table("Archiver")[1:]:
        *sizes, create, extract = (float(cell.removesuffix(" s")) for cell in cells[:6])
        points.append(frontier_chart.Point(plain(name), sum(sizes), create, extract))
    return points


def read_jobs() -> tuple[list[str], dict[str, list[float]]]:
    """The contenders' names, and their seconds for each job."""
    rows = read_table("Job")
    columns = slice(1, 1 + len(COLOURS))

    by_job = {row[0]: row[columns] for row in rows}
    seconds = {job: [float(cell.removesuffix(" s")) for cell in by_job[job]] for job in JOBS}
    return by_job["Job"], seconds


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

    return document(WIDTH, y, shapes)


if __name__ == "__main__":
    (DOCS / "benchmarks.svg").write_text(draw(*read_jobs()))
    (DOCS / "levels.svg").write_text(frontier_chart.draw(read_frontier()))
