"""The Galerkin system (M35) for the multipoles of all windows, and its solution.

    (T⁻¹ + C) multipoles = load

T is block diagonal, and C holds the pairs. With the load 1 on every window this gives the flux,
which does not depend on the start. The matrix is symmetric, so with the start's field as the load
it gives the share of each window.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations_with_replacement
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.linalg import norm
from scipy.sparse import coo_array
from scipy.sparse.linalg import LinearOperator, gmres

from ...base.accuracy import warn
from ...base.arrays import Complexes, Floats, batches
from ...base.checkpoints import checkpoint
from ...base.progress import portion, reporting
from ..radial import RadialTable
from .arrangement import Kind
from .media.medium import Medium
from .pairs import Couplings, Pairs
from .response import Response, solve_window
from .unknowns import Unknowns
from .walls.wall import Degrees

# Up to this many unknowns, elimination is faster than iteration.
_LARGEST_DENSE = 300
_RESIDUAL = 1e-12
# The matrices of this many entries are made at a time, which takes 64 MB.
_ENTRIES_AT_ONCE = 2**22


class Flux(NamedTuple):
    """The flux for the load 1 on every window, with a row for each p."""

    #: The total on each window.
    totals: Complexes
    coefficients: Complexes


class Matrices(NamedTuple):
    """The system at some values of p."""

    #: T and its relatives, for each block of the unknowns.
    responses: list[Response]
    #: The values of C for `Unknowns.of_pairs`, with a column for each p.
    coupling: Complexes


class System:
    """The equations for some pairs, with a number of flux functions for each kind of window."""

    def __init__(self, pairs: Pairs, sizes: Mapping[Kind, int], least: Degrees = (0, 0)) -> None:
        self.pairs, self.arrangement = pairs, pairs.arrangement
        self.unknowns = Unknowns(pairs, sizes, least)
        self._is_dense = self.unknowns.multipoles <= _LARGEST_DENSE
        self._fluxes: WeakKeyDictionary[Medium, dict[int, Flux]] = WeakKeyDictionary()

    @property
    def rounding(self) -> float:
        """The error of a solution, as a multiple of the machine precision."""
        return 8 if self._is_dense else _RESIDUAL / float(np.finfo(float).eps)

    def flux(self, medium: Medium, columns: Floats) -> Flux:
        """Return the flux at some p of a medium. It is kept, for it serves every start."""
        known = self._fluxes.setdefault(medium, {})
        missing = np.array([column for column in columns.tolist() if column not in known], int)
        for part, matrices in self._in_parts(medium, missing):
            ones = np.ones((len(missing[part]), self.arrangement.count))
            multipoles = self._solve(matrices, self._uniform_load(ones))
            totals = multipoles[:, self.unknowns.totals]
            rows = map(Flux, totals, self._flux_coefficients(matrices, multipoles))
            known.update(zip(missing[part].tolist(), rows, strict=True))
        rows_wanted = [known[column] for column in columns.tolist()]
        return Flux(*map(np.array, zip(*rows_wanted, strict=True)))

    def shares(self, medium: Medium, columns: Floats, fields: Complexes) -> Complexes:
        """Return the flux into each window, given the field of each flux function at a start."""
        found = np.empty((len(columns), self.arrangement.count), complex)
        for part, matrices in self._in_parts(medium, columns):
            multipoles = self._solve(matrices, self._load_of_fields(matrices, fields[part]))
            found[part] = multipoles[:, self.unknowns.totals]
        return found

    def multipoles(self, medium: Medium, loads: Floats) -> Complexes:
        """Return the multipoles at the medium's first p, for each row of loads on the windows."""
        ((_, matrices),) = self._in_parts(medium, np.zeros(1, int))
        return np.vstack([self._solve(matrices, self._uniform_load(row[None])) for row in loads])

    def assemble(self, table: RadialTable, radial: Couplings) -> Matrices:
        """Return the system for some columns of G_n, on the orders of a table."""
        self.pairs.prepare()
        responses = []
        for block in self.unknowns.blocks:
            checkpoint()
            count, radius = block.multipoles.shape[2], block.functions.kind.radius
            own = radial[radius, radius]
            responses.append(solve_window(block.functions, count, table.reduced, own))
        return Matrices(responses, self.pairs.values(table, radial))

    def dense(self, matrices: Matrices) -> Complexes:
        """Return the matrix T⁻¹ + C for each p."""
        unknowns, (responses, coupling) = self.unknowns, matrices
        rows, columns = unknowns.of_pairs
        whole = np.zeros((unknowns.multipoles, unknowns.multipoles, coupling.shape[1]), complex)
        whole[rows, columns] = whole[columns, rows] = coupling
        whole[unknowns.of_windows] = unknowns.repeated([one.impedance for one in responses])
        return whole.transpose(2, 0, 1)

    def _in_parts(self, medium: Medium, columns: Floats) -> Iterator[tuple[slice, Matrices]]:
        """Yield the system for as many of the columns at a time as fit in memory."""
        if not len(columns):
            return
        unknowns = self.unknowns
        entries = unknowns.multipoles**2
        if not self._is_dense:
            entries = len(unknowns.of_pairs[0]) + unknowns.functions
        spheres = [*combinations_with_replacement(np.unique(self.arrangement.radii).tolist(), 2)]
        with portion(0, 0):  # before the bar below, since it has its own
            self.pairs.prepare()
        with reporting(None, len(columns), "values of p") as report:
            for part in batches(len(columns), max(_ENTRIES_AT_ONCE // entries, 1)):
                radial = {pair: medium.coupling(*pair, columns[part]) for pair in spheres}
                yield part, self.assemble(medium.table, radial)
                report(min(part.stop, len(columns)))

    def _uniform_load(self, values: Floats) -> Complexes:
        """Return the loads that are constant on each window, from rows of those constants."""
        load = np.zeros((len(values), self.unknowns.multipoles), complex)
        load[:, self.unknowns.totals] = values
        return load

    def _load_of_fields(self, matrices: Matrices, fields: Complexes) -> Complexes:
        """Return the field of each multipole at a start, from that of each flux function."""
        load = np.empty((len(fields), self.unknowns.multipoles), complex)
        for block, response in zip(self.unknowns.blocks, matrices.responses, strict=True):
            own = fields[:, block.coefficients.reshape(-1, block.functions.size)]
            load[:, block.multipoles.ravel()] = (own @ response.fluxes).reshape(len(load), -1)
        return load

    def _flux_coefficients(self, matrices: Matrices, multipoles: Complexes) -> Complexes:
        """Return the coefficients of the flux functions that have these multipoles."""
        found = np.empty((len(multipoles), self.unknowns.functions), complex)
        for block, response in zip(self.unknowns.blocks, matrices.responses, strict=True):
            own = multipoles[:, block.multipoles.reshape(-1, block.multipoles.shape[2])]
            fluxes = own @ response.fluxes.transpose(0, 2, 1)
            found[:, block.coefficients.ravel()] = fluxes.reshape(len(found), -1)
        return found

    def _solve(self, matrices: Matrices, load: Complexes) -> Complexes:
        """Return the multipoles, with a row for each p as the load has."""
        if self._is_dense:
            return np.asarray(np.linalg.solve(self.dense(matrices), load[..., None])[..., 0])
        own = self.unknowns.repeated([one.polarisability for one in matrices.responses])
        return np.array([*map(self._iterate, own.T, matrices.coupling.T, load)])

    def _iterate(self, own: Complexes, coupling: Complexes, load: Complexes) -> Complexes:
        """Solve (1 + C T) u = load at one p by GMRES, and return the multipoles T u."""
        shape = self.unknowns.multipoles, self.unknowns.multipoles
        polarisability = coo_array((np.ascontiguousarray(own), self.unknowns.of_windows), shape)
        upper = coo_array((np.ascontiguousarray(coupling), self.unknowns.of_pairs), shape)
        lower = upper.T

        def product(u: Complexes) -> Complexes:
            checkpoint()
            multipoles = polarisability @ u
            return np.asarray(u + upper @ multipoles + lower @ multipoles)

        operator = LinearOperator(shape, product, dtype=complex)
        u, has_stalled = gmres(operator, load, rtol=_RESIDUAL, restart=150, maxiter=4)
        if has_stalled and norm(product(u) - load) > 1e3 * _RESIDUAL * norm(load):
            warn("The system of the windows did not converge at some p, so values may be wrong.")
        return np.asarray(polarisability @ u)
