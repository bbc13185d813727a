"""The steps of Brownian paths inside or outside a round wall; R = D = 1.

A path reacts only when it is on the wall and over a window at once, so each step watches one of
the two and leaves the other free:

- A *hop* lasts until the direction leaves a disc that overlaps no window.
- A *flight* lasts until the path has spent an exponential local time on the wall, at the rate of
  the largest kappa. If it is then on a window, it reacts with the probability kappa/rate. A long
  flight is cut into several steps.
- A *local flight* has the rate of the nearest window instead. It is given up after one step, which
  is too short to reach another window. It serves where flights would be very short, or of no
  length at all: on a partly reactive window, when another is perfect.

Each path takes the kind that goes farthest, so steps shrink only where it is close to a rim.
"""

import numpy as np
from numpy.random import Generator

from ...base.arrays import Floats
from ...problems.round.search import RIM, RoundWall
from ..batch import Batch, Setting
from ..depth import OPEN, clock_within, descend, open_due, passage_clock
from .directions import BallDirections, DiskDirections
from .step_limit import step_limit

# The centre is infinitely deep. Starting this far from it shifts times by under 3e-9.
_SMALLEST_R = 1e-4
_SHORTEST_CLOCK = 1e-200
# On this clock, a step of this length is short enough to be drawn.
_LONGEST_DRAWN = 0.12
# A step that is cut to a duration keeps at least this clock, so that the path moves on.
_SHORTEST_CUT = 1e-12


