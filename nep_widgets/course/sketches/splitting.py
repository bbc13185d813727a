"""The sketches of lesson 11, on a ball with several windows."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...problems.round.bodies import Ball
from ...problems.round.window import Window
from ..sketch import GREEN, INK, RED

_WINDOWS, _START = (Window(0.1), Window(0.3, theta=2.2)), 0.8


def _draw_cut(axes: Axes) -> None:
    """Draw the wall, the windows and the start in the plane through both windows."""
    wall = np.linspace(-math.pi, math.pi, 361)
    axes.plot(np.sin(wall), np.cos(wall), color=INK, linewidth=1.5)
    for window, colour in zip(_WINDOWS, (RED, GREEN), strict=True):
        arc = window.theta + np.linspace(-window.epsilon, window.epsilon, 31)
        axes.plot(np.sin(arc), np.cos(arc), color=colour, linewidth=6, solid_capstyle="butt")
    axes.plot(0, _START, "o", color=INK, markeredgecolor="white", markersize=7)
    axes.set_aspect("equal")
    axes.set_axis_off()


def two_windows(figure: Figure) -> None:
    """A cut through a ball with a small window on top and a large one low on the right. The start
    is a little below the small window.
    """
    figure.set_size_inches(6, 3.4)
    axes = figure.subplots()
    wall = np.linspace(-math.pi, math.pi, 361)
    axes.fill(np.sin(wall), np.cos(wall), color="#F2F6FA")
    _draw_cut(axes)
    axes.text(0, 1.09, r"window 0: small, $\varepsilon_0$ = 0.1", color=RED, ha="center")
    axes.text(0.95, -0.75, "window 1: large,\n$\\varepsilon_1$ = 0.3", color=GREEN, va="center")
    axes.text(0, 0.6, f"start, $r$ = {_START}", ha="center")
    axes.text(-1.05, -0.3, "reflecting\nwall", ha="right", va="center")
    axes.set(xlim=(-1.9, 2), ylim=(-1.08, 1.25))


def chance_map(figure: Figure) -> None:
    """The probability of leaving through the small window, for each start in a cut through the
    ball. It is 1 on that window, 0 on the large one, and near a quarter in most of the ball.
    """
    figure.set_size_inches(5.2, 3.8)
    axes = figure.subplots()
    r, theta = np.meshgrid(np.linspace(0, 0.995, 45), np.linspace(-math.pi, math.pi, 181))
    x, z = r * np.sin(theta), r * np.cos(theta)
    points = np.column_stack([x.ravel(), np.zeros(x.size), z.ravel()])
    chance = Ball(_WINDOWS).steady_map(points, 0).reshape(x.shape)
    filled = axes.contourf(x, z, chance.clip(0, 1), np.linspace(0, 1, 11), cmap="Blues")
    lines = axes.contour(x, z, chance, [0.1, 0.2, 0.3, 0.4], colors=INK, linewidths=0.6)
    axes.clabel(lines, [0.2, 0.3], fontsize=9)
    figure.colorbar(filled, label="splitting probability $Q_0$", shrink=0.85)
    _draw_cut(axes)
