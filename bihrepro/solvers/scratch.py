"""Working blocks for the solves. Fresh memory costs the system as much as a pass over it, so it is reused."""

import math
import weakref
from collections import defaultdict

import numpy as np

from .simd import CACHE_LINE


class Scratch:
    """A block's memory comes back here once nothing refers to the block. Threads may share one Scratch."""

    def __init__(self) -> None:
        self._free: defaultdict[int, list[np.ndarray]] = defaultdict(list)

    def empty(self, shape: tuple[int, ...], dtype: type = np.float64) -> np.ndarray:
        """It starts on a cache line. In numpy's own arrays, every row of a block would straddle one more."""
        count = math.prod(shape)
        size = count * np.dtype(dtype).itemsize + CACHE_LINE
        free = self._free[size]
        try:
            memory = free.pop()
        except IndexError:
            memory = np.empty(size, dtype=np.uint8)
        # Views refer to the array that was made from the buffer, so it dies only with the last of them.
        entries: np.ndarray = np.frombuffer(
            memory.data, dtype, count, offset=-memory.ctypes.data % CACHE_LINE
        )
        weakref.finalize(entries, free.append, memory)
        return entries.reshape(shape)

    def copy(self, block: np.ndarray) -> np.ndarray:
        copy = self.empty(block.shape)
        copy[:] = block
        return copy
