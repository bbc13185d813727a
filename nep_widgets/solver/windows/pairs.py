"""The coupling C of (M34) between the multipoles of two windows.

    C = Σ_q g_q(p) C_q

The g_q are the Chebyshev coefficients of the Green function. C_q expands the q-th Chebyshev
polynomial in the test polynomials of both windows, so it depends on neither p nor κ. Each pair
keeps only the multipoles that its distance calls for, which makes C sparse for many windows.

The Green function (M27) is expanded in x = ln(2/chord), on an interval of x called a panel. The
panels do not depend on the windows, so their node weights (M14) serve every arrangement.
"""

import math
from collections.abc import Mapping
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from ...base.arrays import Complexes, Floats, batches, frozen, real_matmul
from ...base.progress import reporting
from ..radial import RadialTable
from ..series.grid import (
    LAST_OCTAVE,
    OrderGrid,
    cutoff,
    cutoff_bandwidth,
    cutoff_length,
    reduced_grid,
)
from ..series.rules import sum_rule
from .arrangement import Arrangement
from .walls.wall import Degrees, Wall

#: Up to this many windows the accuracy contract is 1e-5, and above it 1e-4.
FEW_WINDOWS = 32
# The first degrees leave errors of exp(-digits) times a small factor, which is about a fifth of the
# contract. `python -m tests.benchmarks.windows accuracy` checks the results of these constants.
_FIRST_DIGITS, _FIRST_DIGITS_OF_MANY = 9.5, 6.5
# Each step adds at least this many digits, and none is of use beyond the last.
_LEAST_GAIN, _MOST_DIGITS = 2.5, 26
# Rims that almost touch would need any degree. This limit rises with each step, so that the
# comparison of two steps still shows the error.
_HIGHEST_DEGREE, _DEGREES_PER_STEP = 14, 4
# This many distances at a time stay in the processor's cache.
_DISTANCES_AT_ONCE = 2**16


class Panel(NamedTuple):
    """An interval of x, and the number of Chebyshev terms on it."""

    begin: float
    width: float
    terms: int
    #: Between two spheres, the chord is replaced by its hypotenuse with this length.
    offset: float = 0.0


#: G_n between each two spheres, under their radii in rising order.
Couplings = Mapping[tuple[float, float], Complexes]


class PairGroup(NamedTuple):
    """Pairs of windows i and j with the same degrees, the same panel and the same two spheres."""

    i: Floats
    j: Floats
    degrees: tuple[Degrees, Degrees]
    panel: Panel
    spheres: tuple[float, float]


class Pairs:
    """The couplings at one step of the refinement. With `step` None, all are left out."""

    def __init__(self, arrangement: Arrangement, step: int | None) -> None:
        self.arrangement = arrangement
        self.groups = [] if step is None or arrangement.count == 1 else _groups(arrangement, step)
        #: For each window, the highest degrees that any of its pairs has.
        self.degrees = np.zeros((arrangement.count, 2), int)
        for group in self.groups:
            for windows, degrees in zip((group.i, group.j), group.degrees, strict=True):
                self.degrees[windows] = np.maximum(self.degrees[windows], degrees)
        #: For each panel and its two spheres, the entries of C_q in a row for each q.
        self.expansions: dict[tuple[Panel, tuple[float, float]], Floats] = {}
        self._sizes = [
            len(group.i)
            * math.prod(len(multipole_labels(arrangement.wall, one)) for one in group.degrees)
            for group in self.groups
        ]

    @property
    def memory(self) -> int:
        """The bytes of the C_q, and of the indices and two copies of the values at one p."""
        terms = (group.panel.terms for group in self.groups)
        return sum(size * (8 * count + 40) for size, count in zip(self._sizes, terms, strict=True))

    def coefficients(self, table: RadialTable, radial: Couplings) -> Complexes:
        """Return the g_q of one panel after another, in a column for each p."""
        parts = [np.empty((0, next(iter(radial.values())).shape[1]), complex)]
        for where, spheres in self.expansions:
            weights = green_weights(self.arrangement.wall, where, table.grid, table.first_cutoff)
            parts.append(real_matmul(weights, radial[spheres][: weights.shape[1]]))
        return np.concatenate(parts)

    def values(self, coefficients: Complexes) -> Complexes:
        """Return the entries of C for each column of `coefficients`.

        The rows go by group, multipole of i, pair and multipole of j.
        """
        values, row, term = np.empty((sum(self._sizes), coefficients.shape[1]), complex), 0, 0
        for expansion in self.expansions.values():
            own = coefficients[term : (term := term + len(expansion))]
            values[row : (row := row + expansion.shape[1])] = real_matmul(expansion.T, own)
        return values

    def prepare(self) -> None:
        """Compute the C_q, unless that is done."""
        if self.expansions or not self.groups:
            return
        found, done = {}, 0
        with reporting(None, sum(len(group.i) for group in self.groups), "pairs") as report:
            for key, groups in groupby(self.groups, lambda group: (group.panel, group.spheres)):
                parts = []
                for group in groups:
                    parts.append(_expansion(self.arrangement, group))
                    report(done := done + len(group.i))
                found[key] = np.hstack(parts)
        self.expansions = found


