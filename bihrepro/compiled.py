"""How this package's numba kernels are built: cached on disk, and free of the GIL so threads can share them.

numba notices a change only in a kernel's own file. After editing one that other files call, such as those in
`formulas.py` or `simd.py`, delete the `__pycache__` folders.
"""

from numba import njit

# Reassociation lets sums vectorise. Infinities and NaN keep their meaning.
compiled = njit(cache=True, nogil=True, fastmath={"contract", "reassoc", "nsz"}, error_model="numpy")

# For small formulas, so that the loops around them still vectorise.
inlined = njit(cache=True, inline="always", error_model="numpy")
