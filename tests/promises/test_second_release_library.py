"""A program written against the second release: the names, keywords, flags and JSON keys that it added.

Add to this file, and never edit what it asks: a failure here is a user's program breaking.
"""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import bihrepro
from bihrepro.algorithms import registry
from bihrepro.cli import main

PATH = [("a", "b"), ("b", "c"), ("c", "d")]
# tr(L+^2) and tr(L+) of that path, and of the ring that closes it.
VALUES = {"biharmonic": [13 / 4, 9 / 16], "kirchhoff": [5 / 2, 5 / 4]}
SQUARE = {"a": (0, 0), "b": (1, 0), "c": (1, 1), "d": (0, 1)}
SCORE_KEYS = {"objective", "values", "values_standard_error", "weights", "costs"}
BOUND_KEYS = {"max_decrease", "max_decrease_confidence", "lower_bound_confidence", "max_excess_percent"}
BOUND_KEYS |= {"bound_method"}
SEARCH_KEYS = {"budget", "max_links", "found_by"}
FILES = {
    "path.csv": "source,target,x\na,b,1\nb,c,1\nc,d,1\n",
    "awkward.csv": "source,target,ohms\na,b,2\nb,a,2\nb,c,-1\nc,d,1\n",
    "links.csv": "source,target,strength,price\na,d,1,3\na,c,1,3\na,b,1,9\n",
    "places.csv": "node,x,y\na,0,0\nb,1,0\nc,1,1\nd,0,1\n",
    "named.gml": 'graph [ node [ id 1 name "a" ] node [ id 2 name "b" ] edge [ source 1 target 2 ] ]',
    "two_kinds.csv": "source,target\n1,1\n1,2\n2,2\n",
}


@pytest.fixture
def graph():
    return bihrepro.Graph.from_edges(PATH)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


def test_names_and_their_new_members(graph):
    assert {"Score", "Task", "algorithm", "evaluate"} <= set(bihrepro.__all__)
    assert issubclass(bihrepro.Recommendation, bihrepro.Score)
    assert bihrepro.Estimate(value=1.0, standard_error=0.1, method="deflated", margin=0.5).margin == 0.5
    assert bihrepro.b_over_n(graph).margin < 1e-9 and bihrepro.certify(graph, 1).confidence == 1
    assert bihrepro.Certificate(np.zeros(1), ("",), 0.0, confidence=0.5).confidence == 0.5
    assert graph.with_edges(pairs=[(0, 3)], weights=[2.0]).degrees.tolist() == [3, 2, 2, 3]
    assert bihrepro.Graph.from_edges([*PATH, "xy"]).is_dropped(label="x")
    assert bihrepro.Graph.from_edges(np.array([[0, 1, 2], [1, 2, 3]])).m == 3


def test_a_result_can_be_built_by_hand(graph):
    score = {"graph": graph, "edges": [("a", "d")], "b_over_n": np.array([4.0, 2]), "standard_error": 0.0}
    score |= {"lower_bounds": np.array([4.0, 1]), "certified_shares": np.ones(2), "solver": "direct"}
    search = {"algorithm": "mine", "seed": 0, "seconds": 1.0, "proven_optimal": False, "paper_ratio": 0.0}
    result = bihrepro.Recommendation(*score.values(), *search.values())
    assert (result.max_decrease, result.max_excess_percent, result.found_by) == (3, 100, "mine")
    assert len(result.to_frame()) == 1
    score |= {"objective": "kirchhoff", "values": np.array([8.0, 2]), "values_standard_error": 0.0}
    score |= {"weights": np.ones(1), "costs": None, "max_decrease": 7.0, "bound_method": "relaxation"}
    score |= {"max_decrease_confidence": 1.0, "lower_bound_confidence": 1.0}
    assert bihrepro.Score(**score).gain_percent == 75
    assert bihrepro.Recommendation(**score, **search, budget=1.0, max_links=1, found_by="proof").budget == 1


@pytest.mark.parametrize("weighted", ["weight", "yes", "True", "1"])
def test_text_that_means_true_asks_for_the_weights(weighted):
    table = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "weight": [2, 3]})
    assert bihrepro.read_graph(table, weighted=weighted).degrees.tolist() == [2, 5, 3]
    assert bihrepro.evaluate(table, weighted=weighted).graph.degrees.tolist() == [2, 5, 3]


def test_reading(files, graph):
    options = {"edge_weight": "ohms", "invert_weights": True, "nonpositive_weights": "abs", "repeats": "sum"}
    assert bihrepro.read_graph("awkward.csv", **options).fingerprint == graph.fingerprint
    assert bihrepro.read_graph("named.gml", labels="name").labels.tolist() == ["a", "b"]
    assert [bihrepro.read_graph("two_kinds.csv", bipartite=apart).n for apart in (True, False)] == [4, 2]
    for source in (nx.Graph(PATH), pd.DataFrame(PATH), graph.adjacency, graph.adjacency.toarray()):
        assert bihrepro.read_graph(source).degrees.tolist() == [1, 2, 2, 1]


