"""A solver that lives in Julia, seen from Python."""

import itertools
import weakref
from typing import NoReturn

import numpy as np
import scipy.sparse as sp

from .runtime import call

# Python sees Ctrl-C only between calls, so a call starts no further column after this long.
_SECONDS_PER_CALL = 0.2

_keys = itertools.count()
# A finaliser may run on any thread, so it only notes the key; the next call from the main thread frees it.
_abandoned: list[int] = []


class Factorisation:
    """`approxchol_lap` of a connected graph's symmetric adjacency matrix, which must have no loops."""

    def __init__(self, adjacency: sp.csr_array, seed: int = 0) -> None:
        if adjacency.diagonal().any():
            raise ValueError("approxchol_lap can hang on a graph with loops")
        self.n = adjacency.shape[0]
        self.key = next(_keys)
        arrays = (
            np.ascontiguousarray(adjacency.indptr, dtype=np.int64),
            np.ascontiguousarray(adjacency.indices, dtype=np.int64),
            np.ascontiguousarray(adjacency.data, dtype=np.float64),
        )
        _release_abandoned()
        weakref.finalize(self, _abandoned.append, self.key)
        addresses = [array.ctypes.data for array in arrays]
        call("factor!", self.key, self.n, int(adjacency.nnz), *addresses, int(seed) % 2**63)

    def solve(self, block: np.ndarray, tolerance: float) -> np.ndarray:
        """Aim at L x = block for an n x r block. Laplacians.jl does not report a miss: check the residual."""
        if block.ndim != 2 or len(block) != self.n:
            raise ValueError(f"a block needs {self.n} rows, and has shape {block.shape}")
        rhs = np.asfortranarray(block, dtype=np.float64)
        solution = np.empty(rhs.shape, order="F")
        _release_abandoned()
        done, width = 0, rhs.shape[1]
        while done < width:
            addresses = rhs[:, done:].ctypes.data, solution[:, done:].ctypes.data
            done += call(
                "solve!", self.key, self.n, width - done, *addresses, float(tolerance), _SECONDS_PER_CALL
            )
        return solution

    def __reduce__(self) -> NoReturn:
        # In another process the key would name some other graph's solver.
        raise TypeError("a Julia factorisation cannot be copied or pickled; pass the graph and factor again")


def _release_abandoned() -> None:
    while _abandoned:
        call("release!", _abandoned[0])
        del _abandoned[0]
