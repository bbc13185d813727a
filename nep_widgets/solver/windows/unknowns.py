"""The numbering of the unknowns of (M35): all windows' multipoles and flux functions."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Complexes, Floats
from .arrangement import Kind
from .pairs import Pairs, multipole_labels
from .response import Functions
from .walls.wall import Degrees

#: The row and the column of each entry of a sparse matrix.
Entries = tuple[Floats, Floats]


class Block(NamedTuple):
    """One azimuthal order on all windows of one kind."""

    functions: Functions
    windows: Floats
    #: The numbers of their multipoles and of their flux functions, by window, copy and degree.
    multipoles: Floats
    coefficients: Floats


class Unknowns:
    """The multipoles that some pairs need, with a number of flux functions for each kind."""

    def __init__(self, pairs: Pairs, sizes: Mapping[Kind, int], least: Degrees) -> None:
        """No window has degrees below `least`."""
        self._pairs, self._least, self._wall = pairs, least, pairs.arrangement.wall
        self.blocks: list[Block] = []
        #: How many multipoles and flux functions there are.
        self.multipoles = self.functions = 0
        for kind, windows in pairs.arrangement.kinds.items():
            for m, count in enumerate(self._wall.counts(self.degrees(windows))):
                # Higher orders carry less of the flux, and need fewer functions.
                size = max(sizes[kind] - m // 2, count + sizes[kind] // 2)
                size = 1 if kind.epsilon == math.pi else size
                self._add_block(Functions(self._wall, kind, m, size), windows, count)

    def degrees(self, windows: Floats) -> Degrees:
        """Return the degrees of some windows of one kind."""
        m, k = np.maximum(self._pairs.degrees[windows].max(axis=0), self._least).tolist()
        return m, k

    def numbers(self, windows: Floats, degrees: Degrees) -> Floats:
        """Return the numbers of the multipoles up to some degrees, in a row for each window."""
        m, copy, k = multipole_labels(self._wall, degrees).T
        return np.asarray(self._first[windows][:, m, copy] + k)

    @property
    def totals(self) -> Floats:
        """The number of each window's first multipole, which is its total flux."""
        return self._first[:, 0, 0]

    @cached_property
    def of_spheres(self) -> dict[float, Floats]:
        """The numbers of the flux functions on each sphere, under its radius."""
        radii = np.empty(self.functions)
        for block in self.blocks:
            radii[block.coefficients] = block.functions.kind.radius
        return {radius: np.flatnonzero(radii == radius) for radius in np.unique(radii).tolist()}

    @cached_property
    def of_windows(self) -> Entries:
        """The entries of T, which couples the multipoles of one window with each other."""
        numbers = [block.multipoles for block in self.blocks]
        return _entries([(one[..., :, None], one[..., None, :]) for one in numbers])

    @cached_property
    def of_pairs(self) -> Entries:
        """The entries of one triangle of C, in the order of `Pairs.values`."""
        return _entries(
            [
                (self.numbers(i, of_i).T[:, :, None], self.numbers(j, of_j))
                for i, j, (of_i, of_j), *_ in self._pairs.groups
            ]
        )

    def repeated(self, matrices: list[Complexes]) -> Complexes:
        """Return values for `of_windows` from the matrices of each block; a column for each p."""
        parts = []
        for block, matrix in zip(self.blocks, matrices, strict=True):
            windows, copies, _ = block.multipoles.shape
            parts.append(np.tile(matrix.reshape(len(matrix), -1).T, (windows * copies, 1)))
        return np.concatenate(parts)

    def _add_block(self, functions: Functions, windows: Floats, count: int) -> None:
        shape = len(windows), self._wall.copies(functions.m), -1
        multipoles = self.multipoles + np.arange(shape[0] * shape[1] * count)
        coefficients = self.functions + np.arange(shape[0] * shape[1] * functions.size)
        self.multipoles += len(multipoles)
        self.functions += len(coefficients)
        numbers = multipoles.reshape(shape), coefficients.reshape(shape)
        self.blocks.append(Block(functions, windows, *numbers))

    @cached_property
    def _first(self) -> Floats:
        """The number of the multipole with k = 0, by window, m and copy."""
        orders = 1 + max(block.functions.m for block in self.blocks)
        first = np.zeros((self._pairs.arrangement.count, orders, 2), np.int32)
        for block in self.blocks:
            numbers = block.multipoles[:, :, 0]
            first[block.windows, block.functions.m, : numbers.shape[1]] = numbers
        return first


def _entries(parts: list[Entries]) -> Entries:
    """Broadcast each part's rows and columns against each other, and join all parts."""
    pairs = [np.broadcast_arrays(*part) for part in parts] or [(np.empty(0, np.int32),) * 2]
    rows, columns = (np.concatenate([pair[side].ravel() for pair in pairs]) for side in (0, 1))
    return rows, columns
