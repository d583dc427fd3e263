"""Measure speed and memory, and print Markdown tables. Every ratio is from this one run."""

import functools
import math
import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure

import pdca
from benchmarks import limit
from benchmarks.contenders import OTHERS, Contender, engine, rank_numpy
from pdca import plot
from pdca.chapter import markdown_table
from pdca.lattice import Lattice
from pdca.replication import PAYOFFS

GAME = pdca.Game(PAYOFFS["B"])  # it never settles, so no generation is skipped
FIVE = pdca.Game(pdca.Payoffs(3, 0, 4.1, 0.2), "five_person")  # in region B too, and as restless
GENERATIONS = 1000
SIDES = (40, 128, 256, 512, 1024, 2048, 4096, 8192)
LARGEST_FOR_MESA = 256


def seconds(*jobs: Callable[[], Any], rounds: int = 5) -> list[float]:
    """The best time of each job. They take turns, so a busy moment does not favour one."""
    best = [math.inf] * len(jobs)
    for _ in range(rounds):
        for k, job in enumerate(jobs):
            began = time.perf_counter()
            job()
            best[k] = min(best[k], time.perf_counter() - began)
    return best


def start_of(shape: Sequence[int]) -> Lattice:
    return pdca.random_lattice(shape, 0.9, rng=1)


def rates(game: pdca.Game, start: Lattice, other: Contender, work: float) -> tuple[float, float]:
    """Cell updates a second, of the engine on `game` and of `other` on about `work` updates."""
    few = int(np.clip(work / start.size, 2, GENERATIONS))
    ours, theirs = engine(GAME, start, few), other(GAME, start, few)
    if not (np.array_equal(ours[0], theirs[0]) and np.array_equal(ours[1], theirs[1])):
        raise click.ClickException(f"{other.__name__} and pdca disagree on {start.shape}")
    # A run that has cycled is finished by arithmetic, and that would flatter the engine.
    if np.any(pdca.period(game, engine(game, start, GENERATIONS)[0], limit=60)):
        raise click.ClickException(f"the run on {start.shape} cycles, so it measures no kernel")
    times = seconds(
        lambda: engine(game, start, GENERATIONS),
        lambda: other(GAME, start, few),
        rounds=3 if start.size > 2**22 else 7,
    )
    return start.size * GENERATIONS / times[0], start.size * few / times[1]


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    click.echo(f"\n## {title}\n\n{markdown_table(header, rows)}")


def name(shape: Sequence[int]) -> str:
    return f"{shape[-1]}²" if len(shape) == 2 else f"{shape[0]:,} lattices of {shape[-1]}²"


def targets() -> None:
    cases = [
        (GAME, (1024, 1024)),
        (GAME, (1000, 1000)),
        (GAME, (1024, 40, 40)),
        (FIVE, (1024, 1024)),
    ]
    measured = [rates(game, start_of(shape), rank_numpy, 1e8) for game, shape in cases]
    rows = [
        [game.neighborhood, name(shape), f"{ours:.1e}", f"{theirs:.1e}", f"{ours / theirs:.0f}×"]
        for (game, shape), (ours, theirs) in zip(cases, measured, strict=True)
    ]
    table("One thread", ["Game", "Lattice", "pdca", "Rank-table NumPy", "Ratio"], rows)
    (spent,) = seconds(functools.partial(limit.spin, limit.operands()), rounds=20)
    peak = limit.ROUNDS * limit.PER_ROUND / spent
    bound = peak / limit.OPERATIONS * limit.CELLS
    click.echo(
        f"\nThe core does {peak:.1e} vector operations a second. That bounds the bit kernel at "
        f"{bound:.1e} updates, {bound / measured[0][1]:.0f}× NumPy; "
        f"it reaches {measured[0][0] / bound:.0%} of that."
    )