@lru_cache(maxsize=256)
def multipole_labels(wall: Wall, degrees: Degrees) -> Floats:
    """Return a row of m, copy and k for each multipole that is kept."""
    counts = enumerate(wall.counts(degrees))
    rows = [
        (m, copy, k) for m, count in counts for copy in range(wall.copies(m)) for k in range(count)
    ]
    return frozen(np.array(rows, np.int32))


def _groups(arrangement: Arrangement, step: int) -> list[PairGroup]:
    wall, epsilon = arrangement.wall, arrangement.epsilon
    i, j, angle = arrangement.separations()
    radii = arrangement.radii
    height = abs(np.log(radii[i] / radii[j]))
    sides = [
        _smoothness(epsilon[one], epsilon[other], angle, height) for one, other in ((i, j), (j, i))
    ]
    worst = np.zeros(arrangement.count)
    for one, (ratio, _) in zip((i, j), sides, strict=True):
        np.maximum.at(worst, one, ratio)
    first = _FIRST_DIGITS if arrangement.count <= FEW_WINDOWS else _FIRST_DIGITS_OF_MANY
    # A step gives each window at least one more azimuthal order towards its closest neighbour.
    gain = np.maximum(-2 * np.log(worst), _LEAST_GAIN)
    digits = np.minimum(first + step * gain, _MOST_DIGITS)
    keys, nearest = [], angle - epsilon[i] - epsilon[j]
    for one, (ratio, reach) in zip((i, j), sides, strict=True):
        degrees = wall.degrees(digits[one], ratio * worst[one], reach, epsilon[one])
        if arrangement.count <= FEW_WINDOWS:
            # At short times the fields are steep, and distant pairs matter to a single window's
            # law. So every degree rises with each step, or two steps could share one error.
            start = wall.degrees(np.full(len(i), first), ratio * worst[one], reach, epsilon[one])
            degrees = np.maximum(degrees, start.clip(0) + step)
        keys += [*degrees.clip(0, _HIGHEST_DEGREE + _DEGREES_PER_STEP * step)]
        # The points of a rule keep at least this far from the rim.
        nearest += 0.15 * np.sin(epsilon[one]) / (keys[-2] + keys[-1] + 1) ** 2
    # All pairs across the layer share one panel.
    keys += panels(np.where(height, math.pi, nearest), angle + epsilon[i] + epsilon[j])
    keys[-2:] = [key * (height == 0) for key in keys[-2:]]
    keys.append(1 * (radii[i] < 1) + (radii[j] < 1))
    code = np.zeros(len(i), np.int64)
    for key in keys:
        code = code * (int(key.max()) + 1) + key.astype(int)
    rank = np.argsort(code, kind="stable")
    groups = []
    for members in np.split(rank, np.flatnonzero(np.diff(code[rank])) + 1):
        a, b, c, d, grade, place, _ = (int(key[members[0]]) for key in keys)
        inner, outer = sorted(radii[[i[members[0]], j[members[0]]]].tolist())
        exact = min(first + 3 + 2 * step, _MOST_DIGITS)
        where = panel(grade, place, exact) if inner == outer else _across(inner, exact)
        groups.append(PairGroup(i[members], j[members], ((a, b), (c, d)), where, (inner, outer)))
    return sorted(groups, key=lambda group: (group.panel, group.spheres))


def _smoothness(
    epsilon: Floats, other: Floats, angle: Floats, height: Floats
) -> tuple[Floats, Floats]:
    """Return two measures of how smooth another window's field is on one of the size ε.

    The first is the factor by which each azimuthal order is weaker than the last. The second is the
    `reach` of `Wall.degrees`. On one sphere both come from the point in the other window where
    mirror images pile up. On two, the field is singular at the imaginary angle `height` from each
    source.
    """
    half_sum = (angle**2 + epsilon**2 - other**2) / (2 * np.where(height, 1, angle) * epsilon)
    ratio = np.exp(-np.arccosh(np.maximum(half_sum, 1 + 1e-12)))
    reach, across = 1 / ratio, np.flatnonzero(height)
    size, other, angle, height = (one[across] for one in (epsilon, other, angle, height))
    nearest = np.maximum(angle - other, 0)
    source = np.clip(np.hypot(size, height), nearest, angle + other)
    ratio[across] = np.exp(-np.arccosh((size**2 + source**2 + height**2) / (2 * size * source)))
    foci = np.hypot(nearest - size, height) + np.hypot(nearest + size, height)
    reach[across] = foci / (2 * size)
    return ratio, reach


@lru_cache(maxsize=64)
def _rule(wall: Wall, degrees: Degrees) -> tuple[Complexes, Floats]:
    return wall.rule(degrees)


