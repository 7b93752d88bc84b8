"""Finding and downloading graphs, against loopback servers that misbehave."""

import gzip
import hashlib
import tarfile
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest

from bihrepro import Graph
from experiments.config.catalog import Catalog
from experiments.config.schema import Dataset, Source
from experiments.data.graphs import edge_fingerprint, load_graph, shape_fingerprint
from experiments.data.locator import Locator, Unavailable
from experiments.data.status import dataset_status

EDGES = [(node, node + 1) for node in range(1, 40)]
PATH = Graph.from_edges(EDGES)
KNOWN = Dataset("path", n=40, m=39, fingerprint=edge_fingerprint(PATH), shape=shape_fingerprint(PATH))


def text(edges):
    return "".join(f"{head} {tail}\n" for head, tail in edges).encode()


FILES = {"/path.txt": text(EDGES), "/other.mtx": b"% sym\n" + text(edge[::-1] for edge in reversed(EDGES))}
RELABELLED, STAR = text((head + 50, tail + 50) for head, tail in EDGES), text((1, tail) for _, tail in EDGES)


@pytest.fixture
def locator(tmp_path, serve):
    (tmp_path / "data").mkdir()
    return Locator(str(tmp_path / "data"), timeout=0.4)


def at(publisher, *mirrors, file="path.txt"):
    sources = [Source(f"{mirror.url}/other.mtx") for mirror in mirrors]
    return replace(KNOWN, url=f"{publisher.url}/{file}", mirrors=sources)


def holds_the_path(dataset):
    return load_graph(dataset).fingerprint == PATH.fingerprint


def cached(locator):
    return [file.name for file in locator.caches[0].glob("*") if file.is_file()]


def test_a_download_is_checked_and_then_found_offline(locator, serve, monkeypatch):
    packed = gzip.compress(text(EDGES))
    dataset = at(serve({"/path.txt.gz": packed}), file="path.txt.gz")
    first = locator.locate(replace(dataset, sha256=hashlib.sha256(packed).hexdigest()))
    monkeypatch.setenv("BIHREPRO_OFFLINE", "1")
    assert locator.locate(dataset).path == first.path and holds_the_path(first)


@pytest.mark.slow
@pytest.mark.parametrize("mood", ["dead", "silent", "slow", "parked", "cut", "cut, rangeless", "busy"])
def test_a_mirror_stands_in_for_a_bad_publisher(locator, serve, mood):
    spare = serve(FILES)
    assert holds_the_path(locator.locate(at(serve(FILES, mood), serve(FILES), spare)))
    assert cached(locator) == ["path.txt"] and spare.asked == []


def test_two_dead_hosts_do_not_speak_for_a_third(locator, serve):
    assert holds_the_path(locator.locate(at(serve({}, "dead"), serve({}, "dead"), serve(FILES))))


