"""The committed reference run."""

import json
import re

import pandas as pd
import pytest

from bihrepro import algorithm_info
from experiments.config.catalog import CONF_DIR, Catalog
from experiments.render.series import STORED
from experiments.results.parquet import read_result, without_folders
from experiments.results.settings import setting, settings_of

REFERENCE = CONF_DIR.parent / "results" / "reference"
NAMES = [name for name in Catalog.load().experiments["all"].include if name != "report"]

pytestmark = pytest.mark.skipif(not any(REFERENCE.glob("*.parquet")), reason="no reference run in this tree")


@pytest.mark.parametrize("name", NAMES)
def test_it_opens_finished_and_names_no_folder(name):
    result = read_result(REFERENCE / f"{name}.parquet")
    assert set(result.rows.status) == {"ok"}
    assert not (result.rows.lower_bound > result.rows.b_over_n).any()
    metadata = json.dumps([result.provenance, [gap.reason for gap in result.gaps]])
    assert without_folders(metadata) == metadata


def test_it_is_one_full_run_from_one_clean_commit():
    runs = [read_result(REFERENCE / f"{name}.parquet").provenance for name in NAMES]
    assert len({(run["commit"], run["cpu"]) for run in runs}) == 1
    assert re.fullmatch("[0-9a-f]{40}", runs[0]["commit"])
    assert not any(run.get("merged_from") for run in runs)
    assert {run["config"]["scale"]["name"] for run in runs} == {"full"}


@pytest.mark.parametrize("name", ["fig2", "fig3", "fig4", "table2", "beyond"])
def test_the_papers_algorithms_ran_on_its_solver_with_todays_defaults(name):
    rows = read_result(REFERENCE / f"{name}.parquet").rows.query("algorithm in ['approx_fast', 'ac_greedy']")
    assert set(rows.solver) == {"laplacians"}
    varied = {"eps", "fiedler"} | {"fig2": {"sketch_size"}, "fig4": {"hull_cap"}}.get(name, set())
    for algorithm, settings in zip(rows.algorithm, settings_of(rows), strict=True):
        defaults = algorithm_info(algorithm).settings
        assert {key for key in defaults if settings[key] != defaults[key]} <= varied


@pytest.mark.slow
def test_with_nothing_stored_it_is_drawn_and_judged_in_place_of_a_run(harness, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("experiments.report.pages.pictures", lambda *_, **__: {"png": b"", "txt": b""})
    assert harness("+experiment=table2", "plot_only=true", "results_dir=results") == 0
    assert all(STORED in (harness.figures / name).read_text() for name in ("table2.md", "table2-paper.md"))
    assert harness("+experiment=report", "results_dir=results") == 0
    judged, committed = (pd.read_csv(folder / "verdicts.csv") for folder in (harness.results, REFERENCE))
    assert set(judged.pop("run")) == {STORED} and judged.equals(committed.drop(columns="run"))
    assert not list(harness.results.glob("*.parquet"))


@pytest.mark.slow
def test_with_no_data_figure_2_borrows_three_panels_and_no_rows(harness, monkeypatch, capsys):
    monkeypatch.delenv("BIHREPRO_DATA", raising=False)
    monkeypatch.setattr("experiments.render.output.pictures", lambda *_, **__: {"png": b""})
    assert harness("+experiment=fig2", "algorithm=deter_diff", "k=1") == 0
    assert capsys.readouterr().err.count(STORED) == 3
    assert set(harness.result("fig2").rows.dataset) == {"karate"}
    assert (harness.figures / "fig2-paper.png").exists()
    harness.store("fig2", [{"dataset": "karate", "algorithm": "deter_diff", "k": 1}])
    assert harness("+experiment=fig2", "plot_only=true") == 0
    assert not (harness.figures / "fig2-paper.png").exists()


def test_no_cause_rests_on_times_from_different_solvers():
    verdicts = pd.read_csv(REFERENCE / "verdicts.csv", index_col="claim")
    causes = verdicts.measured[verdicts.index.str.startswith("cause_")]
    assert len(causes) > 10 and not causes.str.contains("solvers differ").any()


def test_every_optimum_of_figure_2_is_proven():
    rows = read_result(REFERENCE / "fig2.parquet").rows.query("algorithm == 'optimal' and k > 0")
    assert len(rows) == 20 and rows.proven_optimal.all()


def test_the_printed_sketch_size_comes_nearer_the_optimum():
    rows = read_result(REFERENCE / "fig2.parquet").rows
    best = rows.query("algorithm == 'optimal'").groupby(["dataset", "k"]).decrease.max()
    fast = rows.query("algorithm == 'approx_fast'")
    for size, expected in {"theorem": [0.001, 0.071], "default": [0.082, 0.210]}.items():
        reached = fast[setting(fast, "sketch_size") == size].groupby(["dataset", "k"]).decrease.median()
        shortfall = (1 - reached / best).groupby("dataset").max()
        assert shortfall[["tribes", "moreno"]].tolist() == pytest.approx(expected, abs=5e-4)


def test_the_readmes_figures_are_the_articles():
    readme = (CONF_DIR.parent / "README.md").read_text(encoding="utf-8")
    account = readme.partition("## Does the paper reproduce?")[2].partition("\n## ")[0]
    figures = re.findall(r"(?<![\w.])\d[\d,.]*(?:%| times)", account)
    article = " ".join((REFERENCE / "REPORT.md").read_text(encoding="utf-8").split())
    assert len(figures) > 5 and [figure for figure in figures if figure not in article] == []
