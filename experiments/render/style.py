"""What every figure shares: type, panels and the look of a series."""

import math
import textwrap
from collections.abc import Callable, Iterator, Sequence
from string import ascii_lowercase
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from .legend import Legend
from .series import STORED, Series, View

RC: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.92",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.title_fontsize": 8,
    "pdf.fonttype": 42,  # TrueType, which publishers ask for
    "text.parse_math": False,  # a graph may be called $x$
}
QUIET = "0.35"
_NOTE_WIDTH, _NOTE_HEIGHT = 130, 0.12  # characters, and inches
_STORED_COLOUR, _STORED_GROUND = "#8A4B00", "#FFF8EC"
# One algorithm with several settings keeps its colour and marker, and changes its dashes and fill.
_VARIANTS = ((":", "left"), ("-.", "right"), ((0, (6, 2)), "top"), ((0, (1, 3)), "bottom"))


def look(series: Series, size: float = 5.0) -> dict[str, Any]:
    """The paper's algorithms are solid lines with open markers; this project's, dashed with filled ones."""
    ours = series.style.origin != "paper"
    dashes, fill = _VARIANTS[(series.variant - 1) % len(_VARIANTS)]
    if not series.variant:
        dashes, fill = "--" if ours else "-", "full"
    return {
        "color": series.style.color,
        "marker": series.style.marker,
        "markersize": size * (1.35 if series.style.marker == "*" else 1),
        "markerfacecolor": series.style.color if ours or series.variant else "none",
        "fillstyle": fill,
        "markeredgewidth": 0.4 if ours else 0.9,
        "linestyle": dashes,
        "linewidth": 1.0,
    }


class Sheet:
    """A figure with a legend on top, a cell for each graph that has results, and a note for each other."""

    def __init__(self, view: View, cell_height: float, quotes: Callable[[View, str], list[str]]) -> None:
        """`quotes` gives what the paper reports of a graph, for one that has no results."""
        self.view, self.legend, self._quotes = view, Legend(), quotes
        self._series = {graph: series for graph in view.result.labels if (series := list(view.series(graph)))}
        count = max(1, len(self._series))
        self._columns = min(count, 2) if count <= 4 else 3 if count <= 6 else 4
        self._rows = math.ceil(count / self._columns)
        self._layout = ConstrainedLayoutEngine()
        cells_height = self._rows * cell_height if self._series else _NOTE_HEIGHT
        size = max(7.2, 2.6 * self._columns), cells_height + _NOTE_HEIGHT * len(self._notes())
        self.figure = Figure(figsize=size, layout=self._layout)

    def name(self, series: Series, **changes: Any) -> None:
        self.legend.add(series.label, Line2D([], [], **look(series) | changes), series.style.origin)

    def cells(self) -> Iterator[tuple[str, str, Any, list[Series]]]:
        """Dataset, title, place and series of each graph that has results."""
        grid = self.figure.add_gridspec(self._rows, self._columns, hspace=0.06, wspace=0.04)
        for index, (dataset, series) in enumerate(self._series.items()):
            title = f"({ascii_lowercase[index % 26]}) {self.view.result.labels[dataset]}"
            yield dataset, title, grid[index], series

    def heading(self, ax: Axes, dataset: str, title: str, remarks: Sequence[str] = ()) -> None:
        width = 65 if self._columns < 3 else 42
        remarks = [*self.view.remarks(dataset), *remarks]
        lines = [line for remark in remarks for line in textwrap.wrap(remark, width)]
        stored = dataset in self.view.stored
        ax.set_title(title, pad=5 + 8 * (len(lines) + stored))
        if lines:
            _above(ax, "\n".join(lines), 2, color=QUIET)
        if stored:
            _above(ax, STORED, 2 + 8 * len(lines), color=_STORED_COLOUR, fontweight="bold")
            ax.set_facecolor(_STORED_GROUND)

    def finish(self, footnote: str = "") -> Figure:
        lines = [*self._notes(), *textwrap.wrap(footnote, _NOTE_WIDTH)]
        if lines:
            self.figure.supxlabel("\n".join(lines), x=0.01, ha="left", fontsize=7, color=QUIET)
        self._layout.set(rect=(0, 0, 1, self.legend.draw(self.figure)))
        return self.figure

    def _notes(self) -> list[str]:
        """Lines that say why a graph has no cell, and what the paper reports of it."""
        absent = [graph for graph in self.view.result.labels if graph not in self._series]
        return [line for graph in absent for line in textwrap.wrap(self._explanation(graph), _NOTE_WIDTH)]

    def _explanation(self, dataset: str) -> str:
        reason = self.view.result.why_absent(dataset) or "; ".join(self.view.remarks(dataset)) or "no results"
        return " ".join([f"{self.view.result.labels[dataset]}: {reason}.", *self._quotes(self.view, dataset)])


def _above(ax: Axes, text: str, points: float, **font: Any) -> None:
    ax.annotate(text, (0, 1), (0, points), "axes fraction", "offset points", va="bottom", size=6.5, **font)


def plain_numbers(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


def value_axis(ax: Axes) -> None:
    ax.set_ylabel("B/n")
    plain_numbers(ax.yaxis)


def k_axis(ax: Axes) -> None:
    ax.set_xlabel("edges added, k")
    ax.xaxis.set_major_locator(MaxNLocator(nbins=11, integer=True, min_n_ticks=1))
