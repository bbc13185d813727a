"""Values as text: rounded for a reader, or as the Python that makes them again."""

import math
from collections.abc import Mapping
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
