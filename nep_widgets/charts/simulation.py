"""A simulated path, and a histogram of simulated times over the computed density."""

import math
from dataclasses import replace

import numpy as np

from ..base.wording import duration, number
from ..models.comparison import METHOD_NAMES, both_methods
from ..models.model import updates_of
from ..models.run import Run, one_path
from .accuracy import density_curves
from .frame import Frame
from .geometry import square_chart, wall_series
from .parts import Chart, Series, histogram

_BINS_PER_DECADE = 5


def simulation_charts(frame: Frame, run: Run, path_seed: int) -> list[Chart]:
    """Return the histogram and the path."""
    pair, times = both_methods(run.law) if run.law.ball.with_method else None, run.times
    laws = pair or [run.law]
    x = frame.times(laws, tight=True)
    t = x.points()
    densities = [law.pdf(t) for law in laws]
    y = frame.densities(x, zip(laws, densities, strict=True))
    edges = x.points(round(_BINS_PER_DECADE * math.log10(x.high / x.low)) + 1)
    # Paths that never react, or fall outside the axis, still count in the total.
    heights = np.histogram(times, edges)[0] / max(len(times), 1) / np.diff(edges)
    bars = histogram(f"{len(times):,} simulated", edges, heights)
    caption = "" if len(times) or run.running else "Press Start to release the particles."
    if left := run.seconds_left:
        caption = f"{len(times):,} of {run.size:,} paths, about {duration(left)} left."
    if pair:
        curves = density_curves(frame, pair, t, densities)
    else:
        curves = [Series(METHOD_NAMES["exact"], t, densities[0], live=frame.live("pdf"))]
    return [Chart("histogram", x, y, [*curves, bars], caption=caption), _path(frame, path_seed)]


def _path(frame: Frame, seed: int) -> Chart:
    model, law = frame.model, frame.model.distribution
    scene, has_several = law.ball.scene(law.start), len(law.ball.targets) > 1
    name = "One path, seen from the side" if law.ball.dimension == 3 else "One path"
    wall = [replace(one, label="") if has_several else one for one in wall_series(law, scene)]
    # A new path at every step of a drag would only flicker, and hold up the curves.
    if updates_of(model).dragging:
        frame.postponed = True
        return square_chart("path", scene, wall, caption=f"{name}, when the drag stops.")
    path = one_path(law, seed)
    x, z, _ = scene.project(path.points).T
    series = [
        Series("path", x, z, 0, "hair"),
        *wall,
        # The targets take all the colours.
        Series("start", x[:1], z[:1], "muted", "spot"),
        Series("end", x[-1:], z[-1:], "ink", "spot"),
    ]
    when = number(path.time, model.time_unit)
    fate = "reacts" if path.reacted else "is still on its way"
    return square_chart("path", scene, series, caption=f"{name}. It {fate} at time {when}.")
