"""The sketches of lesson 4."""

import numpy as np
from matplotlib.figure import Figure

from ...problems.round.narrow_escape import NarrowEscape
from ...problems.starts import Point
from ...simulation.batch import setting_of
from ...simulation.tracing import Path, trace
from ..sketch import BLUE, GREEN, INK, RED, draw_ball

_EPSILON, _START = 0.1, 0.9


def _path_between(earliest: float, latest: float, seed: int) -> Path:
    """Simulate paths until one reacts between the two times, and return it."""
    setting = setting_of(NarrowEscape(_EPSILON), Point(_START), horizon=latest)
    rng = np.random.default_rng(seed)
    while True:
        path = trace(setting, rng)
        if path.reacted and path.time > earliest:
            return path


def paths(figure: Figure) -> None:
    """Three simulated paths from one start, at the distance sigma under the cap. Two direct paths
    stay near the cap until they react. An indirect path crosses the whole ball first.
    """
    figure.set_size_inches(9, 3.4)
    panels = (
        ("direct, enlarged", _path_between(0.001, 0.0015, seed=1), BLUE, 0.17),
        ("direct, after a detour", _path_between(0.03, 0.08, seed=1), BLUE, 1.05),
        ("indirect", _path_between(1.5, 3, seed=1), GREEN, 1.05),
    )
    row = figure.subplots(1, 3)
    for axes, (name, path, colour, reach) in zip(row, panels, strict=True):
        x, _, z = path.points.T
        draw_ball(axes, _EPSILON)
        axes.plot(x, z, color=colour, linewidth=0.5)
        axes.plot(0, _START, "o", color=INK, markeredgecolor="white", markersize=7)
        axes.plot(x[-1], z[-1], "*", color="white", markeredgecolor=INK, markersize=11)
        axes.set(xlim=(-reach, reach), ylim=(1.07 - 2 * reach - 0.04 * (reach > 1), 1.07))
        axes.set_title(f"{name}: $T$ = {path.time:.2g}")
    enlarged = row[0]
    enlarged.text(0, 1.02, "cap", color=RED, ha="center")
    enlarged.plot([-0.14, 0], [_START, _START], ":", [-0.14, 0], [1, 1], ":", color=INK, lw=0.8)
    enlarged.annotate("", (-0.13, 1), (-0.13, _START), arrowprops={"arrowstyle": "<->"})
    enlarged.text(-0.138, (1 + _START) / 2, r"$\sigma$", ha="right", va="center", size=13)
