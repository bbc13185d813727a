"""The Galerkin system (M35) for the multipoles of all windows, and its solution.

    (T⁻¹ + C) multipoles = load

T is block diagonal, and C holds the pairs. With the load 1 on every window this gives the flux,
which does not depend on the start. The matrix is symmetric, so with the start's field as the load
it gives the share of each window.
"""

from collections.abc import Iterator, Mapping
from functools import partial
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
from .arrangement import WHOLE_VOLUME, Kind, Place
from .media.medium import Medium
from .pairs import FEW_WINDOWS, Couplings, Pairs
from .projection import Projection
from .response import Response, solve_window
from .unknowns import Unknowns
from .walls.wall import Degrees

# Up to this many unknowns, elimination is faster than iteration.
_LARGEST_DENSE = 300
# The same where the iteration is needed at a few p only.
_LARGEST_DENSE_OF_MANY = 130
_RESIDUAL = 1e-12
# The residuals of a projection. The first moved laws by under 0.001 of the contract in trials. The
# shares from a start need more digits, since a law given one window is divided by its share.
_RESIDUAL_OF_FLUX, _RESIDUAL_OF_SHARES = 1e-8, 1e-10
# For up to this many values of p, a projection would need a solution at each.
_FEW_COLUMNS = 4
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
    #: The g_q of C, with a column for each p.
    coefficients: Complexes


class System:
    """The equations for some pairs, with a number of flux functions for each kind of window."""

    def __init__(self, pairs: Pairs, sizes: Mapping[Kind, int], least: Degrees = (0, 0)) -> None:
        self.pairs, self.arrangement = pairs, pairs.arrangement
        self.unknowns = Unknowns(pairs, sizes, least)
        has_many = self.arrangement.count > FEW_WINDOWS
        largest = _LARGEST_DENSE_OF_MANY if has_many else _LARGEST_DENSE
        self._is_dense = self.unknowns.multipoles <= largest
        #: Many windows are solved at a few p only. Each start's load has a basis for the rest.
        self._is_projected = has_many and not self._is_dense
        self._projections: WeakKeyDictionary[Place, Projection] = WeakKeyDictionary()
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
            multipoles = self._solve(matrices, self._uniform_load(ones), WHOLE_VOLUME)
            totals = multipoles[:, self.unknowns.totals]
            rows = map(Flux, totals, self._flux_coefficients(matrices, multipoles))
            known.update(zip(missing[part].tolist(), rows, strict=True))
        rows_wanted = [known[column] for column in columns.tolist()]
        return Flux(*map(np.array, zip(*rows_wanted, strict=True)))

    def shares(self, medium: Medium, columns: Floats, fields: Complexes, start: Place) -> Complexes:
        """Return the flux into each window, given the field of each flux function at a start."""
        found = np.empty((len(columns), self.arrangement.count), complex)
        for part, matrices in self._in_parts(medium, columns):
            multipoles = self._solve(matrices, self._load_of_fields(matrices, fields[part]), start)
            found[part] = multipoles[:, self.unknowns.totals]
        return found

    def multipoles(self, medium: Medium, loads: Floats) -> Complexes:
        """Return the multipoles at the medium's first p, for each row of loads on the windows."""
        ((_, matrices),) = self._in_parts(medium, np.zeros(1, int))
        return np.vstack(
            [self._solve(matrices, self._uniform_load(row[None]), None) for row in loads]
        )

    def assemble(self, table: RadialTable, radial: Couplings) -> Matrices:
        """Return the system for some columns of G_n, on the orders of a table."""
        self.pairs.prepare()
        responses = []
        for block in self.unknowns.blocks:
            checkpoint()
            count, radius = block.multipoles.shape[2], block.functions.kind.radius
            own = radial[radius, radius]
            responses.append(solve_window(block.functions, count, table.reduced, own))
        return Matrices(responses, self.pairs.coefficients(table, radial))

    def dense(self, matrices: Matrices) -> Complexes:
        """Return the matrix T⁻¹ + C for each p."""
        unknowns, responses = self.unknowns, matrices.responses
        coupling = self.pairs.values(matrices.coefficients)
        rows, columns = unknowns.of_pairs
        whole = np.zeros((unknowns.multipoles, unknowns.multipoles, coupling.shape[1]), complex)
        whole[rows, columns] = whole[columns, rows] = coupling
        whole[unknowns.of_windows] = unknowns.repeated([one.impedance for one in responses])
        return whole.transpose(2, 0, 1)

    def _in_parts(self, medium: Medium, columns: Floats) -> Iterator[tuple[slice, Matrices]]:
        """Yield the system for as many of the columns at a time as fit in memory."""
        if not len(columns):
            return
        spheres = [*combinations_with_replacement(np.unique(self.arrangement.radii).tolist(), 2)]
        with portion(0, 0):
            self.pairs.prepare()
        # The values of one contour must all come from the same projection.
        at_once = (
            _ENTRIES_AT_ONCE // self.unknowns.multipoles**2 if self._is_dense else len(columns)
        )
        # An iteration reports its own progress.
        with reporting(None if self._is_dense else False, len(columns), "values of p") as report:
            for part in batches(len(columns), at_once):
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

    def _solve(self, matrices: Matrices, loads: Complexes, start: Place | None) -> Complexes:
        """Return the multipoles, with a row for each p as the loads of that start have."""
        if self._is_dense:
            return np.asarray(np.linalg.solve(self.dense(matrices), loads[..., None])[..., 0])
        if start and self._is_projected and len(loads) > _FEW_COLUMNS:
            if start not in self._projections:
                residual = _RESIDUAL_OF_FLUX if start is WHOLE_VOLUME else _RESIDUAL_OF_SHARES
                self._projections[start] = Projection(self.pairs, self.unknowns, residual)
            impedances = [one.impedance for one in matrices.responses]
            whole = partial(self._iterate, matrices, loads)
            found = self._projections[start].solve(matrices.coefficients, impedances, loads, whole)
            if found is not None:
                return found
        rows = []
        with reporting(None, len(loads), "values of p") as report:
            for index, load in enumerate(loads):
                rows.append(self._iterate(matrices, loads, index, 0 * load, _RESIDUAL))
                report(index + 1)
        return np.array(rows)

    def _iterate(
        self, matrices: Matrices, loads: Complexes, index: int, guess: Complexes, residual: float
    ) -> Complexes:
        """Solve (1 + C T) u = load at one p by GMRES, and return the multipoles T u."""
        unknowns, load, one = self.unknowns, loads[index], slice(index, index + 1)
        shape = unknowns.multipoles, unknowns.multipoles
        polarisability, impedance = (
            coo_array((unknowns.repeated(blocks).ravel(), unknowns.of_windows), shape)
            for blocks in (
                [response.polarisability[one] for response in matrices.responses],
                [response.impedance[one] for response in matrices.responses],
            )
        )
        coupling = self.pairs.values(np.ascontiguousarray(matrices.coefficients[:, one]))
        upper = coo_array((coupling.ravel(), unknowns.of_pairs), shape)
        lower = upper.T

        def product(u: Complexes) -> Complexes:
            checkpoint()
            multipoles = polarisability @ u
            return np.asarray(u + upper @ multipoles + lower @ multipoles)

        operator = LinearOperator(shape, product, dtype=complex)
        u, has_stalled = gmres(
            operator, load, impedance @ guess, rtol=residual, restart=150, maxiter=4
        )
        if has_stalled and norm(product(u) - load) > 1e3 * residual * norm(load):
            warn("The system of the windows did not converge at some p, so values may be wrong.")
        return np.asarray(polarisability @ u)
