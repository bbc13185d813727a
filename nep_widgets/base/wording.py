"""Values as text: rounded for a reader, or as the Python that makes them again."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power(exponent: int) -> str:
    """Return 10 with a raised exponent."""
    return "10" + str(exponent).translate(_RAISED)


def number(value: float, unit: str = "") -> str:
    """Return three digits, with a power of ten where that is shorter."""
    if math.isinf(value):
        return "∞"
    text = f"{float(f'{value:.3g}'):g}"
    if value and math.isfinite(value) and not 1e-3 <= abs(value) < 1e5:
        digits, exponent = f"{value:.2e}".split("e")
        text = f"{float(digits):g}×{power(int(exponent))}".removeprefix("1×")
    return f"{text.replace('-', '−')} {unit}".rstrip()


def percent(share: float) -> str:
    """Return a share as a percentage, with a decimal where it is small."""
    if 0 < abs(share) < 5e-4:
        return "<0.1%"
    return f"{share:.0%}" if abs(share) >= 0.0995 or not share else f"{share:.1%}"


def with_unit(label: str, unit: str, pattern: str = "{}") -> str:
    """Return an axis label, with its unit if there is one."""
    return f"{label} ({pattern.format(unit)})" if unit else label


def literal(value: Any) -> str:
    """Return the Python that makes a value: a dataclass, a tuple, a word or a number.

    An object can give its own by a method `_literal_`.
    """
    if isinstance(value, tuple):
        return f"[{', '.join(map(literal, value))}]"
    if hasattr(value, "_literal_"):
        return str(value._literal_())
    if is_dataclass(value):
        own = {one.name: (getattr(value, one.name), one.default) for one in fields(value)}
        given = {name: one for name, (one, default) in own.items() if one != default}
        return f"{public_name(type(value))}({arguments(given)})"
    if isinstance(value, str):
        return repr(str(value))
    return 'float("inf")' if value == math.inf else repr(value)


def arguments(values: Mapping[str, Any]) -> str:
    """Return values as the keyword arguments of a call."""
    return ", ".join(f"{name}={literal(value)}" for name, value in values.items())


def public_name(kind: type) -> str:
    """Return how code that begins with `import nep_widgets as nep` refers to a class."""
    return "nep." * kind.__module__.startswith("nep_widgets.") + kind.__name__


def percents(shares: Sequence[float]) -> list[str]:
    """Return all the shares of a whole as percentages that add up to 100. NaN gives a dash.

    They are whole numbers if those add up. Otherwise they have a decimal, and the largest
    remainders are rounded up. Equal shares are rounded alike, so three thirds are 33.3% each.
    """
    if any(map(math.isnan, shares)):
        return ["–"] * len(shares)
    whole = [round(round(100 * share, 4)) for share in shares]
    if sum(whole) == 100 and not any(0 < share < 0.01 for share in shares):
        return [f"{one}%" for one in whole]
    exact = [divmod(round(1e7 * share), 10_000) for share in shares]
    tenths = [count for count, _ in exact]
    for remainder in sorted({rest for _, rest in exact} - {0}, reverse=True):
        equal = [index for index, (_, rest) in enumerate(exact) if rest == remainder]
        for index in equal if sum(tenths) + len(equal) <= 1000 else ():
            tenths[index] += 1
    # No share that is there is written as none, and no near certainty as a certainty.
    limits = {0: "<0.1%", 1000: ">99.9%"}
    return [
        limits.get(count, f"{count / 10:.1f}%") if share else "0%"
        for count, share in zip(tenths, shares, strict=True)
    ]


def duration(seconds: float) -> str:
    """Return a rough time to wait."""
    return f"{max(round(seconds), 1)} s" if seconds < 90 else f"{round(seconds / 60):,} min"
