"""The paper's phase diagram: lines a–f and regions A–E, for any R and S."""

import functools
import itertools
from fractions import Fraction

from pdca.payoffs import Number, Payoffs, as_payoffs, exact, show
from pdca.theory.geometry import Line, Polygon, centre, cut, dilemma_square

#: Each line's name, and whose payoffs are equal on it: a cooperator with so many cooperating
#: neighbours, and a defector with so many.
COMPARISONS = {"a": (4, 3), "b": (3, 2), "c": (2, 1), "d": (4, 2), "e": (3, 1), "f": (4, 1)}

#: The paper's regions: at which lines the cooperator earns more (1) or less (-1). D is the rest.
DEFINITIONS = {
    "A": {"a": 1, "b": 1, "c": 1},
    "B": {"a": -1, "b": 1, "c": 1},
    "C": {"a": -1, "b": -1, "d": 1, "e": 1},
    "E": {"f": -1},
}


def lines(R: Number = 3, S: Number = 0) -> dict[str, Line]:
    """Lines a–f in the (T, P) plane."""
    R, S = exact(R, "R"), exact(S, "S")
    return {name: Line.where_equal(c, d, 4, R, S) for name, (c, d) in COMPARISONS.items()}


def sides(payoffs: Payoffs) -> dict[str, int]:
    """For each line: 1 if its cooperator earns more than its defector, -1 if less, else 0."""
    point = (payoffs.T, payoffs.P)
    return {name: line.side(point) for name, line in lines(payoffs.R, payoffs.S).items()}


def _name(signs: dict[str, int]) -> str:
    return next(
        (name for name, wanted in DEFINITIONS.items() if wanted.items() <= signs.items()), "D"
    )


@functools.cache
def _pieces(R: Fraction, S: Fraction) -> list[tuple[Polygon, dict[str, int]]]:
    """The pieces into which the lines cut the dilemmas, each with its sides."""
    pieces = cut(dilemma_square(R, S), lines(R, S).values())
    return [(piece, sides(Payoffs(R, S, *centre(piece)))) for piece in pieces]


def regions(R: Number = 3, S: Number = 0) -> dict[str, list[Polygon]]:
    """Regions A–E, each as the convex pieces, with (T, P) corners, that make it up."""
    pieces = _pieces(exact(R, "R"), exact(S, "S"))
    return {name: [piece for piece, signs in pieces if _name(signs) == name] for name in "ABCDE"}


def check_dilemma(payoffs: Payoffs) -> None:
    """Raise a ValueError unless `payoffs` are a Prisoner's Dilemma. Nowak's P = S is allowed."""
    p = as_payoffs(payoffs)
    needs = {
        "T > R": p.T > p.R,
        "R > P": p.R > p.P,
        "P >= S": p.P >= p.S,
        "2R > T + S": 2 * p.R > p.T + p.S,
    }
    if broken := [need for need, holds in needs.items() if not holds]:
        values = ", ".join(f"{name} = {show(getattr(p, name))}" for name in "RSTP")
        raise ValueError(
            f"{values} is not a Prisoner's Dilemma, which needs {' and '.join(broken)}"
        )


def region(payoffs: Payoffs) -> str:
    """The paper's region, ``"A"`` to ``"E"``. On a border, all that meet there: ``"A|B"``.

    Raises a ValueError, naming the inequality that fails, if `payoffs` are no dilemma.
    """
    check_dilemma(payoffs)
    strict = {name: side for name, side in sides(payoffs).items() if side}
    # Shifting and scaling all payoffs moves no comparison, so one diagram serves every R and S.
    touching = (signs for _, signs in _pieces(3, 0) if strict.items() <= signs.items())
    return "|".join(sorted(set(map(_name, touching))))


def nowak_ranges() -> dict[str, tuple[Fraction, Fraction]]:
    """The open range of b in each region that Nowak's payoffs (1, 0, b, 0) reach."""
    low, high = (corner[0] for corner in dilemma_square(Fraction(1), Fraction(0))[:2])
    crossings = {line.level / line.d for line in lines(1, 0).values()}
    stops = sorted({low, high} | {b for b in crossings if low < b < high})
    ranges: dict[str, tuple[Fraction, Fraction]] = {}
    for start, end in itertools.pairwise(stops):
        name = region(Payoffs(1, 0, (start + end) / 2, 0))
        ranges[name] = (ranges.get(name, (start,))[0], end)
    return ranges
