"""Edges as a source lists them, and the step from there to a Graph, with notices of what was dropped."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..graph import Graph
from .document import Document, log
from .values import label_array, parse_weight


@dataclass(frozen=True)
class Listing:
    """Edge i joins `labels[heads[i]]` to `labels[tails[i]]` and stands on line (or row) `lines[i]`."""

    heads: np.ndarray
    tails: np.ndarray
    labels: np.ndarray
    lines: np.ndarray | None = None
    weights: np.ndarray | None = None
    directed: bool = False
    # Declared nodes that no edge touches and `labels` leaves out.
    unlisted_nodes: int = 0
    line_word: str = "line"

    def to_graph(self, name: str) -> Graph:
        self._check_weights()
        graph = Graph.from_indices(self.heads, self.tails, self.labels, self.weights)
        cleanup = replace(
            graph.cleanup,
            components=graph.cleanup.components + self.unlisted_nodes,
            dropped_nodes=graph.cleanup.dropped_nodes + self.unlisted_nodes,
        )
        graph = replace(graph, cleanup=cleanup)
        self._report(graph, name)
        return graph

    def place(self, edge: int) -> str:
        return f"edge {edge + 1}" if self.lines is None else f"{self.line_word} {self.lines[edge]}"

    def _check_weights(self) -> None:
        if self.weights is None or self.lines is None:
            return
        usable = (np.isfinite(self.weights) & (self.weights > 0)) | (self.heads == self.tails)
        for row in np.flatnonzero(~usable)[:1]:
            weight = self.weights[row]
            problem = (
                "is missing" if np.isnan(weight) else f"is {weight:g}; weights must be positive and finite"
            )
            raise InputError(f"{self.place(int(row))}: the weight {problem}")

    def _report(self, graph: Graph, name: str) -> None:
        cleanup = graph.cleanup
        edges = graph.m + cleanup.dropped_edges
        if self.directed:
            arcs = counted(edges + cleanup.repeats, "arc")
            log.warning("%s: directed, so made undirected: %s became %s", name, arcs, counted(edges, "edge"))
        elif cleanup.repeats:
            # With weights, a repeat may have been meant as a parallel line.
            tell = log.info if self.weights is None else log.warning
            tell("%s: left out %s", name, counted(cleanup.repeats, "repeated or reversed edge"))
        if cleanup.loops:
            log.info("%s: left out %s", name, counted(cleanup.loops, "loop"))
        if cleanup.components > 1:
            kept = f"{graph.n:,} of {graph.n + cleanup.dropped_nodes:,} nodes, {graph.m:,} of {edges:,} edges"
            log.warning("%s: %s components; kept the largest: %s", name, f"{cleanup.components:,}", kept)


# Its line, the ids of its ends, and the text of its weight.
EdgeRecord = tuple[int, str, str, str | None]


def declared_listing(
    document: Document, names: dict[str, str | None], edges: Sequence[EdgeRecord], directed: bool
) -> Listing:
    """For formats that declare each node, with an id and perhaps a name, and join ids."""
    index = {node: position for position, node in enumerate(names)}
    for line, head, tail, _ in edges:
        for node in (head, tail):
            if node not in index:
                raise InputError(f"line {line}: the edge names node {node!r}, which is not declared")
    table = np.array([(line, index[head], index[tail]) for line, head, tail, _ in edges], dtype=np.int32)
    lines, heads, tails = table.reshape(-1, 3).T
    weighted = document.options.weighted
    weights = np.array([parse_weight(text, line) for line, _, _, text in edges]) if weighted else None
    return Listing(heads, tails, _names_or_ids(document, names), lines, weights, directed)


def _names_or_ids(document: Document, names: dict[str, str | None]) -> np.ndarray:
    given = [name for name in names.values() if name]
    if len(set(given)) == len(names):
        return label_array(given)
    if given:
        document.notice("some node names are missing or shared, so nodes go by their ids")
    return label_array(list(names))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
