"""The borders and crossings of the four-neighbour atlas, and the automata that ties make there."""

from dataclasses import dataclass

from pdca.game import OPTIONS
from pdca.payoffs import Number, Payoffs
from pdca.theory.atlas import atlas, locate
from pdca.theory.geometry import Polygon, centre, edges
from pdca.theory.local import update_table
from pdca.theory.regions import check_dilemma, sides


@dataclass(frozen=True)
class Border:
    """A stretch of one line between two cells, or a point where lines cross.

    Attributes:
        name: The cells that meet there, such as ``"A|B"``.
        lines: The lines that it lies on, such as ``"a"`` or ``"abc"``.
        ends: Its two (T, P) ends, which are no part of it; for a crossing, its one point.
        payoffs: A game on it.
    """

    name: str
    lines: str
    ends: Polygon
    payoffs: Payoffs


def borders(R: Number = 3, S: Number = 0) -> list[Border]:
    """Every stretch of lines a–f, line by line, and then every crossing.

    With the atlas's cells they hold each dilemma once. Where a line ends on Nowak's edge P = S,
    the game is that of the stretch which ends there.
    """
    cells = atlas("von_neumann", R, S)
    pieces = {tuple(sorted(edge)) for cell in cells for edge in edges(cell.polygon)}
    pieces |= {(corner,) for cell in cells for corner in cell.polygon}
    found = []
    for ends in pieces:
        payoffs = Payoffs(R, S, *centre(ends))
        on = "".join(line for line, side in sides(payoffs).items() if side == 0)
        if on and _is_strict_dilemma(payoffs):
            name = "|".join(sorted(cell.name for cell in locate(payoffs)))
            found.append(Border(name, on, ends, payoffs))
    return sorted(found, key=lambda b: (len(b.ends) == 1, b.lines, b.payoffs.P))


def _is_strict_dilemma(payoffs: Payoffs) -> bool:
    try:
        check_dilemma(payoffs)
    except ValueError:
        return False
    return payoffs.P > payoffs.S


def automata(R: Number = 3, S: Number = 0) -> dict[tuple[str, str], tuple[str, str]]:
    """For each (cell or border, tie rule), by name: the first pair with the same update table.

    Cells come first, so a border that acts as a cell is mapped to that cell. The number of
    different values is the number of different automata.
    """
    games = {cell.name: cell.payoffs for cell in atlas("von_neumann", R, S)}
    games |= {border.name: border.payoffs for border in borders(R, S)}
    first: dict[bytes, tuple[str, str]] = {}
    return {
        (name, ties): first.setdefault(update_table(payoffs, ties).tobytes(), (name, ties))
        for name, payoffs in games.items()
        for ties in OPTIONS["ties"]
    }
