"""Cut a run into pieces for the threads. The result is the same however it is cut.

A stack is cut between lattices. One large lattice is cut into bands of rows, each with a margin
of its neighbours' rows. Errors creep in from a band's ends by `reach` rows a generation, so a
margin of ``reach * generations`` keeps its own rows exact, and threads meet only between strides.
"""

import itertools
import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numba
import numpy as np

from pdca.checks import whole
from pdca.kernels import Tally
from pdca.kernels.packing import Packed
from pdca.steppers.base import Seeds, Stepper

#: Generations between looks at the lattice. They have many divisors, so short cycles show early.
_STRIDES = (1, 2, 4, 12, 24, 36, 48, 60, 120, 240, 840, 10080)
#: Seconds. Shorter work is not worth a call, and a thread needs several times as much to pay for
#: waking it. Longer work would delay Ctrl-C.
_SHORTEST, _LONGEST = 3e-4, 0.2
#: The most cells handed to a kernel at once, if they can be divided: it bounds scratch memory.
PIECE = 2**24
#: A band has at least this many rows.
BAND = 256
#: The most entries in one stride's tally.
_TALLY = 2**18
_NO_SEEDS = np.zeros((1, 0), np.uint64)

Keep = Callable[[slice, Tally], None]
Piece = TypeVar("Piece")


def thread_count(threads: int | None) -> int:
    """Check a caller's `threads`. None means ``NUMBA_NUM_THREADS``, or every core."""
    cores = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
    return whole(cores if threads is None else threads, "threads", 1)


def _cuts(size: int, pieces: int) -> list[tuple[int, int]]:
    """`size` things in near-equal ranges."""
    return list(itertools.pairwise(size * k // pieces for k in range(pieces + 1)))


class Workers:
    """Up to `threads` threads that advance packed lattices of one width under one game."""

    def __init__(self, stepper: Stepper, width: int, threads: int, turnover: bool) -> None:
        self.stepper, self.width, self.threads, self.turnover = stepper, width, threads, turnover
        self.compiled = False
        self.pool: ThreadPoolExecutor | None = None  # even an idle one slows a short run

    def close(self) -> None:
        if self.pool:
            self.pool.shutdown(cancel_futures=True)

    def _bands(self, n: int, height: int) -> int:
        """How many bands each lattice is cut into. Chance is drawn for a whole lattice: one."""
        cells = height * self.width
        if self.stepper.random or cells / self.stepper.speed < _SHORTEST / 3:
            return 1
        share = self.threads // math.gcd(n, self.threads)
        return max(1, min(-(-cells // (PIECE * share)) * share, height // BAND))

    def stride(self, packed: Packed, done: int) -> int:
        """How many generations to run next. It grows with the number `done`."""
        n, height, _ = packed.shape
        seconds = n * height * self.width / self.stepper.speed
        most = min(max(12, 2 * done, _SHORTEST / seconds), _LONGEST / seconds, _TALLY / n)
        if (bands := self._bands(n, height)) > 1:
            # The best trade between computing margins and starting the bands anew.
            most = min(most, math.sqrt(3 * (height // bands) / self.stepper.reach))
        return max((s for s in _STRIDES if s <= most), default=1)

    def advance(
        self, packed: Packed, generations: int, seeds: Seeds = None, keep: Keep | None = None
    ) -> tuple[Packed, Tally]:
        """The lattices after `generations`, as a new array, and the kernel's tally.

        `keep` is given the tally too, by ranges of lattices. For a large stack that is a good part
        of the work, so the threads do it.
        """
        n, height, _ = packed.shape
        cells, bands = n * height * self.width, self._bands(n, height)
        margin = self.stepper.reach * generations if bands > 1 else 0
        busy = self.threads if cells * generations / self.stepper.speed >= 4 * _SHORTEST else 1
        groups = min(n, -(-cells // (PIECE * busy)) * busy)
        after = np.empty_like(packed)
        tallies = [Tally.zeros(n, generations, self.turnover) for _ in range(bands)]

        def work(piece: tuple[tuple[int, int], tuple[int, tuple[int, int]]]) -> None:
            (first, last), (band, (top, bottom)) = piece
            rows = np.arange(top - margin, bottom + margin)
            if not self.stepper.periodic:
                rows = rows[(rows >= 0) & (rows < height)]
            own = slice(top - int(rows[0]), bottom - int(rows[0]))
            part = packed[first:last].take(rows, axis=1, mode="wrap")
            own_seeds = None if seeds is None else seeds[first:last]
            tally = tallies[band].part(slice(first, last))
            self.stepper.advance(part, own, own_seeds, tally)
            after[first:last, top:bottom] = part[:, own]
            if keep and bands == 1:
                keep(slice(first, last), tally)

        if busy > 1 and not self.compiled:  # on this thread, where Ctrl-C can stop the compiler
            self.stepper.advance(packed[:1, :3].copy(), slice(0, 0), _NO_SEEDS, Tally.zeros(1, 0))
            self.compiled = True
        pieces = list(itertools.product(_cuts(n, groups), enumerate(_cuts(height, bands))))
        self._share(work, pieces, min(busy, len(pieces)))
        total = tallies[0]
        for tally in tallies[1:]:
            total.cooperators[:] += tally.cooperators
            total.changes[:] += tally.changes
        if keep and bands > 1:
            keep(slice(n), total)
        return after, total

    def _share(self, work: Callable[[Piece], None], pieces: list[Piece], threads: int) -> None:
        """Do all `pieces`, on this thread and `threads` - 1 others."""
        if threads == 1:
            for piece in pieces:
                work(piece)
            return
        waiting = iter(pieces)
        self.pool = self.pool or ThreadPoolExecutor(self.threads)

        def drain() -> None:
            try:
                for piece in waiting:
                    work(piece)
            finally:
                deque(waiting, maxlen=0)  # after an error or Ctrl-C, leave the others nothing

        others = [self.pool.submit(drain) for _ in range(threads - 1)]
        drain()
        for other in others:
            other.result()
