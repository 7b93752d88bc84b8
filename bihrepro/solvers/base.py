"""The one solver interface: factor once, solve blocks of right-hand sides, check every residual."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError, SolverError
from ..graph import Graph
from ..resources import parallel_map
from .kernels import BLOCK_WIDTH, column_dots, laplacian_residual

DEFAULT_TOLERANCE = 1e-6
_MAX_PASSES = 8
# Storing x in double precision already leaves a residual near eps |D x|. A solve at that floor has
# converged, unless the floor is this many times the tolerance asked for.
_ROUNDING_ALLOWANCE = 1e6


class Solver(ABC):
    """Applies L+, the pseudoinverse of a graph's Laplacian. A back end implements `_approximate`."""

    name: ClassVar[str]
    _thread_safe: ClassVar[bool] = True

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.solves = 0

    def solve(self, rhs: ArrayLike, tolerance: float = DEFAULT_TOLERANCE) -> np.ndarray:
        """L+ rhs, for a vector or for each column of an n x r block.

        With b a centred column, the answer x has mean zero and |b - L x| <= tolerance |b|, or the
        residual is down to the rounding error of x itself. Anything else raises SolverError.
        """
        rhs = np.asarray(rhs)
        if rhs.ndim not in (1, 2) or len(rhs) != self.graph.n:
            raise InputError(f"a right-hand side needs {self.graph.n} rows, and has shape {rhs.shape}")
        if not 0 < tolerance < 1:
            raise InputError(f"tolerance must lie between 0 and 1, not {tolerance!r}")
        block = rhs.reshape(len(rhs), -1)
        self.solves += block.shape[1]
        if block.shape[1] <= BLOCK_WIDTH:
            return self._solve_checked(block, tolerance).reshape(rhs.shape)

        solution = np.empty(block.shape)

        def solve_columns(start: int) -> None:
            columns = slice(start, start + BLOCK_WIDTH)
            solution[:, columns] = self._solve_checked(block[:, columns], tolerance)

        run = parallel_map if self._thread_safe else map
        list(run(solve_columns, range(0, block.shape[1], BLOCK_WIDTH)))
        return solution

    @abstractmethod
    def _approximate(self, block: np.ndarray, tolerance: float) -> np.ndarray:
        """Aim at L x = block: C-ordered, centred, at most BLOCK_WIDTH columns, each of norm 1 or 0."""

    def _solve_checked(self, block: np.ndarray, tolerance: float) -> np.ndarray:
        """Iterative refinement around the back end, which is never trusted to have converged."""
        target = np.array(block, dtype=np.float64, order="C")
        scale = _normalise(target)
        solution = np.zeros_like(target)
        residual, misfit = target, (scale > 0).astype(np.float64)
        for attempt in range(_MAX_PASSES):
            worst = misfit.max(initial=0.0)
            if worst == 0:
                break
            if attempt == 0:
                solution = np.ascontiguousarray(self._approximate(target, tolerance))
            else:
                size = _normalise(residual)
                solution += self._approximate(residual, min(0.1, 0.5 * tolerance / worst)) * size
            _centre(solution)
            residual, floor = laplacian_residual(self.graph.adjacency, solution, target)
            misfit = np.sqrt(column_dots(residual, residual))
            misfit[misfit <= np.clip(floor, tolerance, _ROUNDING_ALLOWANCE * tolerance)] = 0
            if not misfit.max() < worst:
                break
        if misfit.any():
            raise SolverError(
                f"the {self.name} solver reached a relative residual of {misfit.max():.1e}, not the "
                f"{tolerance:.1e} asked for; try solver 'direct' or a looser tolerance"
            )
        solution *= scale
        return solution


def _centre(block: np.ndarray) -> None:
    block -= np.einsum("ij->j", block) / len(block)


def _normalise(block: np.ndarray) -> np.ndarray:
    """Centre the columns and scale them to norm 1, in place; return the scales."""
    _centre(block)
    norms = np.sqrt(column_dots(block, block))
    block /= np.where(norms > 0, norms, 1.0)
    return norms
