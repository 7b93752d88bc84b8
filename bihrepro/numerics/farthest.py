"""The farthest pair of points among the pairs that may be joined, found exactly."""

import numpy as np

from ..compiled import compiled
from ..pairs import OpenPairs, Pair

_TILE = 1 << 20
# Keeps the pruning sound under rounding.
_SLACK = 1 - 1e-9


def farthest_pair(points: np.ndarray, pairs: OpenPairs) -> Pair:
    """The open pair whose rows of `points` (n x t, centred) are farthest apart.

    Two points are no farther apart than the sum of their distances from any centre, so one good pair
    rules out all but the outliers. Where every point is about equally far out, as on an expander, little
    is ruled out and the search is quadratic.
    """
    if pairs.restricted:
        listed = pairs.listed()
        return _ordered(*listed[np.argmax(_pair_distances(points, listed))])
    radii = distances_from(points, np.zeros(points.shape[1]))
    outermost = int(radii.argmax())
    reach = np.where(
        pairs.partners_of(outermost), distances_from(points, points[outermost].astype(float)), -1
    )
    best, pair = float(reach.max()), (outermost, int(reach.argmax()))

    nodes = np.flatnonzero(radii + radii[outermost] >= best * _SLACK)
    radii = radii[nodes]
    # The mean is the better centre for a few outliers, the pair's midpoint for a long thin cloud.
    off_midpoint = distances_from(points[nodes], points[list(pair)].mean(axis=0, dtype=float))
    if _pairs_left(off_midpoint, best) < _pairs_left(radii, best):
        radii = off_midpoint
    order = np.argsort(-radii, kind="stable")
    return _ordered(*_search(points, nodes[order], radii[order], pairs, best, pair))


def _search(
    points: np.ndarray, nodes: np.ndarray, radii: np.ndarray, pairs: OpenPairs, best: float, pair: Pair
) -> Pair:
    """Compare tiles of nodes, outermost first, with all that are far enough out to beat `best`."""
    start, inward = 0, -radii
    cloud = points[nodes[: np.searchsorted(inward, radii[0] - best * _SLACK, side="right")]].astype(
        np.float64
    )
    squares = np.einsum("ij,ij->i", cloud, cloud)
    while start < len(cloud) and 2 * radii[start] >= best * _SLACK:
        stop = int(np.searchsorted(inward, radii[start] - best * _SLACK, side="right"))
        # Tiles start thin, because the outermost points have by far the most partners to check.
        rows = slice(start, min(stop, start + 1 + min(2 * start + 3, _TILE // (stop - start))))
        tile = cloud[rows] @ cloud[start:stop].T
        tile *= -2
        tile += squares[start:stop]
        tile += squares[rows, None]
        if best < 0 or tile.max() > best**2:
            tile = np.where(pairs.mask(nodes[rows], nodes[start:stop]), np.maximum(tile, 0), -1)
            row, column = np.unravel_index(tile.argmax(), tile.shape)
            if tile[row, column] >= 0 and np.sqrt(tile[row, column]) > best:
                best, pair = float(np.sqrt(tile[row, column])), (nodes[start + row], nodes[start + column])
        start = rows.stop
    return pair


def _pairs_left(radii: np.ndarray, best: float) -> int:
    radii = np.sort(radii)
    return int((len(radii) - np.searchsorted(radii, best - radii)).sum())


def _ordered(a: int, b: int) -> Pair:
    return int(min(a, b)), int(max(a, b))


@compiled
def distances_from(points: np.ndarray, centre: np.ndarray) -> np.ndarray:
    distances = np.empty(len(points))
    for i in range(len(points)):
        total = 0.0
        for j in range(len(centre)):
            total += (points[i, j] - centre[j]) ** 2
        distances[i] = np.sqrt(total)
    return distances


@compiled
def _pair_distances(points: np.ndarray, listed: np.ndarray) -> np.ndarray:
    squares = np.zeros(len(listed))
    for row in range(len(listed)):
        for j in range(points.shape[1]):
            squares[row] += (np.float64(points[listed[row, 0], j]) - points[listed[row, 1], j]) ** 2
    return squares
