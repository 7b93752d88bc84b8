"""Figures and tables from made-up rows."""

from itertools import combinations

import pandas as pd
import pytest
from omegaconf import OmegaConf

from experiments.config.catalog import CONF_DIR, Catalog, validated
from experiments.config.schema import Published
from experiments.render.curves import draw_curves
from experiments.render.paper import as_in_paper
from experiments.render.series import STORED, View
from experiments.render.stand_ins import with_stand_ins
from experiments.render.tables import Table, sensitivity_table
from experiments.render.timing import draw_timing, draw_tradeoff
from experiments.results.parquet import Gap
from experiments.run.summary import describe_result

CATALOG = Catalog.load()
PUBLISHED = validated(Published, OmegaConf.load(CONF_DIR / "published.yaml"))
POINT = {"dataset": "karate", "k": 5, "b_over_n": 5.0, "lower_bound": 4.0}
OFFLINE = "not available: file not found, and BIHREPRO_OFFLINE forbids downloads"


@pytest.fixture
def view_of(harness):
    return lambda rows, **more: View("", harness.store("made_up", rows, **more), CATALOG, PUBLISHED)


def in_picture(figure):
    labelled = figure.findobj(lambda one: hasattr(one, "get_text"))
    return " ".join(" ".join(text.get_text().split()) for text in labelled)


def texts(figure):
    """With the caption."""
    return f"{in_picture(figure)} {figure.get_label()}"


@pytest.mark.slow
def test_a_figure_says_what_is_unfinished_unproven_or_ours(view_of):
    rows = [POINT | {"algorithm": name} for name in ("optimal", "pool_swap")]
    rows.append({"dataset": "karate", "algorithm": "random", "k": 5, "status": "timeout"})
    shown = texts(draw_curves(view_of(rows)))
    assert all(
        words in shown for words in ("best found, not proven", "no Random (timeout)", "This project's")
    )
    assert "not proven" not in texts(draw_curves(view_of([rows[0] | {"proven_optimal": True}])))


def test_a_missing_graph_is_drawn_from_the_reference_or_else_quoted(harness, view_of, tmp_path):
    stored = [POINT | {"dataset": name, "algorithm": "random"} for name in ("karate", "tribes")]
    harness.store("fig2", stored, folder=tmp_path / "reference")
    gaps = [Gap(name, None, OFFLINE) for name in ("tribes", "hamster", "moreno")]
    view = view_of([POINT | {"algorithm": "random", "b_over_n": 7.0}], gaps=gaps)
    filled = with_stand_ins(view, "fig2", tmp_path / "reference")
    assert filled.result.rows.b_over_n.tolist() == [7, 5] and len(view.result.rows) == 1
    shown = texts(draw_curves(filled))
    assert shown.count(STORED) == shown.count("tribes (stored run)") == 1 and "BIHREPRO" not in shown
    assert "ApproxFast reaches B/n = 594 with 10 edges" in shown and "64 nodes and 243 edges" in shown


def test_times_stand_beside_the_papers(view_of):
    rows = [{"dataset": "facebook", "algorithm": "approx_fast", "k": k, "seconds": 2.0 * k} for k in (10, 50)]
    figure = draw_timing(view_of(rows, gaps=[Gap("livejournal", None, OFFLINE)]))
    assert all(words in texts(figure) for words in ("118 s", "> 30 h", "ApproxFast 44 hours"))
    assert len(figure.axes) == 1


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["Ash", "Birch", "Cedar"], "Ash, Birch and Cedar"),
        (["Ash", "Birch, north", "Cedar"], "Ash; Birch, north; and Cedar"),
    ],
)
def test_a_caption_lists_the_graphs_that_share_a_remark(view_of, labels, expected):
    graphs = ["karate", "tribes", "dolphins"]
    rows = [POINT | {"dataset": name, "algorithm": "optimal"} for name in [*graphs, "moreno"]]
    rows += [{"dataset": name, "algorithm": "random", "k": 5, "status": "timeout"} for name in graphs]
    view = view_of(rows)
    view.result.labels.update(zip(graphs, labels, strict=True))
    assert f"{expected}: no Random (timeout)" in draw_curves(view).get_label()


def test_random_is_given_in_words_so_that_it_squeezes_no_other_point(view_of):
    values = {"random": 1234.0, "deter_diff": 5.0, "pool_swap": 4.5}
    rows = [POINT | {"algorithm": name, "b_over_n": value, "seconds": 1.0} for name, value in values.items()]
    figure = draw_tradeoff(view_of(rows))
    assert "Random is not drawn, at B/n = 1,234" in texts(figure) and figure.axes[0].get_ylim()[1] < 6


