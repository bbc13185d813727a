"""A fit keeps to the values that a geometry allows."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest

import nep_widgets as nep
from nep_widgets.problems.parameters import parameter
from tests.test_interval import PLACE, SPAN, Interval

LEVELS = (np.arange(2000) + 0.5) / 2000


@dataclass(frozen=True)
class RightHalf(Interval):
    """An interval whose length can be fitted, and whose start must lie in its right half."""

    L: float = parameter(replace(SPAN, fit_order=4))

    @property
    def coordinates(self):
        return {"r": replace(PLACE, limits=(0.5, 1))}

    def locate(self, start):
        if isinstance(start, nep.Point) and start.r < self.L / 2:
            raise ValueError(f"r={start.r} must be at least L/2.")
        return super().locate(start)


@pytest.mark.parametrize(
    ("name", "guess", "r", "truth"), [("r", 1, 0.95, 0.6), ("L", 0.62, 0.6, 1)]
)
def test_the_search_stays_where_the_start_is_valid(name, guess, r, truth):
    times = RightHalf(leak=math.inf).distribution(nep.Point(0.6)).ppf(LEVELS)
    found = nep.fit(times, RightHalf(leak=math.inf, L=guess), nep.Point(r), name)
    low, high = found.intervals[name]
    assert 0.9 * truth < low < truth < high < 1.1 * truth