@pytest.mark.parametrize("objective", VALUES)
@pytest.mark.parametrize("coordinates", ["places.csv", SQUARE], ids=["file", "mapping"])
def test_recommend_and_evaluate(files, graph, objective, coordinates):
    links = {"objective": objective, "link_weight": "strength", "reinforce": True, "cost": "price"}
    limits = {"budget": 4, "max_hops": 3, "max_length": 2, "coordinates": coordinates, "prove": 1}
    result = bihrepro.recommend(graph, candidates="links.csv", **links, **limits)
    assert result.edges == [("a", "d")] and result.values == pytest.approx(VALUES[objective])
    assert (result.costs.tolist(), result.budget, result.max_links) == ([3], 4, None)
    assert result.proven_optimal and result.bound_method == "enumeration"
    assert all(hasattr(result, key) for key in SCORE_KEYS | BOUND_KEYS | SEARCH_KEYS)

    fractions = []
    run = {"solver": "direct", "seed": 1, "weighted": False, "threads": 1, "progress": fractions.append}
    links |= {"link_weight": "median", "cost": "length", "coordinates": coordinates}
    score = bihrepro.evaluate(graph=graph, add=[("a", "d")], **run, **links)
    assert isinstance(score, bihrepro.Score) and score.values == pytest.approx(VALUES[objective])
    assert score.costs.tolist() == [1] and fractions[-1] == 1
    assert bihrepro.evaluate(graph, result.to_frame()).costs.tolist() == [3]
    assert bihrepro.evaluate(graph, [("a", "d", {"weight": 3})]).weights.tolist() == [3]
    assert bihrepro.evaluate(graph).b_over_n == pytest.approx(VALUES["biharmonic"][:1])


def test_the_new_algorithm_and_setting(graph):
    assert bihrepro.select_edges(graph, 1, "kirchhoff_greedy").edges.tolist() == [[0, 3]]
    for fiedler in ("every_round", "once"):
        assert bihrepro.select_edges(graph, 1, "ac_greedy", fiedler=fiedler).edges.tolist() == [[0, 3]]


def test_a_users_algorithm(graph, monkeypatch):
    bihrepro.algorithm_names()
    monkeypatch.setattr(registry, "_REGISTERED", dict(registry._REGISTERED))

    @bihrepro.algorithm(randomised=True, nested=False)
    def mine(task: bihrepro.Task, cost=None):
        assert task.k == 1 and task.graph is graph and task.rng.random() < 1 and task.pairs.taken == []
        assert task.pairs.contains(0, 3) and task.pairs.partners_of(0).tolist() == [0, 0, 1, 1]
        assert task.solver.solve([1, 0, 0, -1])[0] == pytest.approx(1.5)
        task.details["cost"] = cost
        yield task.pairs.listed()[1]

    @bihrepro.algorithm
    def bare(task):
        return [(0, 2)]

    bihrepro.warm_up(mine, n=4)
    assert bihrepro.select_edges(graph, 1, mine, cost=7).details == {"cost": 7}
    assert bihrepro.recommend(graph, 1, algorithm="mine", cost=7).edges == [("a", "d")]
    assert bihrepro.algorithm_info(mine).settings == {"cost": None} and bihrepro.algorithm_info(bare).nested


def test_flags_json_keys_and_csv_columns(files, capsys):
    def run(line):
        assert main(line.split()) == 0
        return capsys.readouterr().out

    graph = "awkward.csv --edge-weight ohms --invert-weights --nonpositive-weights abs --repeats sum"
    graph += " --no-bipartite"
    links = "--objective kirchhoff --link-weight strength --reinforce --cost price --coordinates places.csv"
    limits = "--candidates links.csv --budget 4 --max-hops 3 --max-length 2 --prove 1"
    found = json.loads(run(f"recommend {graph} {links} {limits} --format json"))
    assert found.keys() >= SCORE_KEYS | BOUND_KEYS | SEARCH_KEYS
    assert found["edges"] == [["a", "d"]] and found["values"] == pytest.approx(VALUES["kirchhoff"])

    scored = json.loads(run(f"evaluate {graph} {links} --add links.csv --format json"))
    assert scored.keys() >= SCORE_KEYS | BOUND_KEYS and scored["costs"] == [3, 3, 9]
    by_length = "--objective kirchhoff --link-weight 2 --cost length --coordinates places.csv"
    run(f"recommend path.csv -k 1 {by_length} -o o.csv")
    assert list(pd.read_csv("o.csv"))[8:12] == ["value", "values_standard_error", "weight", "cost"]
    start = run("evaluate path.csv --objective kirchhoff --format csv")
    assert start.startswith("n,m,b_over_n,standard_error,value,values_standard_error")
    assert "2 nodes" in run("evaluate named.gml --labels name")
    assert "4 nodes" in run("evaluate two_kinds.csv --bipartite")
    for name in ("matrix", "xlsx", "npy", "npz", "gexf", "json"):
        main(["evaluate", "path.csv", "--input-format", name])
        assert "unknown format" not in capsys.readouterr().err
