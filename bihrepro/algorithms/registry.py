"""What an algorithm is, and how it is found: any module of this package that uses `@algorithm`."""

import inspect
import pkgutil
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import import_module
from numbers import Integral, Real
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..errors import InputError, unknown_name
from ..graph import Graph
from ..pairs import OpenPairs, Pair
from ..solvers import Solver, make_solver


@dataclass
class Task:
    """One run. The algorithm yields k open pairs; each is taken out of `pairs` before it resumes."""

    graph: Graph
    k: int
    pairs: OpenPairs
    seed: int
    solver_choice: str | Solver
    report_progress: Callable[[float], None]
    details: dict[str, Any] = field(default_factory=dict)
    proven_optimal: bool = False

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    @cached_property
    def solver(self) -> Solver:
        """Factored on first use, so that a dense method never pays for it."""
        return make_solver(self.graph, self.solver_choice, seed=self.seed)


Strategy = TypeVar("Strategy", bound=Callable[..., Iterable[Pair]])


@dataclass(frozen=True)
class Algorithm:
    """If `nested`, its first j edges are its answer for k = j. `settings` holds the defaults."""

    name: str
    randomised: bool
    nested: bool
    settings: dict[str, Any]
    run: Callable[..., Iterable[Pair]] = field(repr=False)


_REGISTERED: dict[str, Algorithm] = {}


def algorithm(*, randomised: bool, nested: bool = True) -> Callable[[Strategy], Strategy]:
    """Register a function of a Task under its own name. Its other parameters are its settings."""

    def register(run: Strategy) -> Strategy:
        _, *parameters = inspect.signature(run).parameters.values()
        settings = {parameter.name: parameter.default for parameter in parameters}
        _REGISTERED[run.__name__] = Algorithm(run.__name__, randomised, nested, settings, run)
        return run

    return register


@cache
def _import_algorithms() -> None:
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        import_module(f".{module.name}", __package__)


def algorithm_names() -> list[str]:
    _import_algorithms()
    return sorted(_REGISTERED)


def algorithm_info(name: str) -> Algorithm:
    if name not in algorithm_names():
        raise unknown_name("algorithm", name, algorithm_names())
    return _REGISTERED[name]


def check_between(name: str, value: Any, low: float, high: float) -> None:
    """The value must be a number strictly between the two."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low < float(value) < high:
        raise InputError(f"{name} must be a number above {low:g} and below {high:g}, not {value!r}")


def check_whole(name: str, value: Any, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
