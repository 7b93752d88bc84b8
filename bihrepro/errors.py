"""The errors a user can act on. Front ends print their message as one line, with no traceback."""

from collections.abc import Iterable


class BihreproError(Exception):
    """Base of every error that bihrepro raises on purpose."""


class InputError(BihreproError, ValueError):
    """A graph, file or setting that cannot be used."""


class SolverError(BihreproError, RuntimeError):
    """A solver that is not set up, or a solve that missed its tolerance."""


def unknown_name(kind: str, name: object, valid: Iterable[str]) -> InputError:
    return InputError(f"unknown {kind} {name!r}; valid names: {', '.join(valid) or 'none'}")
