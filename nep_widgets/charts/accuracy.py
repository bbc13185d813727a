"""The approximation beside the exact solution."""

import math
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from ..base.arrays import Floats
from ..base.wording import with_unit
from ..models.comparison import METHOD_NAMES, Pair, both_methods
from ..problems.round.narrow_escape import NarrowEscape, approximation_error, steady_flux
from .frame import Frame
from .parts import Axis, Chart, Picture, Series, level, ratio

_EPSILON = Axis("cap size ε", -3, 0.49, "powers")
_KAPPA = Axis("reactivity κR/D", -2, 3, "powers")


def accuracy_charts(frame: Frame) -> list[Chart]:
    """Return densities and transforms, then their ratios, then the flux and the error map."""
    densities, transforms, flux = (charts(frame) for charts in COMPARISONS.values())
    return [densities[0], transforms[0], densities[1], transforms[1], *flux]


def _density_charts(frame: Frame) -> list[Chart]:
    pair = both_methods(frame.model.distribution)
    x = frame.times(pair, tight=True)
    t = x.points()
    densities = [law.pdf(t) for law in pair]
    y = frame.densities(x, zip(pair, densities, strict=True))
    return [
        Chart("densities", x, y, density_curves(frame, pair, t, densities)),
        _ratio_chart("ratio of densities", x, t, ratio(densities[0], densities[1], y)),
    ]


def _transform_charts(frame: Frame) -> list[Chart]:
    pair, rate = both_methods(frame.model.distribution), 1 / frame.model.ball.time_unit
    x = Axis(
        with_unit("Laplace variable p", frame.model.time_unit, "1/{}"), 1e-3 * rate, 1e3 * rate
    )
    p = x.points(49)
    rough, true = (law.laplace(p) for law in pair)
    y = frame.hold("transform", max(true[-1], 1e-6 * true[0], 1e-30), max(true[0], 1e-30), (1, 2))
    return [
        Chart("transforms", x, y, _method_curves(pair, p, [rough, true])),
        _ratio_chart("ratio of transforms", x, p, ratio(rough, true, y)),
    ]


def _flux_charts(frame: Frame) -> list[Chart]:
    ball = both_methods(frame.model.distribution).exact.ball
    return [_flux_chart(ball), _error_chart(ball)]


#: For each comparison, the function that returns its two charts.
COMPARISONS = {"density": _density_charts, "transform": _transform_charts, "flux": _flux_charts}


def density_curves(frame: Frame, pair: Pair, t: Floats, densities: list[Floats]) -> list[Series]:
    """Return both methods' densities. In a drag they move together, or their gap would mislead."""

    def live(which: int, t: Floats) -> Floats:
        return both_methods(frame.model.distribution)[which].pdf(t)

    curves = _method_curves(pair, t, densities)
    return [replace(curve, live=partial(live, which)) for which, curve in enumerate(curves)]


def _method_curves(pair: Pair, x: Floats, values: list[Floats]) -> list[Series]:
    return [
        Series(METHOD_NAMES["sca"], x, values[0], 1, "dashed", pair.sca),
        Series(METHOD_NAMES["exact"], x, values[1], 0, "bold", pair.exact),
    ]


def _ratio_chart(title: str, axis: Axis, x: Floats, values: Floats) -> Chart:
    series = [Series(title, x, values, 1), level(axis, 1)]
    return Chart(title, axis, Axis("approx. / exact", 0.5, 1.5, "linear"), series, legend=False)


def _flux_chart(ball: NarrowEscape) -> Chart:
    edges = np.sin(np.linspace(0, math.pi / 2, 61))
    middles = (edges[1:] + edges[:-1]) / 2
    series = [
        Series("assumed", np.array([0.0, 1]), np.ones(2), 1, "dashed"),
        Series("true, at long times", middles, steady_flux(ball, edges * ball.epsilon)),
    ]
    x = Axis("from centre to rim, θ/ε", 0, 1.02, "linear")
    return Chart("flux", x, Axis("flux / its mean", 0, 3, "linear"), series)


def _error_chart(ball: NarrowEscape) -> Chart:
    place = np.log10([ball.epsilon]), np.log10([ball.kappa * ball.R / ball.D])
    x, y = (
        np.clip(value, axis.low + 0.1, axis.high - 0.25)
        for value, axis in zip(place, (_EPSILON, _KAPPA), strict=True)
    )
    series = [Series("", x, y, 1, "spot")]
    return Chart(
        "error map",
        _EPSILON,
        _KAPPA,
        series,
        picture=_error_map(ball.exterior),
        caption="The dot is nearest to your setting.",
    )


@lru_cache(maxsize=2)
def _error_map(exterior: bool) -> Picture:
    x, y = (
        np.linspace(axis.low, axis.high, count) for axis, count in ((_EPSILON, 32), (_KAPPA, 21))
    )

    errors = [[approximation_error(10**a, 10**b, exterior) for b in y] for a in x]
    percent = 100 * abs(np.array(errors).T)
    what = "reaction probability" if exterior else "volume mean"
    return Picture(
        x, y, percent, Axis(f"error of the {what}, %", 0, math.ceil(percent.max()), "linear")
    )
