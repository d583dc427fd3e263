"""Lines and convex polygons in the (T, P) plane, in exact arithmetic."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from pdca.payoffs import show

Point = tuple[Fraction, Fraction]  # (T, P)
Polygon = tuple[Point, ...]  # corners in order


@dataclass(frozen=True)
class Line:
    """Where a cooperator that meets `c` cooperators in `games` earns as much as a defector that
    meets `d`: the line d·T + (games − d)·P = `level`.
    """

    c: int
    d: int
    games: int
    level: Fraction

    @classmethod
    def where_equal(cls, c: int, d: int, games: int, R: Fraction, S: Fraction) -> "Line":
        return cls(c, d, games, c * R + (games - c) * S)

    def margin(self, point: Point) -> Fraction:
        """How much more the cooperator earns than the defector at `point`."""
        return self.level - self.d * point[0] - (self.games - self.d) * point[1]

    def side(self, point: Point) -> int:
        """1 where the cooperator earns more, -1 where the defector does, 0 on the line."""
        # Cross-multiplied integers: Fraction arithmetic would take most of an atlas's time.
        (t, t_unit), (p, p_unit) = point[0].as_integer_ratio(), point[1].as_integer_ratio()
        level, unit = self.level.as_integer_ratio()
        gap = level * t_unit * p_unit - unit * (
            self.d * t * p_unit + (self.games - self.d) * p * t_unit
        )
        return (gap > 0) - (gap < 0)

    def text(self, relation: str = "=") -> str:
        """Such as ``3T + P = 12``. The cooperator earns more where `relation` is ``<``."""
        terms = zip((self.d, self.games - self.d), "TP", strict=True)
        left = " + ".join(f"{k if k != 1 else ''}{name}" for k, name in terms if k)
        return f"{left} {relation} {show(self.level)}"


def dilemma_square(R: Fraction, S: Fraction) -> Polygon:
    """The (T, P) that make a Prisoner's Dilemma, T > R > P > S and 2R > T + S, with its edges."""
    if R <= S:
        raise ValueError(f"a dilemma needs R > S; got R = {show(R)} and S = {show(S)}")
    return ((R, S), (2 * R - S, S), (2 * R - S, R), (R, R))


def edges(polygon: Polygon) -> list[tuple[Point, Point]]:
    """The sides of `polygon`, as pairs of corners."""
    return list(zip(polygon, polygon[1:] + polygon[:1], strict=True))


def clip(polygon: Polygon, line: Line, side: int) -> Polygon:
    """The part of `polygon` on one `side` of `line`, edges included. Side 0 gives the chord."""
    corners = []
    for a, b in edges(polygon):
        if line.side(a) in (0, side):
            corners.append(a)
        if line.side(a) * line.side(b) < 0:
            share = line.margin(a) / (line.margin(a) - line.margin(b))
            corners.append((a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])))
    return tuple(corners)


def cut(polygon: Polygon, lines: Iterable[Line]) -> list[Polygon]:
    """The convex pieces into which `lines` cut the convex `polygon`."""
    pieces, waiting = [], [(polygon, list(lines))]
    while waiting:
        piece, candidates = waiting.pop()
        crossing = [line for line in candidates if {1, -1} <= set(map(line.side, piece))]
        if crossing:
            line = crossing.pop(len(crossing) // 2)
            waiting += [(clip(piece, line, side), crossing) for side in (-1, 1)]
        else:
            pieces.append(piece)
    return pieces


def area(polygon: Polygon) -> Fraction:
    """The area of `polygon`."""
    return abs(sum((a[0] * b[1] - a[1] * b[0] for a, b in edges(polygon)), Fraction(0))) / 2


def centre(polygon: Polygon) -> Point:
    """The mean of the corners, which lies inside a convex polygon."""
    T, P = (sum(values, Fraction(0)) / len(polygon) for values in zip(*polygon, strict=True))
    return T, P


def inner_point(polygon: Polygon) -> Point:
    """A point with short decimals, strictly inside the convex `polygon` and near its centre."""
    middle = centre(polygon)
    # The distance from the centre to the nearest side bounds how far rounding may move it.
    room = min(
        float(area((a, b, middle))) * 2 / math.hypot(a[0] - b[0], a[1] - b[1])
        for a, b in edges(polygon)
    )
    places = math.ceil(-math.log10(room))
    return round(middle[0], places), round(middle[1], places)