def sizes(picture: Path) -> None:
    found: dict[str, dict[int, float]] = {label: {} for label in ("pdca", *OTHERS)}
    for side in SIDES:
        for label, other in OTHERS.items():
            if label != "Mesa" or side <= LARGEST_FOR_MESA:
                work = 3e5 if label == "Mesa" else 2e7
                ours, found[label][side] = rates(GAME, start_of((side, side)), other, work)
                found["pdca"][side] = max(ours, found["pdca"].get(side, 0))
    rows = [
        [
            f"{side}²",
            f"{ours:.1e}",
            *(f"{ours / found[k][side]:,.0f}×" if side in found[k] else "not run" for k in OTHERS),
        ]
        for side, ours in found["pdca"].items()
    ]
    table("By size", ["Lattice", "pdca", *(f"Against {label}" for label in OTHERS)], rows)
    with rc_context(plot.STYLE):
        ax = Figure().subplots()
        for (label, by_side), style in zip(found.items(), plot.CURVES, strict=False):
            ax.loglog(list(by_side), list(by_side.values()), marker="o", label=label, **style)
        ax.set(xlabel="side of the lattice", ylabel="cell updates a second")
        ax.set_xticks(SIDES, map(str, SIDES))
        ax.minorticks_off()
        ax.legend(loc="lower right")
        picture.parent.mkdir(parents=True, exist_ok=True)
        ax.figure.savefig(picture, dpi=150)  # type: ignore[union-attr]


def threads() -> None:
    rows = []
    shapes = [(40, 40), (1024, 1024), (4096, 4096), (8192, 8192), (1024, 40, 40), (16, 1024, 1024)]
    for shape in shapes:
        jobs = [functools.partial(engine, GAME, start_of(shape), GENERATIONS, n) for n in (1, 2)]
        one, two = seconds(*jobs, rounds=500 if shape == (40, 40) else 7)
        rows.append([name(shape), f"{one / two:.2f}×"])
    table("Two threads against one", ["Lattice", "Speed-up"], rows)


def whole_program(side: int, generations: int) -> tuple[float, float]:
    """Seconds and peak megabytes for a new Python that imports pdca and makes one run."""
    code = f"""
import pdca
game = pdca.Game(pdca.{GAME.payoffs!r})
pdca.simulate(game, pdca.random_lattice(({side}, {side}), rng=1), {generations}, progress=False)
print(next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1])
"""
    began = time.perf_counter()
    kilobytes = int(subprocess.check_output([sys.executable, "-c", code]))
    return time.perf_counter() - began, kilobytes * 1024 / 1e6


def memory() -> None:
    cases = [(40, 100), (1024, 1000), (1024, 100_000), (16384, 100), (16384, 1000)]
    measured = [whole_program(*case) for case in cases]
    rows = [
        [
            f"{side}²",
            f"{generations:,}",
            f"{spent:.1f}",
            f"{peak:.0f}",
            f"{peak / measured[0][1]:.2f}×",
        ]
        for (side, generations), (spent, peak) in zip(cases, measured, strict=True)
    ]
    table(
        "A whole program",
        ["Lattice", "Generations", "Seconds", "Peak MB", "Against the first"],
        rows,
    )


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(["targets", "sizes", "threads", "memory"]))
@click.option("--plot", "picture", type=click.Path(path_type=Path), default="_build/benchmarks.png")
def main(parts: tuple[str, ...], picture: Path) -> None:
    """Run PARTS of the benchmark, by default all. The memory part needs Linux."""
    click.echo(f"{platform.platform()}, {os.cpu_count()} cores, NumPy {np.__version__}")
    # Once it has freed one large block, glibc keeps NumPy's temporaries instead of returning them
    # to the system. That makes NumPy up to twice as fast, and it is fair to give it that.
    np.ones(30_000_000, np.uint8)
    jobs = {"targets": targets, "sizes": functools.partial(sizes, picture), "threads": threads}
    for part, job in (jobs | ({"memory": memory} if sys.platform == "linux" else {})).items():
        if part in parts or not parts:
            job()  # type: ignore[operator]


if __name__ == "__main__":
    main()
