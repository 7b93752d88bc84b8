"""Subspace iteration towards the dominant eigenvectors of L+."""

import numpy as np
from scipy.linalg import qr

from ..resources import serial_blas
from ..solvers import Solver

# Any basis is a valid one; only its quality depends on this.
_TOLERANCE = 1e-4


@serial_blas()
def dominant_subspace(solver: Solver, size: int, passes: int, rng: np.random.Generator) -> np.ndarray:
    """An orthonormal n x size basis, after `passes` solves for each column."""
    basis = rng.standard_normal((size, solver.graph.n)).T
    for _ in range(passes):
        solver.solve(basis, _TOLERANCE, out=basis)
        basis = qr(basis, mode="economic", overwrite_a=True, check_finite=False)[0]
    return basis
