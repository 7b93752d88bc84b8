"""Run an edge-selection algorithm by name."""

from collections.abc import Callable
from dataclasses import dataclass
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import BihreproError, unknown_name
from ..generators import social_graph
from ..graph import Graph
from ..numerics.dense import singular_as_solver_error
from ..pairs import OpenPairs
from ..resources import thread_count, thread_limit
from ..solvers import Solver, check_solver_name, make_solver
from ..solvers.kernels import BLOCK_WIDTH
from .pool_swap import WHOLE_POOL
from .registry import Task, algorithm_info, algorithm_names, check_whole

__all__ = ["Selection", "algorithm_info", "algorithm_names", "select_edges", "warm_up"]


@dataclass(frozen=True, eq=False)
class Selection:
    """k new edges as pairs of node indices, and what it took to find them.

    `seconds[j]` is the time until edge j was chosen, factoring included. `solver` is the back end that
    made the algorithm's `solves` sparse solves, or None if it needed none.
    """

    edges: np.ndarray
    seconds: np.ndarray
    solver: str | None
    solves: int
    threads: int
    proven_optimal: bool
    details: dict[str, Any]


def select_edges(
    graph: Graph,
    k: int,
    algorithm: str = "pool_swap",
    *,
    solver: str | Solver = "native",
    seed: int = 0,
    threads: int | None = None,
    candidates: ArrayLike | None = None,
    focus: int | None = None,
    progress: Callable[[float], None] | None = None,
    **settings: Any,
) -> Selection:
    """Choose k distinct non-edges that lower B. The same seed and solver give the same edges.

    Only pairs in `candidates`, and only pairs at the node `focus`, are chosen; both are node indices.
    `progress` is called with the fraction done. `settings` are those of `algorithm_info(algorithm)`.
    """
    info = algorithm_info(algorithm)
    for name in sorted(settings.keys() - info.settings.keys()):
        raise unknown_name(f"{algorithm} setting", name, info.settings)
    if not isinstance(solver, Solver):
        check_solver_name(solver)
    check_whole("seed", seed, 0)
    pairs = OpenPairs(graph, candidates, focus)
    pairs.require(k)
    task = Task(graph, int(k), pairs, int(seed), solver, progress or (lambda fraction: None))
    earlier_solves = solver.solves if isinstance(solver, Solver) else 0

    with thread_limit(threads), singular_as_solver_error():
        seconds, start = [], perf_counter()
        for a, b in info.run(task, **settings):
            seconds.append(perf_counter() - start)
            if not pairs.contains(a, b):
                raise BihreproError(f"{algorithm} chose nodes {a} and {b}, which may not be joined")
            pairs.take((int(min(a, b)), int(max(a, b))))
            if info.nested or len(seconds) == k:
                task.report_progress(len(seconds) / k)
        if len(seconds) != k:
            raise BihreproError(f"{algorithm} chose {len(seconds)} edges, not {k}")
        used: Solver | None = vars(task).get("solver")
        return Selection(
            edges=np.array(pairs.taken),
            seconds=np.array(seconds) if info.nested else np.full(k, seconds[-1]),
            solver=used.name if used else None,
            solves=used.solves - earlier_solves if used else 0,
            threads=thread_count(),
            proven_optimal=task.proven_optimal,
            details=task.details,
        )


# Settings that change how long a run takes, or leave files, and compile nothing new.
_SKIPPED_IN_WARM_UP = {"budget", "checkpoint_dir", "shard", "shards", "sketch_size"}
_TINY_GRAPH = 20


def warm_up(algorithm: str, solver: str = "native", *, n: int | None = None, **settings: Any) -> None:
    """Compile or load an algorithm's kernels and start its solver, so that a later timing leaves that out.

    Give the `n` of the graph to be timed, to skip the kernels that only larger graphs need.
    """
    small = algorithm == "optimal" or (n is not None and n <= WHOLE_POOL)
    size = _TINY_GRAPH if small else WHOLE_POOL + 1
    graph = social_graph(size, min(4 * size, size**2 // 10))
    if not small and solver in ("native", "auto"):
        make_solver(graph, "schur").solve(np.eye(size, BLOCK_WIDTH + 1))
    kept = {name: value for name, value in settings.items() if name not in _SKIPPED_IN_WARM_UP}
    if "effort" in algorithm_info(algorithm).settings:
        kept["effort"] = 0.05
    select_edges(graph, 3, algorithm, solver=solver, **kept)
