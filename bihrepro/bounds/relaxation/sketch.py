"""Tangent planes of the plain relaxation, from solves on the sparse graph with the fractional links added.

A plane's intercept and slopes are sums of squares over *test vectors*. The *leading* ones follow the
leading eigenvectors, and the rest are Gaussian *probes*. No dense blocks are needed, so the graph may
have any size. docs/mathematics.md, "The sketched relaxation", derives the formulas and names the symbols.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import scipy.sparse as sp
from scipy.special import lambertw

from ...guarantees import LEAST_INDEPENDENCE, SCORING_TOLERANCE, SKETCH_SLACK
from ...numerics.subspace import Spectrum
from ...numerics.tall import combine, inner, project_out, subtract
from ...problem.links import LinkTable
from ...problem.objective import Objective
from ...runtime.resources import require_memory
from ...solvers import Solver, solve_with_residuals, solver_with_links

# Takes potentials u, one to a column. Returns the sum of (b'u)^2 over the columns for each link's vector b,
# or numbers of which the largest is no less than any of those.
LinkSquares = Callable[[np.ndarray], np.ndarray]

_LEADING_VECTORS, _PROBES_PER_STRIP = 32, 32
# An estimate only steers the ascent, so its solves may be loose.
_ESTIMATE_TOLERANCE = 1e-3
# An eigenvalue below this share of the largest cannot be told from 0.
_NEGLIGIBLE_EIGENVALUE = 1e-14
# The strips of n rows that are held at once.
_STRIPS_IN_MEMORY = 7


@dataclass(frozen=True, eq=False)
class LeadingModes:
    """Some of the largest `eigenvalues` of P = L+ on the solver's graph, and their eigenvectors.

    The `vectors` are orthonormal. They and their eigenvalues may be rough, since a bound rests only on
    `eigenvalue_bound`, which no eigenvalue of P exceeds.
    """

    solver: Solver
    vectors: np.ndarray
    eigenvalues: np.ndarray
    eigenvalue_bound: float

    @classmethod
    def of(cls, spectrum: Spectrum, eigenvalue_bound: float) -> Self:
        graph, subspace = spectrum.solver.graph, spectrum.subspace
        needed = 8 * _PROBES_PER_STRIP * (_STRIPS_IN_MEMORY * graph.n + graph.m)
        require_memory(needed, "the sketched relaxation", "use a machine with more memory")
        values, directions = np.linalg.eigh(subspace.projected)
        # On a tiny graph, rounding can let the constant vector into the subspace. Its eigenvalue is 0.
        count = min(_LEADING_VECTORS, np.count_nonzero(values > _NEGLIGIBLE_EIGENVALUE * values[-1]))
        values, directions = values[::-1][:count], directions[:, ::-1][:, :count]
        vectors = combine([(subspace.basis, directions)], np.empty((graph.n, len(values))))
        return cls(spectrum.solver, vectors, values, eigenvalue_bound)

    def slopes(self, objective: Objective, link_squares: LinkSquares) -> np.ndarray:
        """Return these modes' part of each slope with no link built, which takes no solve."""
        return int(objective) * link_squares(self.vectors * self.eigenvalues ** ((objective + 1) / 2))


class _Squares(NamedTuple):
    """What some test vectors add to a plane's `intercept` and `slopes`.

    `squared_error` is their part of delta^2, the allowance for inexact solves.
    """

    intercept: float
    slopes: np.ndarray
    squared_error: float

    def plus(self, other: "_Squares", factor: float) -> "_Squares":
        """Return the sum of these squares and `factor` times the others."""
        return _Squares(
            self.intercept + factor * other.intercept,
            self.slopes + factor * other.slopes,
            self.squared_error + factor * other.squared_error,
        )


def least_share_of_mean(probes: int, risk: float) -> float:
    """Return the share of its expectation below which the mean over so many probes falls, at this risk.

    By Chernoff's bound, that share theta solves (theta exp(1 - theta))^(probes / 2) = risk.
    """
    return float(-lambertw(-(risk ** (2 / probes)) / np.e).real)


