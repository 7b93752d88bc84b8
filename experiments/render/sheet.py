"""What every figure shares: its panels, its caption, and the look of a series.

A figure carries its caption as its label. The picture itself has only a short mark for whatever is stored,
generated or capped.
"""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from string import ascii_lowercase
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from ..results.settings import detail
from .legend import Legend
from .panels import Panels
from .prose import listed
from .series import STORED, Series, View
from .typography import scaled
from .variants import MANY

QUIET = "0.35"
_LINE_HEIGHT = 0.15  # inches, at our usual size of type
_STORED_COLOUR, _STORED_GROUND = "#8A4B00", "#FFF8EC"
_CAPPED_DASHES, _CAPPED_FACE = (0, (4, 1.5, 1, 1.5, 1, 1.5)), "0.3"


def look(series: Series, size: float = 5.0) -> dict[str, Any]:
    """The paper's algorithms are solid lines with open markers; this project's, dashed with filled ones."""
    ours = series.style.origin != "paper"
    # The second of two variants keeps the colour and the marker, and changes its dashes and fill.
    second = series.variant > 0 and series.variant_count < MANY
    dashes: Any = ":" if second else "--" if ours else "-"
    face = series.style.color if ours or second else "none"
    if series.capped:
        dashes, face = _CAPPED_DASHES, _CAPPED_FACE
    return {
        "color": series.style.color,
        "marker": series.style.marker,
        "markersize": size * _marker_factor(series),
        "markerfacecolor": face,
        "fillstyle": "left" if second else "full",
        "markeredgewidth": 0.4 if ours else 0.9,
        "linestyle": dashes,
    }


def _marker_factor(series: Series) -> float:
    users = matplotlib.rcParams["lines.markersize"] / matplotlib.rcParamsDefault["lines.markersize"]
    return users * (1.35 if series.style.marker == "*" else 1)


