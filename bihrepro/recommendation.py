"""What a set of new edges achieves, in the user's own labels."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from .graph import Graph

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Score:
    """`b_over_n`, `lower_bounds` and `certified_shares` have k + 1 values: after 0, 1, ..., k edges.

    No j allowed edges bring B/n below `lower_bounds[j]`. Decreases are exact; the starting value may be
    an estimate, and its `standard_error` then shifts the curve and its bound alike.
    """

    graph: Graph
    edges: list[tuple[Any, Any]]
    b_over_n: np.ndarray
    standard_error: float
    lower_bounds: np.ndarray = field(repr=False)
    certified_shares: np.ndarray = field(repr=False)
    solver: str

    @property
    def gain_percent(self) -> float:
        """How much the k edges lower B, in percent."""
        return float(100 * (1 - self.b_over_n[-1] / self.b_over_n[0]))

    @property
    def lower_bound(self) -> float:
        """No k allowed edges bring B/n below this, give or take `standard_error`."""
        return float(self.lower_bounds[-1])

    @property
    def certified_share(self) -> float:
        """The edges achieve at least this fraction of the best decrease that any k allowed edges can."""
        return float(self.certified_shares[-1])

    def to_frame(self) -> "pd.DataFrame":
        """One row for each edge, with the state once it and those above it are added."""
        import pandas as pd

        return pd.DataFrame(
            {
                "step": np.arange(1, len(self.edges) + 1),
                "source": [head for head, _ in self.edges],
                "target": [tail for _, tail in self.edges],
                "b_over_n": self.b_over_n[1:],
                "standard_error": self.standard_error,
                "gain_percent": 100 * (1 - self.b_over_n[1:] / self.b_over_n[0]),
                "lower_bound": self.lower_bounds[1:],
                "certified_share": self.certified_shares[1:],
            }
        )


@dataclass(frozen=True, eq=False)
class Recommendation(Score):
    """The answer of `recommend`: a Score, and how its edges were found.

    `solver` is the back end that really ran. `seconds` is the algorithm's time alone, its factoring
    included. `paper_ratio` is the share that the paper's theorem guarantees its exact greedy algorithm.
    """

    algorithm: str
    seed: int
    seconds: float
    proven_optimal: bool
    paper_ratio: float
