"""Hold one reading of a claim to the range that its config states."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product

import pandas as pd

from ..config.catalog import Catalog, unknown
from ..config.schema import Claim, Dataset
from ..render.series import View
from ..render.variants import with_variants
from ..results.parquet import OBJECTIVE_NAMES, PAPERS_OBJECTIVE, VALUE_NAMES
from ..results.settings import detail
from ..theory.registry import CHECKS
from . import cause_measures, measures, theory_measures  # noqa: F401  # they fill MEASURES
from .admissible import admissible_rows, shipped
from .evidence import MEASURES, Evidence, Measure

REPRODUCED, PARTIAL, DEPENDS = "reproduced", "partial", "depends"
NOT_REPRODUCED, TOO_CLOSE, NOT_TESTED = "not reproduced", "too close to call", "not tested"
_NEEDS = ("all", "most")


@dataclass(frozen=True)
class Observation:
    names: tuple[str, str]  # of the dataset and the algorithm, whose labels follow
    graph: str
    algorithm: str
    case: str
    seeds: str  # how many finished, of each randomised algorithm that the value rests on
    value: float
    margin: float  # how far inside the range the value lies
    runs: tuple[float, ...] = ()  # of a time that was taken more than once: the value in each run
    too_close: bool = False  # whether those lie on both sides of a limit

    @property
    def holds(self) -> bool:
        return self.margin >= 0 and not self.too_close

    @property
    def fails(self) -> bool:
        return self.margin < 0 and not self.too_close


@dataclass
class Finding:
    claim: Claim
    measure: Measure
    baseline: str  # its label
    role: str = "alternative"  # as in an OtherReading
    objective: str = PAPERS_OBJECTIVE  # of the rows that it rests on
    observations: list[Observation] = field(default_factory=list)
    untested: dict[str, list[str]] = field(default_factory=dict)  # reason -> cases
    incomplete: set[tuple[str, str]] = field(default_factory=set)  # the same cases, by their `names`
    solvers: set[str] = field(default_factory=set)  # on which the algorithms were timed
    unlike_solvers: set[str] = field(default_factory=set)  # of two times that are compared

    @property
    def verdict(self) -> str:
        """A claim fails as soon as the cases that did not run could no longer save it."""
        met = sum(seen.holds for seen in self.observations)
        missed, absent = sum(seen.fails for seen in self.observations), sum(map(len, self.untested.values()))
        close = len(self.observations) - met - missed
        if missed and (self.claim.needs == "all" or missed >= met + close + absent):
            return NOT_REPRODUCED
        if close and (self.claim.needs == "all" or met <= missed + close):
            return TOO_CLOSE
        if met <= missed:
            return NOT_TESTED
        return PARTIAL if absent else REPRODUCED

    @property
    def has_limits(self) -> bool:
        return self.claim.at_least is not None or self.claim.at_most is not None

    @property
    def worst(self) -> float | None:
        return min(self.observations, key=lambda seen: seen.margin).value if self.observations else None

    @property
    def turning_point(self) -> float | None:
        """The limit at which the cases that ran would just meet the criterion: that of the deciding case."""
        if not (self.observations and self.has_limits):
            return None
        best_first = sorted(self.observations, key=lambda seen: -seen.margin)
        return best_first[-1 if self.claim.needs == "all" else len(best_first) // 2].value

    @property
    def measured(self) -> str:
        if not self.observations:
            return ""
        extremes = self.show_range([seen.value for seen in self.observations])
        notes = [f"solvers differ: {pair}" for pair in sorted(self.unlike_solvers)]
        if runs := [value for seen in self.observations for value in seen.runs]:
            notes.insert(0, f"single runs give {self.show_range(runs)}")
        elif self.measure.timed:
            notes.insert(0, "timed once")
        return self.measure.phrase.format(value=extremes, baseline=self.baseline) + "".join(
            f"; {note}" for note in notes
        )

    @property
    def tally(self) -> str:
        return f"met in {sum(seen.holds for seen in self.observations)} of {len(self.observations)} cases"

    @property
    def criterion(self) -> str:
        limits = {"at least": self.claim.at_least, "at most": self.claim.at_most}
        stated = [
            f"{words} {self._show_limit(limit)}" for words, limit in limits.items() if limit is not None
        ]
        names = {"value_name": VALUE_NAMES[self.objective], "objective": OBJECTIVE_NAMES[self.objective]}
        subject = self.measure.description.format(k=self.claim.k, baseline=self.baseline, **names)
        if not stated:
            return subject
        most = ", in most cases" if self.claim.needs == "most" else ""
        return f"{subject}: {' and '.join(stated)}{most}"

    @property
    def gaps(self) -> str:
        return "; ".join(f"{', '.join(cases)} ({reason})" for reason, cases in self.untested.items())

    def _show_limit(self, limit: float) -> str:
        """A limit is never rounded, since a tolerance may be all that tells it from 1."""
        return f"{100 * limit:.10g}%" if self.measure.format.endswith("%") else f"{limit:,.10g}"

    def show_range(self, values: list[float]) -> str:
        return " to ".join(dict.fromkeys([self.show(min(values)), self.show(max(values))]))

    def show(self, value: float) -> str:
        """A fixed number of decimals never shows rounding noise as -0."""
        fixed = self.measure.format[-1] in "f%"
        return format(round(value, 9) + 0.0 if fixed else value, self.measure.format)


def find(claim: Claim, role: str, view: View | None, catalog: Catalog, own: bool) -> Finding:
    """`view` is the claim's experiment, or None if it has not been run. An `own` claim is not the paper's."""
    if claim.measure not in MEASURES:
        raise unknown("measure", claim.measure, MEASURES)
    if claim.needs not in _NEEDS:
        raise unknown("value of needs", claim.needs, _NEEDS)
    finding = Finding(claim, MEASURES[claim.measure], catalog.label(claim.baseline or ""), role)
    if view is None:
        finding.untested[f"{claim.experiment} has no stored result"] = ["any graph"]
        return finding
    if own:
        finding.objective = view.result.objective
    graphs = catalog.datasets if own else catalog.datasets | shipped().datasets
    families = catalog.experiments[claim.experiment].families
    graphs = graphs | {name: Dataset(name, family.label) for name, family in families.items()}
    for name in claim.datasets:
        if name not in graphs:
            raise unknown("dataset in a claim", name, graphs)
        rows = admissible_rows(view, claim, finding.measure, graphs[name], own)
        finished, unfinished = rows[rows.status == "ok"], rows[rows.status != "ok"]
        for algorithm in claim.algorithms or [""]:
            evidence = Evidence(claim, view.published, graphs[name], algorithm, finished, unfinished)
            for variant, part in _by_variant(evidence, finding.measure, view) if own else [("", evidence)]:
                _observe(finding, part, variant, view)
    return finding


def _by_variant(evidence: Evidence, measure: Measure, view: View) -> Iterator[tuple[str, Evidence]]:
    """Yield the evidence for each choice of the settings that the claim leaves open, with its words."""
    if not evidence.algorithm or evidence.algorithm in CHECKS or evidence.rows.empty:
        yield "", evidence
        return
    rows = with_variants(
        pd.concat([evidence.rows, evidence.unfinished]), (measure.varies or "",), view.in_words
    )
    names = evidence.algorithm, evidence.claim.baseline
    choices = [
        rows[rows.algorithm == name].sort_values("variant_rank").variant.unique().tolist() or [""]
        for name in names
    ]
    for ours, theirs in product(*choices):
        kept = rows[
            (rows.variant == rows.algorithm.map({names[1]: theirs, names[0]: ours}))
            | ~rows.algorithm.isin(names)
        ]
        words = "; ".join(filter(None, [ours, theirs and f"against {theirs}"]))
        yield words, replace(evidence, rows=kept[kept.status == "ok"], unfinished=kept[kept.status != "ok"])


def _observe(finding: Finding, evidence: Evidence, variant: str, view: View) -> None:
    names = evidence.graph.name, evidence.algorithm or ""
    graph = evidence.graph.label or evidence.graph.name
    algorithm = view.catalog.label(evidence.algorithm) if evidence.algorithm else ""
    subject = f"{algorithm} on {graph}" if len(finding.claim.algorithms) > 1 and len(evidence.rows) else graph
    values = list(finding.measure.compute(evidence)) if len(evidence.rows) + len(evidence.unfinished) else []
    seeds = _seeds_finished(evidence, view)
    by_run = _values_by_run(finding, evidence, len(values))
    for place, (case, value) in enumerate(values or [("", None)]):
        case = ", ".join(filter(None, [variant, case]))
        if value is None:
            finding.incomplete.add(names)
            _note_untested(finding, _why_untested(evidence, view), f"{subject}, {case}" if case else subject)
        else:
            margin = _margin(finding.claim, float(value))
            runs = tuple(float(own) for run in by_run if (own := run[place]) is not None)
            too_close = len({_margin(finding.claim, one) >= 0 for one in (value, *runs)}) > 1
            finding.observations.append(
                Observation(names, graph, algorithm, case, seeds, float(value), margin, runs, too_close)
            )
    if finding.measure.timed and values:
        ours, theirs = evidence.solvers(evidence.algorithm), evidence.solvers(finding.claim.baseline)
        finding.solvers.update(filter(None, [ours]))
        if ours and theirs and ours != theirs:
            finding.unlike_solvers.add(f"{ours} against {theirs}")
    if values and len(evidence.unfinished):
        for (name, status), rows in _compared(evidence, evidence.unfinished).groupby(["algorithm", "status"]):
            finding.incomplete.add(names)
            lost = ", ".join(map(str, sorted(set(rows.seed))))
            _note_untested(finding, status, f"{view.catalog.label(name)} on {graph}, seed {lost}")


def _values_by_run(finding: Finding, evidence: Evidence, count: int) -> list[list[float | None]]:
    """Return a timed measure's values in each run that gives all `count`, if there are several."""
    runs = evidence.runs() if finding.measure.timed and count else []
    found = [[value for _, value in finding.measure.compute(run)] for run in runs]
    complete = [values for values in found if len(values) == count]
    return complete if len(complete) > 1 else []


