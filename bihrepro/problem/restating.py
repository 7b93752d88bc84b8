"""The Problem behind the first arguments of `select_edges` and `certify`, which may be one already."""

from numpy.typing import ArrayLike

from ..errors import InputError
from ..graph import Graph, check_graph
from .definition import Problem


def as_problem(
    subject: Graph | Problem, k: int | None, candidates: ArrayLike | None, focus: int | None
) -> Problem:
    """Return the paper's problem on a graph; or a posed problem, for k links if k is given."""
    if not isinstance(subject, Problem):
        check_graph(subject)
        if k is None:
            raise InputError("k is required, unless a posed problem takes the graph's place")
        return Problem.from_indices(subject, k, candidates, focus)
    if candidates is not None or focus is not None:
        raise InputError("a posed problem has its own candidates and focus; give them to pose_problem")
    if k is None:
        return subject
    return Problem.pose(
        subject.graph,
        k,
        subject.allowed,
        objective=subject.objective,
        link_weight=subject.link_weight,
        reinforce=subject.reinforce,
    )
