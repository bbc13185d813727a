"""The systems that are tried in turn, and the limit on their memory.

The `size` of a level is the number of flux functions from which the widest window begins. Each
`step` adds flux functions, and multipoles for the pairs. A local level leaves the pairs out.
"""

import math
from bisect import bisect_left

from ..inversion.resolvent import Lengths, Level
from .arrangement import Arrangement, Kind
from .pairs import Pairs
from .system import System
from .walls.wall import Degrees

MOST_BYTES = 4e9
#: The accuracy contract for windows begins at this D t/R².
CONTRACT_FROM = 1e-4
# The fluxes that are kept for a curve, the field's weights, and the temporary arrays.
_BYTES_PER_WINDOW = 3e5
# The numbers of flux functions. For finite κ the error falls as K^-6, so by 10 at each step.
_FUNCTIONS = (3, 5, 8, 12, 18, 27, 40, 60, 90)
_STEPS, _STEPS_OUTSIDE_CONTRACT = 7, 2
# Until the layer of width 1/κ at a rim is resolved, the error falls only as K^-2. So such a window
# gets the most functions at once, and the result is compared with one from this many.
_FEWER_FUNCTIONS = 48
# Windows further apart than this are few, and a second system for them costs more than it saves.
_WIDE_GAP = 0.5


class Systems:
    """The systems of one arrangement, each made when it is first needed and then kept."""

    def __init__(self, arrangement: Arrangement) -> None:
        self.arrangement = arrangement
        self._pairs: dict[int | None, Pairs] = {}
        self._systems: dict[tuple[Pairs, tuple[int, ...]], System] = {}

    def check_memory(self) -> None:
        """Refuse an arrangement whose first two steps, which every result needs, are too large."""
        if (needed := self._memory(1)) > MOST_BYTES:
            raise ValueError(
                f"These windows would need {needed / 1e9:.1f} GB, past the limit of "
                f"{MOST_BYTES / 1e9:g} GB. Take fewer windows, or leave wider gaps between them."
            )

    def levels(self, lengths: Lengths, distance: float) -> list[Level]:
        """Return the levels to try, for a start at this distance from the nearest window."""
        arrangement, widest = self.arrangement, self.arrangement.epsilon.max()
        # As for one cap, K functions resolve a layer of the width ε/K² beside the rim.
        width = min(max(lengths.shortest, distance / 20), max(math.pi - widest, 1e-3) / 4)
        first = min(_place(0.7 * math.sqrt(widest / width)), len(_FUNCTIONS) - 4)
        in_contract = lengths.shortest**2 > 0.98 * CONTRACT_FROM and not arrangement.almost_touching
        steps = min(_STEPS if in_contract else _STEPS_OUTSIDE_CONTRACT, len(_FUNCTIONS) - 1 - first)
        is_local = lengths.longest < min(arrangement.smallest_gap, _WIDE_GAP)
        return [Level(_FUNCTIONS[first], step, is_local) for step in range(1, steps + 1)]

    def compared(self, level: Level) -> list[System]:
        """Return the system of a level and that of the step before, or the last two that fit."""
        step = 1
        while step < level.step and (level.is_local or self._memory(step + 1) <= MOST_BYTES):
            step += 1
        systems = []
        for one, most in ((step, _FUNCTIONS[-1]), (step - 1, _FEWER_FUNCTIONS)):
            pairs = self._pairs_at(None if level.is_local else one)
            sizes = self._sizes(level.size, one, most)
            if (key := (pairs, (*sizes.values(),))) not in self._systems:
                self._systems[key] = System(pairs, sizes)
            systems.append(self._systems[key])
        return systems

    def shaped(self, size: int, step: int, least: Degrees) -> System:
        """Return a new system in which every window has at least some degrees of multipoles."""
        least = least if self.arrangement.epsilon[0] < math.pi else (0, 0)
        return System(self._pairs_at(step), self._sizes(size, step, _FEWER_FUNCTIONS), least)

    def _sizes(self, size: int, step: int, unresolved: int) -> dict[Kind, int]:
        """Return the number of flux functions of each kind; `unresolved` for too thin a layer."""
        sizes, widest = {}, self.arrangement.epsilon.max()
        for kind in self.arrangement.kinds:
            # A finite reactivity rounds off the flux's singularity over a width of 1/κ.
            layer = (
                0 if kind.is_singular else 2 + 1.5 * math.sqrt(kind.kappa * min(kind.epsilon, 1))
            )
            place = _place(max(size * math.sqrt(kind.epsilon / widest), layer)) + step
            # Near the end of the list a step still adds functions, so that the error shows.
            last = _FUNCTIONS[-1] - 6 * (_STEPS - step)
            usual = min(_FUNCTIONS[min(place, len(_FUNCTIONS) - 1)], last)
            sizes[kind] = unresolved if layer > _FEWER_FUNCTIONS else usual
        return sizes

    def _pairs_at(self, step: int | None) -> Pairs:
        if step not in self._pairs:
            self._pairs[step] = Pairs(self.arrangement, step)
        return self._pairs[step]

    def _memory(self, step: int) -> float:
        of_pairs = sum(self._pairs_at(one).memory for one in range(step + 1))
        return of_pairs + _BYTES_PER_WINDOW * self.arrangement.count


def _place(functions: float) -> int:
    return bisect_left(_FUNCTIONS, functions)
