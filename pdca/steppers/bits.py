"""The bit kernel's table: the order of the payoffs as contests."""

import functools
import itertools
import math

import numpy as np
from numpy.typing import NDArray

from pdca.game import Game
from pdca.kernels import Tally, bits
from pdca.kernels.packing import Packed
from pdca.kernels.strips import plan
from pdca.kernels.vectors import WORDS
from pdca.kernels.world import COIN
from pdca.steppers.base import Seeds, Stepper, copies_the_best_at_once, reach, tied
from pdca.steppers.kinds import Kinds

_ONES = 2**64 - 1

Kind = tuple[int, int]  # state, and cooperating neighbours


@functools.cache
def _sights(games: int) -> list[tuple[Kind, list[Kind], list[Kind]]]:
    """Each kind, with the cooperators and the defectors that may be next to it."""
    found = []
    for own, met in itertools.product((0, 1), range(games + 1)):
        counts = range(own, own + games)  # a neighbour has this cell among its own
        cooperators = [(1, s) for s in counts] if met > 0 else [(own, met)]
        defectors = [(0, s) for s in counts] if met < games else [(own, met)]
        found.append(((own, met), cooperators, defectors))
    return found


def _possible_best(order: list[list[int]]) -> set[Kind]:
    """Each kind that may be first in someone's sight, by `order`."""

    def place(kind: Kind) -> int:
        return order[kind[0]][kind[1]]

    best: set[Kind] = set()
    for own, cooperators, defectors in _sights(len(order[0]) - 1):
        least = max(place(own), min(map(place, cooperators)), min(map(place, defectors)))
        best |= {kind for kind in (own, *cooperators, *defectors) if place(kind) >= least}
    return best


def contests(rank: NDArray[np.int32], ties: tuple[int, int]) -> dict[tuple[int, int], list[int]]:
    """The order rank[state, cooperating neighbours]: a contest for each run of cooperators in it.

    A key says how many kinds of defector lie below the run's end, and of cooperator below its
    start. The value says whether a defector and a cooperator heed it; only kept ties part them.
    """
    found: dict[tuple[int, int], list[int]] = {}
    for viewer in (0, 1):
        order = [
            [2 * r + (state == ties[viewer]) for r in rank[state].tolist()] for state in (0, 1)
        ]
        rising = sorted((order[state][met], state) for state, met in _possible_best(order))
        runs = [next(run) for _, run in itertools.groupby(rising, key=lambda kind: kind[1])]
        for (start, state), (end, _) in itertools.pairwise([*runs, (math.inf, 0)]):
            if state:
                below = (sum(r < end for r in order[0]), sum(r < start for r in order[1]))
                found.setdefault(below, [0, 0])[viewer] = 1
    return found


def _table(rank: NDArray[np.int32], ties: tuple[int, int], shape: int) -> bits.Table:
    kinds, rows = rank.shape[1], []
    falls = [bool(rank[state, -1] < rank[state, 0]) for state in (0, 1)]
    for below, heeds in contests(rank, ties).items():
        # Where a payoff falls as more neighbours cooperate, the kernel marks those who count fewer.
        counts = [kinds - n if fall else n for n, fall in zip(below, falls, strict=True)]
        counts[1] += shape != bits.CROSS
        rows.append([WORDS * count for count in counts] + [_ONES * heed for heed in heeds])
    rows += rows[:1] * (bits.USUAL[shape] - len(rows))  # a contest twice over does no harm
    table = np.array(rows, np.uint64).reshape(-1, 4)
    plain = bool(table[:, 2:].all()) and not any(falls)
    plain &= shape == bits.CROSS or bool((table[:, 0] <= table[:, 1]).all())
    return bits.Table(WORDS, table, np.array([_ONES * fall for fall in falls], np.uint64), plain)


def stepper(game: Game, height: int, width: int) -> Stepper | None:
    """The bit kernel plays a torus without chance, on the lattices in `bits.SHAPES`."""
    if not copies_the_best_at_once(game) or game.boundary != "periodic":
        return None
    shape = bits.SHAPES.get(game.neighbors)
    if shape is None or tuple(sorted(game.opponents)) != game.neighbors:
        return None
    games = len(game.opponents)
    kinds = Kinds(game, [games])
    if COIN in tied(game, kinds):
        return None
    table, advance = _table(kinds.ranks_of(games), tied(game, kinds), shape), bits.kernel(shape)

    def by_bits(packed: Packed, own: slice, seeds: Seeds, tally: Tally) -> None:
        bands = 1 if len(packed) >= WORDS else WORDS  # a few lattices take all lanes, in turn
        advance(packed, width, plan(packed.shape[1], bands, own.start, own.stop), table, tally)

    return Stepper("bits", by_bits, False, True, reach(game), 5e10 if games == 4 else 2e10)
