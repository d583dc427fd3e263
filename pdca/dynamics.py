"""`simulate`: run a game on a lattice or a stack of lattices."""

import contextlib
import functools
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pdca.checks import check_memory, flag, generator, whole
from pdca.game import Game, as_game
from pdca.kernels import Tally
from pdca.kernels.packing import Packed, pack, unpack
from pdca.lattice import Lattice, Seed, as_lattice
from pdca.network import as_states
from pdca.progress import progress_bar
from pdca.steppers import stepper
from pdca.workers import Workers, thread_count

#: Seconds before a run shows its progress.
PATIENCE = 2.0
#: Generations after which turning a lattice on its side, and back, has paid for itself.
_TURNING = 8


@dataclass(frozen=True, eq=False)
class Run:
    """What `simulate` returns. For a stack, every array has one more axis in front.

    Attributes:
        final: The last lattice, of the same shape as the start.
        frequency: The share of cooperators, f(0) … f(generations).
        snapshots: The lattices at the generations asked for, by generation.
        turnover: If asked for, the share of cells that changed in generations 1, 2, ….
    """

    final: Lattice
    frequency: NDArray[np.float64]
    snapshots: dict[int, Lattice] = field(default_factory=dict)
    turnover: NDArray[np.float64] | None = None

    @property
    def cooperators(self) -> NDArray[np.int64]:
        """The number of cooperators in each generation, from 0."""
        cells = self.final.size // self.frequency[..., 0].size
        return np.rint(self.frequency * cells).astype(np.int64)


def as_stack(game: Game, start: ArrayLike) -> tuple[Lattice, tuple[int, ...]]:
    """A checked `start` as (n, H, W), where a network is one row, and its own leading axes."""
    if network := as_game(game).network:
        states = as_states(start, network)
        return states.reshape(-1, 1, network.size), states.shape[:-1]
    lattice = as_lattice(start)
    return lattice.reshape(-1, *lattice.shape[-2:]), lattice.shape[:-2]


def simulate(
    game: Game,
    start: ArrayLike,
    generations: int,
    rng: Seed = None,
    *,
    snapshots: Iterable[int] = (),
    turnover: bool = False,
    threads: int | None = None,
    progress: bool = True,
) -> Run:
    """Play `game` for some `generations`, from `start`, which is not changed.

    Args:
        game: The rules.
        start: A lattice (H, W) or a stack (n, H, W) of 0 (defect) and 1 (cooperate); H, W ≥ 3.
            On a network, (N,) or a stack (n, N).
        generations: How many times every agent is updated.
        rng: A seed or Generator, for a game with chance in it.
        snapshots: Generations at which to keep the lattice.
        turnover: Whether to record the share of cells that change in each generation.
        threads: The most threads to use; by default ``NUMBA_NUM_THREADS``, or every core. The
            result does not depend on it.
        progress: Whether a run longer than two seconds shows a bar on standard error.
    """
    stack, lead = as_stack(game, start)
    generations, source = whole(generations, "generations"), generator(rng)
    turnover = flag(turnover, "turnover")
    threads = thread_count(threads)
    _, height, width = stack.shape
    shape = (*lead, width) if game.network else (*lead, height, width)
    kept = _snapshot_generations(snapshots, generations, stack.size)
    check_memory(
        8 * len(stack) * (generations + 1) * (1 + turnover) + (len(kept) + 2) * stack.size,
        f"generations={generations:,} with {len(kept):,} snapshots on shape {shape}",
    )

    ready = stepper(game, height, width)
    if turned := ready.turn and len(stack) == 1 and generations >= _TURNING * (1 + len(kept)):
        stack, height, width = stack.swapaxes(1, 2), width, height
        ready = stepper(game, height, width)
    record = _Record(pack(stack), generations, {*kept, generations}, 1 + turnover)
    workers = Workers(ready, width, threads, turnover)
    with contextlib.closing(workers), _progress(generations, progress) as report:
        _run(workers, record, source, report)

    def restored(generation: int) -> Lattice:
        cells = unpack(record.lattices[generation], width)
        return (cells.swapaxes(1, 2).copy() if turned else cells).reshape(shape)

    record.series /= height * width
    series = record.series.reshape(-1, *lead, generations + 1)
    changed = series[1, ..., 1:] if turnover else None
    return Run(restored(generations), series[0], {g: restored(g) for g in kept}, changed)


