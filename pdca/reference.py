"""The rule as plain loops on exact fractions: slow, obvious, and what every kernel must equal.

The first chapter prints these functions, so their lines are kept short.
"""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from pdca.game import Game, Offset
from pdca.lattice import Lattice

Cell = tuple[int, int]


def around(game: Game, lattice: Lattice, cell: Cell, offsets: Iterable[Offset]) -> list[Cell]:
    """The cells at these offsets from `cell`."""
    height, width = lattice.shape
    cells = [(cell[0] + dy, cell[1] + dx) for dy, dx in offsets]
    if game.boundary == "periodic":
        return [(y % height, x % width) for y, x in cells]
    return [(y, x) for y, x in cells if 0 <= y < height and 0 <= x < width]


def payoff(game: Game, lattice: Lattice, cell: Cell) -> Fraction:
    """What the agent in `cell` earns from all its games."""
    p = game.payoffs
    earns = {(1, 1): p.R, (1, 0): p.S, (0, 1): p.T, (0, 0): p.P}
    opponents = around(game, lattice, cell, game.opponents)
    if game.self_play:
        opponents.append(cell)
    total = Fraction(0)
    for other in opponents:
        total += earns[lattice[cell], lattice[other]]
    return total


def next_state(game: Game, lattice: Lattice, cell: Cell, coin: int = 0) -> int:
    """The state of the best earner in sight. `coin` settles a random tie."""
    sight = [cell, *around(game, lattice, cell, game.neighbors)]
    earned = {other: payoff(game, lattice, other) for other in sight}
    most = max(earned.values())
    best = {int(lattice[other]) for other in sight if earned[other] == most}
    if len(best) == 1:
        return best.pop()
    tied = {"keep": lattice[cell], "cooperate": 1, "defect": 0, "random": coin}
    return int(tied[game.ties])


def step(game: Game, lattice: Lattice) -> Lattice:
    """One generation without chance: all decide, then all change at once."""
    following = np.empty_like(lattice)
    for y, x in np.ndindex(lattice.shape):
        following[y, x] = next_state(game, lattice, (y, x))
    return following
