"""Set a run beside the reference run, and say where each came from."""

import json
from typing import Any

import pandas as pd

from ..render.series import View
from ..render.tables import Table

_SAME = 1e-6


def comparison_table(views: dict[str, View], reference: dict[str, View]) -> Table:
    formats = {
        "rows in common": ",.0f",
        "same B/n to 1e-6": ",.0f",
        "largest difference in B/n": ".2%",
        "median time over the reference's": ".2f",
    }
    lines = [
        (name, *_compare(view.result.finished, reference[name].result.finished))
        for name, view in views.items()
        if name in reference and view.result.rows.b_over_n.notna().any()
    ]
    return Table("Against the reference run", pd.DataFrame(lines, columns=["experiment", *formats]), formats)


def _compare(ours: pd.DataFrame, theirs: pd.DataFrame) -> tuple[Any, ...]:
    keys = ["dataset", "n", "m", "algorithm", "settings", "seed", "k"]
    both = _comparable(ours).merge(_comparable(theirs), on=keys, suffixes=("", "_reference"))
    difference = (both.b_over_n / both.b_over_n_reference - 1).abs()
    slowdown = (both.seconds / both.seconds_reference).dropna()
    return (
        len(both),
        (difference <= _SAME).sum(),
        difference.max(),
        slowdown.median() if len(slowdown) else None,
    )


def _comparable(rows: pd.DataFrame) -> pd.DataFrame:
    """A search's budget depends on the scale, and should not keep its rows from being compared."""
    rows = rows[rows.b_over_n.notna()]
    settings = [json.dumps(json.loads(text) | {"budget": None}) for text in rows.settings]
    return rows.assign(settings=pd.Series(settings, index=rows.index, dtype=object))


def provenance_table(views: dict[str, View]) -> Table:
    lines = []
    for name, view in views.items():
        made, rows = view.result.provenance, view.result.rows
        commit = made["commit"] or ""
        lines.append(
            {
                "experiment": name,
                "scale": made["config"]["scale"]["name"],
                "rows finished": f"{len(view.result.finished)} of {len(rows)}",
                "solvers": ", ".join(sorted(rows.solver.dropna().unique())),
                "threads": str(made["threads"]),
                "CPU": made["cpu"],
                "commit": commit[:10] + commit[40:],
                "date": made["created"][:10],
            }
        )
    return Table("Where the results came from", pd.DataFrame(lines), {})
