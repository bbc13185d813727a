"""The few numbers that sum up a law, as text."""

from ..base.wording import number, percent
from ..problems.geometry import Law
from .comparison import approximation_fails

_MOST_WINDOWS_NAMED = 3


def key_numbers(law: Law, count: int, unit: str) -> dict[str, str]:
    """Return the numbers for the first of `count` particles, each under its name."""
    if count > 1:
        return _of_group(law, count, unit)
    scales = law.time_scales()
    cells = {
        "most probable time": number(scales.most_probable, unit),
        "median": "–" if approximation_fails(law) else number(law.median(), unit),
        f"crossover {law.ball.length_symbol}²/D": number(scales.crossover, unit),
        "mean": number(scales.mean, unit),
    }
    if not law.ball.bounded:
        return cells | {"ever reacts": percent(law.reaction_probability)}
    return cells | {"decay time": number(scales.decay, unit)}


def where_it_ends(law: Law) -> str:
    """Return a sentence on the probabilities of ending in each window."""
    shares = law.splitting
    if len(shares) <= _MOST_WINDOWS_NAMED:
        each = (
            f"{one.label}: {percent(x)}" for one, x in zip(law.ball.targets, shares, strict=True)
        )
        return f"One particle ends in {', '.join(each)}."
    least, most = percent(shares.min()), percent(shares.max())
    if least == most:
        return f"Each of the {len(shares):,} windows takes {most} of the particles."
    return f"Each of the {len(shares):,} windows takes from {least} to {most} of the particles."


def _of_group(law: Law, count: int, unit: str) -> dict[str, str]:
    group = law.fastest(count)
    cells = {
        "most probable time": number(group.mode(), unit),
        "median": number(group.median(), unit),
        "mean": number(group.mean(), unit),
    }
    if not law.ball.bounded:
        return cells | {"any ever reacts": percent(group.reaction_probability)}
    return cells | {"standard deviation": number(group.std(), unit)}
