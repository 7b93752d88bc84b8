"""The picture of a result: the curve with its bound and, for a small graph, the new links on the graph."""

import io
import warnings

import matplotlib as mpl
import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox

from ..graph import Graph
from ..recommendation import Recommendation, Score
from .console import log, printable

# Okabe and Ito's colours, which stay distinct under colour blindness.
_BLUE, _VERMILION, _SKY, _GREY = "#0072B2", "#D55E00", "#56B4E9", "#999999"
_MOST_DRAWN_NODES, _MOST_DRAWN_EDGES = 300, 3000
_MOST_LABELS = 40
_LONGEST_LABEL = 24
_STYLE = {
    # Labels are the user's text, never TeX.
    "text.parse_math": False,
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "svg.fonttype": "none",
}


def draw(score: Score, title: str, file_type: str) -> bytes:
    graph, picture = score.graph, io.BytesIO()
    small = graph.n <= _MOST_DRAWN_NODES and graph.m <= _MOST_DRAWN_EDGES
    with mpl.rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:  # type: ignore[arg-type]
        warnings.simplefilter("always")
        figure = Figure(figsize=(11.5, 4.8) if small else (6.4, 4.4), layout="constrained")
        figure.suptitle(f"{printable(title)}: {graph.n:,} nodes, {graph.m:,} edges")
        panels = figure.subplots(1, 1 + small, squeeze=False, width_ratios=[2, 3] if small else None)[0]
        _draw_curve(panels[0], score)
        if small:
            _draw_graph(panels[1], score)
        figure.savefig(picture, format=file_type, dpi=150)
    if file_type != "svg" and any("Glyph" in str(warning.message) for warning in caught):
        log.warning("the plot's font lacks some characters of the labels; an .svg plot keeps them")
    return picture.getvalue()


def _draw_curve(axes: Axes, score: Score) -> None:
    steps, curve, error = np.arange(len(score.b_over_n)), score.b_over_n, score.standard_error
    name = score.algorithm if isinstance(score, Recommendation) else "proposal"
    marker = "o" if len(steps) <= 31 else ""
    axes.plot(
        steps, curve, marker=marker, color=_VERMILION, label=f"{name} (B falls {score.gain_percent:.3g}%)"
    )
    axes.plot(steps, score.lower_bounds, "--", color=_BLUE, label="lower bound on any choice")
    axes.fill_between(steps, score.lower_bounds, curve, color=_SKY, alpha=0.2, linewidth=0)
    axes.set_xlabel("links added")
    axes.set_ylabel(f"B/n (standard error {error:.2g})" if error else "B/n")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(loc="upper right")


def _draw_graph(axes: Axes, score: Score) -> None:
    graph, places = score.graph, _layout(score.graph)
    new = np.array([[graph.index_of(label) for label in edge] for edge in score.edges])
    touched, (x, y) = np.unique(new), places.T
    width = 0.9 if graph.m <= 300 else 0.4
    axes.add_collection(LineCollection(list(places[graph.edges()]), colors=_GREY, linewidths=width, zorder=1))
    for ends in places[new]:
        axes.plot(*_arc(*ends), color=_VERMILION, linewidth=2, zorder=2)
    axes.scatter(x, y, s=24 if graph.n <= 100 else 9, color=_BLUE, zorder=3)
    axes.scatter(x[touched], y[touched], s=40, color=_VERMILION, zorder=4)
    axes.legend(axes.lines[:1], ["new links"], loc="upper center", bbox_to_anchor=(0.5, 0))
    axes.margins(0.08)
    axes.set_axis_off()
    named = np.r_[touched, np.setdiff1d(np.arange(graph.n), touched)] if graph.n <= _MOST_LABELS else touched
    if len(named) <= _MOST_LABELS:
        _label_nodes(axes, graph.labels[named].tolist(), places[named], bold=len(touched))


def _arc(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """Bowed away from the centre, since a straight link seems to stop at each node that it crosses."""
    normal = (end - start)[::-1] * [1, -1]
    bow = 0.5 * normal * (1 if normal @ (start + end) >= 0 else -1)
    t = np.linspace(0, 1, 40)[:, None]
    return (start + t * (end - start) + t * (1 - t) * bow).T


def _label_nodes(axes: Axes, labels: list[object], places: np.ndarray, bold: int) -> None:
    """Each label goes above its node, or below if that place is taken. The first `bold` ones stand out."""
    axes.figure.draw_without_rendering()  # type: ignore[union-attr]
    taken: list[Bbox] = []
    for position, (label, place) in enumerate(zip(map(str, labels), places, strict=True)):
        text = axes.annotate(
            printable(label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"),
            tuple(place),
            xytext=(0, 6),
            textcoords="offset points",
            ha="center",
            fontsize=8,
            fontweight="bold" if position < bold else "normal",
            bbox={"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5},
            zorder=5,
        )
        if text.get_window_extent().padded(2).count_overlaps(taken):
            text.xyann = (0, -12)
        taken.append(text.get_window_extent())


def _layout(graph: Graph) -> np.ndarray:
    """Positions from the old edges alone, so that new links show as shortcuts; the long axis lies flat."""
    found = nx.kamada_kawai_layout(nx.Graph(graph.edges().tolist()))
    places = np.array([found[node] for node in range(graph.n)])
    places -= places.mean(axis=0)
    return places @ np.linalg.svd(places, full_matrices=False)[2].T
