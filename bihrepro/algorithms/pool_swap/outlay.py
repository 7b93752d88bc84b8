"""How much work one pool gets."""

from dataclasses import dataclass

import numpy as np

from ...graph import Graph
from .estimates import SKETCH_SIZE

# Solves on a graph with fewer edges than this are so cheap that it gets more of them, up to a factor.
_CHEAP_EDGES, _MAX_CHEAPNESS = 100_000, 3.0


@dataclass(frozen=True)
class Outlay:
    """`breadth` scales the size of the pool and its stages, and `kicking` the final search."""

    breadth: float
    sketch_size: int
    kicking: float

    @classmethod
    def for_only_pool(cls, graph: Graph, effort: float) -> "Outlay":
        factor = cheapness(graph)
        return cls(effort * factor, SKETCH_SIZE * round(factor), effort)

    @classmethod
    def for_batch(cls, effort: float) -> "Outlay":
        """Less, since the next pass over the batch achieves more than a wider pool or kicks would."""
        return cls(effort, SKETCH_SIZE, max(0.0, effort - 1))


def cheapness(graph: Graph) -> float:
    """How many times the usual number of solves this graph can afford."""
    return float(np.clip(_CHEAP_EDGES / graph.m, 1, _MAX_CHEAPNESS))
