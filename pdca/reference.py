"""The rule as plain loops on exact fractions: slow, obvious, and what every kernel must equal."""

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
    opponents = around(game, lattice, cell, game.opponents) + [cell] * game.self_play
    return sum((earns[lattice[cell], lattice[other]] for other in opponents), Fraction(0))


def next_state(game: Game, lattice: Lattice, cell: Cell, coin: int | None = None) -> int:
    """What the agent in `cell` does next: the same as the best earner in sight."""
    sight = [cell, *around(game, lattice, cell, game.neighbors)]
    earned = {other: payoff(game, lattice, other) for other in sight}
    best = {int(lattice[other]) for other in sight if earned[other] == max(earned.values())}
    if len(best) == 1:
        return best.pop()
    tied = {"keep": lattice[cell], "cooperate": 1, "defect": 0, "random": coin}[game.ties]
    if tied is None:
        raise ValueError(f"cell {cell} is tied and ties='random', so a coin (0 or 1) is needed")
    return int(tied)


def step(game: Game, lattice: Lattice) -> Lattice:
    """One generation without noise: every agent decides, then all change at once."""
    following = np.empty_like(lattice)
    for y, x in np.ndindex(lattice.shape):
        following[y, x] = next_state(game, lattice, (y, x))
    return following
