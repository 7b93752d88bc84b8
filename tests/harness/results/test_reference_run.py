"""The committed reference run."""

import json
import re

import pandas as pd
import pytest
from omegaconf import OmegaConf

from bihrepro import algorithm_info
from experiments.config.catalog import CONF_DIR, Catalog, validated
from experiments.config.schema import Published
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


def test_it_is_one_run_from_one_clean_commit():
    made = [read_result(REFERENCE / f"{name}.parquet").provenance for name in NAMES]
    ((commit, _),) = {(one["commit"], one["cpu"]) for one in made}
    assert re.fullmatch("[0-9a-f]{40}", commit)
    assert not any(one.get("merged_from") for one in made)
    assert {one["config"]["scale"]["name"] for one in made} == {"full"}


@pytest.mark.parametrize("name", ["fig2", "fig3", "fig4", "table2", "beyond"])
def test_the_papers_algorithms_ran_on_its_solver_with_todays_defaults(name):
    result = read_result(REFERENCE / f"{name}.parquet")
    rows = result.rows.query("algorithm in ['approx_fast', 'ac_greedy']")
    assert set(rows.solver) == {"laplacians"}
    for algorithm, settings in zip(rows.algorithm, settings_of(rows), strict=True):
        defaults = algorithm_info(algorithm).settings
        assert {key for key in defaults if settings[key] != defaults[key]} <= {"eps", "fiedler"}


def test_with_nothing_stored_it_is_drawn_and_judged_in_place_of_a_run(harness, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("experiments.report.pages.pictures", lambda *_, **__: {"png": b""})
    assert harness("+experiment=table2", "plot_only=true", "results_dir=results") == 0
    assert STORED in (harness.figures / "table2.md").read_text()
    assert harness("+experiment=report", "results_dir=results") == 0
    judged, committed = (pd.read_csv(folder / "verdicts.csv") for folder in (harness.results, REFERENCE))
    assert set(judged.pop("run")) == {STORED} and judged.equals(committed.drop(columns="run"))
    assert not list(harness.results.glob("*.parquet"))


def test_with_no_data_figure_2_borrows_three_panels_and_no_rows(harness, monkeypatch, capsys):
    monkeypatch.delenv("BIHREPRO_DATA", raising=False)
    assert harness("+experiment=fig2", "algorithm=deter_diff", "k=1") == 0
    assert capsys.readouterr().err.count(STORED) == 3
    assert set(harness.result("fig2").rows.dataset) == {"karate"}


def test_the_figures_in_the_claims_remarks():
    paper = validated(Published, OmegaConf.load(CONF_DIR / "published.yaml"))
    rows = read_result(REFERENCE / "fig3.parquet").rows.query("algorithm == 'ac_greedy' and k == 10")
    rows = rows[setting(rows, "fiedler") == "every_round"]
    table = [paper.sensitivity.b_over_n[name][paper.sensitivity.eps.index(0.4)] for name in rows.dataset]
    assert (abs(rows.b_over_n / table - 1) < 0.03).sum() == 3

    ours = read_result(REFERENCE / "fig4.parquet").rows.set_index(["dataset", "algorithm", "k"]).seconds
    for time in paper.times:
        if time.dataset in ("facebook", "hepth") and time.algorithm != "approx_fast":
            assert time.seconds > 20 * ours[time.dataset, time.algorithm, time.k]


def test_the_readme_gives_and_counts_the_verdicts_as_they_are():
    readme = (CONF_DIR.parent / "README.md").read_text(encoding="utf-8")
    verdicts = pd.read_csv(REFERENCE / "verdicts.csv").set_index("claim").verdict
    counts = {verdict: int(count) for count, verdict in re.findall(r"(\d+) \*\*([a-z ]+)\*\*", readme)}
    assert counts == verdicts.value_counts().to_dict()
    rows = re.findall(r"\| \[([a-z ]+)\]\(results/reference/REPORT.md#(\w+)\) \|", readme)
    assert {claim: verdict for verdict, claim in rows} == verdicts.to_dict()
