"""The shape of everything in conf/. A key that is not named here is refused."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from omegaconf import MISSING

SCALES = ("quick", "default", "full")
KINDS_WITH_ALGORITHMS = ("causes", "comparison", "curves", "sweep", "timing", "tradeoff", "sensitivity")
KINDS = (*KINDS_WITH_ALGORITHMS, "counterexample", "sizes", "theory", "report")
ROLES = ("alternative", "aside", "correction", "harmlessness", "usefulness")


@dataclass
class Source:
    url: str = MISSING
    sha256: str | None = None


@dataclass
class Dataset:
    """A graph. It comes from one of `url`, `path`, `networkx`, `edges` and `generator_seed`."""

    name: str = "file"
    label: str = ""
    n: int | None = None
    m: int | None = None
    scale: str = "quick"  # the smallest scale that runs it
    url: str | None = None
    sha256: str | None = None
    mirrors: list[Source] = field(default_factory=list)  # tried in order after `url`
    fingerprint: str | None = None  # of the labelled edges; a download must have it
    shape: str | None = None  # a hash that labels do not change; a user's own copy must have it
    path: str | None = None
    member: str | None = None
    weighted: bool = False
    options: dict[str, Any] = field(default_factory=dict)  # further arguments of bihrepro.read_graph
    networkx: str | None = None
    edges: list[Any] | None = None
    generator_seed: int | None = None
    candidates: Any = None  # a file or a list of pairs: the only links that may be built
    coordinates: Any = None  # a file or a mapping from labels to (x, y), for a problem's `max_length`

    @property
    def sources(self) -> list[Source]:
        return [Source(self.url, self.sha256), *self.mirrors] if self.url else self.mirrors

    @property
    def version(self) -> str:
        """Changes with any key, and when the file is replaced."""
        if self.path:
            with suppress(OSError):
                status = Path(self.path).stat()
                return repr((self, status.st_size, status.st_mtime_ns))
        return repr(self)


@dataclass
class Algorithm:
    name: str = MISSING
    source: str | None = None  # a user's Python file, relative to the YAML file
    # The data that it reads, likewise relative. Each entry is a file, a folder or a glob.
    files: list[str] = field(default_factory=list)
    label: str = ""  # by default the name
    origin: str = "project"  # or "paper" or "variant"; with a `source`, by default "user"
    on_papers_solver: bool = False  # for a variant whose time is compared with the original's
    color: str | None = None  # by default one that no other algorithm has
    marker: str | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    wording: dict[str, dict[str, str]] = field(default_factory=dict)  # setting -> value -> a legend's words


@dataclass
class SolverChoice:
    """`name` makes every sparse solve, except where one of the other two is set."""

    name: str = MISSING
    project_methods: str | None = None  # algorithms that are not the paper's
    large_graphs: str | None = None  # starting value, evaluation and certificate, from `large_from` nodes
    large_from: int = 100_000


@dataclass
class Scale:
    name: str = MISSING
    max_seeds: int | None = None
    max_k: int | None = None
    time_limit: float | None = None
    settings: dict[str, Any] = field(default_factory=dict)


@dataclass
class Run:
    """Some algorithms on some graphs. What is left unset comes from the experiment.

    A later run replaces an earlier one for the same graph and algorithm, unless it runs `also`.
    """

    datasets: list[str] | None = None
    algorithms: list[str] | None = None
    seeds: list[int] | None = None
    k: int | None = None
    evaluate: bool | None = None
    certify: bool | None = None
    diagnose: bool | None = None
    chosen_for: str | None = None  # the objective that these algorithms follow, whichever one scores them
    repeats: int | None = None
    vary: dict[str, list[Any]] = field(default_factory=dict)  # a value given under `settings` replaces these
    scale: str = "quick"  # the smallest scale that runs it
    also: bool = False
    omit: str | None = None  # why it runs only when its graph and its algorithm are both asked for


@dataclass
class Example:
    earlier: list[Any] = MISSING
    edge: list[Any] = MISSING


@dataclass
class Family:
    """Graphs that the theory checks report on together."""

    label: str = MISSING
    all_of_size: int | None = None  # every connected graph of so many nodes, but the complete one
    generated: list[list[int]] = field(default_factory=list)  # n and m of each
    scale: str = "quick"  # the smallest scale that runs it


@dataclass
class Check:
    """Where and how one function of experiments/theory/ runs."""

    datasets: list[str] = MISSING  # graphs, or families of the experiment
    max_nodes: int = MISSING
    settings: dict[str, Any] = field(default_factory=dict)


@dataclass
class PaperLayout:
    """What the paper's own figure or table shows, in its order."""

    datasets: list[str] = MISSING
    algorithms: list[str] = MISSING
    settings: dict[str, Any] = field(default_factory=dict)  # by algorithm, in place of the published ones


