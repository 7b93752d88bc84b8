"""Time the whole `bihrepro recommend` command, of this checkout or of an earlier commit."""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import median
from typing import Any

import pyarrow as pa
import pyarrow.csv

from . import graphs

CHECKOUT = Path(__file__).parent.parent
# A child's peak memory starts from its parent's, so a small process of its own launches the command.
_LAUNCHER = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
output = subprocess.run(sys.argv[1:], stdout=subprocess.PIPE, check=True).stdout
seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(json.dumps([seconds, peak * (1e-9 if sys.platform == "darwin" else 1024e-9), json.loads(output)]))
"""


@dataclass(frozen=True)
class Run:
    """The command's seconds, its peak memory in GB, and the JSON that it printed."""

    seconds: float
    peak_memory: float
    result: dict[str, Any]

    @property
    def search_seconds(self) -> float:
        return float(self.result["seconds"])


def k_links_on(name: str, k: int) -> list[str]:
    """Return the arguments of `recommend` that ask for k links on one of the benchmarks' graphs."""
    return [str(_file(name)), "-k", str(k)]


def run_command(arguments: list[str], source: Path = CHECKOUT) -> Run:
    """Run `recommend` with the package in the folder `source`, and its bytecode cached as if installed."""
    command = ["-m", "bihrepro", "recommend", *arguments, "--format", "json"]
    environment = os.environ | {"PYTHONPATH": str(source), "PYTHONDONTWRITEBYTECODE": ""}
    launch = [sys.executable, "-c", _LAUNCHER, sys.executable, *command]
    done = subprocess.run(launch, cwd=source, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"error: recommend failed on {arguments[0]}:\n{done.stderr}")
    return Run(*json.loads(done.stdout))


def in_turn(cases: list[tuple[list[str], Path]], repeats: int) -> list[Run]:
    """The median time and memory of each case. They take turns, so that a slow spell hits them all."""
    rounds = [[run_command(*case) for case in cases] for _ in range(repeats)]
    return [
        Run(
            median(run.seconds for run in runs),
            median(run.peak_memory for run in runs),
            runs[0].result | {"seconds": median(run.search_seconds for run in runs)},
        )
        for runs in zip(*rounds, strict=True)
    ]


@cache
def compiled_source(commit: str | None = None) -> Path:
    """The folder of this commit's code, or else the checkout, once its kernels are compiled."""
    source = CHECKOUT
    if commit:
        source = Path(scratch_folder().name) / commit
        source.mkdir()
        archive = subprocess.run(["git", "archive", commit], cwd=CHECKOUT, stdout=subprocess.PIPE)
        if archive.returncode:
            sys.exit(f"error: this suite needs a git clone that has the commit {commit}")
        subprocess.run(["tar", "-x"], cwd=source, input=archive.stdout, check=True)
    for name in ("synthetic_620", "synthetic_113k"):
        run_command(k_links_on(name, 10), source)
    return source


@cache
def _file(name: str) -> Path:
    if name not in graphs.GENERATED:
        return Path(str(graphs.find(name))).absolute()
    path = Path(scratch_folder().name) / f"{name}.csv"
    heads, tails = graphs.load(name).edges().T
    pyarrow.csv.write_csv(pa.table({"source": heads, "target": tails}), path)
    return path


@cache
def scratch_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory()
