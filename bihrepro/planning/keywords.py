"""The public way from `recommend`'s keywords to a Problem, for those who select, bound and score apart."""

from dataclasses import fields
from typing import Any

from ..errors import unknown_name
from ..graph import Graph, check_graph
from ..problem import Problem
from .posing import pose_request
from .request import Request

# Under a budget the number of links is part of the answer, and those who pose a problem compare at a given k.
_OF_BUDGETS = ("budget", "cost")


def problem_keywords() -> dict[str, Any]:
    """List the keywords of `recommend` that `pose_problem` takes.

    Returns a dict from each keyword to its default.

    >>> problem_keywords()["objective"]
    'biharmonic'
    """
    plain = Request()
    return {one.name: getattr(plain, one.name) for one in fields(Request) if one.name not in _OF_BUDGETS}


def pose_problem(graph: Graph, k: int, **keywords: Any) -> Problem:
    """Check a request for k links once, so that several algorithms can answer it and be scored alike.

    graph: a connected Graph, such as `read_graph` returns.
    k: how many links.
    keywords: any of `problem_keywords`, with the meaning that `recommend` gives them. There is no budget.

    Returns a problem, which `select_edges`, `certify` and `Scorer` take in place of the graph. Its members
    may change between releases. Raises InputError for a bad argument, or a request that cannot be met.

    >>> problem = pose_problem(Graph.from_edges(["ab", "bc", "cd"]), 1, objective="kirchhoff")
    >>> Scorer(problem).score(select_edges(problem, algorithm="deter_diff").edges).values.round(4).tolist()
    [2.5, 1.25]
    """
    for name in sorted(keywords.keys() - problem_keywords().keys()):
        raise unknown_name("keyword of a problem", name, problem_keywords())
    problem, link_values = pose_request(check_graph(graph), k, Request(**keywords))
    link_values.report(problem.weights)
    return problem
