"""A box for a number. The browser's own would drop a comma, and so read 0,25 as 25."""

import math
import re
from typing import Any

import ipywidgets as widgets
import traitlets as tl

_WORDS = {"pi": math.pi, "π": math.pi, "∞": math.inf}
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


def typed_number(text: str) -> float:
    """Return the number that a user has typed, with a decimal point or a decimal comma."""
    plain = text.strip().lower().replace("−", "-")
    if _THOUSANDS.fullmatch(plain):
        whole, decimal = plain.replace(",", ""), plain.replace(",", ".")
        raise ValueError(f"{plain} can be read in two ways. Type {whole} or {decimal}.")
    try:
        number = _WORDS.get(plain) or float(plain.replace(",", "."))
    except ValueError:
        raise ValueError(f"{text!r:.40} is no number. Type one such as 0.25 or 1e-3.") from None
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


class NumberBox(widgets.Text):
    """Text that counts when Enter is pressed or the box is left. Code may assign a number."""

    value = tl.CUnicode().tag(sync=True)

    def __init__(self, **state: Any) -> None:
        super().__init__(continuous_update=False, **state)

    def number(self) -> Any:
        """Return what is typed. An empty box gives None if it has a placeholder for that."""
        is_optional = self.placeholder != self.trait_defaults("placeholder")
        return None if is_optional and not self.value.strip() else typed_number(self.value)

    @staticmethod
    def text_of(number: float | None, digits: int = 15) -> str:
        return "" if number is None else f"{float(f'{number:.{digits}g}'):.15g}"
