"""The live parameters that views follow."""

import asyncio
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import traitlets as tl

from ..laws import checks
from ..laws.first_reaction import FirstReactionTime
from ..laws.many import MOST_PARTICLES
from ..laws.problem import FIELD_CHECKS, NarrowEscape
from ..laws.starts import Point, Shell, Start, Volume

STARTS = ("point", "shell", "volume")
BALL_TRAITS = ("epsilon", "kappa", "R", "D", "method", "terms", "exterior")
LAW_TRAITS = (*BALL_TRAITS, "start", "r", "theta")
TRAITS = (*LAW_TRAITS, "particles", "length_unit", "time_unit")

# The dragged curve gets this many seconds' start on the rest of the screen.
_LEAD = 0.08
# A drag counts as over after this many seconds without a move.
_PAUSE = 0.6


class _Parameter(tl.TraitType[Any, Any]):
    """A trait that an interrupt cannot leave at odds with the model's law."""

    def set(self, obj: Any, value: Any) -> None:
        with obj._surviving_interrupts():
            super().set(obj, value)


class _Choice(_Parameter, tl.Enum[str]):
    """One of a few words."""


class _Checked(_Parameter):
    """A trait that the laws check, so that a model and a ball refuse the same values alike."""

    def validate(self, obj: Any, value: Any) -> Any:
        try:
            if self.name in BALL_TRAITS:
                # Limits that tie traits together are left to the model as a whole.
                return FIELD_CHECKS[str(self.name)](value)
            if self.name == "particles":
                return checks.whole("particles", value, 1, MOST_PARTICLES)
            return Point(value).r if self.name == "r" else checks.angle("theta", value)
        except ValueError as error:
            raise tl.TraitError(str(error)) from None


class EscapeModel(tl.HasTraits):
    """A narrow escape problem and a start, as observable traits.

    A refused value raises `TraitError` and leaves the model as it was. Nothing is computed until
    a result is asked of `distribution`.

    Parameters
    ----------
    epsilon, kappa, R, D, method, terms, exterior : as in `NarrowEscape`.
    start : "point", "shell" or "volume".
    r, theta : the place of the start. By default r is 0.9 R inside and 1.5 R outside.
    particles : the number of particles that `FastestView` highlights.
    length_unit, time_unit : names for labels, such as "µm" and "s". They convert nothing.

    Attributes
    ----------
    ball, distribution : the present `NarrowEscape` and one particle's law; read-only, observable.

    Examples
    --------
    >>> model = EscapeModel(kappa=10)
    >>> model.update(R=0.5, r=0.25)
    >>> round(model.distribution.mean(), 2)
    9.41
    """

    epsilon = _Checked(0.1)
    kappa = _Checked(math.inf)
    R = _Checked(1.0)
    D = _Checked(1.0)
    method = _Checked("sca")
    terms = _Checked(None, allow_none=True)
    exterior = _Checked(False)
    start = _Choice(STARTS, "point")
    r = _Checked(0.9)
    theta = _Checked(0.0)
    particles = _Checked(1)
    length_unit = tl.Unicode("")
    time_unit = tl.Unicode("")

    ball = tl.Instance(NarrowEscape, read_only=True)
    distribution = tl.Instance(FirstReactionTime, read_only=True)

    #: True while a control is being dragged: views then hold their axes and put off slow extras.
    _dragging = tl.Bool(False)
    #: Counts interrupted changes, after which a view that was not reached must not look current.
    _interrupts = tl.Int(0)
    #: Calls the views to catch up: with a drag, or with a change that an observer cut short.
    _repeats = tl.Int(0)

    def __init__(self, **traits: Any) -> None:
        super().__init__()
        #: True within one step of a drag, when only the dragged curve is drawn.
        self._hurried = False
        #: The event loop on which the views are due to catch up. A kernel may have several.
        self._due_on: asyncio.AbstractEventLoop | None = None
        self._release: asyncio.TimerHandle | None = None
        self._publish()
        if "r" not in traits:
            radius = EscapeModel.R.validate(self, traits.get("R", 1))
            outside = EscapeModel.exterior.validate(self, traits.get("exterior", False))
            traits["r"] = radius * (1.5 if outside else 0.9)
        self.update(**traits)

    def __repr__(self) -> str:
        return f"EscapeModel({', '.join(f'{name}={getattr(self, name)!r}' for name in TRAITS)})"

    def update(self, **traits: Any) -> None:
        """Change several traits as one step: all or none, with one recomputation."""
        if unknown := [name for name in traits if name not in TRAITS]:
            raise tl.TraitError(f"{unknown[0]} is not one of the traits {', '.join(TRAITS)}.")
        with self.hold_trait_notifications():
            for name, value in traits.items():
                setattr(self, name, value)

    @contextmanager
    def hold_trait_notifications(self) -> Iterator[None]:
        """Make the assignments in a block one step. Any exception in it undoes them all."""
        before = {name: getattr(self, name) for name in TRAITS}
        with self._surviving_interrupts(), super().hold_trait_notifications():
            try:
                yield
            except BaseException:
                # The base class undoes only after a TraitError, and only in the outermost block.
                for name, value in before.items():
                    setattr(self, name, value)
                raise

    @contextmanager
    def _surviving_interrupts(self) -> Iterator[None]:
        law, before = self.distribution, {name: getattr(self, name) for name in LAW_TRAITS}
        try:
            yield
        except KeyboardInterrupt:
            if self.distribution is law:  # the change did not get as far as the law
                self._trait_values.update(before)
            self._interrupts += 1
            raise

    def _drag(self, **traits: Any) -> None:
        """Update from a control that is being dragged."""
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:  # no kernel, so no hand on a slider either
            self.update(**traits)
            return
        if self._release:
            self._release.cancel()
        self._dragging = self._hurried = True
        try:
            self.update(**traits)
        finally:
            self._hurried = False
            if self._due_on is not loop:
                self._due_on = loop
                loop.call_later(_LEAD, self._catch_up, loop)

    def _catch_up(self, loop: asyncio.AbstractEventLoop) -> None:
        """Draw everything once for all the steps since the last time."""
        self._due_on = None
        try:
            self._repeats += 1
        finally:
            self._release = loop.call_later(_PAUSE, self.set_trait, "_dragging", False)

    def _law(self, **changes: Any) -> FirstReactionTime:
        values = {name: getattr(self, name) for name in LAW_TRAITS} | changes
        start: Start = Volume()
        if values["start"] != "volume":
            start = Point(values["r"], values["theta"])
            start = start if values["start"] == "point" else Shell(start.r)
        return NarrowEscape(**{name: values[name] for name in BALL_TRAITS}).distribution(start)

    @tl.validate(*LAW_TRAITS)
    def _fits_the_others(self, proposal: Any) -> Any:
        try:
            self._law(**{proposal["trait"].name: proposal["value"]})
        except ValueError as error:
            raise tl.TraitError(str(error)) from None
        return proposal["value"]

    @tl.observe(*LAW_TRAITS)
    def _publish(self, change: Any = None) -> None:
        law, old = self._law(), dict(self._trait_values)
        new = {"ball": law.ball, "distribution": law}
        new = {name: value for name, value in new.items() if value != old.get(name)}
        # Both are stored before either is announced, so that observers never see a mismatch.
        self._trait_values.update(new)
        try:
            for name, value in new.items():
                if getattr(self, name) is value:  # or an observer has already moved on
                    self._notify_trait(name, old.get(name), value)
        except Exception:
            self._repeats += 1
            raise
