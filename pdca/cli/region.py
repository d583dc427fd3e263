"""``pdca region``: where payoffs lie in the phase diagram, and what happens there."""

import textwrap
from typing import Any

import click

from pdca.cli import options
from pdca.game import Game
from pdca.payoffs import Payoffs, show
from pdca.sweeps import sweep
from pdca.theory import regions
from pdca.theory.atlas import locate
from pdca.theory.local import payoff_order
from pdca.theory.survival import survival

_SIDE, _F0, _RUNS, _GENERATIONS, _LATE, _SEED = 40, (0.5, 0.75, 0.9), 32, 200, 50, 1


@click.command()
@options.payoff_options(options.number)
@options.ties_option
@click.option("--measure/--no-measure", default=True, help="Whether to simulate the game too.")
def region(ties: str, measure: bool, **given: Any) -> None:
    """Name the region of some payoffs, and say what happens there.

    This is for the paper's game: four neighbours on a torus, all updated at once.

    \b
    Examples:
      pdca region -T 3.9 -P 0.5
      pdca region -T 23/6 -P 1/2 --ties random
      pdca region -b 1.6 --no-measure
    """
    payoffs = Payoffs(*options.take_payoffs(given))
    game = Game(payoffs, ties=ties)
    click.echo(f"region: {regions.region(payoffs)}")
    click.echo(f"atlas cell: {'|'.join(cell.name for cell in locate(payoffs))}")
    click.echo(f"payoff order: {payoff_order(payoffs)}")
    click.echo("  (C3 is what a cooperator with 3 cooperating neighbours earns; D is a defector)")
    _section("inequalities (* decides the region)", _inequalities(payoffs))
    _section("predicted", textwrap.wrap(str(survival(payoffs, ties)), 78))
    if measure:
        how = (
            f"{_RUNS} random starts each on {_SIDE}x{_SIDE}, seed {_SEED}; "
            f"mean of generations {_GENERATIONS - _LATE + 1}-{_GENERATIONS}"
        )
        _section(f"measured now ({how})", _measurements(game))


def _section(title: str, lines: list[str]) -> None:
    click.echo("\n  ".join([f"{title}:", *lines]))


def _inequalities(payoffs: Payoffs) -> list[str]:
    sides, found = regions.sides(payoffs), []
    deciding = _deciding_lines(payoffs)
    for name, line in regions.lines(payoffs.R, payoffs.S).items():
        side = sides[name] + 1
        value = show(line.level - line.margin((payoffs.T, payoffs.P)))
        found.append(
            f"{'*' if name in deciding else ' '} {name}: {line.text('>=<'[side]):<14} "
            f"so C{line.c} {'<=>'[side]} D{line.d}   (the left side is {value})"
        )
    return found


def _deciding_lines(payoffs: Payoffs) -> set[str]:
    """The lines in the region's definition. D is what is left, so every line bears on it."""
    names = regions.region(payoffs).split("|")
    return {line for name in names for line in regions.DEFINITIONS.get(name, regions.COMPARISONS)}


def _measurements(game: Game) -> list[str]:
    table = sweep(game, (_SIDE, _SIDE), _F0, _RUNS, _GENERATIONS, _SEED, late=_LATE, progress=False)
    return [
        f"f(0) = {f0:<4}  f = {runs['frequency'].mean():.3f} +/- {runs['frequency'].sem():.3f} "
        f"(s.e.), turnover {runs['turnover'].mean():.3f}, extinct in {runs['extinct'].sum()}"
        for f0, runs in table.groupby("f0")
    ]
