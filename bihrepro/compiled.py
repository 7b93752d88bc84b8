"""How this package's numba kernels are built: cached on disk, and free of the GIL so threads can share them."""

from numba import njit

# Reassociation lets sums vectorise. Infinities and NaN keep their meaning.
compiled = njit(cache=True, nogil=True, fastmath={"contract", "reassoc", "nsz"}, error_model="numpy")

# For small formulas, so that the loops around them still vectorise.
inlined = njit(cache=True, inline="always", error_model="numpy")
