"""Single-precision conjugate gradients with a symmetric Gauss-Seidel preconditioner, many columns at once.

Scaled to unit diagonal, the Laplacian is I - E - E' with E strictly lower. CG runs on
(I - E)^-1 (I - E - E') (I - E')^-1, and by Eisenstat's identity that product costs two triangular sweeps:
no more than one multiplication by L. Well-connected graphs converge in a few dozen steps.
"""

import numpy as np
import scipy.sparse as sp

from ..compiled import compiled
from .kernels import Lanes, Rows, lanes_of, rows_of

# Single precision cannot reduce a residual much further in one run; refinement does the rest.
_MAX_REDUCTION = 3e-6
_MAX_STEPS = 1000


class GaussSeidelCG:
    def __init__(self, adjacency: sp.csr_array) -> None:
        self._root_degrees = np.sqrt(adjacency.sum(axis=1))
        scaling = sp.diags_array(1 / self._root_degrees)
        lower = sp.csr_array(scaling @ sp.tril(adjacency, format="csr") @ scaling, dtype=np.float32)
        lower.sort_indices()
        self._lower = rows_of(lower, np.float32)
        self._upper = rows_of(sp.csr_array(lower.T), np.float32)

    def solve(self, block: np.ndarray, residual: float) -> np.ndarray:
        """Iterate until each column's residual norm is about `residual`, or as small as precision allows."""
        return self._iterate(block, residual, _MAX_STEPS)[0]

    def converges_within(self, steps: int) -> bool:
        """Whether a random right-hand side is solved to single precision in so many steps."""
        probe = np.random.default_rng(0).standard_normal((len(self._root_degrees), 1))
        return self._iterate(probe - probe.mean(), 0.0, steps)[1] < steps

    def _iterate(self, block: np.ndarray, residual: float, max_steps: int) -> tuple[np.ndarray, int]:
        goal = np.maximum(residual, _MAX_REDUCTION * np.sqrt(np.einsum("ij,ij->j", block, block)))
        scaled = np.divide(block, self._root_degrees[:, None], dtype=np.float32)
        x, steps = _cg(self._lower, self._upper, self._root_degrees, scaled, goal, max_steps, lanes_of(block))
        return x / self._root_degrees[:, None], steps


@compiled
def _sweep(triangle: Rows, x: np.ndarray, backward: bool, lanes: Lanes) -> None:
    """x <- (I - triangle)^-1 x."""
    starts, columns, values = triangle
    row = np.zeros(len(lanes), dtype=np.float32)
    for position in range(len(x)):
        i = len(x) - 1 - position if backward else position
        for j in range(len(lanes)):
            row[j] = x[i, j]
        for entry in range(starts[i], starts[i + 1]):
            neighbour, value = columns[entry], values[entry]
            for j in range(len(lanes)):
                row[j] += value * x[neighbour, j]
        for j in range(len(lanes)):
            x[i, j] = row[j]


@compiled
def _dots(left: np.ndarray, right: np.ndarray, lanes: Lanes) -> np.ndarray:
    total = np.zeros(len(lanes))
    for i in range(len(left)):
        for j in range(len(lanes)):
            total[j] += left[i, j] * right[i, j]
    return total


@compiled
def _unscaled_norms(lower: Rows, root_degrees: np.ndarray, r: np.ndarray, lanes: Lanes) -> np.ndarray:
    """The residual norms of the original system: those of D^1/2 (I - E) r."""
    starts, columns, values = lower
    row, squares = np.zeros(len(lanes), dtype=np.float32), np.zeros(len(lanes))
    for i in range(len(r)):
        for j in range(len(lanes)):
            row[j] = r[i, j]
        for entry in range(starts[i], starts[i + 1]):
            neighbour, value = columns[entry], values[entry]
            for j in range(len(lanes)):
                row[j] -= value * r[neighbour, j]
        for j in range(len(lanes)):
            squares[j] += (root_degrees[i] * row[j]) ** 2
    return np.sqrt(squares)


@compiled
def _cg(
    lower: Rows,
    upper: Rows,
    root_degrees: np.ndarray,
    r: np.ndarray,
    goal: np.ndarray,
    max_steps: int,
    lanes: Lanes,
) -> tuple[np.ndarray, int]:
    n, width = len(r), len(lanes)
    _sweep(lower, r, False, lanes)
    x, p, t, product = np.zeros_like(r), r.copy(), r.copy(), np.empty_like(r)
    alpha, beta = np.zeros(width, dtype=np.float32), np.zeros(width, dtype=np.float32)
    rho = _dots(r, r, lanes)
    # The true residual costs half a step, so it is looked at only when rho suggests the goal is met.
    active, check_at = rho > 0, np.full(width, np.inf)
    for step in range(max_steps):
        if (rho <= check_at)[active].all():
            norms = _unscaled_norms(lower, root_degrees, r, lanes)
            active &= norms > goal
            check_at = rho * (goal / norms) ** 2
            if not active.any():
                return x, step
        _sweep(upper, t, True, lanes)
        for i in range(n):
            for j in range(width):
                product[i, j] = p[i, j] - t[i, j]
        _sweep(lower, product, False, lanes)
        for i in range(n):
            for j in range(width):
                product[i, j] += t[i, j]
        curvature = _dots(p, product, lanes)
        for j in range(width):
            # A column far past its goal rests, or rounding error would grow along the null vector.
            active[j] &= curvature[j] > 0 and (step == 0 or rho[j] > 0.01 * check_at[j])
            alpha[j] = rho[j] / curvature[j] if active[j] else 0
        for i in range(n):
            for j in range(width):
                x[i, j] += alpha[j] * t[i, j]
                r[i, j] -= alpha[j] * product[i, j]
        previous, rho = rho, _dots(r, r, lanes)
        for j in range(width):
            beta[j] = rho[j] / previous[j] if active[j] else 0
        for i in range(n):
            for j in range(width):
                p[i, j] = t[i, j] = r[i, j] + beta[j] * p[i, j]
    return x, max_steps
