"""Find out whether Julia is ready, and install it. Both happen in a child process under a time limit,
because a broken Julia can hang or crash whatever loads it."""

import hashlib
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from .runtime import BridgeError

_LAPLACIANS_UUID = "6f8e5838-0efe-5de0-80a3-5fb4f8dbb1de"
_CURE = "run `bihrepro setup-julia` (or `make julia`), or use solver 'native'"
# Long enough for Julia to precompile Laplacians.jl and its dependencies again.
_PROBE_SECONDS = 900
# Holds the fingerprint of a set-up that passed the probe, which spares worker processes another.
_PROBED = "BIHREPRO_JULIA_PROBED"
# Loaded before Julia, their shared libraries can clash with its own, so the probe loads them first too.
_RIVALS = ("numba", "matplotlib")


@cache
def unavailable_reason() -> str | None:
    """None when Laplacians.jl is ready, and otherwise the cause and the cure. Never downloads."""
    try:
        if os.environ.get(_PROBED) != _fingerprint():
            _probe(_PROBE_SECONDS)
    except BridgeError as error:
        return f"{error}; {_CURE}"
    return None


def set_up(time_limit: float = 1800) -> str:
    """Install Julia and Laplacians.jl unless they work already, prove it with a solve, and name versions."""
    deadline = time.monotonic() + time_limit
    unavailable_reason.cache_clear()
    os.environ.pop(_PROBED, None)
    try:
        return _probe(time_limit)
    except BridgeError as error:
        if switch := _offline_switch():
            raise BridgeError(
                f"{error}, and {switch} forbids downloads; unset it and try again, or use solver 'native'"
            ) from None
    try:
        _run_child(["install"], deadline - time.monotonic())
        return _probe(deadline - time.monotonic())
    except BridgeError as error:
        raise BridgeError(
            f"could not set up Julia: {error}; check that julialang.org can be reached and allow more time "
            "if it is slow, or use solver 'native'"
        ) from None


def _probe(seconds: float) -> str:
    if not _lists_laplacians():
        raise BridgeError("Julia and Laplacians.jl are not set up")
    versions = _run_child(["probe", *(name for name in _RIVALS if name in sys.modules)], seconds)
    os.environ[_PROBED] = _fingerprint()
    return versions


def _lists_laplacians() -> bool:
    """Whether the Julia project has Laplacians.jl at all: an answer that needs no process and no lock."""
    try:
        from juliapkg.state import STATE  # juliapkg.project() would install the project first

        project = Path(os.environ.get("PYTHON_JULIACALL_PROJECT") or STATE["project"])
        return any(_LAPLACIANS_UUID.encode() in path.read_bytes() for path in project.glob("*Manifest*.toml"))
    except Exception as error:  # juliapkg rejects a bad setting with a plain Exception
        raise BridgeError(f"the Julia project cannot be read: {error}") from None


def _offline_switch() -> str | None:
    for name, off in (("BIHREPRO_OFFLINE", "0"), ("PYTHON_JULIAPKG_OFFLINE", "no")):
        if (value := os.environ.get(name, "")) not in ("", off):
            return f"{name}={value}"
    return None


def _fingerprint() -> str:
    """Changes with the interpreter and with any setting that chooses which Julia is used."""
    prefixes = ("PYTHON_JULIAPKG_", "PYTHON_JULIACALL_EXE", "PYTHON_JULIACALL_PROJECT", "JULIA_DEPOT_PATH")
    settings = sorted(item for item in os.environ.items() if item[0].startswith(prefixes))
    return hashlib.sha256(repr((sys.prefix, settings)).encode()).hexdigest()[:16]


def _run_child(arguments: list[str], seconds: float) -> str:
    """Run child.py with this process's import path, where juliapkg looks for pins; return its answer."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(str(Path(p).absolute()) for p in sys.path)}
    options = [f"-X{name}={value}" for name, value in sys._xoptions.items() if name.startswith("julia")]
    with tempfile.TemporaryDirectory() as folder:
        answer, log = Path(folder, "answer"), Path(folder, "log")
        command = [sys.executable, *options, "-P", "-m", f"{__package__}.child", str(answer), *arguments]
        with log.open("wb") as output:
            child = subprocess.Popen(
                command, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
        status = _wait(child, seconds)
        message = answer.read_text(encoding="utf-8") if answer.exists() else ""
        if status != 0 or not message:
            raise BridgeError(_cause(status, message, log.read_text(encoding="utf-8", errors="replace")))
        return message


def _wait(child: subprocess.Popen[bytes], seconds: float) -> int:
    """The exit status. At the time limit or on Ctrl-C, the child and the Julias it started are ended."""
    try:
        return child.wait(max(seconds, 0))
    except subprocess.TimeoutExpired:
        raise BridgeError("Julia did not finish within the time limit") from None
    finally:
        if child.poll() is None:
            for process in [*psutil.Process(child.pid).children(recursive=True), child]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            child.wait()


def _cause(status: int, message: str, log: str) -> str:
    """One line. Julia's own first error says more than the Python exception that follows from it."""
    lines = log.strip().splitlines()
    errors = [line.removeprefix("ERROR: ") for line in lines if line.startswith("ERROR: ")]
    if errors:
        return f"Julia reported: {errors[0].rstrip('.: ')}"
    if message:
        return message.rstrip(".")
    if status < 0:
        return f"Julia crashed (signal {-status})"
    return f"Julia exited with status {status}" + (f": {lines[-1].strip()}" if lines else "")
