"""Theorem 4.9: the time of one round of ApproxFast, to be compared between graphs of growing size."""

from collections.abc import Iterator
from time import process_time

import bihrepro
from bihrepro import Graph

from .case import Case


def check_running_time(graph: Graph, seeds: list[int], eps: float, solver: str) -> Iterator[Case]:
    """Yield each seed's time on one thread, in CPU seconds, which other work on the machine disturbs less."""
    bihrepro.warm_up("approx_fast", solver, n=graph.n)
    for seed in seeds:
        started = process_time()
        # Past a cap, the time would be that of our exact search.
        selection = bihrepro.select_edges(
            graph, 1, "approx_fast", solver=solver, seed=seed, threads=1, eps=eps, hull_cap=None
        )
        quantities = {
            "cpu_seconds": process_time() - started,
            "hull_vertices": selection.details["largest_hull"],
            "sketch_rows": selection.details["sketch_size"],
        }
        yield Case(quantities, seed=seed, k=1, solver=selection.solver)
