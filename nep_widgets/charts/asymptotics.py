"""The asymptotic formulas against the full density, and the mean against the cap's size."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np

from .. import asymptotics
from ..base.wording import with_unit
from ..models.screen_words import on_screen
from ..problems.round.narrow_escape import NarrowEscape
from ..problems.starts import Volume
from .frame import Frame
from .parts import Axis, Chart, Series, level

FORMULAS = {
    "short_time": "short time",
    "collins_kimball": "Collins–Kimball",
    "levy_smirnov": "Lévy–Smirnov",
    "long_time": "long time",
    "closed_form": "closed form",
}
_EPSILON = Axis("cap size ε", 1e-3, math.pi)
# t H(t) is good to 1e-12, so above this a ratio is good to a fraction of a pixel.
_LEAST_RATE = 1e-10


def asymptotics_charts(frame: Frame, shown: Sequence[str]) -> list[Chart]:
    """Return the densities, their ratios and the mean. A formula that does not apply says why."""
    law = frame.model.distribution
    x = frame.times([law], tight=True)
    t = x.points()
    full = law.pdf(t)
    curves, reasons = [], []
    for tone, (name, label) in enumerate(FORMULAS.items(), 1):
        try:
            if name in shown:
                curves.append(
                    Series(
                        label, t, getattr(asymptotics, name)(law.ball, law.start, t), tone, "dashed"
                    )
                )
        except ValueError as error:
            reasons.append(f"No {label} curve. {on_screen(str(error), law.ball)}")
    y = frame.densities(x, [(law, full)])
    resolved = np.where((full > y.low) | (t * full > _LEAST_RATE), full, np.nan)
    ratios = [replace(curve, y=curve.y / resolved, style="thin") for curve in curves]
    return [
        Chart(
            "asymptotics",
            x,
            y,
            [*curves, Series("full density", t, full, live=frame.live("pdf"))],
            caption=" ".join(reasons),
        ),
        Chart("ratios", x, Axis("formula / full", 1e-2, 1e2), [*ratios, level(x, 1)]),
        _mean_chart(frame),
    ]


def _mean_chart(frame: Frame) -> Chart:
    ball, label = frame.model.ball, with_unit("mean time", frame.model.time_unit)
    if not ball.bounded:
        return Chart(
            "mean", _EPSILON, Axis(label, 1, 10), caption="Outside the ball the mean is infinite."
        )
    curves = _mean_curves(replace(ball, epsilon=1))
    here = Series("your ε", np.array([ball.epsilon]), np.array([_mean(ball)]), "ink", "spot")
    y = frame.hold(label, ball.time_unit / 15, curves[-1].y.max())
    return Chart("mean", _EPSILON, y, [here, *curves], caption="For a start anywhere in the ball.")


def _mean(ball: NarrowEscape) -> float:
    return ball.distribution(Volume()).mean()


@lru_cache(maxsize=8)
def _mean_curves(ball: NarrowEscape) -> list[Series]:
    epsilon = _EPSILON.points(25)
    balls = [replace(ball, epsilon=value) for value in epsilon]
    total = np.array([*map(_mean, balls)])
    search = np.array([_mean(replace(one, kappa=math.inf)) for one in balls])
    formula = np.full(len(balls), np.nan)
    for index, one in enumerate(balls):
        with suppress(ValueError):  # it is not defined for wide caps
            formula[index] = asymptotics.mean_time(one)
    curves = [
        Series("small-cap formula", epsilon, formula, "ink", "dotted"),
        Series("search", epsilon, search, 2, "dashed"),
    ]
    if math.isfinite(ball.kappa):
        curves.append(Series("barrier", epsilon, total - search, 1, "dashed"))
    return [*curves, Series("total", epsilon, total)]