def _snapshot_generations(snapshots: Iterable[int], generations: int, cells: int) -> list[int]:
    if isinstance(snapshots, str) or not np.iterable(snapshots):
        raise TypeError(f"snapshots must list generations, such as [0, 5, 10]; got {snapshots!r}")
    if isinstance(snapshots, range):
        count = (snapshots.stop - snapshots.start) // snapshots.step  # len() can overflow
        check_memory(count * (cells + 500), f"snapshots={snapshots}")
    return sorted({whole(g, "each of snapshots", most=generations) for g in snapshots})


class _Record:
    """A run so far: its lattices, and series[cooperators or changes, lattice, generation]."""

    def __init__(self, start: Packed, generations: int, stops: set[int], rows: int) -> None:
        self.start = start
        self.lattices = {g: np.empty_like(start) if g else start for g in sorted(stops)}
        self.series = np.zeros((rows, len(start), generations + 1))
        self.series[0, :, 0] = np.bitwise_count(start).sum(axis=(1, 2))

    def keep(self, live: NDArray[np.intp], now: int, part: slice, tally: Tally) -> None:
        """Store the `tally` of the lattices ``live[part]`` for the generations after `now`."""
        which = part if len(live) == len(self.start) else live[part]  # a slice is much quicker
        for series, counts in zip(self.series, (tally.cooperators, tally.changes), strict=False):
            series[which, now + 1 : now + 1 + counts.shape[1]] = counts


def _run(
    workers: Workers, record: _Record, source: np.random.Generator, report: Callable[[int], None]
) -> None:
    """Fill `record`, a stride at a time.

    After each stride the lattices are compared with a checkpoint, which is renewed whenever the
    run has doubled in length (Brent's method). One that has frozen or come back is finished by
    arithmetic.
    """
    packed, live = record.start, np.arange(len(record.start))
    checkpoint, marked, now, end = packed, 0, 0, max(record.lattices)
    for stop in record.lattices:
        while now < stop and len(live):
            stride, seeds = min(workers.stride(packed, now), stop - now), None
            if workers.stepper.random:
                seeds = source.integers(2**64, size=(stride, len(live)), dtype=np.uint64).T.copy()
            keep = functools.partial(record.keep, live, now)
            packed, tally = workers.advance(packed, stride, seeds, keep)
            now += stride
            report(now)
            if workers.stepper.random or now == end:
                continue
            frozen = tally.changes[:, -1] == 0
            back = ~frozen & (tally.cooperators[:, -1] == record.series[0, live, marked])
            if back.any():  # as many cooperators as then, so it is worth comparing the cells
                back &= (packed == checkpoint).all(axis=(1, 2))
            for ended, lag in ((frozen, 1), (back, now - marked)):
                if ended.any():
                    _repeat(workers, record, packed[ended], live[ended], now, lag)
            if not (going := ~(frozen | back)).all():
                packed, checkpoint, live = packed[going], checkpoint[going], live[going]
            if now >= 2 * marked:
                checkpoint, marked = packed, now
        record.lattices[stop][live] = packed


def _repeat(
    workers: Workers, record: _Record, packed: Packed, which: NDArray[np.intp], now: int, lag: int
) -> None:
    """Finish the lattices `which`, which are now what they were `lag` generations ago."""
    lap = record.series[:, which, now + 1 - lag : now + 1]
    left = record.series.shape[2] - now - 1
    laps = np.tile(lap, 1 + min(left // lag, 2**18 // lap.size))  # many at once, in bounded memory
    for first in range(now + 1, now + 1 + left, laps.shape[2]):
        piece = laps[..., : now + 1 + left - first]
        record.series[:, which, first : first + piece.shape[2]] = piece
    phase = 0
    for ahead, stop in sorted(((g - now) % lag, g) for g in record.lattices if g >= now):
        while phase < ahead:
            stride = min(workers.stride(packed, ahead), ahead - phase)
            packed, phase = workers.advance(packed, stride)[0], phase + stride
        record.lattices[stop][which] = packed


@contextlib.contextmanager
def _progress(total: int, wanted: bool) -> Iterator[Callable[[int], None]]:
    """Gives a function that takes the generation reached, and shows a bar once the run is long."""
    began, bar = None, None

    def report(done: int) -> None:
        nonlocal began, bar
        began = began or time.monotonic()  # from the first report, so compiling does not count
        if bar is not None:
            bar.update(done - bar.n)
        elif wanted and done < total and time.monotonic() - began > PATIENCE:
            bar = progress_bar(total, done, " generations")

    try:
        yield report
    finally:
        if bar is not None:
            bar.close()