class Sheet:
    """A figure with a panel for each graph that has results. The caption says why any other has none.

    In the paper's layout every graph keeps its cell, so that the panels have the paper's letters. A figure of
    the user's own width is meant for another paper, and its legend is compact.
    """

    def __init__(
        self,
        view: View,
        cell_height: float,
        quotes: Callable[[View, str], list[str]],
        parts: Sequence[float] = (1,),
    ) -> None:
        """`quotes` gives what the paper reports of a graph. `parts` has the heights of a cell's axes."""
        self.view, self._quotes, self._parts = view, quotes, parts
        self._series = {graph: series for graph in view.result.labels if (series := list(view.series(graph)))}
        self._graphs = list(view.result.labels if view.paper_settings else self._series)
        self.panels = Panels.for_graphs(len(self._graphs), cell_height, view.layout)
        self.legend = Legend(compact=self.panels.has_own_width)
        self._remarks: dict[str, list[str]] = {}  # for each, the graphs that it is made of
        self._layout = ConstrainedLayoutEngine(wspace=0.03, hspace=0.03)
        self.figure = Figure(
            figsize=(self.panels.width, self.panels.rows * self.panels.row_height), layout=self._layout
        )
        # One flat grid, since only then do all the panels get one width and stand in line.
        self._grid = self.figure.add_gridspec(
            self.panels.rows * len(parts), self.panels.columns, height_ratios=[*parts] * self.panels.rows
        )

    def name(self, series: Series, **changes: Any) -> None:
        handle = Line2D([], [], **look(series) | changes)
        if self.panels.has_own_width and series.variant_count >= MANY:
            self.legend.add_variant(*series.heading_and_entry, handle)
        else:
            self.legend.add(series.label, handle, series.style.origin)

    def cells(self) -> Iterator[tuple[str, list[Axes], list[Series]]]:
        """Yield the name, the axes from the top down, and the series of each graph that has results."""
        for index, dataset in enumerate(self._graphs):
            title = textwrap.fill(
                f"({ascii_lowercase[index % 26]}) {self._marked_label(dataset)}", self.panels.title_length
            )
            if dataset not in self._series:
                self._empty_cell(self.figure.add_subplot(self._place(index)), title, dataset)
                continue
            row, column = divmod(index, self.panels.columns)
            axes = [
                self.figure.add_subplot(self._grid[row * len(self._parts) + part, column])
                for part in range(len(self._parts))
            ]
            for upper, lower in pairwise(axes):
                upper.sharex(lower)
                upper.tick_params(labelbottom=False)
            axes[0].set_title(title)
            if dataset in self.view.stored:
                axes[0].set_title(title, color=_STORED_COLOUR)
                axes[0].set_facecolor(_STORED_GROUND)
            capped = [_on_the_cap(one) for one in self._series[dataset] if one.capped]
            for remark in [
                STORED * (dataset in self.view.stored),
                self.view.limits(dataset),
                *self.view.remarks(dataset),
                *capped,
            ]:
                self.remark(dataset, remark)
            yield dataset, axes, self._series[dataset]

    def remark(self, dataset: str, remark: str) -> None:
        """Have the caption say this of a graph."""
        if remark:
            self._remarks.setdefault(remark, []).append(dataset)

    def finish(self, *notes: str) -> Figure:
        """Return the figure. Its caption has the title, these notes, and all that was remarked."""
        absent = [self._explanation(graph) for graph in self.view.result.labels if graph not in self._series]
        title = self.view.title and f"{self.view.title.rstrip('.')}."
        self.figure.set_label(
            " ".join(filter(None, [title, *notes, self._settings_shown(), *self._sentences(), *absent]))
        )
        if not self._graphs:  # then the reasons are all that there is to show
            lines = textwrap.wrap(" ".join(absent), self.panels.note_length)
            self.figure.text(0.01, 0.5, "\n".join(lines), va="center", color=QUIET, size=scaled(7))
            self.figure.set_figheight(scaled(_LINE_HEIGHT) * (1 + len(lines)))
            return self.figure
        for ax in [] if self.panels.are_roomy else self.figure.axes:  # the first of a row labels them all
            if (place := ax.get_subplotspec()) and not place.is_first_col():
                ax.set_ylabel("")
        self.figure.align_ylabels()
        filled = len(self._graphs) % self.panels.columns  # cells in a last row that is not full
        if not (
            filled
            and self.legend.draw_in_corner(self.figure, filled / self.panels.columns, 1 / self.panels.rows)
        ):
            self._layout.set(rect=(0, 0, 1, self.legend.draw_above(self.figure)))
        return self.figure

    def value_axis(self, ax: Axes) -> None:
        ax.set_ylabel(self.view.result.value_name)
        plain_numbers(ax.yaxis)

    def k_axis(self, ax: Axes) -> None:
        ax.set_xlabel("edges added, k")
        ax.xaxis.set_major_locator(MaxNLocator(nbins=self.panels.most_ticks, integer=True, min_n_ticks=1))

    def _place(self, index: int) -> Any:
        row, column = divmod(index, self.panels.columns)
        return self._grid[row * len(self._parts) : (row + 1) * len(self._parts), column]

    def _sentences(self) -> list[str]:
        """Return the remarks, in one sentence for each set of graphs that they are made of."""
        by_graphs: dict[str, list[str]] = {}
        for remark, graphs in self._remarks.items():
            labels = "All panels" if graphs == self._graphs else listed([*map(self._label, graphs)])
            by_graphs.setdefault(labels, []).append(remark)
        return [f"{labels}: {'; '.join(remarks)}." for labels, remarks in by_graphs.items()]

    def _label(self, dataset: str) -> str:
        """Return the graph's label, which says so if the graph is generated."""
        label, graph = (
            self.view.result.labels[dataset],
            self.view.result.provenance["config"]["graphs"].get(dataset, {}),
        )
        if graph.get("generator_seed") is None or "generated" in label.lower():
            return label
        return f"Generated, {graph['n']:,} nodes" if label == dataset else f"{label} (generated)"

    def _marked_label(self, dataset: str) -> str:
        return self._label(dataset) + " (stored run)" * (dataset in self.view.stored)

    def _settings_shown(self) -> str:
        """In the paper's layout a legend has bare names, so the caption has the choices behind them."""
        sentences = []
        for name, settings in (self.view.paper_settings or {}).items():
            worded = [key for key in self.view.catalog.style(name).wording if key in settings]
            if words := [self.view.in_words(name, key, settings[key]) for key in worded]:
                sentences.append(f"{self.view.catalog.label(name)}: {', '.join(words)}.")
        return " ".join(sentences)

    def _empty_cell(self, ax: Axes, title: str, dataset: str) -> None:
        ax.set(title=title, xticks=[], yticks=[], facecolor="0.96")
        ax.spines[:].set_visible(False)
        explanation = textwrap.fill(
            self.view.result.why_absent(dataset) or "no results", self.panels.title_length
        )
        ax.text(0.5, 0.5, explanation, ha="center", va="center", color=QUIET)

    def _explanation(self, dataset: str) -> str:
        reason = self.view.result.why_absent(dataset) or "; ".join(self.view.remarks(dataset)) or "no results"
        quotes = self._quotes(self.view, dataset) if self.view.result.is_papers_problem(dataset) else []
        return " ".join([f"{self._label(dataset)}: {reason}.", *quotes])


def _on_the_cap(series: Series) -> str:
    exact, rounds = (detail(series.rows, name).astype(float).max() for name in ("exact_rounds", "run_to_k"))
    when = (
        f" in {exact:.0f} of this run's {rounds:.0f} rounds" if pd.notna(exact) and pd.notna(rounds) else ""
    )
    return f"the hull was capped, so an exact search replaced FastHull{when}"


def plain_numbers(axis: Any) -> None:
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())
