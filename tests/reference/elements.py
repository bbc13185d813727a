"""The transform of the true problem by finite elements, in the coordinates (r, theta)."""

from functools import partial

import numpy as np
import skfem


def graded(start, stop):
    """Return points from start to stop that crowd geometrically towards stop."""
    near = 0.3 * 0.35 ** np.arange(16)
    return stop + (start - stop) * np.r_[np.linspace(1, 0.4, 5), near, 0]


class Elements:
    def __init__(self, epsilon):
        angles = np.union1d(graded(0, epsilon), graded(np.pi, epsilon))
        mesh = skfem.MeshQuad.init_tensor(np.union1d(graded(0, 1), [0.5, 0.8, 0.95]), angles)
        self.basis = skfem.Basis(mesh, skfem.ElementQuadP(4), intorder=11)
        self.cap = mesh.facets_satisfying(lambda x: (x[0] == 1) & (x[1] < epsilon))
        # The default 1e-12 for inverting the element map is below rounding in the tiniest cells.
        mapping = self.basis.mapping
        mapping.invF = partial(mapping.invF, newton_tol=1e-6)
        wall = skfem.FacetBasis(mesh, self.basis.elem, mapping, facets=self.cap, intorder=11)

        @skfem.BilinearForm
        def stiffness(u, v, w):
            return (w.x[0] ** 2 * u.grad[0] * v.grad[0] + u.grad[1] * v.grad[1]) * np.sin(w.x[1])

        @skfem.BilinearForm
        def mass(u, v, w):
            return w.x[0] ** 2 * np.sin(w.x[1]) * u * v

        self.stiffness, self.mass = stiffness.assemble(self.basis), mass.assemble(self.basis)
        self.barrier = mass.assemble(wall)
        self.one = self.basis.zeros()
        self.one[self.basis.nodal_dofs] = 1

    def solve(self, p, kappa):
        matrix = self.stiffness + p * self.mass
        if np.isinf(kappa):
            fixed = self.basis.get_dofs(self.cap)
            return skfem.solve(*skfem.condense(matrix, 0 * self.one, x=self.one.copy(), D=fixed))
        return skfem.solve(matrix + kappa * self.barrier, kappa * self.barrier @ self.one)

    def at(self, solution, r, theta):
        points = np.array(np.broadcast_arrays(r, np.clip(np.atleast_1d(theta), 1e-9, np.pi - 1e-9)))
        return self.basis.probes(points) @ solution

    def on_shell(self, solution, r):
        x, w = np.polynomial.legendre.leggauss(60)
        return self.at(solution, r, np.arccos(x)) @ w / 2

    def in_volume(self, solution):
        return 1.5 * self.one @ self.mass @ solution
