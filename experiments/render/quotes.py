"""What the paper reports of a graph, in sentences, for a figure that has nothing of ours to show of it."""

from .series import View


def quoted_times(view: View, dataset: str) -> list[str]:
    times = [time for time in view.published.times if time.dataset == dataset]
    parts = [
        f"{view.catalog.label(time.algorithm)} {time.relation} {_in_words(time.seconds)}".replace("  ", " ")
        for time in times
    ]
    if not times:
        return _quoted_size(view, dataset)
    return [f"To choose {times[0].k} edges, the paper reports these times: {', '.join(parts)}."]


def quoted_values(view: View, dataset: str) -> list[str]:
    table = view.published.sensitivity
    eps = view.published.settings.get(table.algorithm, {}).get("eps")
    if dataset not in table.b_over_n or eps not in table.eps:
        return _quoted_size(view, dataset)
    value, seconds = (column[dataset][table.eps.index(eps)] for column in (table.b_over_n, table.seconds))
    return [
        f"The paper reports that {view.catalog.label(table.algorithm)} reaches B/n = {value:,} "
        f"with {table.k} edges, in {_in_words(seconds)}."
    ]


def _quoted_size(view: View, dataset: str) -> list[str]:
    graph = view.catalog.datasets.get(dataset)
    if graph is None or not graph.url or dataset not in view.published.graphs:
        return []
    return [
        f"The paper gives it {graph.n:,} nodes and {graph.m:,} edges, and quotes no value from this figure."
    ]


def _in_words(seconds: float) -> str:
    hours = round(seconds / 3600, 1)
    return f"{seconds:g} seconds" if seconds < 3600 else f"{hours:g} hour{'' if hours == 1 else 's'}"