class FractionalGraph:
    """The graph with the links built to some fractions, factored. It gives the tangent plane there.

    `fractional` holds the links in use, with each weight multiplied by the link's fraction. Below, P is the
    pseudoinverse without those links, and P_x the one with them.
    """

    def __init__(
        self, modes: LeadingModes, objective: Objective, fractional: LinkTable, link_squares: LinkSquares
    ) -> None:
        self._modes, self._objective, self._link_squares = modes, objective, link_squares
        self._solver = solver_with_links(modes.solver, fractional)
        self._links = _weighted_incidence(self._solver.graph.n, fractional.ends, fractional.weights)
        # The test vectors represent I for tr(P), and P_x for tr(P^2). The inverse of that is root'root.
        self._root = sp.eye_array(self._solver.graph.n, format="csr")
        if objective is Objective.BIHARMONIC:
            edges = sp.triu(self._solver.graph.adjacency, format="coo")
            self._root = _weighted_incidence(edges.shape[0], np.column_stack(edges.coords), edges.data)
        # One step of the power method lets the leading vectors follow the links.
        self._leading_image = self._solver.solve(modes.vectors, _ESTIMATE_TOLERANCE)
        self._leading_tests = _orthonormalised(self._leading_image, self._root)

    def leading_decrease(self) -> float:
        """Return the part of the relaxed decrease that lies along the leading vectors."""
        image, before = self._leading_image, (self._modes.eigenvalues ** int(self._objective)).sum()
        after = np.vdot(image, image if self._objective is Objective.BIHARMONIC else self._modes.vectors)
        return float(before - after)

    def estimated_slopes(self, probes: int, rng: np.random.Generator) -> np.ndarray:
        """Return each link's slope, without bias but with the noise of so many probes."""
        slopes = self._link_squares(self._solver.solve(self._leading_tests, _ESTIMATE_TOLERANCE))
        for count in _strips(probes):
            tests, _ = self._random_tests(count, rng, _ESTIMATE_TOLERANCE)
            slopes += self._link_squares(self._solver.solve(tests, _ESTIMATE_TOLERANCE, out=tests)) / probes
        return int(self._objective) * slopes

    def plane_with_margin(
        self, probes: int, risk: float, rng: np.random.Generator
    ) -> tuple[float, np.ndarray]:
        """Return the intercept and slopes of a plane that lies above the decrease of the best set of links.

        It fails to with the probability `risk` at most.
        """
        vectors, factor = self._modes.vectors, 1 / (probes * least_share_of_mean(probes, risk))
        plane = self._squares(self._leading_tests, np.zeros(self._leading_tests.shape[1]), vectors)
        for count in _strips(probes):
            distance_tests = rng.standard_normal((len(vectors), count))
            project_out(distance_tests, [vectors])
            tests, test_errors = self._random_tests(count, rng, SCORING_TOLERANCE)
            plane = plane.plus(self._squares(tests, test_errors, distance_tests), factor)
        # For any share > 0, (sqrt(height) + delta)^2 <= (1 + share) (height + delta^2 / share).
        share = max(SKETCH_SLACK, np.sqrt(plane.squared_error / (plane.intercept + plane.slopes.max())))
        return (1 + share) * (plane.intercept + plane.squared_error / share), (1 + share) * plane.slopes

    def _random_tests(
        self, count: int, rng: np.random.Generator, tolerance: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return Gaussian test vectors with the covariance that the leading ones leave, and their errors."""
        currents = self._root.T @ rng.standard_normal((self._root.shape[0], count))
        along_leading = inner(self._leading_tests, currents)
        tests, errors = currents, np.zeros(count)
        if self._objective is Objective.BIHARMONIC:
            tests, residuals = _solve(self._solver, currents, tolerance)
            errors = self._modes.eigenvalue_bound * residuals
        subtract(tests, [(self._leading_tests, along_leading)])
        return tests, errors

    def _squares(self, tests: np.ndarray, test_errors: np.ndarray, distance_tests: np.ndarray) -> _Squares:
        """Return the squares of formula (5) for `tests` and, for tr(P^2), of the first term of (6)."""
        power, largest = int(self._objective), self._modes.eigenvalue_bound
        potentials, residuals = _solve(self._solver, tests)
        slopes, errors = power * self._link_squares(potentials), test_errors + residuals
        if self._links.shape[0] == 0:  # then P_x is P, and the intercept is 0
            return _Squares(0.0, slopes, float(power * largest * errors @ errors))
        currents = self._links @ potentials
        response, residuals = _solve(self._modes.solver, self._links.T @ currents)
        errors += residuals
        intercept, squared_error = (
            power * np.vdot(currents, self._links @ response),
            power * largest * errors @ errors,
        )
        if self._objective is Objective.BIHARMONIC:
            before, first_residuals = _solve(self._modes.solver, distance_tests)
            after, second_residuals = _solve(self._solver, distance_tests)
            change = np.subtract(before, after, out=before)
            intercept += np.vdot(change, change)
            squared_error += largest**2 * ((first_residuals + second_residuals) ** 2).sum()
        return _Squares(float(intercept), slopes, float(squared_error))


def _strips(probes: int) -> list[int]:
    """Return the numbers of probes to take at once, which add up to `probes`."""
    return np.diff([*range(0, probes, _PROBES_PER_STRIP), probes]).tolist()


def _solve(
    solver: Solver, rhs: np.ndarray, tolerance: float = SCORING_TOLERANCE
) -> tuple[np.ndarray, np.ndarray]:
    """Return L+ rhs, and the norm of each column's residual."""
    solution, relative_residuals = solve_with_residuals(solver, rhs, tolerance)
    return solution, relative_residuals * np.sqrt(np.einsum("ij,ij->j", rhs, rhs))


def _weighted_incidence(n: int, ends: np.ndarray, weights: np.ndarray) -> sp.csr_array:
    """Return the matrix with a row sqrt(w) (e_a - e_b) for each pair of nodes."""
    entries = np.sqrt(weights)[:, None] * [1, -1]
    return sp.csr_array((entries.ravel(), ends.ravel(), 2 * np.arange(len(ends) + 1)), shape=(len(ends), n))


def _orthonormalised(columns: np.ndarray, root: sp.csr_array) -> np.ndarray:
    """Return combinations W of the columns with (root W)'(root W) = I. Nearly dependent ones are left out."""
    image = root @ columns
    gram = inner(image, image)
    lengths = np.sqrt(gram.diagonal())
    squares, directions = np.linalg.eigh(gram / np.outer(lengths, lengths))
    kept = squares > LEAST_INDEPENDENCE
    factor = directions[:, kept] / np.outer(lengths, np.sqrt(squares[kept]))
    return combine([(columns, factor)], np.empty((len(columns), kept.sum())))
