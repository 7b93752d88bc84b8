"""METIS graphs: a size line, then the neighbours of node i on the i-th line, which may be blank."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...errors import InputError, option
from .. import limits
from ..document import Document
from ..listing import Listing
from ..options import Options
from ..values import parse_indices, parse_numbers

_SIZE = re.compile(r"(\d{1,18})\s+(\d{1,18})(?:\s+([01]{1,3})(?:\s+(\d{1,4}))?)?")


def is_metis(document: Document) -> bool:
    """Whether a file under another name holds a METIS graph, with as many rows and neighbours as it says."""
    start = re.sub(rb"(?m)^[%#].*\n", b"", document.text[: 1 << 16]).lstrip().decode(errors="replace")
    first, *rows = start.split("\n")[:300]
    size = _SIZE.fullmatch(first.strip())
    if not size:
        return False
    # Rows that are all as wide as the first are an edge list's, unless the graph is made of cycles.
    if {len(row.split()) for row in rows[:-1]} <= {0, len(first.split())} and size[1] != size[2]:
        return False
    if not 0 <= document.text.count(b"\n") - int(size[1]) <= 1000:
        return False
    try:
        read_metis(Document(document.reading, document.text, Options()))
    except InputError:
        return False
    return True


def read_metis(document: Document) -> Listing:
    rows, lines = _rows(document.text)
    size = _SIZE.fullmatch(rows[0].as_py())
    if not size:
        raise InputError(
            f"line {lines[0]}: expected a METIS size line (nodes, edges); "
            f"{option('format', 'edges')} reads an edge list"
        )
    n, m = int(size[1]), int(size[2])
    limits.check_edge_count(m)
    has_sizes, has_node_weights, has_weights = (digit == "1" for digit in (size[3] or "").zfill(3))
    if document.options.weighted and not has_weights:
        raise InputError(f"line {lines[0]}: the file declares no edge weights")
    _check_row_count(rows, lines, n)
    heads, fields = _neighbour_fields(rows[1 : n + 1], skip=has_sizes + has_node_weights * int(size[4] or 1))
    step, field_lines = 1 + has_weights, lines[1:][heads]
    for node in np.flatnonzero(np.bincount(heads) % step)[:1]:
        raise InputError(f"line {lines[1 + node]}: the weight of the last neighbour is missing")
    heads, edge_lines = heads[::step], field_lines[::step]
    tails = parse_indices(fields[::step], edge_lines, n) - 1
    _check_edge_count(heads, tails, m, lines[0])
    weights = parse_numbers(fields[1::2], edge_lines, "weight") if document.options.weighted else None
    _check_mutual(heads, tails, edge_lines, n)
    # The two listings of an edge are no repeat. Both are kept only if there are weights to reconcile.
    disagree = weights is not None and not _weights_agree(heads, tails, weights)
    keep = (heads <= tails) | (disagree and document.options.repeats != "sum")
    return Listing(
        heads[keep],
        tails[keep],
        np.arange(1, n + 1),
        edge_lines[keep],
        weights if weights is None else weights[keep],
        reading=document.reading,
    )


def _rows(text: bytes) -> tuple[pa.Array, np.ndarray]:
    """The lines from the size line on, without comments, and their numbers."""
    rows = pc.utf8_trim_whitespace(pc.split_pattern(pa.array([text], pa.string()), "\n").flatten())
    keep = ~pc.match_substring_regex(rows, "^[%#]").to_numpy(zero_copy_only=False)
    keep &= np.logical_or.accumulate(keep & (pc.binary_length(rows).to_numpy() > 0))
    if not keep.any():
        raise InputError("the file lists no edges")
    return rows.filter(keep), np.flatnonzero(keep) + 1


def _check_row_count(rows: pa.Array, lines: np.ndarray, n: int) -> None:
    if len(rows) - 1 < n:
        raise InputError(f"line {lines[0]} declares {n:,} nodes and the file ends early; it looks truncated")
    for extra in np.flatnonzero(pc.binary_length(rows[n + 1 :]).to_numpy())[:1]:
        raise InputError(
            f"line {lines[n + 1 + extra]}: more rows than the {n:,} nodes declared; "
            f"{option('format', 'edges')} reads an edge list"
        )


def _neighbour_fields(rows: pa.Array, skip: int) -> tuple[np.ndarray, pa.Array]:
    """Every field after the first `skip` of its row, and the row that it is on."""
    lists = pc.list_slice(pc.ascii_split_whitespace(rows), skip)
    filled = pc.not_equal(lists.flatten(), "")
    return pc.list_parent_indices(lists).filter(filled).to_numpy(), lists.flatten().filter(filled)


def _check_edge_count(heads: np.ndarray, tails: np.ndarray, m: int, line: int) -> None:
    if 2 * m not in (len(heads), len(heads) + (heads == tails).sum()):
        cause = "; it looks truncated" if len(heads) < 2 * m else ""
        raise InputError(f"line {line} declares {m:,} edges and the file has {len(heads) / 2:,.10g}{cause}")


def _check_mutual(heads: np.ndarray, tails: np.ndarray, lines: np.ndarray, n: int) -> None:
    forward, backward = heads * n + tails, tails * n + heads
    if not np.array_equal(np.sort(forward), np.sort(backward)):
        for at in np.flatnonzero(~np.isin(forward, backward))[:1]:
            raise InputError(
                f"line {lines[at]}: node {tails[at] + 1} does not list node {heads[at] + 1} in return"
            )


def _weights_agree(heads: np.ndarray, tails: np.ndarray, weights: np.ndarray) -> bool:
    """Whether each edge has the same weight in the rows of both its ends."""
    forward, backward = np.lexsort((tails, heads)), np.lexsort((heads, tails))
    return np.array_equal(weights[forward], weights[backward])
