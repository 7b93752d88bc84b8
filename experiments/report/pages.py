"""Write the article REPORT and its EVIDENCE, in Markdown and self-contained HTML; and verdicts.csv."""

import base64
import os
import re
from collections import Counter
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
import pandas as pd
from markdown_it import MarkdownIt

from bihrepro import InputError

from ..config.catalog import CONF_DIR, Catalog
from ..config.schema import Config
from ..console import notice
from ..files import write_text
from ..render.output import CAPTION, FIGURES, PAPER, TABLES, pictures, versions
from ..render.prose import listed
from ..render.series import STORED, View
from ..render.tables import Table, escape_markdown
from ..results.merging import CodeNow
from ..results.outdated import outdated
from ..results.parquet import read_result
from .accounts import account, as_number, percent_rounded_down
from .admissible import shipped
from .case_tables import case_table
from .comparison import comparison_table, cost_table, environment, provenance_table
from .verdicts import EXPERIMENTS, OURS, THEORY, VERDICTS, Judgement, judge

_DOCS = CONF_DIR.parent / "docs"  # an installed package has none


def write_report(
    config: Config, catalog: Catalog, source: Path, reference_dir: Path | None, code_now: CodeNow
) -> list[Path]:
    """Judge the results in `source`, which is `results_dir` unless the reference run stands in for it."""
    views = _stored_views(config, catalog, source)
    if not views:
        raise InputError(f"{source} holds no results that can be read; run an experiment first")
    folder = Path(config.results_dir)
    is_reference = reference_dir is not None and reference_dir.resolve() == source.resolve()
    borrowed = source.resolve() != folder.resolve()
    if borrowed:
        views = {
            name: replace(view, stored=frozenset(view.result.rows.dataset)) for name, view in views.items()
        }
    reference = _stored_views(config, catalog, reference_dir) if reference_dir and not is_reference else {}
    warnings = [
        sentence
        for name, view in ({} if is_reference else views).items()
        for sentence in outdated(view.result, catalog.experiments[name], catalog, code_now)
    ]
    for sentence in warnings:
        notice(sentence)
    judgements = [judge(key, claim, views, catalog, config.published) for key, claim in config.claims.items()]
    in_reference = {
        key: judge(key, claim, reference, catalog, config.published).verdict
        for key, claim in config.claims.items()
        if reference and claim.experiment in views
    }
    papers, own = ([one for one in judgements if one.own == own] for own in (False, True))
    sections = {name: [one for one in papers if one.section == name] for name in VERDICTS}
    context = {
        "sections": sections,
        "own": own,
        "claim": partial(account, {one.key: one for one in judgements}),
        "verdict": {one.key: one.verdict for one in judgements if not one.altered},
        "borrowed": borrowed,
        "warnings": warnings,
        "doc": lambda name: _link(_DOCS / name, config),
        "graphs": shipped().datasets,
        "in_reference": in_reference,
        "chapters": _chapters(config, catalog, views, judgements),
        "comparison": comparison_table(views, reference) if reference else None,
        "is_reference": is_reference,
        "provenance": provenance_table(views),
        "costs": cost_table(views),
        "environment": environment(views),
        "solvers": sorted({name for view in views.values() for name in view.result.rows.solver.dropna()}),
    }
    stand_in = f" ({STORED})" if borrowed else ""
    print(f"\nThe paper's theory{stand_in}: {_tally(sections[THEORY])}.")
    print(f"The paper's claims{stand_in}: {_tally(sections[EXPERIMENTS])}.")
    print(f"Our claims on the causes, and beyond the paper{stand_in}: {_tally(sections[OURS])}.")
    if own:
        print(f"Your own claims: {_tally(own)}.")
    exhibits = _Exhibits(config, catalog, views, reference_dir)
    pages = [
        _write_page(folder / f"{name}{suffix}", context, exhibits)
        for name in ("REPORT", "EVIDENCE")
        for suffix in (".md", ".html")
    ]
    return [*pages, write_text(folder / "verdicts.csv", _verdicts_csv(judgements, borrowed))]


def _stored_views(config: Config, catalog: Catalog, folder: Path) -> dict[str, View]:
    """A damaged file is named and passed over."""
    views = {}
    for name in _in_reading_order(config, catalog):
        experiment, path = catalog.experiments[name], folder / f"{name}.parquet"
        if path.exists() and not experiment.include:
            try:
                views[name] = View.of(config, experiment, read_result(path), catalog)
            except InputError as error:
                notice(str(error))
    return views


