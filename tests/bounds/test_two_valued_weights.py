"""No bound is false where the weights take two values far apart, against exact rational arithmetic.

Weights that are spread evenly rarely give a cycle of equally strong links, which is where digits are lost.
"""

import os
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from oracles import POWERS, exact_objectives, objective, random_graph

from bihrepro import Certificate, Graph, Scorer, SolverError, certify, pose_problem, recommend
from bihrepro.answer import driver
from bihrepro.bounds import proof, reduced_problem
from bihrepro.bounds.exact import branch_and_bound
from bihrepro.bounds.relaxation import program
from bihrepro.bounds.work_limit import WorkLimit
from bihrepro.numerics.dense import pseudoinverse_powers
from bihrepro.problem.links import LinkTable
from bihrepro.scoring.block_error import BlockError

SEEDS = range(int(os.environ.get("BIHREPRO_TWO_VALUED_SEEDS", 24)))
TREE = Graph.from_edges([(1, 0), (1, 2), (1, 3), (3, 4), (3, 5), (5, 6)])


def two_valued(seed):
    """A graph of 6 to 18 nodes, its links, k and the objective. Each weight is 1 or 10^d, with d up to 12.

    By the seed, the strong ones are links, edges or both. The links crowd on a few nodes, and so form cycles.
    """
    rng = np.random.default_rng(seed)
    n, count, strong = (
        int(rng.integers(6, 19)),
        int(rng.integers(5, 10)),
        10.0 ** rng.choice([4, 6, *range(7, 13)]),
    )
    edges = random_graph(n, int(rng.integers(4)), seed).edges()
    edge_share, link_share = [(0, 0.6), (0, 0.9), (0.3, 0.5), (0.8, 0.5), (0.5, 0)][seed % 5]
    graph = Graph.from_edges(edges, np.where(rng.random(len(edges)) < edge_share, strong, 1))
    nodes = rng.permutation(n)[: rng.integers(4, n + 1)]
    weights = np.where(rng.random(count) < link_share, strong, 1.0).tolist()
    links = [(*sorted(rng.choice(nodes, 2, replace=False).tolist()), weight) for weight in weights]
    return graph, sorted(links), int(rng.integers(2, 5)), list(POWERS)[seed // 5 % 2]


def keywords(links, goal):
    candidates = [(a, b, {"weight": weight}) for a, b, weight in links]
    return {"candidates": candidates, "link_weight": "weight", "reinforce": True, "objective": goal}


def optima(graph, links, k, goal):
    """The least value that 0, 1, ..., k links reach."""
    values = exact_objectives(graph, links, k)
    return [min(value[goal] for rows, value in values.items() if len(rows) == j) for j in range(k + 1)]


def assert_true(max_decrease, best, seed=None):
    assert all(bound >= best[0] - value for bound, value in zip(max_decrease.tolist(), best, strict=True)), (
        seed
    )


def test_the_oracle_agrees_with_floating_point_where_that_is_accurate():
    links = [(0, 6, 2), (2, 4, 1), (0, 6, 3)]
    for rows, values in exact_objectives(TREE, links, 3).items():
        assert {
            goal: objective(TREE, [links[row] for row in rows], goal) for goal in POWERS
        } == pytest.approx(values)


def test_strong_links_beside_weak_ones_on_a_tree():
    links = [(0, 3, 1e12), (4, 5, 1e12), (0, 2, 1e12), (4, 6, 1e12), (3, 4, 1), (3, 6, 1), (5, 6, 1)]
    certificate = certify(pose_problem(TREE, 2, **keywords(links, "kirchhoff")))
    assert_true(certificate.max_decrease, optima(TREE, links, 2, "kirchhoff"))


@pytest.mark.slow
@pytest.mark.parametrize("ports", ["links", "nodes"])
def test_every_tangent_lies_above_every_set(ports, monkeypatch):
    monkeypatch.setattr(program, "_MOST_CLOSING", 1 if ports == "links" else -1)
    for seed in SEEDS:
        graph, links, k, goal = two_valued(seed)
        table, rng = LinkTable.of([(*link, 0) for link in links]), np.random.default_rng(seed)
        blocks, values = pseudoinverse_powers(graph, POWERS[goal] + 1), exact_objectives(graph, links, k)
        relaxation = program.relax(
            blocks, BlockError.of_dense(blocks, table.weights.max()), table, WorkLimit()
        )
        # A tangent at whole links touches the decrease, so there the least error shows.
        whole = [np.isin(range(len(links)), rows) * 1.0 for rows in list(values)[1::12]]
        for fractions in [*whole, *rng.random((3, len(links))) ** 4]:
            _, intercept, slopes = relaxation.tangent(fractions)
            for rows, value in values.items():
                height = (intercept + slopes[list(rows)].sum()) * (1 + 1e-10)
                assert height >= values[()][goal] - value[goal], seed


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_the_sketch_leaves_the_constant_vector_out_of_its_leading_modes():
    graph, links, k, goal = two_valued(12)  # whose Krylov space is exhausted before the subspace is full
    certificate = certify(pose_problem(graph, k, **keywords(links, goal)), relaxation_nodes=0)
    assert_true(certificate.max_decrease, optima(graph, links, k, goal))


@pytest.mark.slow
@pytest.mark.parametrize("blocks", ["dense", "solved", "none"])
def test_the_bound_holds_for_every_number_of_links(blocks, monkeypatch):
    if blocks == "solved":  # as on a large graph
        monkeypatch.setattr(reduced_problem, "_DENSE_NODES", 0)
    refused = 0
    for seed in SEEDS[: len(SEEDS) // (8 if blocks == "none" else 1)]:  # the sketch takes longer
        graph, links, k, goal = two_valued(seed)
        try:
            problem = pose_problem(graph, k, **keywords(links, goal))
            certificate = certify(problem, relaxation_nodes=0 if blocks == "none" else graph.n)
        except SolverError as error:
            refused += 1
            assert "weights" in str(error)
            continue
        assert_true(certificate.max_decrease, optima(graph, links, k, goal), seed)
    assert refused <= len(SEEDS) / 10


@pytest.mark.slow
@pytest.mark.parametrize("method", ["enumeration", "branch and bound"])
def test_so_do_the_lower_bounds_and_the_proofs_of_a_recommendation(method, monkeypatch):
    if method == "branch and bound":
        monkeypatch.setattr(proof, "enumeration_seconds", lambda *_: np.inf)
        monkeypatch.setattr(proof, "has_small_workspace", lambda *_: False)
        monkeypatch.setattr(branch_and_bound, "_LEAF_SECONDS", 0)
    for seed in SEEDS[: len(SEEDS) // 2]:
        graph, links, k, goal = two_valued(seed)
        result, best = (
            recommend(graph, k, algorithm="random", prove=60, **keywords(links, goal)),
            optima(graph, links, k, goal),
        )
        assert all(bound <= value for bound, value in zip(result.lower_bounds.tolist(), best, strict=True)), (
            seed
        )
        assert result.max_decrease >= best[0] - best[-1], seed
        built = [(*edge, weight) for edge, weight in zip(result.edges, result.weights, strict=True)]
        reached = optima(graph, built, k, goal)[-1]
        assert not result.proven_optimal or reached / best[-1] < 1 + Fraction(1, 10**6), seed


def test_a_bound_that_the_links_beat_gives_way_to_the_degrees(false_bounds):
    true = certify(TREE, 2)
    too_low = replace(true, max_decrease=true.max_decrease * [1, 0.5, 1])
    score, honest = (Scorer(TREE).score([(0, 6), (2, 4)], certificate) for certificate in (too_low, true))
    assert "'enumeration'" in false_bounds.pop()
    assert score.bound_method == "degrees" and score.lower_bounds[1:] == pytest.approx(true.floors[1:])
    assert 0 < score.certified_share < honest.certified_share


def test_a_floor_that_the_links_beat_is_dropped(false_bounds):
    true = certify(TREE, 1)
    score = Scorer(TREE).score([(0, 6)], replace(true, floors=100 * true.floors))
    assert "'degrees'" in false_bounds.pop() and score.lower_bound <= score.values[-1]


@pytest.mark.parametrize("bound", [1.0, 0.0, -5.0])
def test_a_beaten_bound_certifies_nothing(bound, false_bounds):
    assert (
        Certificate(np.array([0, bound]), ("", "mine"), 0).share(2.0) == 0 and "'mine'" in false_bounds.pop()
    )


def test_a_false_tangent_closes_no_gap(monkeypatch, false_bounds):
    def halved(relaxation, *arguments):
        tangent, weighted = plane(relaxation, *arguments)
        return tangent._replace(intercept=tangent.intercept / 2, slopes=tangent.slopes / 2), weighted

    plane = program.Relaxation._plane
    monkeypatch.setattr(program.Relaxation, "_plane", halved)
    result = recommend(random_graph(30, 10, 0), 8, algorithm="deter_diff")
    assert "'relaxation'" in false_bounds.pop()
    assert not result.proven_optimal and result.certified_share < 1 and result.lower_bound < result.values[-1]


def test_nor_does_a_false_bound_on_the_ways_of_joining(monkeypatch, false_bounds):
    try_every_plan = driver.try_every_plan
    monkeypatch.setattr(
        driver, "try_every_plan", lambda *terms: replace(try_every_plan(*terms), lower_bound=1e3)
    )
    result = recommend(Graph.from_edges([(0, 1), (1, 2), (3, 4)]), 1, components="all")
    assert "'enumeration'" in false_bounds.pop() and result.lower_bound <= result.values[-1]
