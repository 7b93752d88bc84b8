"""The paper's Random baseline."""

from collections.abc import Iterator

from ..pairs import Pair
from .registry import Task, algorithm


@algorithm(randomised=True)
def random(task: Task) -> Iterator[Pair]:
    """k open pairs, uniformly at random."""
    n = task.graph.n
    if task.pairs.restricted or task.pairs.count() < n * n / 8:
        yield from task.rng.permutation(task.pairs.listed())[: task.k].tolist()
        return
    while len(task.pairs.taken) < task.k:
        a, b = task.rng.integers(n, size=2).tolist()
        if task.pairs.contains(a, b):
            yield a, b
