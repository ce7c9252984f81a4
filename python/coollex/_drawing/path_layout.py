"""A lattice path on its grid."""

from __future__ import annotations

from collections.abc import Sequence

from .scene import Dot, Line, Scene

MOST_STEPS = 2000


def path_scene(
    points: Sequence[tuple[int, int]], *, top: int = 0, marked: int | None = None, grid: int = 60
) -> Scene:
    """The grid has at most `grid` cells each way, and reaches `top` so that paths can share it."""
    right, top = points[-1][0], max(top, *(height for _, height in points), 1)
    # A steep path is squeezed, to be no more than twice as high as it is wide.
    aspect = min(1.0, 2 * max(right, 1) / top)
    margin = max(0.4, right / 60, top * aspect / 60)
    bottom = min(height for _, height in points)
    scene = Scene(-margin, bottom - margin / aspect, right + margin, top + margin / aspect, aspect)
    cell = max(right, top * aspect) / grid
    for x in _grid(right, cell):
        scene.lines.append(Line([(x, bottom), (x, top)], "faint"))
    for y in _grid(top, max(cell, 0.5) / aspect):
        scene.lines.append(Line([(0, y), (right, y)], "faint"))
    if cell <= 1:
        scene.lines.append(Line(points))
        scene.dots = [Dot(point, 0.13) for point in points]
    else:
        scene.lines.append(Line(_corners(points)))
    if marked is not None and marked + 1 < len(points):
        scene.lines.append(Line(points[marked : marked + 2], "mark"))
    return scene


def _grid(end: int, least: float) -> range:
    """Lines 1, 5, 10, 50, ... apart."""
    spacing = 1
    while spacing < least:
        spacing *= 5 if str(spacing)[0] == "1" else 2
    return range(0, end + 1, spacing)


def _corners(points: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    triples = zip(points, points[1:], points[2:], strict=False)
    turns = [b for a, b, c in triples if b[1] - a[1] != c[1] - b[1]]
    return [points[0], *turns, points[-1]]
