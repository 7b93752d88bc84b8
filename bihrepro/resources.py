"""The machine's cores and memory: how much there is, and how much a computation may use."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import TypeVar

import psutil
from threadpoolctl import ThreadpoolController

from .errors import InputError

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_thread_setting: ContextVar[int | None] = ContextVar("threads", default=None)
_CONTAINER_MEMORY_LIMIT = Path("/sys/fs/cgroup/memory.max")


def thread_count() -> int:
    """The threads in force: those of the enclosing `thread_limit`, or else every usable core."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return _thread_setting.get() or cores or 1


@cache
def _blas() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  (scipy brings a BLAS of its own, which must be loaded to be limited)

    return ThreadpoolController()


@contextmanager
def thread_limit(threads: int | None) -> Iterator[None]:
    """Hold BLAS and the compiled kernels to `threads` threads; None keeps the limit in force."""
    if threads is None:
        yield
        return
    if not isinstance(threads, int) or threads < 1:
        raise InputError(f"threads must be a positive whole number, not {threads!r}")
    token = _thread_setting.set(threads)
    try:
        with _blas().limit(limits=threads):
            yield
    finally:
        _thread_setting.reset(token)


@contextmanager
def serial_blas() -> Iterator[None]:
    """For runs of small products, where BLAS threads gain nothing and, on a busy machine, lose a lot."""
    with _blas().limit(limits=1):
        yield


def parallel_map(task: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
    """Map a task that releases the GIL over the threads in force, yielding in order."""
    items = list(items)
    workers = min(thread_count(), len(items))
    if workers <= 1:
        yield from map(task, items)
        return
    pool = ThreadPoolExecutor(workers)
    try:
        with serial_blas():
            yield from pool.map(task, items)
    finally:
        pool.shutdown(cancel_futures=True)


def available_memory() -> int:
    """Bytes that can be allocated without swapping or passing a container's limit."""
    available: int = psutil.virtual_memory().available
    with suppress(OSError, ValueError):
        limit = int(_CONTAINER_MEMORY_LIMIT.read_text())
        available = min(available, limit - psutil.Process().memory_info().rss)
    return available


def require_memory(needed: float, purpose: str, advice: str) -> None:
    """Refuse before allocating, rather than be killed halfway."""
    available = available_memory()
    if needed > available:
        raise InputError(
            f"{purpose} needs {needed / 1e9:,.1f} GB of memory, of {available / 1e9:,.1f} GB free; {advice}"
        )