class RoundBatch(Batch):
    """A `Batch` for a geometry that has a `round_wall`."""

    of_running = (
        *Batch.of_running,
        "depth",
        "directions",
        "gap",
        "due",
        "rate",
        "to_rim",
        "to_others",
    )

    def __init__(self, setting: Setting, size: int, rng: Generator) -> None:
        super().__init__(setting, size, rng)
        self.wall: RoundWall = setting.geometry.round_wall(setting.start)
        self.surface = BallDirections() if self.wall.dimension == 3 else DiskDirections()
        #: The drift of the depth |ln r| on the clock dA = dt/r².
        self.drift = self.wall.outward * (self.wall.dimension - 2)
        self._is_drawn = False
        r, self.directions = self.wall.draw_starts(size, rng)
        self.depth = abs(np.log(np.maximum(r, _SMALLEST_R)))
        self.origin = self.places[:1]
        # The depth and local time that a flight has yet to cover, the clock that this takes, and
        # the flight's rate. A start on the wall counts as a landing at an infinite rate.
        self.gap, self.due, self.rate = np.zeros(size), np.zeros(size), np.full(size, np.inf)
        # The fields of `Nearby`. They are out of date during a flight.
        self.nearest, self.to_rim, self.to_others = self.wall.search.nearby(self.directions)
        #: Which paths met the wall in the last step.
        self.touched = np.zeros(size, bool)
        #: For each of the two nodes of the last step: its depth, and the time that it counts to.
        self.nodes: list[tuple[Floats, Floats]] = []
        self.retire(self._react(self.depth == 0), False)

    @property
    def places(self) -> Floats:
        return self._places(self.depth, self.directions)

    def shorten_steps(self) -> None:
        self._is_drawn = True

    def last_step(self) -> tuple[Floats, list[tuple[Floats, Floats]]]:
        # Each node has the direction at the nearer end of the step. The depth at the ends would not
        # do, since many steps end on the wall.
        ends = zip(self.nodes, (self._first_directions, self.directions), strict=True)
        beside = self.wall.search.nearby(self.directions).to_rim > RIM
        return self.touched & beside, [(self._places(depth, end), t) for (depth, t), end in ends]

    # Outside a disk a time can overflow. The path goes on, to find its window.
    @np.errstate(under="ignore", over="ignore")
    def step(self, longest: Floats | None = None) -> tuple[Floats, Floats]:
        rng, surface, self._first_directions = self.rng, self.surface, self.directions
        limit = self._clock_limit(longest)
        hops, local = self._choose()
        limit[local] = np.minimum(limit[local], clock_within(self.to_others[local]))
        escaped = self._launch(np.flatnonzero((self.due == 0) & ~hops), local)

        clock = np.minimum(self.due, limit)
        arc, due_after = surface.free_arc(rng, clock), self.due - clock
        if len(hopping := np.flatnonzero(hops)):
            arc[hopping] = radius = np.minimum(self._clearance(), np.sqrt(3 * limit))[hopping]
            clock[hopping] = surface.exit_clock(rng, radius)
        self.directions = surface.turn(rng, self.directions, arc)
        self._descend(hops, clock)

        landed = (due_after == 0) & ~hops
        self.depth[landed] = 0
        self.touched |= landed
        due_after[local] = 0
        self.due = due_after
        self._look_around(np.flatnonzero(self.due == 0))
        return self._react(landed), escaped

    def _places(self, depth: Floats, directions: Floats) -> Floats:
        return np.asarray(np.exp(self.wall.outward * depth) * directions).T

    def _clock_limit(self, longest: Floats | None) -> Floats:
        limit = step_limit(self.wall, self.time_unit, self.depth, self.elapsed)
        limit = np.minimum(limit, self.surface.longest_clock)
        if self._is_drawn:
            # In a disk ln r has no drift, so with equal steps a path could stay near the centre for
            # more steps than are drawn.
            slack = 1 if self.drift else np.maximum(self.depth, 1) ** 2
            limit = np.minimum(limit, _LONGEST_DRAWN * slack)
        if longest is None:
            return limit
        with np.errstate(divide="ignore"):  # in a disk, paths come that near to 0
            clock = longest / self.time_unit / np.exp(2 * self.wall.outward * self.depth)
        return np.minimum(limit, clock + _SHORTEST_CUT)

    def _clearance(self) -> Floats:
        """Return the radius of a disc of directions that overlaps no window, if it is positive."""
        return np.minimum(self.to_rim, self.to_others)

    def _choose(self) -> tuple[Floats, Floats]:
        """Return which paths hop, and the numbers of those that make a local flight.

        The reach of a kind of step is about the square root of the clock that it would last.
        """
        search, idle = self.wall.search, self.due == 0
        hop, flight = self._clearance() / 2, self.depth + 1 / search.largest_kappa
        if search.has_one_kappa:
            return idle & (hop > flight), np.empty(0, np.intp)
        local = np.minimum(
            self.depth + 1 / search.kappa[self.nearest], np.sqrt(clock_within(self.to_others))
        )
        hops = idle & (hop > np.maximum(flight, local))
        return hops, np.flatnonzero(idle & ~hops & (local > flight))

    def _launch(self, which: Floats, local: Floats) -> Floats:
        """Start flights, the local ones among them, and return which paths will never react."""
        rng, search = self.rng, self.wall.search
        escaped = np.zeros(self.running, bool)
        if len(which):
            self.rate[which] = search.largest_kappa
            self.rate[local] = search.kappa[self.nearest[local]]
            local_time = rng.standard_exponential(len(which)) / self.rate[which]
            gap = np.maximum(self.depth[which] + local_time, 1e-50)
            self.gap[which], self.due[which] = gap, passage_clock(rng, gap, self.drift)
            if self.drift > 0:
                escaped[which] = rng.standard_exponential(len(which)) < gap
                self.due[escaped] = np.inf
                # A local flight without an end does not rule out the other windows.
                escaped[local] = False
        return escaped

    def _descend(self, hops: Floats, clock: Floats) -> None:
        """Move the depths, and add the real time, which is the integral of r² over the clock.

        Two nodes, mirrored about the middle and placed at random, give that integral without bias.
        """
        gap, due = np.where(hops, OPEN, self.gap), np.where(hops, open_due(self.drift), self.due)
        edge = clock * (0.5 - 1e-9) * self.rng.random(self.running) + _SHORTEST_CLOCK
        touched, self.nodes = np.zeros(self.running, bool), []
        for piece in (edge, clock - 2 * edge):
            self.depth, gap, met = descend(self.rng, self.depth, gap, due, piece)
            touched |= met
            r = np.exp(self.wall.outward * self.depth)
            self.elapsed = self.elapsed + clock * (self.time_unit / 2) * r * r
            self.nodes.append((self.depth, self.elapsed))
            due = np.where(due > 0, np.maximum(due - piece, edge), due)
        self.depth, self.gap, met = descend(self.rng, self.depth, gap + 1e-100, due, edge)
        self.touched = touched | met

    def _look_around(self, which: Floats) -> None:
        if len(which):
            nearby = self.wall.search.nearby(self.directions.take(which, axis=1))
            self.nearest[which], self.to_rim[which], self.to_others[which] = nearby

    def _react(self, landed: Floats) -> Floats:
        """Return which of the paths that have landed react."""
        reacted = landed & (self.to_rim <= RIM)
        if len(which := np.flatnonzero(reacted)):
            chance = 1 - self.rng.random(len(which))
            kappa = self.wall.search.kappa[self.nearest[which]]
            reacted[which] = chance * self.rate[which] <= kappa
        return reacted
