"""A lattice path on its grid."""

from __future__ import annotations

from collections.abc import Sequence

from .scene import Dot, Line, Scene

MOST_STEPS = 2000
_SHORT = 32


def path_scene(
    points: Sequence[tuple[int, int]],
    *,
    reach: tuple[int, int] = (0, 0),
    marked: int | None = None,
    gap: int | None = None,
    grid: int = 60,
) -> Scene:
    """The grid has at most `grid` cells each way, and goes to `reach` so that paths can share it.

    The step `marked` is heavy, and a dot is on the point `gap`, where that step goes.
    """
    right, top = max(reach[0], points[-1][0]), max(reach[1], *(y for _, y in points), 1)
    aspect = _aspect(right, top)
    margin = max(0.4, right / 60, top * aspect / 60)
    bottom = min(height for _, height in points)
    scene = Scene(-margin, bottom - margin / aspect, right + margin, top + margin / aspect, aspect)
    cell = max(right, top * aspect) / grid
    across, up = _spacing(cell), _spacing(max(cell, 0.5) / aspect)
    scene.lines += [Line([(x, bottom), (x, top)], "faint") for x in range(0, right + 1, across)]
    scene.lines += [Line([(0, y), (right, y)], "faint") for y in range(0, top + 1, up)]
    if (across, up) != (1, 1):
        scene.scale = f"a cell of the grid is {across:,} wide and {up:,} high"
    if cell <= 1:
        scene.lines.append(Line(points))
        scene.dots = [Dot(point, 0.13) for point in points]
    else:
        scene.lines.append(Line(_corners(points)))
    if marked is not None and marked + 1 < len(points):
        scene.lines.append(Line(points[marked : marked + 2], "mark"))
    if gap is not None and gap < len(points):
        scene.dots.append(Dot(points[gap], 0.7 * margin, "mark"))
    return scene


def _aspect(right: int, top: int) -> float:
    """A steep path is squeezed to twice its width, and a flat one stretched to a quarter of it.

    A step is never drawn higher than those of a short path.
    """
    stretched = max(1.0, min(right / (4 * top), right / _SHORT))
    return min(stretched, 2 * max(right, 1) / top)


def _spacing(least: float) -> int:
    """One of 1, 5, 10, 50, ..."""
    spacing = 1
    while spacing < least:
        spacing *= 5 if str(spacing)[0] == "1" else 2
    return spacing


def _corners(points: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    triples = zip(points, points[1:], points[2:], strict=False)
    turns = [b for a, b, c in triples if b[1] - a[1] != c[1] - b[1]]
    return [points[0], *turns, points[-1]]
