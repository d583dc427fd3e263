"""Games with chance in them, one cell at a time: random ties, asynchronous updates, noise.

Each generation has one 64-bit seed. Update k of that generation uses SplitMix64's draws 3k (which
cell), 3k + 1 (which neighbour, or the coin) and 3k + 2 (whether to copy). A draw is computed from
its number, so one that is not needed costs nothing and moves no other.
"""

from typing import Any

import numpy as np
from numba import uint64 as u64
from numpy.typing import NDArray

from pdca.kernels import compiled

Bytes = NDArray[np.uint8]

COIN = 2  # in `tied`: toss a coin


@compiled
def _draw(seed: np.uint64, number: int) -> float:
    """SplitMix64's output `number`, as a uniform number in [0, 1)."""
    z = seed + u64(number + 1) * u64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> u64(27))) * u64(0x94D049BB133111EB)
    return np.int64((z ^ (z >> u64(31))) >> u64(11)) * 2.0**-53


@compiled
def _wrapped(size: int, stride: int, periodic: bool) -> NDArray[np.int64]:
    """Entry k + 2 is coordinate k on the lattice, times `stride`. Past an edge it is negative."""
    places = np.empty(size + 4, np.int64)
    for k in range(-2, size + 2):
        places[k + 2] = k % size * stride if periodic or 0 <= k < size else -(2**40)
    return places


@compiled
def advance(lattices: Bytes, top: int, bottom: int, seeds: Any, rule: Any, tally: Any) -> None:
    """Run one generation for each column of `seeds`, which has a row for each lattice.

    Only rows from `top` up to `bottom` are counted.
    """
    table, opponents, neighbors, tied, copying, periodic, synchronous = rule
    n, height, width = lattices.shape
    size = height * width
    rows, columns = _wrapped(height, width, periodic), _wrapped(width, 1, periodic)
    met, games = np.empty(size, np.uint8), np.empty(size, np.uint8)
    other = np.empty(size, np.uint8)  # the coming generation, then the last one
    sight = np.empty(len(neighbors), np.uint64)
    for lattice in range(n):
        cells = lattices[lattice].reshape(size)

        def at(y: int, x: int, offsets: Any, k: int) -> int:
            return rows[u64(y + 2 + offsets[k, 0])] + columns[u64(x + 2 + offsets[k, 1])]

        def rank(i: int, cells: Bytes) -> int:
            return table[games[u64(i)], cells[u64(i)], met[u64(i)]]

        def flip(y: int, x: int, cells: Bytes) -> None:
            cells[y * width + x] ^= 1
            change = 1 if cells[y * width + x] else -1
            for k in range(len(opponents)):
                if (j := at(y, x, opponents, k)) >= 0:
                    met[u64(j)] += change * opponents[k, 2]

        def decide(y: int, x: int, seed: np.uint64, update: int, cells: Bytes) -> int:
            i, seen, unlike = y * width + x, 0, 0
            own = cells[u64(i)]
            for k in range(len(neighbors)):
                if (j := at(y, x, neighbors, k)) >= 0:
                    sight[u64(seen)] = j
                    seen += 1
                    unlike |= cells[u64(j)] ^ own
            if not unlike:
                return own
            if len(copying):
                model = sight[u64(_draw(seed, 3 * update + 1) * seen)]
                copies = _draw(seed, 3 * update + 2) < copying[rank(i, cells), rank(model, cells)]
                return cells[model] if copies else own
            best_c, best_d = rank(i, cells) * own, rank(i, cells) * (own ^ 1)
            for k in range(seen):
                state, earned = cells[sight[k]], rank(sight[k], cells)
                best_c, best_d = max(best_c, earned * state), max(best_d, earned * (state ^ 1))
            if best_c != best_d:
                return u64(best_c > best_d)
            return u64(_draw(seed, 3 * update + 1) < 0.5) if tied[own] == COIN else tied[own]

        met[:], games[:] = 0, 0
        for y in range(height):
            for x in range(width):
                for k in range(len(opponents)):
                    if (j := at(y, x, opponents, k)) >= 0:
                        games[y * width + x] += opponents[k, 2]
                        met[y * width + x] += opponents[k, 2] * cells[j]
        for generation in range(seeds.shape[1]):
            seed = seeds[lattice, generation]
            if synchronous:
                for y in range(height):
                    for x in range(width):
                        other[y * width + x] = decide(y, x, seed, y * width + x, cells)
                for y in range(height):
                    for x in range(width):
                        if other[u64(y * width + x)] != cells[u64(y * width + x)]:
                            flip(y, x, cells)
                            other[u64(y * width + x)] ^= 1
            else:
                for i in range(size):
                    other[i] = cells[i]
                for update in range(size):
                    i = np.int64(_draw(seed, 3 * update) * size)
                    y = np.int64(u64(i) // u64(width))
                    if decide(y, i - y * width, seed, update, cells) != cells[u64(i)]:
                        flip(y, i - y * width, cells)
            cooperators = changed = 0
            for i in range(top * width, bottom * width):
                cooperators += cells[u64(i)]
                changed += cells[u64(i)] ^ other[u64(i)]
            tally[lattice, generation, 0] += cooperators
            tally[lattice, generation, 1] += changed
