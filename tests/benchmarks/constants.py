"""Find the contour's three numbers again, and check the rules that size the flux basis."""

import math
import random

import numpy as np
from scipy.optimize import minimize
from scipy.special import erfc

import nep_widgets as nep
from nep_widgets.base.accuracy import collected_warnings
from nep_widgets.distributions.one_particle import inverted_time
from nep_widgets.solver.cap.sizes import SIZES
from nep_widgets.solver.inversion import contour
from nep_widgets.solver.inversion.decades import allowed_error
from nep_widgets.solver.inversion.resolvent import Level
from tests.benchmarks.corners import position


def contour_error(numbers):
    """Return the largest error of the cdf and t H(t), over exponential and Lévy laws."""
    rule = contour.Contour(1, *numbers)
    scale, t = np.geomspace(1e-3, 1e3, 61)[:, None], rule.samples
    x, y = scale * t, scale / np.sqrt(4 * t)
    transforms = np.r_[scale / (rule.p + scale), np.exp(-scale * np.sqrt(rule.p))]
    cdf = np.r_[-np.expm1(-x), erfc(y)]
    t_pdf = np.r_[x * np.exp(-x), y * np.exp(-y * y) / math.sqrt(math.pi)]
    return abs(rule.invert(transforms) - np.stack([cdf, t_pdf], axis=1)).max()


def basis_error(law):
    """Return the largest error, over the allowed, of the decades that give no warning."""
    curve, worst = inverted_time(law).curve, 0
    for decade in range(max(curve.span.start, -6), min(curve.span.stop, 2)):
        with collected_warnings() as notes:
            law.cdf(10.0**decade * curve.contour.samples)
        (found,) = curve.decades(range(decade, decade + 1))
        if not notes and 1 < found.level.size < SIZES[-1]:
            nodes = contour.band_nodes(curve.contour, contour.band_of(decade))
            best = curve.transform.evaluate(
                nodes, curve.contour.columns([decade]), Level(SIZES[-1])
            )
            samples = curve.contour.invert(best.by_level[0])[0]
            worst = max(
                worst, (abs(found.samples - samples) / allowed_error(samples, 1e-5, 1e-12)).max()
            )
    return worst


def main(count=100):
    used = contour.ANGLE, contour.STEP, contour.SCALE
    best = minimize(lambda x: math.log(contour_error(x)), [0.8, 0.12, 1], method="Nelder-Mead")
    for label, numbers in (("in use", used), ("found", best.x)):
        print(f"contour {label}: {np.round(numbers, 4)}, error {contour_error(numbers):.1e}")
    rng = random.Random(1)
    laws = (nep.EscapeModel(method="exact", **position(rng)).distribution for _ in range(count))
    errors = [basis_error(law) for law in laws if law.support()[1]]
    print(f"basis, {len(errors)} hard settings: worst error {max(errors):.2f} of the allowed")
