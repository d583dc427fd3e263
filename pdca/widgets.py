"""An explorer for notebooks: sliders and a play control on the Numba engine."""

import dataclasses
import io
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from pdca import plot
from pdca.checks import choice, whole
from pdca.dynamics import simulate
from pdca.extras import require
from pdca.game import OPTIONS, Game, as_game
from pdca.lattice import STARTS, Lattice, as_cells, as_shape, named_lattice, place
from pdca.payoffs import Payoffs, show
from pdca.theory.regions import region

#: The controls that every explorer has, and those it can have besides.
BASIC = ("T", "P", "f0", "seed", "size")
MORE = ("start", "neighborhood", "self_play", "boundary", "ties", "update", "noise")

_PIXELS = 320


def explore(
    game: Game | None = None,
    start: str | ArrayLike = "random",
    *,
    size: int | Sequence[int] | None = None,
    f0: float = 0.5,
    seed: int = 1,
    generations: int = 100,
    background: int = 0,
    controls: Iterable[str] = MORE,
) -> Any:
    """A widget that plays `game`, by default the paper's region A. End a notebook cell with it.

    Args:
        game: The rules to begin with.
        start: ``"random"``, ``"block"``, ``"border"``, ``"defector"``, or a pattern, which is
            placed in the middle of `background`.
        size: The lattice's side, or its (H, W). By default 40, or a larger pattern's own shape.
        f0: The share of cooperators in a random start.
        seed: The seed of the start, and of any chance in the game.
        generations: How far the play control goes.
        background: The state around a pattern.
        controls: Which of `MORE` to show beside the `BASIC` sliders.
    """
    game = Game(Payoffs(3, 0, 3.5, 0.5)) if game is None else as_game(game)
    pattern = None if isinstance(start, str) else as_cells(start)
    if size is None:
        size = 40 if pattern is None or max(pattern.shape) < 40 else pattern.shape
    shape = as_shape(size if np.ndim(size) else (size, size))
    settings = {
        "start": start if pattern is None else "pattern",
        "f0": f0,
        "seed": whole(seed, "seed"),
    }
    shown = {*BASIC, *(choice(name, "each of controls", BASIC + MORE) for name in controls)}
    last = whole(generations, "generations", 1)
    return _Explorer(game, settings, shape, pattern, background, last, shown).box


class _Explorer:
    """Controls change an Image through `observe`: an Output widget can stall papermill."""

    def __init__(
        self,
        game: Game,
        settings: dict[str, Any],
        shape: tuple[int, ...],
        pattern: Lattice | None,
        background: int,
        generations: int,
        shown: set[str],
    ) -> None:
        w = require("ipywidgets", "widgets")
        self.game, self.settings, self.shape = game, settings, shape
        self.pattern, self.background = pattern, background
        self.generation = w.IntSlider(0, 0, generations, description="generation")
        self.picture = w.Image(format="png", layout={"width": f"{_PIXELS}px", "max_width": "100%"})
        self.curve = w.Image(format="png", layout={"width": "380px", "max_width": "100%"})
        self.status = w.Label()
        self._rerun()

        play = w.Play(0, max=generations, interval=120)
        w.link((play, "value"), (self.generation, "value"))
        self.generation.observe(lambda change: self._draw(), "value")
        controls = {name: control for name, control in self._controls(w).items() if name in shown}
        for name, control in controls.items():
            control.description, control.style.description_width = (
                name.replace("f0", "f(0)"),
                "90px",
            )
            control.observe(lambda change, name=name: self._change(name, change["new"]), "value")
        rows = (
            [self.picture, self.curve],
            [self.status],
            [play, self.generation],
            controls.values(),
        )
        wrap = {"flex_flow": "row wrap", "align_items": "center"}
        self.box = w.VBox([w.Box(list(row), layout=wrap) for row in rows])

    def _controls(self, w: Any) -> dict[str, Any]:
        def slider(value: Any, low: Any, high: Any, step: float) -> Any:
            value, low, high = float(value), float(min(low, value)), float(max(high, value))
            return w.FloatSlider(value, min=low, max=high, step=step, continuous_update=False)

        def counter(value: int, low: int, high: int) -> Any:
            return w.IntSlider(value, low, max(high, value), continuous_update=False)

        p, starts = self.game.payoffs, STARTS + ("pattern",) * (self.pattern is not None)
        span = abs(p.R - p.S) or 1
        step = 10.0 ** (np.floor(np.log10(float(span))) - 2)
        return {
            "T": slider(p.T, p.R, p.R + span, step),
            "P": slider(p.P, p.S, p.S + span, step),
            "f0": slider(self.settings["f0"], 0, 1, 0.01),
            "seed": counter(self.settings["seed"], 0, 99),
            "size": counter(max(self.shape), 3, 200),
            "start": w.Dropdown(options=starts, value=self.settings["start"]),
            **{k: w.Dropdown(options=v, value=getattr(self.game, k)) for k, v in OPTIONS.items()},
            "self_play": w.Checkbox(self.game.self_play),
            "noise": slider(self.game.noise, 0, 2, 0.01),
        }

    def _change(self, name: str, value: Any) -> None:
        """Take one control's value. The others stay exact: 23/6 survives a move of the seed."""
        if name in ("T", "P"):
            payoffs = dataclasses.replace(self.game.payoffs, **{name: value})
            self.game = dataclasses.replace(self.game, payoffs=payoffs)
        elif name == "size":
            self.shape = (value, value)
        elif name in self.settings:
            self.settings[name] = value
        else:
            self.game = dataclasses.replace(self.game, **{name: value})
        try:
            self._rerun()
        except ValueError as error:  # an exception in a callback would go unseen
            self.status.value = str(error)

    def _rerun(self) -> None:
        name, f0, seed = (self.settings[key] for key in ("start", "f0", "seed"))
        if name == "pattern" and self.pattern is not None:
            start = place(self.pattern, self.shape, self.background)
        else:
            start = named_lattice(name, self.shape, f0, seed)
        last = self.generation.max
        self.run = simulate(self.game, start, last, seed, snapshots=range(last + 1), progress=False)
        figure = Figure((4.2, 3.2), layout="constrained")
        plot.frequency(self.run.frequency, figure.subplots())
        self.curve.value = _png(figure.savefig)
        self._draw()

    def _draw(self) -> None:
        now, p = self.generation.value, self.game.payoffs
        cells = self.run.snapshots[now]
        self.picture.value = _png(plot.image(cells, -(-2 * _PIXELS // cells.shape[1])).save)
        try:
            home = f"region {region(p)}"
        except ValueError:
            home = "not a dilemma"
        payoffs = f"T = {show(p.T)}, P = {show(p.P)} ({home})"
        self.status.value = f"{payoffs}; f({now}) = {self.run.frequency[now]:.3f}"


def _png(save: Any) -> bytes:
    buffer = io.BytesIO()
    save(buffer, format="png")
    return buffer.getvalue()