def test_a_bound_far_below_the_points_goes_into_the_caption(view_of):
    rows = [
        POINT | {"algorithm": name, "b_over_n": value}
        for name, value in (("deter_diff", 5.1), ("pool_swap", 5.0))
    ]
    figure = draw_tradeoff(view_of(rows))
    assert figure.axes[0].get_ylim()[0] > 4.9 and "k edges is not drawn, at B/n = 4" in figure.get_label()


@pytest.mark.slow
def test_the_legend_fills_a_spare_cell(view_of):
    figure = draw_timing(
        view_of([POINT | {"dataset": name, "algorithm": "random"} for name in ("karate", "tribes", "moreno")])
    )
    figure.draw_without_rendering()
    (box,) = (group.get_window_extent() for group in figure.legends)
    assert box.y1 < figure.bbox.height / 2 and not any(box.overlaps(ax.get_tightbbox()) for ax in figure.axes)


def test_a_figure_with_no_results_is_only_its_notes(view_of):
    figure = draw_timing(view_of([], gaps=[Gap("livejournal", None, OFFLINE)]))
    assert "livejournal: not available" in texts(figure) and figure.get_figheight() < 0.5


def test_a_bound_that_rests_on_an_estimate_looks_different(view_of):
    exact = POINT | {"algorithm": "pool_swap", "seconds": 1.0}
    estimated = exact | {"dataset": "douban", "start_standard_error": 0.1, "details": {"start_margin": 1}}
    marks = draw_tradeoff(view_of([exact, estimated])).legends[-1]
    assert ["99.9%" in text.get_text() for text in marks.get_texts()] == [False, True]
    assert len({line.get_linestyle() for line in marks.get_lines()}) == 2


@pytest.mark.slow
@pytest.mark.parametrize("own", [1, 2, 12])
def test_the_legends_groups_keep_clear_of_each_other_and_of_the_panels(view_of, own):
    names = ["deter_diff", *(f"a_method_with_a_long_name_{number}" for number in range(own))]
    view = view_of([POINT | {"algorithm": name} for name in names])
    figure = draw_curves(view)
    figure.draw_without_rendering()
    boxes = [group.get_window_extent() for group in figure.legends]
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert not any(a.overlaps(b) for a, b in combinations([*boxes, figure.axes[0].get_tightbbox()], 2))
    assert len({(one.style.color, one.style.marker) for one in view.series("karate")}) == len(names)


def test_table_2_shows_medians(view_of):
    cell = {"dataset": "hamster", "algorithm": "approx_fast", "k": 10, "settings": {"eps": 0.4}}
    rows = [cell | {"seed": seed, "b_over_n": 594 * factor} for seed, factor in enumerate([0.5, 1.02, 3])]
    assert sensitivity_table(view_of(rows)).frame["B/n deviation"].tolist() == pytest.approx([0.02])


def test_a_legend_gives_settings_in_words(view_of):
    rows = [
        POINT | {"algorithm": "ac_greedy", "settings": {"fiedler": way}} for way in ("every_round", "once")
    ]
    rows += [POINT | {"algorithm": "approx_fast", "settings": {"hull_cap": cap}} for cap in (5, 9)]
    assert [one.label for one in view_of(rows).series("karate")] == [
        "ACGreedy (Fiedler vector every round)",
        "ACGreedy (Fiedler vector once)",
        "ApproxFast (hull cap = 5)",
        "ApproxFast (hull cap = 9)",
    ]


def test_a_figure_and_the_console_count_the_seeds_that_finished(view_of):
    rows = [
        POINT | {"algorithm": "random", "seed": seed, "status": "failed", "note": ""} for seed in range(5)
    ]
    view = view_of([rows[0] | {"status": "ok", "b_over_n": 7.25}, *rows[1:]])
    assert view.remarks("karate") == ["Random: 1 of 5 seeds finished (failed)"]
    said = describe_result(CATALOG.experiments["fig2"], view.result)
    assert "7.25" in said and "1 of 5 seeds finished" in said