@pytest.mark.parametrize("mood", ["stalled", "cut"])
def test_a_broken_transfer_goes_on_from_where_it_stopped(locator, serve, mood):
    site = serve(FILES, mood, "well")
    assert holds_the_path(locator.locate(at(site))) and site.asked == [0, len(text(EDGES)) // 2]


@pytest.mark.parametrize("moods", [("silent", "well"), ("busy", "well"), ("cut", "rangeless")])
def test_one_bad_moment_is_forgiven(locator, serve, moods):
    assert holds_the_path(locator.locate(at(serve(FILES, *moods))))


@pytest.mark.parametrize("content", [None, RELABELLED], ids=["unchanged", "changed"])
def test_the_next_run_resumes_or_starts_over(locator, serve, content):
    site = serve({"/path.txt": content or text(EDGES)}, "cut")
    with pytest.raises(Unavailable, match="breaking off"):
        locator.locate(at(site))
    site.files, site.moods, site.asked = FILES, ["well"], []
    assert holds_the_path(Locator(timeout=2).locate(at(site))) and site.asked[0] > 0


@pytest.mark.parametrize(
    ("content", "digest", "cause"),
    [
        (text(EDGES), "0" * 64, "SHA-256"),
        (None, None, "404"),
        (b"<html></html>", None, "is a web page"),
        (b"\x1f\x8b broken", None, "cannot be read"),
        (text(EDGES[1:]), None, "n = 39"),
        (STAR, None, "but other edges"),
        (RELABELLED, None, "fingerprint"),
    ],
    ids=["checksum", "gone", "page", "broken", "size", "shape", "labels"],
)
def test_a_wrong_download_is_discarded(locator, serve, content, digest, cause):
    with pytest.raises(Unavailable, match=cause):
        locator.locate(replace(at(serve({"/path.txt": content})), sha256=digest))
    assert cached(locator) == []


@pytest.mark.slow
def test_a_silent_host_costs_two_waits_in_all(locator, serve):
    site = serve(FILES, "silent")
    for name in "abc":
        with pytest.raises(Unavailable, match="does not answer"):
            locator.locate(at(site, file=name))
    assert len(site.asked) == 2


def test_offline_forbids_the_download(locator, serve, monkeypatch):
    site = serve(FILES)
    monkeypatch.setenv("BIHREPRO_OFFLINE", "1")
    with pytest.raises(Unavailable, match="BIHREPRO_OFFLINE"):
        locator.locate(at(site))
    assert site.asked == []


def test_a_cache_that_cannot_be_written_has_a_spare(serve, tmp_path):
    (tmp_path / "cache").write_text("in the way")
    located = Locator(spare_cache=tmp_path / "spare").locate(at(serve(FILES)))
    assert Path(located.path).parent == tmp_path / "spare"


@pytest.mark.parametrize("place", ["out.path", "path/out.path", "path.tar.bz2"])
def test_the_data_folder_may_hold_the_archive_or_its_member_in_any_labels(locator, serve, tmp_path, place):
    file = tmp_path / "data" / place
    file.parent.mkdir(exist_ok=True)
    file.write_bytes(RELABELLED)
    if place.endswith("bz2"):
        member = file.rename(tmp_path / "member")
        with tarfile.open(file, "w:bz2") as archive:
            archive.add(member, "path/out.path")
    dataset = replace(at(serve({}, "dead"), file="path.tar.bz2"), member="path/out.path")
    assert locator.locate(dataset).path == str(file)
    assert load_graph(locator.locate(replace(dataset, path=str(file)))).n == 40


def test_a_users_wrong_file_is_passed_over_and_left_alone(locator, serve, tmp_path, capsys):
    (tmp_path / "data" / "path.txt").write_bytes(STAR)
    assert holds_the_path(locator.locate(at(serve(FILES))))
    assert (tmp_path / "data" / "path.txt").read_bytes() == STAR and "other edges" in capsys.readouterr().err


def test_the_shape_ignores_labels_and_sees_a_rewiring_that_keeps_degrees():
    graph = nx.karate_club_graph()
    renamed = Graph.from_edges((f"n{7 * a % 34}", f"n{7 * b % 34}") for a, b in graph.edges)
    rewired = Graph.from_edges(nx.double_edge_swap(graph, seed=0).edges)
    assert shape_fingerprint(renamed) == Catalog.load().datasets["karate"].shape != shape_fingerprint(rewired)


def test_a_cached_web_page_is_not_ready(serve, tmp_path):
    (tmp_path / "cache" / "datasets").mkdir(parents=True)
    (tmp_path / "cache" / "datasets" / "ca-GrQc.txt.gz").write_text("<html></html>")
    status = {name: (ready, detail) for name, ready, detail in dataset_status()}
    assert status["karate"][0] and not status["grqc"][0] and "is a web page" in status["grqc"][1]
    assert not status["hepth"][0] and "ca-HepTh.txt.gz" in status["hepth"][1]


@pytest.mark.slow
def test_table_1_shows_a_wrong_size_and_other_labels_get_a_notice(harness, tmp_path, capsys):
    (tmp_path / "out.ucidata-gama").write_bytes(text(EDGES))
    (tmp_path / "club.txt").write_bytes(text((a + 1, b + 1) for a, b in nx.karate_club_graph().edges))
    graphs = ("datasets=[tribes]", "dataset=karate", f"dataset.path={tmp_path / 'club.txt'}")
    assert harness("+experiment=table1", *graphs, f"data_dir={tmp_path}") == 0
    assert harness.result("table1").rows.m.tolist() == [39, 78]
    out, err = capsys.readouterr()
    assert "not Tribes's 16 and 58" in out and "other labels than Karate" in err


@pytest.mark.parametrize(("offline", "promised"), [("1", False), ("0", True)])
def test_the_status_promises_a_download_only_where_one_is_allowed(monkeypatch, tmp_path, offline, promised):
    monkeypatch.setattr("platformdirs.user_cache_path", lambda *_, **__: tmp_path)
    monkeypatch.delenv("BIHREPRO_DATA", raising=False)
    monkeypatch.setenv("BIHREPRO_OFFLINE", offline)
    detail = next(detail for name, _, detail in dataset_status() if name == "dolphins")
    assert ("a run downloads it" in detail) == promised == ("forbids downloads" not in detail)