def rule_points(arrangement: Arrangement, windows: Floats, places: Complexes) -> Floats:
    """Return x, y and z of the points of a rule, by window and point."""
    theta = arrangement.wall.angles(arrangement.epsilon[windows, None], abs(places))
    across = np.sin(theta) * np.exp(1j * np.angle(places))
    local = np.stack([across.real, across.imag, np.cos(theta)], axis=-1)
    return np.ascontiguousarray((local @ arrangement.frames[windows]).transpose(2, 0, 1))


def _expansion(arrangement: Arrangement, group: PairGroup) -> Floats:
    """Return the C_q, with a row for each q."""
    (places, left), (other_places, right) = (_rule(arrangement.wall, one) for one in group.degrees)
    (own, i), (others, j) = (np.unique(one, return_inverse=True) for one in (group.i, group.j))
    here, there = (
        rule_points(arrangement, own, places),
        rule_points(arrangement, others, other_places),
    )
    begin, width, terms, offset = group.panel
    found = np.empty((terms, len(left), len(i), len(right)))
    for pairs in batches(len(i), max(_DISTANCES_AT_ONCE // (len(places) * len(other_places)), 1)):
        # The axes are the point on i, the pair, and the point on j.
        square = sum(
            (a[i[pairs]].T[:, :, None] - b[j[pairs]]) ** 2 for a, b in zip(here, there, strict=True)
        )
        x = (-np.log((square + offset**2) / 4) - 2 * begin) / width - 1
        previous, polynomial = x, np.ones_like(x)
        for q in range(terms):
            half = (polynomial.reshape(-1, len(other_places)) @ right.T).reshape(len(places), -1)
            found[q, :, pairs] = (left @ half).reshape(len(left), -1, len(right))
            previous, polynomial = polynomial, 2 * x * polynomial - previous
    return found.reshape(terms, -1)


# The widths are this times a power of √2. Panels of one width begin a quarter of it apart.
_NARROWEST = 0.25
# In time the Green function is like exp(-chord²/4t), which is bounded for |Im x| < π/4. The series
# falls as if it were singular at this distance, which leaves a margin.
_STRIP = 0.7


def panels(nearest: Floats, farthest: Floats) -> tuple[Floats, Floats]:
    """Return the class of width and the place of a panel that covers each range of angles."""
    high, low = (-np.log(np.sin(angle / 2)) for angle in (nearest, np.minimum(farthest, math.pi)))
    grade = np.ceil(2 * np.log2(np.maximum((high - low) / (0.75 * _NARROWEST), 1)))
    return grade, np.floor(4 * low / (_NARROWEST * 2 ** (grade / 2)))


def panel(grade: int, place: int, digits: float) -> Panel:
    """Return a panel whose series errs by about exp(-digits)."""
    width = _NARROWEST * 2 ** (grade / 2)
    return Panel(place * width / 4, width, math.ceil(digits / math.asinh(2 * _STRIP / width)))


def _across(nucleus: float, digits: float) -> Panel:
    """Return the panel of all angles between a point of the nucleus and one of the wall."""
    # Their distance is √nucleus times the hypotenuse of the chord and this offset.
    offset = (1 - nucleus) / math.sqrt(nucleus)
    width = math.log(math.hypot(2, offset) / offset)
    terms = math.ceil(digits / math.asinh(2 * _STRIP / max(width, _NARROWEST)))
    return Panel(math.log(2 / offset) - width, width, terms, offset)


@lru_cache(maxsize=1024)
def green_weights(wall: Wall, where: Panel, grid: OrderGrid, first: int) -> Floats:
    """Return the node weights of each Chebyshev coefficient. No cutoff begins before `first`."""
    points = chebpts1(where.terms)
    squares = np.exp(-2 * where.begin - where.width * (points + 1))
    angles = 2 * np.arcsin(np.sqrt(squares - where.offset**2 / 4))
    weights = np.array([_at_angle(wall, angle, grid, first) for angle in angles.tolist()])
    weights[:, 0] = 0.5  # the order 0 has this weight on both walls
    used = np.flatnonzero(weights.any(axis=0))[-1] + 1
    return frozen(np.linalg.solve(chebvander(points, where.terms - 1), weights[:, :used]))


def _at_angle(wall: Wall, angle: float, grid: OrderGrid, first: int) -> Floats:
    """Return the node weights of the Green function itself, summed under a cutoff (M15)."""
    length = min(cutoff_length(angle), LAST_OCTAVE / 2)
    frequency = angle + cutoff_bandwidth(length)
    rule = sum_rule(reduced_grid(grid, math.inf), 0, first + length, lambda _: frequency)
    terms = wall.zonal(angle, rule.nu) * rule.weights * cutoff(rule.nu - first, length)
    weights = np.zeros((1, len(grid.nu)))
    rule.add_node_weights(terms[None], weights)
    return np.asarray(weights[0])
