"""Games with chance in them, one cell at a time: random ties, asynchronous updates, noise.

Each generation has one 64-bit seed. Update k of that generation uses SplitMix64's draws 3k (which
cell), 3k + 1 (which neighbour, or the coin) and 3k + 2 (whether to copy). A draw depends only on
its number, so many are computed at once, in vector registers.

While the kernel runs, a cell's byte is ``state + 2 * (cooperators met)``. A cell that switches
corrects its opponents' bytes, so a payoff is one look-up. Only the two rows and columns at each
edge are special, which makes at most 5 × 5 *sites*. Each has its own lists of opponents and
neighbours, as steps along the flattened lattice, and the inner loop knows nothing of edges.
"""

from typing import Any

import numpy as np
from numba import uint64 as u64
from numpy.typing import NDArray

from pdca.kernels import compiled, inlined

Bytes = NDArray[np.uint8]

COIN = 2  # in `tied`: toss a coin
_CHUNK = 256  # updates whose draws are made together
_CODES = 64  # more than any cell's byte


@inlined
def _draw(seed: np.uint64, first: int, draws: NDArray[np.float64]) -> None:
    """Fill `draws` with SplitMix64's outputs from number `first` on, as numbers in [0, 1)."""
    for k in range(len(draws)):
        z = seed + u64(first + k + 1) * u64(0x9E3779B97F4A7C15)
        z = (z ^ (z >> u64(30))) * u64(0xBF58476D1CE4E5B9)
        z = (z ^ (z >> u64(27))) * u64(0x94D049BB133111EB)
        draws[k] = np.int64((z ^ (z >> u64(31))) >> u64(11)) * 2.0**-53


@inlined
def _zone(place: int, size: int) -> int:
    """0 and 1 for the first two places along a side, 3 and 4 for the last two, else 2."""
    return place if place < 2 else max(2, place + 5 - size)


@compiled
def _steps(offsets: Any, height: int, width: int, periodic: bool) -> tuple[Any, Any]:
    """For each site: (flat step, games) for those of `offsets` that exist, and how many do."""
    steps, count = np.zeros((25, len(offsets), 2), np.int64), np.zeros(25, np.int64)
    for y in (0, 1, 2, height - 2, height - 1):
        for x in (0, 1, 2, width - 2, width - 1):
            site, found = 5 * _zone(y, height) + _zone(x, width), 0
            for k in range(len(offsets)):
                row, column = y + offsets[k, 0], x + offsets[k, 1]
                if periodic or (0 <= row < height and 0 <= column < width):
                    steps[site, found, 0] = (row % height - y) * width + column % width - x
                    steps[site, found, 1] = offsets[k, 2]
                    found += 1
            count[site] = found
    return steps, count


@compiled
def _layout(rule: Any, height: int, width: int) -> tuple[Bytes, Bytes, Any, Any]:
    """Each cell's site; rank[site, byte]; and `_steps` to the opponents and to the neighbours."""
    table, opponents, neighbors, _, _, periodic, _ = rule
    sites, rank = np.empty(height * width, np.uint8), np.zeros((25, _CODES), np.uint8)
    for y in range(height):
        for x in range(width):
            sites[u64(y * width + x)] = 5 * _zone(y, height) + _zone(x, width)
    plays = _steps(opponents, height, width, periodic)
    for site in range(25):
        games = plays[0][site, :, 1].sum()
        for code in range(2 * games + 2):
            rank[site, code] = table[games, code & 1, code >> 1]
    return sites, rank, plays, _steps(neighbors, height, width, periodic)


@inlined
def _tell(cells: Bytes, i: int, change: int, layout: Any) -> None:
    """Let the opponents of cell `i` know that it now cooperates (+1), or no longer does (-1)."""
    sites, _, (steps, count), _ = layout
    site = sites[u64(i)]
    for k in range(count[site]):
        cells[u64(i + steps[site, k, 0])] += 2 * change * steps[site, k, 1]


@inlined
def _fermi(cells: Bytes, i: int, pick: float, luck: float, copying: Any, layout: Any) -> Any:
    """Whether cell `i` switches, by copying the neighbour that `pick` chooses."""
    sites, rank, _, (steps, count) = layout
    site = sites[u64(i)]
    j = u64(i + steps[site, u64(np.int64(pick * count[site])), 0])
    own, its = cells[u64(i)], cells[j]
    # Not `and`: a branch on whether the two differ would be mispredicted half the time.
    return (own ^ its) & (luck < copying[rank[site, own], rank[sites[j], its]])


@inlined
def _best(cells: Bytes, i: int, coin: float, tied: Bytes, layout: Any) -> Any:
    """Whether cell `i` switches, by copying the best in sight."""
    sites, rank, _, (steps, count) = layout
    site, own = sites[u64(i)], cells[u64(i)]
    alike, unlike = np.int64(rank[site, own]), 0  # the best ranks; real ones start at 1
    for k in range(count[site]):
        j = u64(i + steps[site, k, 0])
        earned, differs = np.int64(rank[sites[j], cells[j]]), np.int64((cells[j] ^ own) & 1)
        alike, unlike = max(alike, earned * (1 - differs)), max(unlike, earned * differs)
    if alike != unlike:
        return unlike > alike
    becomes = tied[own & 1]
    return (coin < 0.5 if becomes == COIN else becomes == 1) != (own & 1 == 1)


@compiled
def _generation(cells: Bytes, before: Bytes, seed: np.uint64, rule: Any, layout: Any) -> None:
    """As many updates as there are cells. Synchronous ones decide on the lattice `before`."""
    _, _, _, tied, copying, _, synchronous = rule
    size, seen, draws = len(cells), before if synchronous else cells, np.empty(3 * _CHUNK)
    for first in range(0, size, _CHUNK):
        updates = min(_CHUNK, size - first)
        _draw(seed, 3 * first, draws[: 3 * updates])
        for k in range(updates):
            where, pick, luck = draws[u64(3 * k)], draws[u64(3 * k + 1)], draws[u64(3 * k + 2)]
            i = first + k if synchronous else np.int64(where * size)
            if (
                _fermi(seen, i, pick, luck, copying, layout)
                if len(copying)
                else _best(seen, i, pick, tied, layout)
            ):
                cells[u64(i)] ^= 1
                _tell(cells, i, 1 if cells[u64(i)] & 1 else -1, layout)


@compiled
def advance(lattices: Bytes, top: int, bottom: int, seeds: Any, rule: Any, tally: Any) -> None:
    """Run one generation for each column of `seeds`, which has a row for each lattice.

    Only rows from `top` up to `bottom` are counted.
    """
    n, height, width = lattices.shape
    size = height * width
    layout, before = _layout(rule, height, width), np.empty(size, np.uint8)
    for lattice in range(n):
        cells = lattices[lattice].reshape(size)
        cooperators = np.count_nonzero(cells)
        if cooperators == 0 or cooperators == size:  # no rule brings back a strategy that has gone
            tally[lattice, :, 0] += (bottom - top) * width * np.int64(cells[0])
            continue
        for i in range(size):
            if cells[i] & 1:
                _tell(cells, i, 1, layout)
        for generation in range(seeds.shape[1]):
            for i in range(size):
                before[i] = cells[i]
            _generation(cells, before, seeds[lattice, generation], rule, layout)
            cooperators = changed = 0
            for i in range(top * width, bottom * width):
                cooperators += cells[u64(i)] & 1
                changed += (cells[u64(i)] ^ before[u64(i)]) & 1
            tally[lattice, generation, 0] += cooperators
            tally[lattice, generation, 1] += changed
        for i in range(size):
            cells[i] &= 1
