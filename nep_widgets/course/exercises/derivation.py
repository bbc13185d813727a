"""The exercises of lesson 2."""

import math

from ...problems.round.narrow_escape import NarrowEscape
from ...problems.starts import Point, Volume
from ..marking import Function, Number

_BALL, _START = NarrowEscape(epsilon=0.5, kappa=5), Point(r=0.6, theta=1)


def share_before_decay() -> Number:
    lifetime, law = 4, _BALL.distribution(Volume())
    p = 1 / lifetime
    share, at_lifetime = float(law.laplace(p).real), float(law.laplace(lifetime).real)
    exact = float(_BALL.replace(method="exact").distribution(Volume()).laplace(p).real)
    from_point = float(_BALL.distribution(_START).laplace(p).real)
    eta, from_mean = share * p / 3, math.exp(-p * law.mean())
    return Number(
        share,
        rtol=0.003,
        also_right={"That is the value of the exact method.": exact},
        mistakes={
            "p is the rate of the decay, and 4 is its mean time.": at_lifetime,
            "η is the flux averaged over the wall. Step 7 turns it into a transform.": eta,
            "Divide by the volume of the ball, and not by the area of its wall.": eta / p,
            "That is the share that decays first.": 1 - share,
            "The mean of exp(-pT) is not the exponential of -p times the mean.": from_mean,
            "That is for one starting point. These particles start anywhere.": from_point,
        },
    )


def from_centre() -> Function:
    def transform(p: float, kappa: float) -> float:
        return float(NarrowEscape(math.pi, kappa).distribution(Point(r=0)).laplace(p).real)

    def perfect(p: float, kappa: float) -> float:
        return transform(p, math.inf)

    def without_root(p: float, kappa: float) -> float:
        return transform(p**2, kappa)

    def without_xi(p: float, kappa: float) -> float:
        return transform(p, kappa * math.sqrt(p))

    def doubled_share(p: float, kappa: float) -> float:
        return transform(p, 2 * kappa)

    return Function(
        transform,
        inputs=[(2.0, 1.0), (0.3, 5.0), (9.0, 0.5), (5.0, 40.0)],
        mistakes={
            "That is for a perfect wall. Keep the term 1/(κf).": perfect,
            "The argument of the Bessel function is ξ, the square root of p.": without_root,
            "The slope of i₀(ξr) at the wall has a factor ξ, by the chain rule.": without_xi,
            "Check the cap's share f when it covers the whole wall.": doubled_share,
        },
    )


def mean_in_seconds() -> Number:
    radius, diffusion, reactivity = 2, 10, 2.5
    unit, kappa = radius**2 / diffusion, reactivity * radius / diffusion

    def mean(kappa: float) -> float:
        return unit * _BALL.replace(kappa=kappa).distribution(_START).mean()

    seconds, unchanged = mean(kappa), mean(_BALL.kappa)
    barrier = seconds - mean(math.inf)
    return Number(
        seconds,
        mistakes={
            "That is in units of R²/D. Convert it to seconds.": seconds / unit,
            "Multiply by the unit of time. Which of R²/D and D/R² is a time?": seconds / unit**2,
            "The κ of the formula is the pure number κR/D.": mean(reactivity),
            "That is for the lesson's own reactivity. Work out the vesicle's.": unchanged,
            "Only one of the two parts of the mean depends on κ.": unchanged * _BALL.kappa / kappa,
            "That is the barrier part alone. The molecule must also find the cap.": barrier,
        },
    )
