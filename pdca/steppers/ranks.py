"""The rank kernel's tables."""

import functools

import numpy as np
from numpy.typing import NDArray

from pdca.game import DIAGONAL, NEAREST, TWO_AWAY, Game
from pdca.kernels import Tally, padded, ranks
from pdca.kernels.packing import Packed
from pdca.kernels.vectors import BYTES
from pdca.kernels.world import COIN
from pdca.steppers.base import Seeds, Stepper, copies_the_best_at_once, reach, tied
from pdca.steppers.kinds import Kinds

#: The opponents and the neighbours that the kernel has code for, with their numbers of rings.
_OPPONENTS = {
    tuple(sorted(NEAREST)): 1,
    tuple(sorted(NEAREST + DIAGONAL)): 2,
    tuple(sorted(2 * (NEAREST + DIAGONAL) + TWO_AWAY)): 3,
}
_NEIGHBORS = {tuple(sorted(NEAREST)): 1, tuple(sorted(NEAREST + DIAGONAL)): 2}


def _games_played(game: Game, height: int, width: int) -> NDArray[np.int64]:
    """How many games each cell plays in a lattice with fixed edges, cut down to at most 5 × 5."""
    height, width = min(height, 5), min(width, 5)
    inside = np.pad(np.ones((height, width), np.int64), 2)
    return np.sum([inside[2 + y :, 2 + x :][:height, :width] for y, x in game.opponents], axis=0)


def _edges(game: Game, height: int, width: int, pitch: int) -> NDArray[np.int64]:
    """(padded index, games played) for the cells that play fewer games, and the ghosts by them."""
    if game.boundary == "periodic":
        return np.zeros((0, 2), np.int64)
    sample = np.pad(_games_played(game, height, width), 1).astype(np.uint8)
    # The middle row and column of the sample stand for all that are further from an edge.
    for axis, size in enumerate((height, width)):
        repeats = np.ones(sample.shape[axis], int)
        repeats[3] += max(size - 5, 0)
        sample = sample.repeat(repeats, axis)
    y, x = np.nonzero(sample != len(game.opponents))
    index = (y + padded.PAD - 1) * pitch + x + padded.PAD - 1
    return np.stack([index, sample[y, x]], axis=1)


def stepper(game: Game, height: int, width: int) -> Stepper | None:
    """The rank kernel plays the square lattices without chance, with up to 127 payoffs."""
    if not copies_the_best_at_once(game) or game.boundary not in ("periodic", "fixed"):
        return None
    rings, sight = _OPPONENTS.get(tuple(sorted(game.opponents))), _NEIGHBORS.get(game.neighbors)
    if not (rings and sight):
        return None
    periodic, full = game.boundary == "periodic", len(game.opponents)
    played = [] if periodic else _games_played(game, height, width).ravel().tolist()
    kinds = Kinds(game, [full, *played])  # the first pass takes every cell to play in full
    if COIN in tied(game, kinds) or len(kinds.distinct) > ranks.MOST_RANKS:
        return None

    by_games = {games: 2 * kinds.ranks_of(games) + [[0], [1]] for games in kinds.base}
    keys, mended = np.zeros((2, BYTES), np.uint8), np.zeros((full, 256), np.uint8)
    keys[:, : full + 1] = by_games.pop(full)
    # A key tells how many cooperators were met, or else the payoff does not depend on that.
    for games, right in by_games.items():
        mended[games, keys[:, : games + 1]] = right
    frame, ties = padded.frame(width, periodic), np.array(tied(game, kinds), np.uint8)

    @functools.cache  # bands differ in height
    def table(rows: int) -> ranks.Table:
        edges = _edges(game, rows, width, frame.pitch)
        return ranks.Table(frame, keys, rings, sight == 2, edges, mended, ties)

    def by_ranks(packed: Packed, own: slice, seeds: Seeds, tally: Tally) -> None:
        ranks.advance(packed, (own.start, own.stop), table(packed.shape[1]), tally)

    turn = width <= min(16, height // 4)  # a row would leave most of its vector empty
    return Stepper("ranks", by_ranks, False, periodic, reach(game), 6e9, turn)
