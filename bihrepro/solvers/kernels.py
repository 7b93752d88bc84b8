"""Compiled loops over n x r blocks.

A kernel's `lanes` argument is a tuple with one entry for each column. Its length is part of its type, so
numba compiles the inner loop for that exact width, and one sparse row serves all columns in a few
vector instructions.
"""

import numpy as np
import scipy.sparse as sp
from numba import njit

# Sixteen float32 columns fill one cache line.
BLOCK_WIDTH = 16

compiled = njit(cache=True, nogil=True, fastmath={"contract", "reassoc", "nsz"}, error_model="numpy")


def column_dots(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->j", left, right)


def laplacian_residual(
    adjacency: sp.csr_array, x: np.ndarray, b: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """b - L x, and for each column the residual norm that the rounding of x alone can cause."""
    degrees = adjacency.sum(axis=1)[:, None]
    return b - degrees * x + adjacency @ x, 4e-16 * np.linalg.norm(degrees * x, axis=0)
