"""Solves on a graph with added edges, by Woodbury's identity on top of the original factorisation."""

import numpy as np
from numpy.typing import ArrayLike

from ..solvers import Solver

_ROWS_AT_ONCE = 1 << 15


def incidence(n: int, edges: np.ndarray) -> np.ndarray:
    """The n x k matrix whose columns are e_a - e_b."""
    matrix = np.zeros((n, len(edges)), dtype=np.int8)
    matrix[edges[:, 0], np.arange(len(edges))] = 1
    matrix[edges[:, 1], np.arange(len(edges))] = -1
    return matrix


def across(values: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """B' values: for each edge, the difference of the rows at its two ends."""
    return values[edges[:, 0]] - values[edges[:, 1]]


class AugmentedSolver:
    """(L + B B')+ = P - U (I + B'U)^-1 B'P, with U = P B. Each added edge costs one solve and one vector."""

    def __init__(self, solver: Solver, capacity: int, tolerance: float) -> None:
        self.edges = np.zeros((0, 2), dtype=np.int64)
        self._solver, self._tolerance = solver, tolerance
        self._storage = np.empty((capacity, solver.graph.n))
        self._potentials = self._storage[:0].T
        self._coupling = np.zeros((0, 0))

    def add_edge(self, edge: tuple[int, int]) -> None:
        self.set_edges([*self.edges.tolist(), edge])

    def set_edges(self, edges: ArrayLike) -> None:
        """Make these the added edges: at least as many as before. Those that stay are not solved again."""
        wanted = [(a, b) for a, b in np.asarray(edges).reshape(-1, 2).tolist()]
        slots = [(a, b) for a, b in self.edges.tolist()]
        new, staying = [edge for edge in wanted if edge not in slots], set(wanted)
        free = [slot for slot in range(len(wanted)) if slot >= len(slots) or slots[slot] not in staying]
        self.edges = np.resize(self.edges, (len(wanted), 2))
        self._potentials = self._storage[: len(wanted)].T
        if new:
            self.edges[free] = new
            rhs = incidence(self._solver.graph.n, self.edges[free])
            self._storage[free] = self._solver.solve(rhs, self._tolerance).T
        self._coupling = np.linalg.inv(np.eye(len(wanted)) + across(self._potentials, self.edges))

    def edge_potentials(self, slots: slice) -> np.ndarray:
        """u = L+ b in the augmented graph, for these rows of `edges`, at no solve."""
        return self._potentials @ self._coupling[:, slots]

    def solve(
        self, rhs: np.ndarray, tolerance: float | None = None, out: np.ndarray | None = None
    ) -> np.ndarray:
        x = self._solver.solve(rhs, tolerance or self._tolerance, out)
        if len(self.edges):
            currents = self._coupling @ across(x, self.edges)
            for start in range(0, len(x), _ROWS_AT_ONCE):
                rows = slice(start, start + _ROWS_AT_ONCE)
                x[rows] -= self._potentials[rows] @ currents
        return x
