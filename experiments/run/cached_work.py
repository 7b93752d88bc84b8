"""Answer each request from the cache, or else from the child process, storing the answer at once."""

import shutil
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import bihrepro

from ..config.catalog import Catalog
from ..config.schema import Config, Dataset, Family
from ..data.graphs import Description
from .cache import JobCache
from .child_process import ChildProcess, Computation, TaskFailed
from .code_hash import file_hash
from .computations import Computations
from .methods import Method, Methods, library_code, scoring_code, theory_code
from .plan import PAPERS_PROBLEM, CheckJob, Job, PosedProblem

# These settings say how the exhaustive search is spread over time and machines, and never change its answer.
# A user's method may have settings of the same names, which mean something else.
_SEARCH, _PLACEMENT = "optimal", ("shard", "shards", "checkpoint_dir")


@dataclass(frozen=True)
class LoadedGraph:
    dataset: Dataset
    found: Description
    problem: PosedProblem = PAPERS_PROBLEM

    @property
    def version(self) -> str:
        """A hash of the graph and of the problem on it. Jobs are shared, and rows joined, only within one."""
        return self.found.content[:16] + self.problem.fingerprint

    @property
    def arguments(self) -> dict[str, Any]:
        """What the child process needs to build both."""
        return {"dataset": self.dataset, "problem": self.problem.keywords}


def defining_settings(job: Job) -> dict[str, Any]:
    placement = _PLACEMENT if job.algorithm == _SEARCH else ()
    return {key: value for key, value in job.settings.items() if key not in placement}


