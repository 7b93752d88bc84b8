"""The Lanczos process on a symmetric operator, with full reorthogonalisation."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh_tridiagonal

from ..resources import serial_blas

Operator = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Ritz:
    """The largest Ritz value, the vectors of the two largest (as rows), and the first one's residual norm."""

    value: float
    vectors: np.ndarray
    residual: float


@serial_blas()
def lanczos(apply: Operator, start: np.ndarray, steps: int, tolerance: float) -> Ritz:
    """Take `steps` steps, or fewer once the largest pair's residual is below tolerance * value."""
    basis = np.empty((steps, len(start)))
    diagonal: list[float] = []
    off_diagonal: list[float] = []
    vector, length = start, float(np.linalg.norm(start))
    for step in range(steps):
        basis[step] = vector / length
        vector = apply(basis[step])
        diagonal.append(basis[step] @ vector)
        for _ in range(2):
            vector -= (basis[: step + 1] @ vector) @ basis[: step + 1]
        length = float(np.linalg.norm(vector))
        values, coordinates = eigh_tridiagonal(diagonal, off_diagonal)
        residual = length * abs(coordinates[-1, -1])
        if residual <= tolerance * abs(values[-1]):
            break
        off_diagonal.append(length)
    return Ritz(float(values[-1]), coordinates.T[:-3:-1] @ basis[: len(values)], residual)
