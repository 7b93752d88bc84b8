"""What the article may say of a claim.

Each sentence that states a finding stands under a condition, such as `one.holds` or `one.fails`, and takes
its numbers from the same Account. Both are false unless every case that the sentence speaks of has run, under
the criterion that is filed. So a partial run, or one that disagrees with ours, never gets our conclusions.
"""

import math
from dataclasses import dataclass, replace

from .findings import Finding, Observation
from .verdicts import Judgement

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Account:
    """One reading of a claim, on the graphs and algorithms in `names`, or else on all of them."""

    finding: Finding
    is_as_filed: bool
    names: tuple[str, ...] = ()

    def of(self, *names: str) -> "Account":
        """Return the account of only these graphs, or algorithms, or both."""
        return replace(self, names=(*self.names, *names))

    @property
    def ran(self) -> bool:
        lacking = any(self._covers(*case) for case in self.finding.incomplete)
        known = {*self.finding.claim.datasets, *self.finding.claim.algorithms}
        return self.is_as_filed and bool(self._cases) and not lacking and known.issuperset(self.names)

    @property
    def holds(self) -> bool:
        needed = self.count if self.finding.claim.needs == "all" else self.count // 2 + 1
        return self.ran and self.met >= needed

    @property
    def fails(self) -> bool:
        """Whether some case is clearly outside the limits."""
        return self.ran and any(seen.fails for seen in self._cases)

    @property
    def count(self) -> int:
        return len(self._cases)

    @property
    def met(self) -> int:
        return sum(seen.holds for seen in self._cases)

    @property
    def least(self) -> float:
        return min(self.values)

    @property
    def most(self) -> float:
        return max(self.values)

    def span(self, style: str) -> str:
        """Return words such as "3% to 57%", or one value if both ends print alike."""
        return " to ".join(dict.fromkeys(as_number(value, style) for value in (self.least, self.most)))

    @property
    def values(self) -> list[float]:
        return [seen.value for seen in self._cases]

    @property
    def solvers(self) -> list[str]:
        """The solvers on which the algorithms were timed, on any of the claim's graphs."""
        return sorted(self.finding.solvers)

    def graphs(self, holding: bool) -> list[str]:
        """Return the labels of the graphs on which some case holds, or else on which one does not."""
        return list(dict.fromkeys(seen.graph for seen in self._cases if seen.holds == holding))

    @property
    def _cases(self) -> list[Observation]:
        return [seen for seen in self.finding.observations if self._covers(*seen.names)]

    def _covers(self, graph: str, algorithm: str) -> bool:
        claim = self.finding.claim
        return all(
            name in self.names or not set(self.names) & set(of_its_kind)
            for name, of_its_kind in ((graph, claim.datasets), (algorithm, claim.algorithms))
        )


def as_number(value: float, style: str) -> str:
    """Return the formatted value, with a power of ten as a book prints it."""
    mantissa, is_scientific, exponent = format(value, style).partition("e")
    return (
        f"{mantissa} \N{MULTIPLICATION SIGN} 10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
        if is_scientific
        else mantissa
    )


def percent_rounded_down(share: float) -> str:
    """Return a whole percentage that is still true after the words "at least"."""
    return f"{math.floor(round(100 * share, 9))}%"


def account(judgements: dict[str, Judgement], key: str, reading: str | None = None) -> Account:
    """Return the account of a claim under its own reading, or under one of its `other_readings`."""
    one = judgements.get(key)
    readings = [None, *one.claim.other_readings] if one else []
    if one is None or reading not in readings:  # an override has removed it
        return Account(next(iter(judgements.values())).findings[0], is_as_filed=False)
    return Account(one.findings[readings.index(reading)], not one.altered)
