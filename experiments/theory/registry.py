"""The checks by name, and running one on some graphs."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from itertools import zip_longest
from typing import Any

from bihrepro import Graph

from .case import Case
from .greedy import check_greedy
from .one_edge import check_one_edge
from .rounds import check_rounds, check_stale_sketch
from .running_time import check_running_time
from .sketch import check_sketch
from .solver_error import check_solver_error
from .subsets import check_subsets

CHECKS: dict[str, Callable[..., Iterator[Case]]] = {
    "one_edge": check_one_edge,
    "subsets": check_subsets,
    "greedy": check_greedy,
    "sketch": check_sketch,
    "solver_error": check_solver_error,
    "rounds": check_rounds,
    "stale_sketch": check_stale_sketch,
    "running_time": check_running_time,
}


def setting_names(check: str) -> list[str]:
    return list(inspect.signature(CHECKS[check]).parameters)[1:]


def run_check(
    check: str, graphs: Iterable[tuple[str | None, Graph]], max_nodes: int, settings: dict[str, Any]
) -> dict[str, Any]:
    """Return the `cases` as plain data, and under `left_out` why any graph was passed over.

    Each graph comes with its name within a family, or with None.
    """
    runs, left_out = [], None
    for member, graph in graphs:
        if graph.n > max_nodes:
            left_out = f"the check takes at most {max_nodes:,} nodes"
        elif (graph.adjacency.data != 1).any():
            left_out = "the paper's theory is about graphs without weights"
        elif 2 * graph.m == graph.n * (graph.n - 1):
            left_out = "no edge can be added to a complete graph"
        else:
            runs.append(_as_data(CHECKS[check](graph, **settings), member, graph))
    # The graphs take turns, a case each, so that a slow minute of the machine does not fall on one of them.
    cases = [case for turn in zip_longest(*runs) for case in turn if case is not None]
    return {"cases": cases, "left_out": left_out}


def _as_data(cases: Iterator[Case], member: str | None, graph: Graph) -> Iterator[dict[str, Any]]:
    for case in cases:
        named = case.settings | ({"member": member} if member else {})
        quantities = {name: float(value) for name, value in case.quantities.items()}
        yield asdict(case) | {"n": graph.n, "m": graph.m, "settings": named, "quantities": quantities}
