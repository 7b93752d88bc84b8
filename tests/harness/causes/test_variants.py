"""The variants, against values from independent dense code and against the paper's formulas."""

import json
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import oracles
import pytest

import bihrepro
from bihrepro import Graph
from bihrepro.algorithms import registry
from experiments.causes.diagnosis import diagnose
from experiments.config.catalog import Catalog
from experiments.run.own_code import _execute
from experiments.theory import dense, printed
from experiments.theory.hull import fast_hull

KARATE = Graph.from_edges(nx.karate_club_graph().edges)
# Over one strip of rows, with weights that leave no ties.
WEIGHTED = oracles.random_graph(70, 40, seed=1, weighted=True)


@pytest.fixture
def choose(monkeypatch):
    bihrepro.algorithm_names()
    monkeypatch.setattr(registry, "_REGISTERED", dict(registry._REGISTERED))
    monkeypatch.setattr("sys.path", list(sys.path))
    monkeypatch.setattr("sys.dont_write_bytecode", False)

    def run(name, graph, k, **settings):
        _execute(Path(Catalog.load().algorithms[name].source))
        return bihrepro.select_edges(graph, k, name, **settings).edges.tolist()

    return run


def greedy(graph, k, scores):
    """`scores(powers, b)` is given the true powers, with the edges so far."""
    chosen = []
    for _ in range(k):
        powers = [np.linalg.matrix_power(oracles.pinv(graph, chosen), power) for power in (1, 2, 3)]
        pairs = np.array([pair for pair in oracles.non_edges(graph) if list(pair) not in chosen])
        chosen.append(pairs[np.argmax([scores(powers, b) for b in dense.incidence(graph.n, pairs)])].tolist())
    return chosen


def damped(powers, b):
    return b @ powers[2] @ b / (1 + b @ powers[0] @ b)


@pytest.mark.parametrize(
    ("name", "value"),
    [("damped_deter_grad", 5.452), ("printed_deter_diff", 6.1783), ("printed_deter_grad", 5.7989)],
)
def test_the_values_on_karate(choose, name, value):
    assert oracles.objective(KARATE, choose(name, KARATE, 5)) == pytest.approx(value, abs=5e-4)


def test_the_damped_gradient_is_that_of_a_fresh_inverse_in_every_round(choose):
    assert choose("damped_deter_grad", WEIGHTED, 4) == greedy(WEIGHTED, 4, damped)


def test_the_symmetric_part_of_the_printed_update_chooses_as_the_print_does(choose):
    powers, expected = [np.linalg.matrix_power(oracles.pinv(WEIGHTED), power) for power in (1, 2, 3)], []
    for _ in range(4):
        pairs = np.array([pair for pair in oracles.non_edges(WEIGHTED) if list(pair) not in expected])
        vectors = dense.incidence(WEIGHTED.n, pairs)
        best = np.argmax([printed.gradient(powers, b) for b in vectors])
        expected.append(pairs[best].tolist())
        powers = printed.updated_powers(powers, vectors[best])
    assert choose("printed_deter_grad", WEIGHTED, 4) == expected


def test_a_sketch_formed_once_keeps_the_first_incidence_matrix(choose):
    graph = Graph.from_edges(Catalog.load().datasets["seven_nodes"].edges)
    first = dense.laplacian_of(graph)
    expected = greedy(graph, 2, lambda powers, b: b @ powers[1] @ first @ powers[1] @ b)
    assert (
        choose("qb_once", graph, 2)
        == expected
        != bihrepro.select_edges(graph, 2, "deter_grad").edges.tolist()
    )


@pytest.mark.slow
def test_with_a_large_sketch_the_sketched_variants_follow_their_exact_scores(choose):
    for name, scores in (
        ("damped_approx_fast", damped),
        ("truncated_hull", lambda powers, b: b @ powers[2] @ b),
    ):
        exact = oracles.objective(WEIGHTED, greedy(WEIGHTED, 3, scores))
        assert oracles.objective(WEIGHTED, choose(name, WEIGHTED, 3, eps=0.04)) == pytest.approx(
            exact, rel=0.01
        )


def test_a_truncated_hull_is_the_start_of_the_whole_one():
    points = np.random.default_rng(0).standard_normal((200, 5))
    assert fast_hull(points, 0.05, 7) == fast_hull(points, 0.05)[:7]


def test_the_diagnosis_of_the_first_edge_on_karate():
    edges = bihrepro.select_edges(KARATE, 2, "deter_grad").edges.tolist()
    first, second = diagnose(KARATE, "direct", edges, [1.0, 1.0])
    b = dense.incidence(34, np.array(edges))[1]
    assert first["fiedler_share"] == pytest.approx(0.91, abs=0.005)
    assert second["resistance"] == pytest.approx(b @ oracles.pinv(KARATE, edges[:1]) @ b)
    assert [first["lower_degree"], first["higher_degree"]] == sorted(KARATE.degrees[edges[0]])
    square = np.linalg.matrix_power(oracles.pinv(KARATE, edges), 2)
    deviation = np.sqrt(2 * ((square**2).sum() - (square.diagonal() ** 2).sum())) / square.trace()
    assert second["probe_deviation"] == pytest.approx(deviation, rel=0.1)


@pytest.mark.slow
def test_repeats_take_turns_and_each_is_stored_once(harness, monkeypatch, capsys):
    monkeypatch.setattr("experiments.render.output.pictures", lambda *_, **__: {})
    command = (
        "+experiment=fig4",
        "dataset=karate",
        "algorithms=[deter_diff,deter_grad]",
        "k=1",
        "experiment.certify=false",
    )
    assert harness(*command, "repeats=2") == 0
    rows = harness.result("fig4").rows
    numbers = [json.loads(details).get("earlier_repeats", 0) for details in rows.details]
    assert list(zip(rows.algorithm, numbers, strict=True)) == [
        ("deter_diff", 0),
        ("deter_grad", 0),
        ("deter_diff", 1),
        ("deter_grad", 1),
    ]
    assert rows.seconds.is_unique
    assert harness(*command, "repeats=3") == 0
    assert "2 computed, 4 from the cache" in capsys.readouterr().out and len(harness.result("fig4").rows) == 6


@pytest.mark.slow
def test_the_three_ways_to_find_the_farthest_pair_are_timed_on_one_solver(harness, monkeypatch):
    monkeypatch.setattr("experiments.render.output.pictures", lambda *_, **__: {"png": b""})
    algorithms = "algorithms=[approx_fast,truncated_hull,damped_approx_fast]"
    solvers = "solver=approxchol", "solver.project_methods=direct"
    assert harness("+experiment=causes", "dataset=karate", algorithms, "k=1", "seeds=[0]", *solvers) == 0
    rows = harness.result("causes").rows
    assert set(zip(rows.algorithm, rows.solver, strict=True)) == {
        ("approx_fast", "approxchol"),
        ("truncated_hull", "approxchol"),
        ("damped_approx_fast", "direct"),
    }
