"""The committed reference run."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from omegaconf import OmegaConf

from benchmarks.graphs import find
from bihrepro import algorithm_info, read_graph
from experiments.config.catalog import CONF_DIR, Catalog, validated
from experiments.config.schema import Published
from experiments.render.series import STORED
from experiments.results.parquet import read_result, without_folders
from experiments.results.settings import setting, settings_of
from experiments.theory import dense
from experiments.theory.rounds import gradient_shares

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
    varied = {"eps", "fiedler", "sketch_size"} if name == "fig2" else {"eps", "fiedler"}
    for algorithm, settings in zip(rows.algorithm, settings_of(rows), strict=True):
        defaults = algorithm_info(algorithm).settings
        assert {key for key in defaults if settings[key] != defaults[key]} <= varied


@pytest.mark.slow
def test_with_nothing_stored_it_is_drawn_and_judged_in_place_of_a_run(harness, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("experiments.report.pages.pictures", lambda *_, **__: {"png": b""})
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


def test_the_figures_in_the_claims_remarks():
    paper = validated(Published, OmegaConf.load(CONF_DIR / "published.yaml"))
    rows = read_result(REFERENCE / "fig3.parquet").rows.query("algorithm == 'ac_greedy' and k == 10")
    rows = rows[setting(rows, "fiedler") == "every_round"]
    table = [paper.sensitivity.b_over_n[name][paper.sensitivity.eps.index(0.4)] for name in rows.dataset]
    assert (abs(rows.b_over_n / table - 1) < 0.03).sum() == 3


@pytest.mark.slow
def test_the_round_on_hamster_that_a_remark_cites():
    if not (file := find("hamster")):
        pytest.skip("no data folder holds hamster")
    graph, rows = read_graph(file), read_result(REFERENCE / "fig3.parquet").rows
    (labels,) = rows.query(
        "dataset == 'hamster' and algorithm == 'approx_fast' and seed == 0 and k == 6"
    ).edges
    edges = np.array([[graph.index_of(label) for label in edge] for edge in labels])
    (share,) = gradient_shares(dense.laplacian_of(graph.with_edges(edges[:-1])), edges[-1:])
    assert share == pytest.approx(0.57, abs=0.005)


def test_the_printed_sketch_size_comes_nearer_the_optimum():
    rows = read_result(REFERENCE / "fig2.parquet").rows
    best = rows.query("algorithm == 'optimal'").groupby(["dataset", "k"]).decrease.max()
    fast = rows.query("algorithm == 'approx_fast'")
    for size, expected in {"theorem": [0.001, 0.071], "default": [0.082, 0.210]}.items():
        reached = fast[setting(fast, "sketch_size") == size].groupby(["dataset", "k"]).decrease.median()
        shortfall = (1 - reached / best).groupby("dataset").max()
        assert shortfall[["tribes", "moreno"]].tolist() == pytest.approx(expected, abs=5e-4)


def test_the_readme_counts_the_verdicts_as_they_are():
    readme = " ".join((CONF_DIR.parent / "README.md").read_text(encoding="utf-8").split())
    plurals = {"fail": "fails", "depend": "depends"}
    counted = re.findall(r"(\d+) [a-z ]*\*\*([a-z ]+)\*\*", readme)
    counts = {plurals.get(verdict, verdict): int(count) for count, verdict in counted}
    assert counts == pd.read_csv(REFERENCE / "verdicts.csv").verdict.value_counts().to_dict()