def _note_untested(finding: Finding, reason: str, case: str) -> None:
    if case not in finding.untested.setdefault(reason, []):
        finding.untested[reason].append(case)


def _compared(evidence: Evidence, rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of the algorithm and of the baseline, as far as the claim's k."""
    rows = rows[rows.algorithm.isin([evidence.algorithm, evidence.claim.baseline])]
    return rows[rows.k <= evidence.claim.k] if evidence.claim.k else rows


def _seeds_finished(evidence: Evidence, view: View) -> str:
    """Return words such as "1 of 5; Random: 5". Where k or a setting varies, the fewest seeds count."""
    if len({*evidence.rows.seed.unique(), *evidence.unfinished.seed.unique()}) < 2:
        return ""
    finished, unfinished = (
        _compared(evidence, rows[["algorithm", "settings", "k", "seed"]])
        for rows in (evidence.rows, evidence.unfinished)
    )
    parts = []
    for name in (evidence.algorithm, evidence.claim.baseline):
        own, lost = finished[finished.algorithm == name], unfinished[unfinished.algorithm == name]
        if len(own) and (tried := len({*own.seed, *lost.seed})) > 1:
            count = own.groupby(["settings", "k"]).seed.nunique().min()
            whose = "" if name == evidence.algorithm else f"{view.catalog.label(name or '')}: "
            parts.append(f"{whose}{count}" + (f" of {tried}" if count < tried else ""))
    return "; ".join(parts)


def _margin(claim: Claim, value: float) -> float:
    above = value - claim.at_least if claim.at_least is not None else float("inf")
    below = claim.at_most - value if claim.at_most is not None else float("inf")
    return min(above, below)


def _why_untested(evidence: Evidence, view: View) -> str:
    result, name = view.result, evidence.graph.name
    if name not in result.labels:
        return "not in this run"
    if evidence.rows.empty and evidence.unfinished.empty and not result.is_papers_problem(name):
        return "run on another problem, or with other settings"
    if detail(result.finished[result.finished.dataset == name], "hull_capped").astype(bool).any():
        return "the hull outgrew its cap, and an exact search took over"
    if len(unfinished := _compared(evidence, evidence.unfinished)):
        return ", ".join(unfinished.status.unique())
    return result.why_absent(name) or "not run with the settings that this reading needs"
