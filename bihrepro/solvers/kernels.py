"""Compiled loops over C-ordered n x r blocks.

A kernel's `lanes` argument is a tuple with one entry for each column. Its length is part of its type, so
numba compiles the inner loop for that exact width, and one sparse entry serves all columns in a few
vector instructions. Solvers therefore work on two widths only: 1 and BLOCK_WIDTH.
"""

import numpy as np
import scipy.sparse as sp

from ..compiled import compiled

# Sixteen float32 columns fill one cache line.
BLOCK_WIDTH = 16

Lanes = tuple[int, ...]
Rows = tuple[np.ndarray, np.ndarray, np.ndarray]


def lanes_of(block: np.ndarray) -> Lanes:
    return (0,) * int(block.shape[1])


def rows_of(matrix: sp.csr_array, dtype: type = np.float64) -> Rows:
    """CSR arrays for a kernel. Unsigned indices spare it the test for negative ones."""
    starts, columns = (
        part.astype(np.int32, copy=False).view(np.uint32) for part in (matrix.indptr, matrix.indices)
    )
    return starts, columns, matrix.data.astype(dtype, copy=False)


@compiled
def centre(x: np.ndarray, lanes: Lanes) -> np.ndarray:
    """Subtract each column's mean in place, and return the norms that remain."""
    width = len(lanes)
    mean, squares = np.zeros(width), np.zeros(width)
    for i in range(len(x)):
        for j in range(width):
            mean[j] += x[i, j]
    mean /= len(x)
    for i in range(len(x)):
        for j in range(width):
            x[i, j] -= mean[j]
            squares[j] += x[i, j] ** 2
    return np.sqrt(squares)


@compiled
def laplacian_residual(
    adjacency: Rows, x: np.ndarray, b: np.ndarray, out: np.ndarray, lanes: Lanes
) -> tuple[np.ndarray, np.ndarray]:
    """The column norms of b - L x and of D x. The residual itself goes to `out`, unless that is empty."""
    starts, columns, weights = adjacency
    width = len(lanes)
    row, squares, scale = np.zeros(width), np.zeros(width), np.zeros(width)
    for i in range(len(x)):
        degree = 0.0
        for j in range(width):
            row[j] = b[i, j]
        for entry in range(starts[i], starts[i + 1]):
            neighbour, weight = columns[entry], weights[entry]
            degree += weight
            for j in range(width):
                row[j] -= weight * (x[i, j] - x[neighbour, j])
        for j in range(width):
            squares[j] += row[j] ** 2
            scale[j] += (degree * x[i, j]) ** 2
        if len(out):
            for j in range(width):
                out[i, j] = row[j]
    return np.sqrt(squares), np.sqrt(scale)