def _in_reading_order(config: Config, catalog: Catalog) -> list[str]:
    """Return the experiments' names: the theory, then those that a claim rests on, then the rest."""
    cited = {claim.experiment for claim in config.claims.values()}
    experiments = catalog.experiments
    return sorted(experiments, key=lambda name: (experiments[name].kind != "theory", name not in cited, name))


def _tally(judgements: list[Judgement]) -> str:
    """Return how many have each verdict, in the order of their section's verdicts."""
    counts = Counter(one.verdict for one in judgements)
    in_order = dict.fromkeys(verdict for one in judgements for verdict in VERDICTS[one.section])
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in in_order if counts[verdict])


def _verdicts_csv(judgements: list[Judgement], borrowed: bool) -> str:
    lines = [
        {
            "claim": one.key,
            "verdict": one.verdict,
            "value": one.value,
            "measured": "; ".join(one.measured),
            "statement": one.claim.claim,
            "made_by": "user" if one.own else "project" if one.section == OURS else "paper",
            "criterion": "altered" if one.altered else "as filed",
            "run": STORED if borrowed else "this run",
            "section": one.section,
        }
        for one in judgements
    ]
    return Table("", pd.DataFrame(lines), {}).csv()


def _chapters(
    config: Config, catalog: Catalog, views: dict[str, View], judgements: list[Judgement]
) -> list[dict[str, Any]]:
    """Return each experiment that has results or claims, with the claims that rest on it."""
    chapters = []
    for name in dict.fromkeys(
        [*_in_reading_order(config, catalog), *(one.claim.experiment for one in judgements)]
    ):
        claims = [one for one in judgements if one.claim.experiment == name]
        if claims or name in views:
            title = catalog.experiments[name].title if name in catalog.experiments else ""
            chapters.append({"name": name, "title": title or name, "judgements": claims})
    return chapters


class _Exhibits:
    """The figures and tables of the pages. Each figure is drawn once, however many pages show it."""

    def __init__(
        self, config: Config, catalog: Catalog, views: dict[str, View], reference_dir: Path | None
    ) -> None:
        self._config, self._experiments = config, catalog.experiments
        self._versions = {
            name: versions(catalog.experiments[name], view, reference_dir) for name, view in views.items()
        }
        self._drawn: dict[tuple[str, str], dict[str, bytes]] = {}

    def of(self, name: str, *, embedded: bool, whole: bool = False) -> list[dict[str, Any]]:
        """Return an experiment's table and figure: in the paper's layout if there is one, or else `whole`."""
        if name not in self._versions:
            return []
        experiment, ending = (
            self._experiments[name],
            PAPER if PAPER in self._versions[name] and not whole else "",
        )
        view, found = self._versions[name][ending], []
        if experiment.kind in TABLES:
            table = TABLES[experiment.kind](view)
            found.append({"table": table, "caption": f"{table.title}."})
        if experiment.kind in FIGURES:
            if (name, ending) not in self._drawn:
                self._drawn[name, ending] = pictures(experiment, view, ["png", CAPTION], dpi=130)
            drawn = self._drawn[name, ending]
            source = _link(Path(self._config.figures_dir, f"{name}{ending}.png"), self._config)
            if embedded:
                source = f"data:image/png;base64,{base64.b64encode(drawn['png']).decode()}"
            found.append(
                {
                    "table": None,
                    "title": experiment.title,
                    "source": source,
                    "caption": drawn[CAPTION].decode(),
                }
            )
        return found


def _link(file: Path, config: Config) -> str | None:
    """Return the way from the report to a file, or None if there is no such file."""
    return quote(Path(os.path.relpath(file, config.results_dir)).as_posix()) if file.exists() else None


def _write_page(path: Path, context: dict[str, Any], exhibits: _Exhibits) -> Path:
    """The HTML is made from the same Markdown, with the figures inside it."""
    is_html = path.suffix == ".html"
    template = _templates().get_template(f"{path.stem.lower()}.md.jinja")
    text = template.render(context, suffix=path.suffix, exhibits=partial(exhibits.of, embedded=is_html))
    text = re.sub(r"\n{3,}", "\n\n", text)  # a sentence that is left out leaves blank lines
    if is_html:
        body = MarkdownIt().enable("table").render(text)
        text = (
            _templates()
            .get_template("page.html.jinja")
            .render(title=text.partition("\n")[0].lstrip("# "), body=body)
        )
    return write_text(path, text)


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters.update(
        md=escape_markdown,
        tally=_tally,
        cases=case_table,
        listed=listed,
        shown=as_number,
        rounded_down=percent_rounded_down,
    )
    return templates