@dataclass
class FigureLayout:
    """What is left unset comes from the user's matplotlibrc, or else suits a page of the report."""

    width: float | None = None  # inches
    panel_height: float | None = None  # inches for each row of panels
    columns: int | None = None  # of panels
    font_size: float | None = None  # points


@dataclass
class Experiment:
    name: str = MISSING
    title: str = ""
    kind: str | None = None
    datasets: list[str] = field(default_factory=list)
    algorithms: list[str] = field(default_factory=list)
    seeds: list[int] = field(default_factory=lambda: [0, 1, 2, 3, 4])
    k: int = 10
    every_k: bool = True  # rows for 1..k, or for k alone
    threads: int | None = None
    evaluate: bool = True  # false keeps edges and times only
    certify: bool = True
    diagnose: bool = False  # true measures each chosen edge; see experiments/causes/diagnosis.py
    repeats: int = 1  # how often each job is run and timed
    problem: dict[str, Any] = field(default_factory=dict)  # keywords of bihrepro.pose_problem
    vary: dict[str, list[Any]] = field(default_factory=dict)  # as in a Run, for every run
    runs: list[Run] = field(default_factory=lambda: [Run()])
    example: Example | None = None
    expect: dict[str, Any] = field(default_factory=dict)
    include: list[str] = field(default_factory=list)
    folder: str | None = None  # included experiments go here, with this one's datasets, seeds and k
    paper: PaperLayout | None = None  # also write NAME-paper
    families: dict[str, Family] = field(default_factory=dict)
    checks: dict[str, Check] = field(default_factory=dict)
    figure: FigureLayout = field(default_factory=FigureLayout)
    against: str | None = None  # the setting along a sweep's axis; by default the one with the most values
    digits: int = 4  # significant, of the values in a comparison

    @property
    def listed_datasets(self) -> list[str]:
        lists = [run.datasets or self.datasets for run in self.runs]
        lists += [check.datasets for check in self.checks.values()]
        return list(dict.fromkeys(name for names in lists for name in names))


@dataclass
class QuotedTime:
    dataset: str = MISSING
    algorithm: str = MISSING
    k: int = MISSING
    seconds: float = MISSING
    relation: str = ""


@dataclass
class Sensitivity:
    algorithm: str = MISSING
    k: int = MISSING
    eps: list[float] = MISSING
    seconds: dict[str, list[Any]] = MISSING
    b_over_n: dict[str, list[Any]] = MISSING


@dataclass
class Published:
    claims: list[str] = MISSING
    graphs: list[str] = MISSING
    settings: dict[str, Any] = MISSING
    threads: int = 1
    counterexample: dict[str, float] = MISSING
    times: list[QuotedTime] = MISSING
    sensitivity: Sensitivity = MISSING


@dataclass
class OtherReading:
    """Another way to judge a claim. What is left unset is the claim's own.

    Its `role` says how it bears on the verdict. An `alternative` is as fair as the claim's own reading. An
    `aside` is shown and decides nothing. Of a theoretical statement, a `correction` is what it should have
    said, `harmlessness` is what must hold for its fault to change nothing, and `usefulness` is what it must
    meet to say anything about graphs of a real size.
    """

    reading: str = MISSING
    role: str = "alternative"
    experiment: str | None = None
    measure: str | None = None
    datasets: list[str] | None = None
    algorithms: list[str] | None = None
    baseline: str | None = None
    k: int | None = None
    settings: dict[str, Any] | None = None
    at_least: float | None = None  # either limit replaces both of the claim's
    at_most: float | None = None


@dataclass
class Claim:
    claim: str = MISSING
    topic: str = ""  # not used; a claims.yaml of an earlier release may have it
    paper: str = "not in the paper"
    experiment: str = MISSING
    measure: str = MISSING
    datasets: list[str] = MISSING
    algorithms: list[str] = field(default_factory=list)
    baseline: str | None = None
    k: int | None = None
    at_least: float | None = None
    at_most: float | None = None
    needs: str = "all"  # of its cases, or "most"
    settings: dict[str, Any] = field(default_factory=dict)  # by algorithm, in place of the paper's
    reading: str = ""  # names the criterion above, where there are others
    other_readings: dict[str, OtherReading] = field(default_factory=dict)
    remark: str = ""


@dataclass
class Config:
    experiment: Experiment | None = None
    dataset: Dataset | None = None
    algorithm: Algorithm | None = None
    solver: SolverChoice = MISSING
    scale: Scale = MISSING
    published: Published = MISSING
    claims: dict[str, Claim] = MISSING
    datasets: list[str] | None = None
    algorithms: list[str] | None = None
    seeds: list[int] | None = None
    k: int | None = None
    repeats: int | None = None
    threads: int | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    figure: FigureLayout = field(default_factory=FigureLayout)
    data_dir: str | None = None
    results_dir: str = MISSING
    figures_dir: str = MISSING
    reference_dir: str | None = None
    plot_only: bool = False
    force: bool = False
    merge: bool = True
    strict: bool = False
    time_limit: float | None = None
    download_timeout: float = MISSING
