"""What every figure shares: type, panels, the look of a series, and the legend."""

import math
import textwrap
from collections.abc import Iterator
from string import ascii_lowercase
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from .series import Series, View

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
PAPER, PROJECT, OTHER = "The paper's algorithms", "This project's", "Marks"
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


class Legend:
    """Collects entries from every panel, and shows them in groups above the figure."""

    def __init__(self) -> None:
        self._groups: dict[str, dict[str, Any]] = {PAPER: {}, PROJECT: {}, OTHER: {}}

    def add_series(self, series: Series, **changes: Any) -> None:
        group = PAPER if series.style.origin == "paper" else PROJECT
        self._groups[group][series.label] = Line2D([], [], **look(series) | changes)

    def add(self, label: str, handle: Any) -> None:
        self._groups[OTHER][label] = handle

    def draw(self, figure: Figure, band: Any) -> None:
        groups = {title: entries for title, entries in self._groups.items() if entries}
        if not groups:
            return
        columns = [math.ceil(len(entries) / 3) for entries in groups.values()]
        widths = [
            count * (7 + max(map(len, entries)))
            for count, entries in zip(columns, groups.values(), strict=True)
        ]
        widths.append(max(1, round(15 * figure.get_figwidth()) - sum(widths)))  # spare room, in characters
        axes = figure.add_subfigure(band).subplots(1, len(widths), width_ratios=widths)
        axes[-1].remove()
        for ax, count, (title, entries) in zip(axes[:-1], columns, groups.items(), strict=True):
            ax.set_axis_off()
            style = {"alignment": "left", "title_fontproperties": {"weight": "bold"}, "borderaxespad": 0}
            legend = ax.legend(entries.values(), entries, title=title, ncols=count, loc="upper left", **style)
            legend.set_in_layout(False)


class Sheet:
    """A figure with a legend on top and one cell for each graph."""

    def __init__(self, view: View, cell_height: float, asides: dict[str, str] | None = None) -> None:
        """`asides` holds further text for the cell of a graph that has no results."""
        self.view, self.legend, self._asides = view, Legend(), asides or {}
        count = max(1, len(view.result.labels))
        self._columns = min(count, 2) if count <= 4 else 3 if count <= 6 else 4
        self._rows = math.ceil(count / self._columns)
        height = self._rows * cell_height
        self.figure = Figure(figsize=(max(7.2, 2.6 * self._columns), height + 0.8), layout="constrained")
        self._bands = self.figure.add_gridspec(2, 1, height_ratios=[0.8, height])
        self.body = self.figure.add_subfigure(self._bands[1])

    def cells(self) -> Iterator[tuple[str, str, Any, list[Series]]]:
        """Dataset, title, place and series of each graph that has results. The others say why not."""
        grid = self.body.add_gridspec(self._rows, self._columns, hspace=0.06, wspace=0.04)
        for index, (dataset, label) in enumerate(self.view.result.labels.items()):
            title = f"({ascii_lowercase[index % 26]}) {label}"
            if series := list(self.view.series(dataset)):
                yield dataset, title, grid[index], series
            else:
                self._explain(self.body.add_subplot(grid[index]), dataset, title)

    def panels(self) -> Iterator[tuple[str, Axes, list[Series]]]:
        for dataset, title, cell, series in self.cells():
            ax = self.body.add_subplot(cell)
            self.heading(ax, dataset, title)
            yield dataset, ax, series

    def heading(self, ax: Axes, dataset: str, title: str) -> None:
        width = 65 if self._columns < 3 else 46
        lines = [line for remark in self.view.remarks(dataset) for line in textwrap.wrap(remark, width)]
        ax.set_title(title, pad=5 + 8 * len(lines))
        if lines:
            where = {
                "xy": (0, 1),
                "xycoords": "axes fraction",
                "xytext": (0, 2),
                "textcoords": "offset points",
            }
            ax.annotate("\n".join(lines), va="bottom", fontsize=6.5, color=QUIET, **where)  # type: ignore[arg-type]

    def finish(self, footnote: str = "") -> Figure:
        if footnote:
            self.figure.supxlabel(textwrap.fill(footnote, 140), x=0.01, ha="left", fontsize=7, color=QUIET)
        self.legend.draw(self.figure, self._bands[0])
        return self.figure

    def _explain(self, ax: Axes, dataset: str, title: str) -> None:
        reason = self.view.result.why_absent(dataset)
        lines = [reason[0].upper() + reason[1:]] if reason else self.view.remarks(dataset)
        ax.set(title=title, xticks=[], yticks=[], facecolor="0.96")
        ax.spines[:].set_visible(False)
        text = "\n".join(textwrap.fill(line, 32) for line in lines)
        text += f"\n\n{self._asides[dataset]}" if self._asides.get(dataset) else ""
        ax.text(0.5, 0.5, text, ha="center", va="center", color=QUIET, transform=ax.transAxes)


def plain_numbers(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


def value_axis(ax: Axes) -> None:
    ax.set_ylabel("B/n")
    plain_numbers(ax.yaxis)


def k_axis(ax: Axes) -> None:
    ax.set_xlabel("edges added, k")
    ax.xaxis.set_major_locator(MaxNLocator(nbins=11, integer=True, min_n_ticks=1))
