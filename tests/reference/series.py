"""The approximation by brute force: every term of the series, and a contour for each time."""

import numpy as np
from scipy.special import legendre_p_all


def transform(p, epsilon, kappa, r, theta, terms):
    n = np.arange(terms)
    edge = legendre_p_all(terms, np.cos(epsilon))[0]
    area = 2 * np.sin(epsilon / 2) ** 2
    phi = np.r_[1, (edge[:-2] - edge[2:]) / area]
    xi = np.sqrt(p)
    wall, there = np.empty((2, terms, len(p)), complex)
    both = np.array([p, p * r * r])
    f = terms + 1 + np.sqrt((terms + 1) ** 2 + both)
    for k in range(terms - 1, -1, -1):
        f = 2 * k + 3 + both / f
        wall[k], there[k] = f
    mu = n[:, None] + p / wall
    first = np.exp(xi * (r - 1)) * np.expm1(-2 * xi * r) / (r * np.expm1(-2 * xi))
    ratios = np.cumprod(np.vstack([first, r * wall[:-1] / there[:-1]]), axis=0)
    # Beyond the last term phi_n^2 is 4 sin(epsilon)/(pi n area^2) on average.
    rest = 2 * np.sin(epsilon) / (np.pi * area**2 * terms * (np.sqrt(terms**2 + p) + terms))
    resistance = (phi**2 / (2 * n + 1)) @ (1 / mu) + rest + 2 / (kappa * area)
    angular = phi * legendre_p_all(terms - 1, np.cos(theta))[0] * np.exp(-36 * (n / terms) ** 8)
    return angular @ (ratios / mu) / resistance


def cdf_and_rate(t, *problem, nodes=20):
    """Return the cdf and t times the density, by the fixed Talbot method."""
    angle = np.pi * np.arange(1, nodes) / nodes
    cot = 1 / np.tan(angle)
    z = 0.4 * nodes * np.r_[1, angle * (cot + 1j)]
    weights = 0.4 * np.exp(z) * np.r_[0.5, 1 + 1j * (angle + (angle * cot - 1) * cot)]
    values = transform(z / t, *problem)
    return (weights @ (values / z)).real, (weights @ values).real
