"""Every format can write a label of any type, and what it writes finds the node again."""

import csv
import datetime
import json
import uuid
from decimal import Decimal

import pandas as pd
import pytest

from bihrepro import Graph, evaluate
from bihrepro.cli import main
from bihrepro.cli.geojson import as_geojson
from bihrepro.cli.render import as_csv, as_json
from bihrepro.readers.coordinates import read_coordinates
from bihrepro.readers.options import Options

LABELS = {
    "decimal": [Decimal(f"{node}.50") for node in range(4)],
    "bytes": [b"a", b"b", b"\xff", b"d"],
    "date": [datetime.date(2020, 1, day) for day in range(1, 5)],
    "midnight": [datetime.datetime(2020, 1, day) for day in range(1, 5)],
    "uuid": [uuid.UUID(int=node) for node in range(4)],
    "tuple": [(Decimal(node), "a") for node in range(4)],
    "whole and not": [2**53 + 1, 0.5, 1.5, float("inf")],
}


@pytest.mark.parametrize("labels", LABELS.values(), ids=LABELS)
def test_a_written_label_finds_its_node(labels):
    graph = Graph.from_indices([0, 1, 2], [1, 2, 3], labels)
    score = evaluate(graph, [(labels[0], labels[2]), (labels[1], labels[3])])
    places = {label: (node, node) for node, label in enumerate(labels)}
    coordinates = read_coordinates(graph, places, Options(role="coordinates", geographic=True))
    features = [one["properties"] for one in json.loads(as_geojson(score, coordinates))["features"]]
    rows = list(csv.DictReader(as_csv(score).splitlines()))
    written = [json.loads(as_json(score))["edges"]]
    written += [
        [(row["source"], row["target"]) for row in table]
        for table in (features, rows, score.to_frame().to_dict("records"))
    ]
    for pairs in written:
        assert [tuple(graph.labels[graph.index_of(end)] for end in pair) for pair in pairs] == score.edges


@pytest.mark.parametrize("output", ["links.json", "links.csv"])
def test_a_result_for_decimal_ids_can_be_read_back(tmp_path, monkeypatch, capsys, output):
    monkeypatch.chdir(tmp_path)
    ids = LABELS["decimal"]
    pd.DataFrame({"source": ids[:-1], "target": ids[1:]}).to_parquet("path.parquet")
    assert main(["recommend", "path.parquet", "-k", "1", "-o", output]) == 0
    assert main(["evaluate", "path.parquet", "--add", output, "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["edges"] == [["0.50", "3.50"]]


def test_an_id_that_cannot_be_written_is_refused(tmp_path, capsys):
    links = [{"source": "\ud800", "target": "b"}, {"source": "b", "target": "c"}]
    (file := tmp_path / "path.json").write_text(
        json.dumps({"nodes": [{"id": one} for one in "\ud800bc"], "links": links})
    )
    assert main(["recommend", str(file), "-k", "1", "-o", str(tmp_path / "links.csv")]) == 2
    assert "cannot be a node's id" in capsys.readouterr().err
