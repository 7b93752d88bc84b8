"""What calling Laplacians.jl from Python adds to the same solves inside Julia.

python -m benchmarks.bridge FILE
"""

import argparse
import statistics
import sys
import time
from collections.abc import Callable

import numpy as np

from bihrepro import BihreproError, Graph, read_graph
from bihrepro.solvers.base import DEFAULT_TOLERANCE
from bihrepro.solvers.laplacians import LaplaciansSolver
from julia_bridge import runtime

ALLOWED_OVERHEAD = 0.10
COLUMNS = 16

# Timed by Julia's own clock, on vectors that Julia owns, with the factor that Python uses.
INSIDE_JULIA = """
function (key, n, width, address, tolerance)
    solver, block = SOLVERS[key], borrow(Float64, address, n, width)
    columns = [block[:, column] for column in 1:width]
    return @elapsed foreach(b -> solver(b; tol=tolerance), columns)
end
"""


def measure(graph: Graph, rounds: int) -> dict[str, list[float]]:
    """Seconds for one block by each route. The routes take turns, so a busy machine slows them alike."""
    solver = LaplaciansSolver(graph)
    factorisation = solver._factorisation
    block = np.random.default_rng(0).standard_normal((graph.n, COLUMNS))
    columns = np.asfortranarray(block)
    inside = runtime.julia_module().seval(INSIDE_JULIA)
    routes: dict[str, Callable[[], float]] = {
        "inside Julia": lambda: inside(
            factorisation.key, graph.n, COLUMNS, columns.ctypes.data, DEFAULT_TOLERANCE
        ),
        "through the bridge": lambda: seconds(lambda: factorisation.solve(block, DEFAULT_TOLERANCE)),
        "with residual checks": lambda: seconds(lambda: solver.solve(block)),
    }
    timings = [{name: route() for name, route in routes.items()} for _ in range(rounds + 1)]
    return {name: [timing[name] for timing in timings[1:]] for name in routes}  # the first round compiles


def seconds(task: Callable[[], object]) -> float:
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def report(timings: dict[str, list[float]]) -> float:
    """Print each route's median time and median ratio within a round; return the largest overhead."""
    ratios = {
        name: float(np.median(np.divide(times, timings["inside Julia"]))) for name, times in timings.items()
    }
    for name, times in timings.items():
        print(f"{name:22}{1000 * statistics.median(times) / COLUMNS:8.2f} ms a solve   x{ratios[name]:.3f}")
    return max(ratios.values()) - 1


def main() -> None:
    parser = argparse.ArgumentParser(description="Time Laplacians.jl from Python and inside Julia.")
    parser.add_argument("file", help="a graph file, such as facebook_combined.txt")
    parser.add_argument("--rounds", type=int, default=100, help="blocks to time by each route (100)")
    arguments = parser.parse_args()
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    try:
        graph = read_graph(arguments.file)
        timings = measure(graph, arguments.rounds)
    except BihreproError as error:
        sys.exit(f"error: {error}")
    print(f"{graph}, {runtime.versions()}, {arguments.rounds} rounds of {COLUMNS} solves")
    if (overhead := report(timings)) >= ALLOWED_OVERHEAD:
        sys.exit(f"Python adds {overhead:.1%}, and the limit is {ALLOWED_OVERHEAD:.0%}")


if __name__ == "__main__":
    main()