class CachedWork:
    def __init__(self, config: Config, catalog: Catalog) -> None:
        self.config, self.catalog = config, catalog
        self.cache = JobCache(Path(config.results_dir, "cache"), config.force)
        self.child = ChildProcess()
        self.methods = Methods(catalog, self.child, config.time_limit)
        self.computed = self.reused = 0  # runs of an algorithm or a check
        self.julia_packages: dict[str, str] = {}  # their versions, once Laplacians.jl has started
        self._back_ends: dict[str, str] = {}
        self._described: dict[str, Description] = {}
        self._failures: dict[str, TaskFailed] = {}  # remembered for this run only

    def check_solvers(self) -> None:
        """Fail before any job if a solver that was asked for cannot start."""
        choice = self.config.solver
        for name in filter(None, (choice.name, choice.project_methods, choice.large_graphs)):
            self._back_end(name)

    def describe(self, dataset: Dataset) -> Description:
        if dataset.generator_seed is not None:
            key = {"describe": asdict(dataset), "code": library_code(bihrepro.social_graph)}
            return Description(**self._cached(key, Computations.describe, dataset=dataset))
        if (version := dataset.version) not in self._described:
            self._described[version] = Description(**self.child.call(Computations.describe, dataset=dataset))
        return self._described[version]

    def score(self, task: Computation, graph: LoadedGraph, **arguments: Any) -> dict[str, Any]:
        """Return a score, a certificate or a diagnosis, none of which counts towards a timing."""
        choice = self.config.solver
        solver = self._back_end((graph.found.n >= choice.large_from and choice.large_graphs) or choice.name)
        key = {"task": task.__name__, "code": scoring_code(), "graph": graph.version}
        key |= self._solver_key(solver) | arguments
        return self._cached(key, task, **graph.arguments, solver=solver, **arguments)

    def select(self, graph: LoadedGraph, job: Job) -> dict[str, Any]:
        """The job's edges and times. A longer run of a nested algorithm also answers a shorter one."""
        choice, method = self.config.solver, self.methods[job.algorithm]
        if job.chosen_for:
            keywords = graph.problem.keywords | {"objective": job.chosen_for}
            graph = replace(
                graph,
                problem=replace(
                    graph.problem, keywords=keywords, fingerprint=graph.problem.fingerprint + job.chosen_for
                ),
            )
        entry = self.catalog.algorithms[job.algorithm]
        on_papers_solver = entry.origin == "paper" or entry.on_papers_solver
        solver = self._back_end((not on_papers_solver and choice.project_methods) or choice.name)
        key = {
            "graph": graph.version,
            "algorithm": job.algorithm,
            "code": method.code,
            "settings": defining_settings(job),
            "seed": job.seed,
            "repeat": job.repeat,
            **self._solver_key(solver),
            "threads": job.threads or bihrepro.thread_count(),
            "k": None if method.nested else job.k,
        }
        selection = self.cache.load(key)
        if selection is not None and len(selection["edges"]) >= job.k and _imports_unchanged(selection):
            self.reused += 1
            return selection
        try:
            selection = self._run(graph, job, method, solver)
        finally:
            self._require_same_data(method)
        self.computed += 1
        if job.algorithm == _SEARCH and not selection["details"].get("complete", True):
            raise TaskFailed("this shard is done; others have yet to finish", "incomplete")
        self.cache.save(key, selection)
        return selection

    def check(self, job: CheckJob, graphs: LoadedGraph | Family, threads: int) -> dict[str, Any]:
        """Return what one check of the theory measures on a graph, or on a family."""
        request = {
            "check": job.check,
            "max_nodes": job.max_nodes,
            "settings": job.settings,
            "threads": threads,
        }
        subject = graphs if isinstance(graphs, Family) else graphs.dataset
        content = asdict(graphs) if isinstance(graphs, Family) else graphs.found.content
        key = request | {"graph": content, "code": theory_code()}
        if solver := job.settings.get("solver"):
            key |= self._solver_key(self._back_end(solver))
        if (outcome := self.cache.load(key)) is not None:
            self.reused += 1
            return outcome
        outcome = self.child.call(Computations.check, self.config.time_limit, subject=subject, **request)
        self.computed += 1
        self.cache.save(key, outcome)
        return outcome

    def _run(self, graph: LoadedGraph, job: Job, method: Method, solver: str) -> dict[str, Any]:
        warmed_up = None if method.source else job.algorithm
        self.child.call(
            Computations.prepare,
            **graph.arguments,
            algorithm=warmed_up,
            solver=solver,
            settings=defining_settings(job),
        )
        options = {"k": job.k, "seed": job.seed, "threads": job.threads, "solver": solver} | job.settings
        if "checkpoint_dir" in options and options["checkpoint_dir"] is None:
            options["checkpoint_dir"] = self._checkpoint_dir(graph, job, method)
        if method.source:
            self._load_same_code(method)
        return self.child.call(
            Computations.select,
            self.config.time_limit,
            **graph.arguments,
            algorithm=job.algorithm,
            options=options,
            source=method.source,
        )

    def _load_same_code(self, method: Method) -> None:
        """Load a user's method, and refuse it if it is other code than the job's key names."""
        limit = self.config.time_limit
        self.child.call(Computations.inspect, limit, algorithm=method.name, source=method.source)
        if self.child.call(Computations.own_code)["code"] != method.own_code:
            raise TaskFailed(f"the code of {method.name} was edited during the run; run it again")

    def _require_same_data(self, method: Method) -> None:
        """Refuse a job's edges if they may come from other data than its key names."""
        with suppress(bihrepro.InputError):  # a file has gone
            if self.methods.data_now(method.name) == method.data:
                return
        raise TaskFailed(f"the files of {method.name} were edited during the run; run it again")

    def _checkpoint_dir(self, graph: LoadedGraph, job: Job, method: Method) -> str:
        key = {"graph": graph.version, "algorithm": job.algorithm, "code": method.code, "k": job.k}
        if job.repeat:  # it would find the work done, and take no time
            key |= {"repeat": job.repeat}
        if job.algorithm != _SEARCH:  # only its shards share a folder
            key |= {"settings": job.settings, "seed": job.seed}
        folder = self.cache.checkpoint_dir(key)
        if self.config.force and job.settings.get("shards", 1) == 1:  # never under other shards' feet
            shutil.rmtree(folder, ignore_errors=True)
        return str(folder.absolute())

    def _cached(self, key: dict[str, Any], task: Computation, /, **arguments: Any) -> dict[str, Any]:
        if repr(key) in self._failures:
            raise self._failures[repr(key)]
        outcome = self.cache.load(key)
        if outcome is None:
            try:
                outcome = self.child.call(task, **arguments)
            except TaskFailed as failure:
                self._failures[repr(key)] = failure
                raise
            self.cache.save(key, outcome)
        return outcome

    def _back_end(self, name: str) -> str:
        """`name`, with "auto" settled, so that results from different solvers never share a key."""
        if name not in self._back_ends:
            started = name
            if name != "native":
                found = self.child.call(Computations.back_end, solver=name)
                started, self.julia_packages = found["name"], self.julia_packages | found["packages"]
            self._back_ends[name] = "native" if name == "auto" and started != "laplacians" else started
        return self._back_ends[name]

    def _solver_key(self, solver: str) -> dict[str, str]:
        """A result records the versions of today's Julia, so it must take no job from another."""
        return {"solver": solver} | (self.julia_packages if solver == "laplacians" else {})


def _imports_unchanged(selection: dict[str, Any]) -> bool:
    """Catches a module that a user's method imported by a computed name, which reading its code misses."""
    return all(file_hash(Path(file)) == content for file, content in selection["imported"].items())
