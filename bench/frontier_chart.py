"""The chart of size against time: one panel for creating, and one for extracting."""

import math
import string
from collections.abc import Callable
from dataclasses import dataclass

from svg import document, label

WIDTH, HEIGHT = 900, 490
TOP, BOTTOM, PANEL_WIDTH = 40, 390, 380
OWN_COLOUR, PEER_COLOUR, GRID_COLOUR = "#1f6feb", "#7d8790", "#e4e8ec"
MEGABYTES_A_LINE = 20


@dataclass(frozen=True)
class Point:
    name: str
    megabytes: float
    create_seconds: float
    extract_seconds: float

    @property
    def is_level(self) -> bool:
        return self.name.startswith("--level")

    @property
    def colour(self) -> str:
        return OWN_COLOUR if self.name.startswith("-") else PEER_COLOUR


def letters_of(points: list[Point]) -> dict[Point, str]:
    """Names are too long to stand beside their points, so all but the levels get a letter."""
    return dict(zip((point for point in points if not point.is_level), string.ascii_uppercase))


class Panel:
    """Time runs to the right, by powers of ten, and size upwards."""

    def __init__(self, left: int, points: list[Point], seconds_of: Callable[[Point], float]):
        self.left, self.points, self.seconds_of = left, points, seconds_of
        self.least_seconds = min(map(seconds_of, points)) / 1.4
        self.most_seconds = max(map(seconds_of, points)) * 1.4

        sizes = [point.megabytes / MEGABYTES_A_LINE for point in points]
        self.size_lines = [MEGABYTES_A_LINE * line for line in range(int(min(sizes)), math.ceil(max(sizes)) + 1)]

    def x(self, seconds: float) -> float:
        share = math.log(seconds / self.least_seconds) / math.log(self.most_seconds / self.least_seconds)
        return self.left + PANEL_WIDTH * share

    def y(self, megabytes: float) -> float:
        share = (megabytes - self.size_lines[0]) / (self.size_lines[-1] - self.size_lines[0])
        return BOTTOM - (BOTTOM - TOP) * share

    def grid(self) -> list[str]:
        shapes = []
        for megabytes in self.size_lines:
            y = self.y(megabytes)
            shapes += [f'<path d="M{self.left} {y:.0f}h{PANEL_WIDTH}" stroke="{GRID_COLOUR}"/>',
                       label(self.left - 6, y - 11, f"{megabytes}", ' text-anchor="end"')]

        for seconds in (step * 10 ** power for power in range(4) for step in (1, 2, 5)):
            if self.least_seconds <= seconds <= self.most_seconds:
                x = self.x(seconds)
                shapes += [f'<path d="M{x:.0f} {TOP}V{BOTTOM}" stroke="{GRID_COLOUR}"/>',
                           label(x, BOTTOM + 2, f"{seconds}", ' text-anchor="middle"')]
        return shapes

    def marks(self) -> list[str]:
        places = {point: (self.x(self.seconds_of(point)), self.y(point.megabytes)) for point in self.points}
        line = " ".join(f"{x:.0f},{y:.0f}" for point, (x, y) in places.items() if point.is_level)
        shapes = [f'<polyline points="{line}" fill="none" stroke="{OWN_COLOUR}"/>']

        letters = letters_of(self.points)
        for point, (x, y) in places.items():
            fill = f' fill="{point.colour}"'
            shapes.append(f'<circle cx="{x:.0f}" cy="{y:.0f}" r="3.5"{fill}/>')
            if point.is_level:
                shapes.append(label(x - 12, y - 3, point.name.removeprefix("--level "), fill))
            else:
                shapes.append(label(x + 1, y - 22, letters[point], fill))
        return shapes

    def draw(self, job: str) -> list[str]:
        return [*self.grid(), *self.marks(),
                label(self.left, 8, f"{job}: MB against CPU seconds", ' font-weight="bold"')]


def legend(points: list[Point]) -> list[str]:
    return [label(50 + 210 * (row % 4), BOTTOM + 48 + 20 * (row // 4), f"{letter}: {point.name}",
                  f' fill="{point.colour}"') for row, (point, letter) in enumerate(letters_of(points).items())]


def draw(points: list[Point]) -> str:
    return document(WIDTH, HEIGHT, [
        *Panel(50, points, lambda point: point.create_seconds).draw("Create"),
        *Panel(500, points, lambda point: point.extract_seconds).draw("Extract"),
        label(50, BOTTOM + 24, "Blue is Coffret, and its numbers are levels. Lower and further left is better."),
        *legend(points),
    ])
