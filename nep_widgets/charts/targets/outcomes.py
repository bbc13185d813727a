"""Where and when the particles end: a few numbers for each group of windows."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats
from ...base.wording import number, percents
from ...distributions.one_particle import OneParticle, inverted_time, rough_window
from ...problems.geometry import Law
from ..frame import time_span
from .colours import ColourGroup, window_groups

# A share is shown once the exits that it divides are this many times their error.
_CLEAR_OF_ERROR = 1e3
# The early exits are the first tenth, and the late ones the last.
_TENTH = 0.1
# A lead counts if it is this share of the runner-up's exits.
_LEAD = 0.1


class Outcome(NamedTuple):
    """The exits through one group of windows. NaN stands for a value that cannot be given."""

    group: ColourGroup
    law: OneParticle
    #: Its shares of the early and of the late exits.
    early: float
    late: float
    probability: float
    #: Of the particles that end there.
    mean: float
    median: float


class Outcomes(NamedTuple):
    """A row for each group, and the times before and after which exits are early and late."""

    rows: Sequence[Outcome]
    early_until: float
    late_from: float
    #: The times that were searched. A median outside them is 0 or infinite.
    span: tuple[float, float]
    #: The absolute error of a probability.
    error: float
    #: The probability of ending in no window.
    never: float


def outcomes_of(law: Law) -> Outcomes:
    """Return the numbers, from times that a chart of the law shows anyway."""
    groups = window_groups(law)
    parts = [rough_window(law, group.members) for group in groups]
    first, last = time_span(law, tight=True)
    t = np.geomspace(_rounded(first / 2), _rounded(3 * last), 600)
    cdfs = np.array([part.cdf(t) for part in parts])
    totals = np.array([part.reaction_probability for part in parts])
    # The times are rounded first, so that the shares hold for the times that are printed.
    found = [_time_of(share * totals.sum(), t, cdfs.sum(axis=0)) for share in (_TENTH, 1 - _TENTH)]
    edges = np.array([_rounded(time) for time in np.clip(found, t[0], t[-1])])
    before = np.array([part.cdf(edges) for part in parts])
    exits = np.column_stack([before[:, 0], np.maximum(totals - before[:, 1], 0)])
    # Errors shrink with the probability of any exit, but not below that of double precision.
    error = max(inverted_time(parts[0]).curve.transform.atol * totals.sum(), 1e-16)
    rows = []
    for group, part, cdf, total, (early, late) in zip(
        groups, parts, cdfs, totals.tolist(), shares(exits, error).tolist(), strict=True
    ):
        mean = median = math.nan
        if total > _CLEAR_OF_ERROR * error:
            mean, median = part.given_reaction().mean(), _time_of(total / 2, t, cdf)
        rows.append(Outcome(group, part, early, late, total, mean, median))
    never = 0.0 if law.ball.all_react else max(1 - math.fsum(totals), 0)
    return Outcomes(rows, edges[0], edges[1], (t[0], t[-1]), error, never)


def shares(exits: Floats, error: float) -> Floats:
    """Return each row's share of the sum over rows, or NaN where rounding would decide it."""
    total = exits.sum(axis=0)
    return np.asarray(exits / np.where(total > _CLEAR_OF_ERROR * error, total, np.nan))


def _rounded(time: float) -> float:
    return float(f"{time:.2g}")


def _time_of(level: float, t: Floats, cdf: Floats) -> float:
    """Return the time at which a cdf reaches a level: 0 if before all t, infinite if after."""
    rising = np.maximum.accumulate(cdf)
    return math.exp(np.interp(level, rising, np.log(t), left=-np.inf, right=np.inf))


def typical_time(law: Law, found: Outcomes, row: Outcome, unit: str) -> str:
    """Return a group's mean time as text, or outside, where that is infinite, its median."""
    if math.isnan(row.mean):
        return "–"
    if law.ball.bounded or not row.mean:
        return number(row.mean, unit)
    if row.median == 0:
        return f"< {number(found.span[0], unit)}"
    if row.median == math.inf:
        return f"> {number(found.span[1], unit)}"
    return number(row.median, unit)


def share_texts(found: Outcomes) -> list[list[str]]:
    """Return the columns of early, late and final shares as text. Each adds up to 100%.

    The last has one more entry, for the particles that never arrive.
    """
    rows = found.rows
    final = percents([*(row.probability for row in rows), found.never])
    for index, row in enumerate(rows):
        if row.probability < 1e-3 and not math.isnan(row.mean):  # a small one keeps its digits
            final[index] = number(row.probability)
    return [percents([row.early for row in rows]), percents([row.late for row in rows]), final]


def summary(law: Law, found: Outcomes) -> str:
    """Return what the numbers say, in a sentence or two."""
    times = [inverted_time(row.law) for row in found.rows]
    if any(time.instant for time in times):
        return "Every particle starts on a perfect window and exits at t = 0."
    sentences = [_leaders(found.rows)]
    if atom := sum(time.atom for time in times):
        sentences.append(
            f"{percents([atom, 1 - atom])[0]} start on a perfect window and exit at t = 0."
        )
    if not law.ball.all_react:
        never = share_texts(found)[-1][-1]
        sentences.append(f"{never} never arrive, and for the rest the mean time is infinite.")
    elif not law.ball.bounded:
        sentences.append("All arrive, but the mean time is infinite.")
    return " ".join(filter(None, sentences))


def _leaders(rows: Sequence[Outcome]) -> str:
    if len(rows) == 1:
        return ""
    counts = np.array([len(row.group.members) for row in rows])
    # A group of many windows would lead by its number alone.
    early, late = (np.array([row.early for row in rows]), np.array([row.late for row in rows]))
    first, last = _leader(rows, early / counts), _leader(rows, late / counts)
    if np.isnan(early + late).any():
        return ""
    if first and last and first != last:
        text = f"early exits favour {first}, and late ones {last}."
    elif first and last:
        text = f"both early and late exits favour {first}."
    elif first:
        text = f"early exits favour {first}, but late ones have no single favourite."
    elif last:
        text = f"late exits favour {last}, but early ones have no single favourite."
    else:
        text = "neither early nor late exits have a single favourite."
    return f"Per window, {text}" if counts.max() > 1 else text[0].upper() + text[1:]


def _leader(rows: Sequence[Outcome], per_window: Floats) -> str:
    second, best = np.argsort(per_window)[-2:]
    if not per_window[best] > (1 + _LEAD) * per_window[second]:
        return ""
    label = rows[best].group.label
    return f"the {label}" if label[0].isdigit() else label
