"""How this package's numba kernels are built: cached on disk, and free of the GIL so threads can share them.

numba notices a change only in a kernel's own file. After editing one that other files call, such as those in
`formulas.py` or `simd.py`, delete the `__pycache__` folders.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from numba import njit
from numba.core import event

log = logging.getLogger("bihrepro")


def _kernels(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    def build(function: Callable[..., Any]) -> Any:
        try:
            return njit(cache=True, error_model="numpy", **options)(function)
        except RuntimeError:  # neither the package's folder nor the user's home can be written
            _say_uncached()
            return njit(error_model="numpy", **options)(function)

    return build


@cache
def _say_uncached() -> None:
    log.warning(
        "compiled code cannot be stored, so every run compiles it; set NUMBA_CACHE_DIR to a writable folder"
    )


class _Announcer(event.Listener):
    """Explains the wait, once. A kernel that is loaded from the cache raises no such event."""

    announced = False

    def on_start(self, compilation: Any) -> None:
        if not self.announced and compilation.data["dispatcher"].__module__.startswith(f"{__package__}."):
            self.announced = True
            log.info("compiling numerical kernels, which can take a minute; later runs reuse them")

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


@contextmanager
def compiling_clock() -> Iterator[Callable[[], float]]:
    """A function that tells the seconds spent so far, in this block, on compiling or loading kernels."""
    with event.install_listener("numba:compiler_lock", event.TimingListener()) as timer:
        yield lambda: timer.duration if timer.done else 0.0


# Reassociation lets sums vectorise. Infinities and NaN keep their meaning.
compiled = _kernels(nogil=True, fastmath={"contract", "reassoc", "nsz"})

# For small formulas, so that the loops around them still vectorise.
inlined = _kernels(inline="always")
