"""A result as a table for people, or as CSV or JSON for programs."""

import json
import math
from collections.abc import Callable
from typing import Any

from tabulate import tabulate

from ..readers.values import NUMBER
from ..recommendation import Recommendation, Score
from .console import printable


def as_table(score: Score) -> str:
    digits, start = _decimals(score), score.b_over_n[0]
    lines = [f"{score.graph.n:,} nodes, {score.graph.m:,} edges; {_method(score)}", ""]
    if score.edges:
        rows = [["0", "", "", f"{start:.{digits}f}", ""]]
        for step, (edge, value) in enumerate(zip(score.edges, score.b_over_n[1:], strict=True), 1):
            ends = [printable(str(label)) for label in edge]
            rows.append([str(step), *ends, f"{value:.{digits}f}", f"{100 * (1 - value / start):.2f}%"])
        titles, sides = (
            ["step", "source", "target", "B/n", "gain"],
            ["right", "left", "left", "right", "right"],
        )
        lines += [tabulate(rows, titles, colalign=sides, disable_numparse=True), "", *_verdict(score, digits)]
    else:
        lines += [f"B/n = {start:.{digits}f}", f"B   = {score.graph.n * start:.7g}"]
    if score.standard_error:
        exact = " The decreases are exact." if score.edges else ""
        lines.append(f"B/n is an estimate with standard error {score.standard_error:.2g}.{exact}")
    return "\n".join(lines) + "\n"


def as_csv(score: Score) -> str:
    if not score.edges:
        values = score.graph.n, score.graph.m, score.b_over_n[0], score.standard_error
        return f"n,m,b_over_n,standard_error\n{','.join(map(str, values))}\n"
    frame = score.to_frame()
    for end in ("source", "target"):
        frame[end] = frame[end].map(_spreadsheet_text)
    return str(frame.to_csv(index=False, lineterminator="\n"))


def as_json(score: Score) -> str:
    record: dict[str, Any] = {"n": score.graph.n, "m": score.graph.m, "k": len(score.edges)}
    if isinstance(score, Recommendation):
        record |= {name: getattr(score, name) for name in ("algorithm", "seed", "seconds")}
    record |= {
        "solver": score.solver,
        "edges": score.edges,
        "b_over_n": score.b_over_n.tolist(),
        "standard_error": score.standard_error,
    }
    if score.edges:
        record |= {name: getattr(score, name) for name in ("gain_percent", "lower_bound", "certified_share")}
        record["lower_bounds"] = score.lower_bounds.tolist()
    if isinstance(score, Recommendation):
        record |= {"paper_ratio": score.paper_ratio, "proven_optimal": score.proven_optimal}
    entries = (f'  "{key}": {json.dumps(value)}' for key, value in record.items())
    return "{\n" + ",\n".join(entries) + "\n}\n"


FORMATS: dict[str, Callable[[Score], str]] = {"table": as_table, "csv": as_csv, "json": as_json}


def _method(score: Score) -> str:
    if isinstance(score, Recommendation):
        return f"{score.algorithm} took {score.seconds:.2f} s; solver {score.solver}"
    return f"solver {score.solver}"


def _verdict(score: Score, digits: int) -> list[str]:
    k = len(score.edges)
    links = "1 allowed link brings" if k == 1 else f"{k} allowed links bring"
    # Guarantees are rounded down, so that they stay true.
    bound = math.floor(score.lower_bound * 10**digits) / 10**digits
    share = math.floor(1000 * score.certified_share + 1e-6) / 10
    lines = [
        f"Certificate: no {links} B/n below {bound:.{digits}f},",
        f"so this is at least {share:.1f}% of the best possible decrease.",
    ]
    if isinstance(score, Recommendation):
        lines.append(
            f"The paper's guarantee for its greedy algorithm here is {100 * score.paper_ratio:.2g}%."
        )
        if score.proven_optimal:
            lines.append("An exhaustive search proved these links optimal.")
    return lines


def _decimals(score: Score) -> int:
    """Enough for six digits of the last value, and for two of the mean step."""
    start, end = score.b_over_n[0], score.b_over_n[-1]
    step = (start - end) / max(len(score.edges), 1)
    sizes = [size for size in (abs(end) / 1e5, step / 10) if size > 0]
    return max(0, -math.floor(math.log10(max(min(sizes), abs(end) / 1e14))))


def _spreadsheet_text(label: object) -> object:
    """An apostrophe keeps a spreadsheet from running a label as a formula."""
    risky = isinstance(label, str) and label.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{label}" if risky and not NUMBER.fullmatch(str(label)) else label
