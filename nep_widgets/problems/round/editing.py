"""What a move by hand does to the windows. No move makes two of them overlap."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from ...base import checks
from ...base.arrays import Floats
from ...solver.windows.arrangement import share_of_wall
from ..parameters import REACTIVITY, Parameter
from .layouts import LAYOUTS, NARROWEST_GAP, gap_in_contract, spread_windows
from .window import MOST_WINDOWS, SIZE, Window, angles_of, centres, direction

Changes = dict[str, tuple[Window, ...]]

# The smallest size that the accuracy contract covers.
_SMALLEST_EPSILON = 1e-3
# This angle is added to each least distance, so that rounding never brings two rims below it.
_MARGIN = 1e-7
# A blocked window goes to one of this many places about each of its nearest few neighbours.
_PLACES_ABOUT, _NEIGHBOURS = 180, 6
# Free room beyond this angle counts no further, so that a new window can appear on the near side.
_AMPLE_ROOM = 0.6
# Windows that do not fit are shrunk until they cover this share of the wall, with their gaps.
_LOOSE_COVER = 0.4


class WindowsEditor:
    """The `Editor` of a ball or a disk."""

    most, layouts = MOST_WINDOWS, cast(Sequence[str], LAYOUTS)

    def __init__(self, windows: Sequence[Window], dimension: int) -> None:
        self.windows, self.dimension = windows, dimension
        self._shape = "ball" if dimension == 3 else "disk"
        self._places = centres(windows, dimension)
        self._sizes = np.array([window.epsilon for window in windows])

    def settings(self, j: int | None) -> dict[str, tuple[Parameter, float]]:
        windows = self.windows if j is None else self.windows[j : j + 1]
        sizes, kappas = {one.epsilon for one in windows}, {one.kappa for one in windows}
        size = SIZE if len(sizes) == 1 else replace(SIZE, label="Largest")
        kappa = REACTIVITY if len(kappas) == 1 else replace(REACTIVITY, label="Least")
        return {"epsilon": (size, max(sizes)), "kappa": (kappa, min(kappas))}

    def changed(self, j: int | None, name: str, value: float) -> Changes:
        return self._resized(j, value) if name == "epsilon" else self._with(j, kappa=value)

    def moved(self, j: int, place: Floats) -> Changes:
        """Return the windows with one at the free place that is nearest to a unit vector."""
        places, sizes = self._places, self._sizes
        others = np.delete(places, j, axis=0)
        # Two windows that are already nearer than the usual gap may stay so, but come no nearer.
        least = np.minimum(
            np.delete(_least_apart(sizes, sizes[j]), j) + _MARGIN, _angles(others, places[j])
        )
        room = _angles(others, place) - least
        if (room < 0).any():
            nearest = np.argsort(room)[:_NEIGHBOURS]
            rings = [_ring(others[k], least[k] + _MARGIN, self.dimension) for k in nearest]
            free = np.vstack(rings)
            free = free[(_angles(free, others.T) >= least).all(axis=1)]
            if (free @ place).max(initial=-2) <= places[j] @ place:
                return {}
            place = free[np.argmax(free @ place)]
        return self._with(j, **angles_of(place, self.dimension))

    def added(self, j: int | None, towards: Floats, fixed_area: bool) -> Changes:
        """Return the windows and one more, which is like a given one or else like the smallest.

        It lies where there is room, if possible in a given direction, and is shrunk if it must be.
        """
        sizes, dimension = self._sizes, self.dimension
        if len(sizes) == MOST_WINDOWS:
            raise ValueError(f"Another window would be past the limit of {MOST_WINDOWS:,}.")
        pattern = self.windows[int(sizes.argmin()) if j is None else j]
        wanted = np.r_[sizes, pattern.epsilon]
        if fixed_area:
            wanted = _covering(wanted, share_of_wall(sizes, dimension).sum(), dimension)
        places = centres(spread_windows(MOST_WINDOWS, 1e-4, shape=self._shape), dimension)
        apart = _angles(places, self._places.T)
        room = _largest_beside(apart, wanted[:-1]).min(axis=1)
        ample = max(_AMPLE_ROOM, wanted[-1])
        best = np.argmax(np.minimum(room, ample) * (1 + 0.1 * places @ towards))
        if room[best] < (wanted[-1] if fixed_area else min(_SMALLEST_EPSILON, wanted[-1])):
            raise ValueError("There is no room for another window. Make the others smaller first.")
        wanted[-1] = min(wanted[-1], room[best])
        new = replace(pattern, **angles_of(places[best], dimension))
        return _with_sizes((*self.windows, new), wanted)

    def removed(self, j: int, fixed_area: bool) -> Changes:
        """Return the windows without one. If the area is fixed, the others grow to keep it."""
        rest, sizes = tuple(one for k, one in enumerate(self.windows) if k != j), self._sizes
        if not rest:
            raise ValueError("The last window cannot be removed: without a window nothing reacts.")
        if not fixed_area:
            return {"windows": rest}
        grown = _covering(
            np.delete(sizes, j), share_of_wall(sizes, self.dimension).sum(), self.dimension
        )
        if _most_growth(centres(rest, self.dimension), grown) < 1:
            raise ValueError(
                "The other windows have no room to grow to the same area. Move them apart first."
            )
        return _with_sizes(rest, grown)

    def spread(self, count: int, layout: str, fixed_area: bool, seed: int | None) -> Changes:
        """Return equal windows in a layout, with the old total area, or else the old mean area.

        They get the median reactivity. Crowded windows are shrunk, unless the area is fixed.
        """
        count, dimension = checks.whole("count", count, 1, MOST_WINDOWS), self.dimension
        sizes = self._sizes
        share = share_of_wall(sizes, dimension).sum() / (count if fixed_area else len(sizes))
        epsilon = float(f"{_size_of(min(share, 1), dimension):.12g}")
        if not fixed_area and count > 1:
            most = _size_of(_LOOSE_COVER / count, dimension) / (1 + gap_in_contract(count) / 2)
            epsilon = min(epsilon, float(f"{most:.2g}"))
        kappa = sorted(window.kappa for window in self.windows)[len(sizes) // 2]
        size = min(epsilon, math.pi)
        return {"windows": spread_windows(count, size, kappa, layout, seed, self._shape)}

    def _resized(self, j: int | None, epsilon: float) -> Changes:
        """Return the windows with one as near to a size as its neighbours allow.

        With `j` None the largest gets that size, and the others keep their proportion to it.
        """
        epsilon, sizes = Window(epsilon).epsilon, self._sizes
        places = self._places
        if j is None:
            factor = min(epsilon / sizes.max(), max(_most_growth(places, sizes), 1))
            return _with_sizes(self.windows, np.minimum(factor * sizes, epsilon))
        apart = np.delete(_angles(places, places[j]), j)
        most = _largest_beside(apart, np.delete(sizes, j)).min(initial=math.pi)
        return self._with(j, epsilon=min(epsilon, max(most, sizes[j])))

    def _with(self, j: int | None, **values: float) -> Changes:
        windows = enumerate(self.windows)
        return {"windows": tuple(replace(w, **values) if j in (k, None) else w for k, w in windows)}


def _with_sizes(windows: Sequence[Window], sizes: Floats) -> Changes:
    pairs = zip(windows, sizes.tolist(), strict=True)
    return {"windows": tuple(w if e == w.epsilon else replace(w, epsilon=e) for w, e in pairs)}


def _angles(first: Floats, second: Floats) -> Floats:
    return np.arccos(np.clip(first @ second, -1, 1))


def _least_apart(first: Floats, second: Floats) -> Floats:
    """Return the least angle between the centres of two windows of these sizes."""
    return first + second + NARROWEST_GAP * np.maximum(first, second)


def _largest_beside(apart: Floats, sizes: Floats) -> Floats:
    """Return the largest size of a window at these angles from windows of these sizes."""
    wide = 1 + NARROWEST_GAP
    return np.minimum(apart - wide * sizes, (apart - sizes) / wide) - _MARGIN


def _most_growth(places: Floats, sizes: Floats) -> float:
    """Return the largest factor on all sizes that keeps the gaps."""
    factors = (_angles(places, places.T) - _MARGIN) / _least_apart(sizes[:, None], sizes)
    np.fill_diagonal(factors, math.inf)
    return float(factors.min())


def _size_of(share: Floats | float, dimension: int) -> Floats:
    return np.asarray(2 * np.arcsin(np.sqrt(share)) if dimension == 3 else math.pi * share)


def _covering(sizes: Floats, total: float, dimension: int) -> Floats:
    """Return sizes with areas in the same proportion, which cover a given share of the wall."""
    shares = share_of_wall(sizes, dimension)
    return _size_of(shares / shares.sum() * total, dimension)


def _ring(centre: Floats, angle: float, dimension: int) -> Floats:
    """Return unit vectors at an angle from a centre."""
    east = direction(0.0, math.atan2(centre[1], centre[0]) + math.pi / 2, 2)
    turns = np.linspace(0, 2 * math.pi, _PLACES_ABOUT, endpoint=False)[:, None]
    sideways = np.cos(turns) * east + np.sin(turns) * np.cross(centre, east)
    sideways = sideways if dimension == 3 else np.array([east, -east])
    return math.cos(angle) * centre + math.sin(angle) * sideways
