"""The pairs of nodes that may still be joined."""

from numbers import Integral

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from .errors import InputError
from .graph import Graph

Pair = tuple[int, int]
_NEGLIGIBLE_WEIGHT = 1e-12


class OpenPairs:
    """Every non-edge, or only those among `candidates` and at `focus`; less those taken so far."""

    def __init__(self, graph: Graph, candidates: ArrayLike | None = None, focus: int | None = None) -> None:
        if (strongest := graph.adjacency.data.max()) < _NEGLIGIBLE_WEIGHT:
            raise InputError(f"weights up to {strongest:.3g} vanish beside a new edge's 1; scale them up")
        self.graph = graph
        self.taken: list[Pair] = []
        self.restricted = candidates is not None or focus is not None
        # The matrix marks the open pairs when restricted, and otherwise the closed ones.
        self._marked = graph.adjacency
        self._count = graph.n * (graph.n - 1) // 2 - graph.m
        if self.restricted:
            self._listed = _usable_pairs(graph, candidates, focus)
            both_ways = np.concatenate([self._listed, self._listed[:, ::-1]]).T
            self._marked = sp.csr_array((np.ones(both_ways.shape[1]), both_ways), shape=(graph.n, graph.n))
            self._count = len(self._listed)

    def count(self) -> int:
        return self._count - len(self.taken)

    def require(self, k: int) -> None:
        if isinstance(k, bool) or not isinstance(k, Integral) or k < 1:
            raise InputError(f"k must be a whole number of at least 1, not {k!r}")
        if k > self.count():
            kind = "allowed pairs that are not already edges" if self.restricted else "non-edges"
            raise InputError(f"k = {k} is more than the number of {kind}, which is {self.count()}")

    def take(self, pair: Pair) -> None:
        self.taken.append(pair)

    def contains(self, a: int, b: int) -> bool:
        marked = b in self._marked.indices[self._marked.indptr[a] : self._marked.indptr[a + 1]]
        return a != b and marked == self.restricted and (min(a, b), max(a, b)) not in self.taken

    def partners_of(self, node: int) -> np.ndarray:
        """For every node, whether it may be joined to this one."""
        partners = np.full(self.graph.n, not self.restricted)
        row = slice(self._marked.indptr[node], self._marked.indptr[node + 1])
        partners[self._marked.indices[row]] = self.restricted
        partners[[node, *(a + b - node for a, b in self.taken if node in (a, b))]] = False
        return partners

    def mask(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Whether each of the nodes `rows` may be joined to each of the nodes `columns`."""
        mask = self._marked[rows][:, columns].astype(bool).toarray()
        if not self.restricted:
            np.logical_not(mask, out=mask)
            mask &= rows[:, None] != columns
        for a, b in self.taken:
            mask[np.ix_(rows == a, columns == b)] = mask[np.ix_(rows == b, columns == a)] = False
        return mask

    def listed(self) -> np.ndarray:
        """Every open pair, in row order. Unless restricted, there are about n^2 / 2 of them."""
        if not self.restricted:
            nodes = np.arange(self.graph.n)
            return np.argwhere(np.triu(self.mask(nodes, nodes)))
        key = np.array([self.graph.n, 1])
        return self._listed[~np.isin(self._listed @ key, np.reshape(self.taken, (-1, 2)) @ key)]

    def nodes(self) -> np.ndarray:
        """The nodes that an open pair can touch."""
        return np.unique(self._listed) if self.restricted else np.arange(self.graph.n)


def as_pairs(graph: Graph, pairs: ArrayLike, what: str) -> np.ndarray:
    """Checked node indices, as a c x 2 array with the smaller first."""
    array = np.asarray(pairs)
    if array.size == 0:
        return np.zeros((0, 2), dtype=np.int64)
    if array.ndim != 2 or array.shape[1] != 2 or array.dtype.kind not in "iu":
        raise InputError(f"{what} must be pairs of node indices; Graph.index_of finds a label's index")
    if array.min() < 0 or array.max() >= graph.n:
        raise InputError(f"{what} must be node indices from 0 to {graph.n - 1}")
    return np.sort(array.astype(np.int64), axis=1)


def _usable_pairs(graph: Graph, candidates: ArrayLike | None, focus: int | None) -> np.ndarray:
    if focus is not None and not (isinstance(focus, Integral) and 0 <= focus < graph.n):
        raise InputError(f"focus must be a node index from 0 to {graph.n - 1}, not {focus!r}")
    if candidates is None:
        candidates = np.column_stack([np.full(graph.n, focus), np.arange(graph.n)])
    pairs = np.unique(as_pairs(graph, candidates, "candidates"), axis=0)
    usable = (pairs[:, 0] != pairs[:, 1]) & ~graph.has_edges(pairs)
    return pairs[usable if focus is None else usable & (pairs == focus).any(axis=1)]
