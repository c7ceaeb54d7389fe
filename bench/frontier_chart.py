"""The chart of size against time: one panel for creating, and one for extracting."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from svg import document, label

WIDTH, HEIGHT = 900, 440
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
    def is_own(self) -> bool:
        return self.name.startswith("-")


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

        for point, (x, y) in places.items():
            colour = OWN_COLOUR if point.is_own else PEER_COLOUR
            shapes.append(f'<circle cx="{x:.0f}" cy="{y:.0f}" r="3.5" fill="{colour}"/>')
            if point.is_level:
                shapes.append(label(x - 14, y - 7, point.name.removeprefix("--level "), f' fill="{colour}"'))
            else:
                is_far_right = x > self.left + PANEL_WIDTH * 0.7
                anchor = ' text-anchor="end"' if is_far_right else ""
                shapes.append(label(x + (4 if is_far_right else 6), y - 21, point.name, f' fill="{colour}"{anchor}'))
        return shapes

    def draw(self, job: str) -> list[str]:
        return [*self.grid(), *self.marks(),
                label(self.left, 8, f"{job}: MB against CPU seconds", ' font-weight="bold"')]


def draw(points: list[Point]) -> str:
    return document(WIDTH, HEIGHT, [
        *Panel(50, points, lambda point: point.create_seconds).draw("Create"),
        *Panel(500, points, lambda point: point.extract_seconds).draw("Extract"),
        label(50, BOTTOM + 24, "Blue is Coffret, and its numbers are levels. Lower and further left is better."),
    ])
