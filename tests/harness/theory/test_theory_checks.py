"""The checks of the theory, against values from an independent brute force and against the definitions."""

from functools import partial
from itertools import chain, combinations

import networkx as nx
import numpy as np
import oracles
import pandas as pd
import pytest

import bihrepro
from bihrepro import Graph
from experiments.config.catalog import Catalog
from experiments.theory import dense, hull, printed
from experiments.theory.families import members
from experiments.theory.registry import run_check
from experiments.theory.running_time import check_running_time

CATALOG = Catalog.load()
FIGURE_1 = Graph.from_edges(CATALOG.datasets["five_nodes"].edges)
KARATE = Graph.from_edges(nx.karate_club_graph().edges)


def measured(check, *graphs, **settings):
    cases = run_check(check, [(None, graph) for graph in graphs], 100, settings)["cases"]
    return pd.DataFrame([case["quantities"] for case in cases])


def test_the_ratio_and_curvature_of_figure_1():
    (found,) = measured("subsets", FIGURE_1).itertuples()
    assert (found.submodularity_ratio, found.curvature) == pytest.approx((0.95556737, 0.97810599), abs=1e-8)
    assert found.submodularity_ratio / found.ratio_over_bound == pytest.approx(1.2e-5, rel=0.01)


@pytest.mark.slow
def test_the_ratio_and_curvature_of_all_small_graphs():
    families = [family for family in CATALOG.experiments["theory"].families.values() if family.all_of_size]
    found = measured("subsets", *(graph for family in families for _, graph in members(family)))
    assert len(found) == 137 and min(found.ratio_over_bound.min(), found.curvature_slack.min()) > 1
    assert found.submodularity_ratio.min() == pytest.approx(0.86039183, abs=1e-8)
    assert found.curvature.max() == pytest.approx(0.99734466, abs=1e-8)
    assert ((found.submodularity_ratio > 1 - 1e-9).sum(), (found.curvature < 1e-9).sum()) == (65, 8)


def test_the_bit_masks_follow_the_papers_definitions():
    graph = Graph.from_edges([(0, 1), (1, 2), (2, 3), (3, 4), (1, 3)])
    pairs = [tuple(pair) for pair in oracles.non_edges(graph)]
    sets = list(map(frozenset, chain.from_iterable(combinations(pairs, size) for size in range(6))))
    value = {edges: oracles.objective(graph, list(edges)) for edges in sets}

    def gain(new, old):
        return value[old] - value[old | new]

    ratio = min(sum(gain({e}, s) for e in t - s) / gain(t, s) for s in sets for t in sets if t - s)
    kept = min(gain({j}, (s | t) - {j}) / gain({j}, s - {j}) for s in sets for t in sets for j in s - t)
    (found,) = measured("subsets", graph).itertuples()
    assert (found.submodularity_ratio, found.curvature) == pytest.approx((ratio, 1 - kept))


def test_the_two_misprints_on_karate():
    (found,) = measured("one_edge", KARATE, max_pairs=500).itertuples()
    assert found.cube_update_error == pytest.approx(0.30, abs=0.005)
    assert found.gradient_error == pytest.approx(2)
    assert max(found.cube_trace_error, found.corrected_cube_error, found.negated_gradient_error) < 1e-12


def test_the_printed_sizes_on_facebook():
    assert printed.sketch_rows(4039, 0.4) == 27_126
    assert printed.solver_accuracy(4039, 0.4) == pytest.approx(3e-26, rel=0.15, abs=0)


@pytest.mark.slow
def test_greedys_share_on_karate_lies_above_what_is_certified_and_promised():
    found = measured("greedy", KARATE, k=2, max_subsets=1e6).iloc[-1]
    start = oracles.objective(KARATE)
    assert found.greedy_share == pytest.approx((start - 7.202684817) / (start - 7.186591818))
    assert found.guarantee_from_bounds < 1e-9 and 0.5 < found.certified_share < found.greedy_share


def test_the_distance_to_a_hull():
    points = np.array([[0.0, 0], [4, 0], [0, 4], [1, 1], [3, 3]])
    assert hull.farthest_from_hull(points, [0, 1, 2]) == pytest.approx(np.sqrt(2), rel=1e-4)
    assert sorted(hull.fast_hull(points, 0.01)) == [0, 1, 2, 4]


def test_the_dense_total_is_n_times_the_oracles():
    assert dense.total_distance(dense.laplacian_of(KARATE)) == pytest.approx(34 * oracles.objective(KARATE))


@pytest.mark.parametrize(
    ("graph", "reason"),
    [
        (KARATE, "at most 6 nodes"),
        (Graph.from_edges(["ab", "bc"], weights=[1, 2]), "without weights"),
        (Graph.from_edges(["ab", "bc", "ca"]), "complete graph"),
    ],
)
def test_a_graph_that_a_check_cannot_take_is_left_out_with_the_reason(graph, reason):
    outcome = run_check("subsets", [(None, graph)], 6, {})
    assert outcome["cases"] == [] and reason in outcome["left_out"]


def test_the_timed_round_builds_its_whole_hull_whatever_the_default_cap(monkeypatch):
    monkeypatch.setattr(bihrepro, "select_edges", partial(bihrepro.select_edges, hull_cap=2))
    (case,) = check_running_time(KARATE, [0], eps=0.4, solver="direct")
    assert case.quantities["hull_vertices"] > 10


def test_the_graphs_take_turns_to_be_timed(monkeypatch):
    select_edges, timed = bihrepro.select_edges, []

    def recorded(graph, *arguments, **keywords):
        timed.append((keywords["seed"], graph.n))
        return select_edges(graph, *arguments, **keywords)

    monkeypatch.setattr(bihrepro, "select_edges", recorded)
    settings = {"seeds": [0, 1], "eps": 0.4, "solver": "direct"}
    cases = run_check("running_time", [("small", FIGURE_1), ("large", KARATE)], 34, settings)["cases"]
    assert timed == [(case["seed"], case["n"]) for case in cases] == [(0, 5), (0, 34), (1, 5), (1, 34)]


@pytest.mark.slow
def test_a_narrowed_run_is_stored_judged_and_drawn(harness, capsys):
    assert harness("+experiment=theory", "dataset=five_nodes", "seeds=0", "k=1") == 0
    result = harness.result("theory")
    assert set(result.rows.dataset) == {"five_nodes", "all_3", "all_4"} and set(result.rows.status) == {"ok"}
    assert set(result.rows.algorithm) == set(CATALOG.experiments["theory"].checks)
    assert result.why_absent("all_6") and (harness.figures / "theory.png").exists()
    assert "a ratio of 0.95556737" in capsys.readouterr().out
