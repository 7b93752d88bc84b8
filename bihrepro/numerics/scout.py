"""Nominate nodes for the pool, from a sketch's estimates of the gain of any pair."""

from itertools import zip_longest

import numpy as np

from ..compiled import compiled, inlined
from ..pairs import OpenPairs
from ..resources import parallel_map
from .augmented import AugmentedSolver
from .formulas import REMOVE, Triple, forms_after, gain, update_coefficients
from .sketch import Sketch

# Points this closely aligned relieve the same bottleneck, so one of them is enough for now.
_SAME_DIRECTION = 0.8
_SHORTLIST_FACTOR = 200
_EDGES_AT_ONCE = 16


class Scout:
    """Reads a sketch of the graph with the current edges added. `known` nodes are never nominated."""

    def __init__(self, sketch: Sketch, pairs: OpenPairs, known: np.ndarray) -> None:
        self._y, self._z, self._pairs = sketch.y, sketch.z, pairs
        self._known = np.zeros(len(sketch.y), dtype=bool)
        self._known[known] = True

    def new_edge_ends(self, count: int) -> list[int]:
        """About `count` nodes, best first, that promise good further edges."""
        if self._pairs.restricted:
            return self._ends_of_candidates(count)
        origin = np.zeros_like(self._y[0])
        forms = _forms_to(self._y, self._z, origin, origin)
        # A node's gain against the centre of the graph tells how badly it is attached.
        remote = self._diverse(gain.py_func(*forms), None, count)
        partners = parallel_map(self._best_partner, remote[: count // 2])
        hubs = [_best(-forms[0], ~self._known), _best(self._pairs.graph.degrees, ~self._known)]
        ranked = [node for group in zip_longest(remote, partners, hubs) for node in group]
        return self._unknown(ranked)[:count]

    def better_ends(self, solver: AugmentedSolver, tolerance: float) -> list[int]:
        """For each end of each added edge, the node it had best move to; largest promised gain first."""
        moves = []
        for start in range(0, len(solver.edges), _EDGES_AT_ONCE):
            slots = slice(start, start + _EDGES_AT_ONCE)
            u = solver.edge_potentials(slots)
            w = solver.solve(u, tolerance)
            vectors = u, w, solver.solve(w, tolerance)
            for found in parallel_map(
                lambda job: self._moves(*job),
                [(edge, vectors, column) for column, edge in enumerate(solver.edges[slots].tolist())],
            ):
                moves += found
        return self._unknown([node for _, node in sorted(moves, reverse=True)])

    def _moves(self, edge: list[int], blocks: tuple[np.ndarray, ...], column: int) -> list[tuple[float, int]]:
        vectors = np.array([block[:, column] for block in blocks])
        moves = []
        # The estimate is shaded by one standard deviation, so that a sure small gain beats a lucky error.
        doubt = np.sqrt(2 / self._y.shape[1])
        for fixed, moving in (edge, edge[::-1]):
            gains = _gains_after_move(
                self._y, self._z, vectors, fixed, moving, 1.0 if moving == edge[1] else -1.0, doubt
            )
            node = _best(gains, self._pairs.partners_of(fixed) & ~self._known)
            if node is not None:
                moves.append((gains[node] - gains[moving], node))
        return moves

    def _best_partner(self, node: int) -> int | None:
        gains = gain.py_func(*_forms_to(self._y, self._z, self._y[node], self._z[node]))
        return _best(gains, self._pairs.partners_of(node))

    def _ends_of_candidates(self, count: int) -> list[int]:
        listed = self._pairs.listed()
        listed = listed[~self._known[listed].all(axis=1)]
        rows = self._diverse(_listed_gains(self._y, self._z, listed), listed, count)
        return self._unknown(listed[rows].ravel().tolist())

    def _diverse(self, scores: np.ndarray, listed: np.ndarray | None, count: int) -> list[int]:
        """The best-scoring nodes, or rows of `listed`, passing over those aligned with a better one."""
        size = min(len(scores), _SHORTLIST_FACTOR * count)
        shortlist = (
            np.argpartition(scores, len(scores) - size)[len(scores) - size :] if size else np.zeros(0, int)
        )
        shortlist = shortlist[np.argsort(-scores[shortlist], kind="stable")]
        points = (
            self._z[shortlist]
            if listed is None
            else self._z[listed[shortlist, 0]] - self._z[listed[shortlist, 1]]
        )
        points = points / np.linalg.norm(points.astype(float), axis=1, keepdims=True).clip(1e-300)
        crowding = np.zeros(size)
        chosen: list[int] = []
        while len(chosen) < count and size and crowding.min() < np.inf:
            best = int(crowding.argmin())
            crowding += points @ points[best] > _SAME_DIRECTION
            crowding[best] = np.inf
            if listed is not None or not self._known[shortlist[best]]:
                chosen.append(int(shortlist[best]))
        return chosen

    def _unknown(self, nodes: list[int | None] | list[int]) -> list[int]:
        return [node for node in dict.fromkeys(nodes) if node is not None and not self._known[node]]


def _best(scores: np.ndarray, eligible: np.ndarray) -> int | None:
    node = int(np.where(eligible, scores, -np.inf).argmax())
    return node if eligible[node] else None


@compiled
def _forms(y: np.ndarray, z: np.ndarray, node: int, y_other: np.ndarray, z_other: np.ndarray) -> Triple:
    r = q = h = np.float32(0)
    for j in range(len(y_other)):
        dy, dz = y[node, j] - y_other[j], z[node, j] - z_other[j]
        r += dy * dy
        q += dy * dz
        h += dz * dz
    return np.float64(r), np.float64(q), np.float64(h)


@compiled
def _forms_to(y: np.ndarray, z: np.ndarray, y_other: np.ndarray, z_other: np.ndarray) -> np.ndarray:
    forms = np.empty((3, len(y)))
    for node in range(len(y)):
        forms[0, node], forms[1, node], forms[2, node] = _forms(y, z, node, y_other, z_other)
    return forms


@compiled
def _listed_gains(y: np.ndarray, z: np.ndarray, listed: np.ndarray) -> np.ndarray:
    gains = np.empty(len(listed))
    for row, (a, b) in enumerate(listed):
        r, q, h = _forms(y, z, a, y[b], z[b])
        gains[row] = gain(r, q, h)
    return gains


@compiled
def _gains_after_move(
    y: np.ndarray, z: np.ndarray, vectors: np.ndarray, fixed: int, moving: int, sign: float, doubt: float
) -> np.ndarray:
    """For every node v, the gain of (fixed, v) once the added edge (fixed, moving) is taken out.

    The new pair is the old one plus the step from `moving` to v. The old edge's exact vectors give all
    but the step's own forms, so the sketch's error shrinks with the step.
    """
    u, w, x = sign * vectors[0], sign * vectors[1], sign * vectors[2]
    r, q, h = u[fixed] - u[moving], w[fixed] - w[moving], x[fixed] - x[moving]
    removal = update_coefficients(r, q, h, REMOVE)
    steps = _forms_to(y, z, y[moving], z[moving])
    gains = np.empty(len(y))
    for v in range(len(y)):
        du, dw, dx = u[fixed] - u[v], w[fixed] - w[v], x[fixed] - x[v]
        r_v, q_v, h_v = forms_after(
            2 * du - r + steps[0, v] * (1 + doubt),
            2 * dw - q + steps[1, v],
            2 * dx - h + steps[2, v] * (1 - doubt),
            du,
            dw,
            dx,
            removal,
        )
        gains[v] = gain(r_v, q_v, h_v)
    return gains
