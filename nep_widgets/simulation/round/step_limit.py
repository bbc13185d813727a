"""The longest step that a path may take, on the clock dA = dt/r².

The real time of a step is estimated without bias but with noise. Noise makes the earliest arrivals
too frequent, in proportion to the square of the limit, so the limit is small for a young path. It
grows with the path's age, and where r is so small that a step adds little time.

`python -m tests.benchmarks.simulation early` measures the effect of the constants.
"""

import math

import numpy as np

from ...base.arrays import Floats
from ...problems.round.search import RoundWall
from ..depth import clock_within

# The limit at first. From a start over the volume the cdf has no steep onset for noise to blur.
_FIRST, _FIRST_IN_VOLUME = 0.002, 0.025
# Inside, it is larger by this much for each unit of depth.
_PER_DEPTH = 0.004
# Inside, the little time that a path spends beyond this depth allows far longer steps there.
_DEEP = 2.0
# At first the limit grows by this much for each unit of age.
_GROWTH = 0.15
# Outside, it then grows by this much each time the age grows by a factor of e.
_GROWTH_OUTSIDE = 0.015
# The age alone takes the limit no further.
_LARGEST = 1.0


def step_limit(wall: RoundWall, unit: float, depth: Floats, elapsed: Floats) -> Floats:
    """Return the limit for paths at these depths and times. It is inf once a time is.

    `unit` is R²/D, in the unit of those times.
    """
    first: Floats | float
    if wall.exterior:
        # The age is the time over that in which a path covers the radius of its start.
        log_time = np.log(elapsed + 1e-300) - math.log(unit)
        log_age = log_time - 2 * math.log(wall.r or 1)
        grown = _GROWTH_OUTSIDE * np.logaddexp(0, log_age + math.log(_GROWTH / _GROWTH_OUTSIDE))
        # A step adds to the time so far only where r² is comparable to it.
        first, slack = _FIRST, np.maximum(log_time / 2 - depth, 0)
    else:
        age = elapsed / unit
        grown = _GROWTH * age / np.sqrt(1 + age)
        first = _FIRST_IN_VOLUME if wall.r is None else _FIRST + _PER_DEPTH * depth
        slack = np.maximum(depth - _DEEP, 0)
    return np.minimum(first + grown, _LARGEST) + clock_within(slack)
