"""Output files: checked before the computation, and then written whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ..errors import InputError


def check_outputs(outputs: list[Path], inputs: list[Path]) -> None:
    for position, path in enumerate(outputs):
        with _writing(path):
            if path.is_dir():
                raise InputError(f"cannot write {path}: it is a folder")
            if _is_stream(path):
                continue
            if any(_same_file(path, other) for other in [*inputs, *outputs[:position]]):
                raise InputError(f"cannot write {path}: this command already reads or writes that file")
            if not path.parent.is_dir():
                raise InputError(f"cannot write {path}: there is no folder {path.parent}")
            if path.exists() and not os.access(path, os.W_OK):
                raise InputError(f"cannot write {path}: it is read-only")
            with _scratch_beside(path) as scratch:
                scratch.touch()


def write_outputs(contents: dict[Path, bytes]) -> None:
    """No file is replaced until all of them have been written in full."""
    with ExitStack() as cleanup:
        staged = {}
        for path, content in contents.items():
            with _writing(path):
                if _is_stream(path):
                    with path.open("ab") as stream:  # /dev/stdout may lead to a log that must not be cut
                        stream.write(content)
                    continue
                staged[path] = cleanup.enter_context(_scratch_beside(path))
                staged[path].write_bytes(content)
                if path.exists():
                    shutil.copymode(path, staged[path])
        for path, scratch in staged.items():
            with _writing(path):
                scratch.replace(os.path.realpath(path))


def _is_stream(path: Path) -> bool:
    """A device or a pipe, which must be written to and never replaced."""
    return path.exists() and (not path.is_file() or path.parent in (Path("/dev"), Path("/dev/fd")))


def _same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)


@contextmanager
def _scratch_beside(path: Path) -> Iterator[Path]:
    scratch = Path(os.path.realpath(path)).with_name(f".bihrepro-{uuid.uuid4().hex}.part")
    try:
        yield scratch
    finally:
        scratch.unlink(missing_ok=True)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