def test_a_capped_hull_a_generated_graph_and_a_second_machine_are_marked(view_of):
    capped = {"hull_capped": True, "exact_rounds": 7, "run_to_k": 10}
    usual = {"dataset": "hepth", "algorithm": "approx_fast", "k": 10}
    view = view_of(
        [usual, usual | {"dataset": "synthetic_1m", "details": capped, "solver": "schur"}],
        merged_from=[{"cpu": "other"}],
    )
    view.result.provenance["config"]["graphs"]["synthetic_1m"] = {"generator_seed": 0, "n": 1_134_890}
    figure = draw_timing(view)
    for words in (
        "ApproxFast (hull capped)",
        "in 7 of this run's 10 rounds",
        "(b) Generated, 1,134,890 nodes",
        "Solver: direct or schur for ApproxFast.",
        "several machines: test, other",
    ):
        assert words in texts(figure)
    assert not any(words in in_picture(figure) for words in ("rounds", "Solver", "synthetic"))
    assert len({ax.lines[0].get_markerfacecolor() for ax in figure.axes}) == 2


def test_the_papers_layout_has_only_its_algorithms_graphs_and_order(view_of):
    layout = CATALOG.experiments["fig4"].paper
    rows = [
        {"dataset": graph, "algorithm": name, "k": 10, "settings": settings}
        for graph in ("douban", "hepth", "facebook")
        for name, settings in [("ac_greedy", {}), ("ac_greedy", {"fiedler": "once"}), ("pool_swap", {})]
    ]
    assert as_in_paper(view_of(rows), layout) is None
    gaps = [Gap(name, None, OFFLINE) for name in ("livejournal", "youtubesnap")]
    figure = draw_timing(as_in_paper(view_of(rows, gaps=gaps), layout))
    titles = [ax.get_title("left") or ax.get_title() for ax in figure.axes]
    assert titles == ["(a) facebook", "(b) hepth", "(c) youtubesnap", "(d) livejournal"]
    assert [text.get_text() for group in figure.legends for text in group.get_texts()] == ["ACGreedy"]
    assert [len(ax.lines) for ax in figure.axes] == [1, 1, 0, 0]


def test_table_2_in_the_papers_layout_has_our_line_over_theirs(view_of):
    layout = CATALOG.experiments["table2"].paper
    cell = {"dataset": "hamster", "algorithm": "approx_fast", "k": 10}
    rows = [cell | {"settings": {"eps": eps}, "b_over_n": 2000 * eps} for eps in (0.5, 0.2)]
    gaps = [Gap(name, None, OFFLINE) for name in layout.datasets[1:]]
    table = sensitivity_table(as_in_paper(view_of(rows, gaps=gaps, vary=["eps"]), layout))
    assert table.cells[:2] == [
        ["hamster", "ours, on direct", "1", "", "", "1", "400", "", "", "1,000"],
        ["hamster", "paper", "40", "16", "10", "6", "588", "592", "594", "604"],
    ]


def test_labels_stay_text_in_every_table_format():
    table = Table("", pd.DataFrame({"graph": ["=1+1", "$x$|<b>"], "n": [-1.0, 2.0]}), {"n": "g"})
    assert table.csv().splitlines()[1] == "'=1+1,-1"
    assert r"\$x\$\|\<b\>" in table.markdown() and r"\$x\$\textbar{}" in table.latex()


@pytest.mark.slow
def test_plot_only_draws_a_selection_beside_the_whole_figure(harness, monkeypatch, capsys):
    drawn = []
    monkeypatch.setattr(
        "experiments.render.output.pictures",
        lambda _, view, formats, dpi: drawn.append(view.result) or dict.fromkeys(formats, b""),
    )
    cases = [
        (graph, name, k) for graph in ("karate", "tribes") for name in ("random", "optimal") for k in (1, 2)
    ]
    harness.store("fig2", [{"dataset": graph, "algorithm": name, "k": k} for graph, name, k in cases])
    assert harness("+experiment=fig2", "plot_only=true") == 0
    assert harness("+experiment=fig2", "plot_only=true", "dataset=tribes", "algorithms=[random]", "k=1") == 0
    assert len(drawn[0].rows) == 8 and list(drawn[1].labels) == ["tribes"]
    assert drawn[1].rows[["dataset", "algorithm", "k"]].to_numpy().tolist() == [["tribes", "random", 1]]
    assert (harness.figures / "fig2.txt").exists()
    assert {path.name for path in harness.figures.glob("*.png")} == {"fig2.png", "fig2-selection.png"}
    assert harness("+experiment=fig2", "plot_only=true", "algorithm=deter_diff") == 2
    assert "no rows for algorithms=[deter_diff]" in capsys.readouterr().err
