"""Speed and bias of the simulation: python -m tests.benchmarks.simulation [speed] [bias] [tails]"""

import math
import sys
import time

import numpy as np
from scipy import stats

import nep_widgets as nep
from tests.reference import baseline


def timed(work, *args, **options):
    began = time.process_time()
    return work(*args, **options), time.process_time() - began


def speed():
    t = np.geomspace(1e-3, 1e2, 400)
    unit = np.median([timed(baseline.density, t, 0.1, math.inf, 0.9, 0)[1] for _ in range(3)])
    print(f"The baseline takes {unit:.2f} s.\nepsilon  kappa   paths  seconds  paths per baseline")
    for epsilon, kappa, size in [
        (0.1, math.inf, 1000),
        (0.1, math.inf, 20_000),
        (0.1, 1, 1000),
        (0.01, math.inf, 1000),
    ]:
        ball = nep.NarrowEscape(epsilon, kappa)
        runs = [timed(nep.simulate, ball, nep.Volume(), size, k, progress=False) for k in range(5)]
        seconds = np.median([run[1] for run in runs])
        print(f"{epsilon:7} {kappa:6} {size:7} {seconds:8.2f} {size * unit / seconds:10.0f}")


def bias():
    print("epsilon  kappa    paths  true mean  bias and its standard error, %  KS distance, p")
    cases = [(0.1, 1, 250_000), (0.1, 10, 500_000), (0.1, math.inf, 1_000_000)]
    cases += [(0.5, kappa, 1_000_000) for kappa in (1, 10, math.inf)]
    for seed, (epsilon, kappa, size) in enumerate(cases):
        ball = nep.NarrowEscape(epsilon, kappa, method="exact")
        law = ball.distribution(nep.Volume())
        times = nep.simulate(ball, nep.Volume(), size, seed, progress=False)
        ratios, test = times / law.mean(), stats.ks_1samp(times, law.cdf, method="asymp")
        print(
            f"{epsilon:7} {kappa:6} {size:8} {law.mean():10.4f} {100 * (ratios.mean() - 1):+10.2f} "
            f"{100 * stats.sem(ratios):5.2f} {test.statistic:22.4f} {test.pvalue:5.2f}",
            flush=True,
        )


def tails():
    size, levels = 1_000_000, np.array([1e-3, 1e-2, 0.1, 0.5, 0.9, 0.999])
    print(f"Simulated over true cdf at the levels {levels.tolist()} of the paths that react")
    for seed, (ball, start) in enumerate(
        [
            (nep.NarrowEscape(0.1, method="exact"), nep.Point(0.9)),
            (nep.NarrowEscape(math.pi, method="exact"), nep.Point(0)),
            (nep.NarrowEscape(1, 10, method="exact", exterior=True), nep.Point(1.5)),
        ]
    ):
        law = ball.distribution(start)
        times = np.sort(nep.simulate(ball, start, size, seed, progress=False))
        true = levels * law.reaction_probability
        found = np.searchsorted(times, law.ppf(true)) / size
        print(ball, start, (found / true).round(3), sep="\n  ")
        print("  standard errors", np.sqrt((1 - true) / true / size).round(3), flush=True)


if __name__ == "__main__":
    parts = {"speed": speed, "bias": bias, "tails": tails}
    for name in sys.argv[1:] or parts:
        parts[name]()
