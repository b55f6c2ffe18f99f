"""Which spheres are neighbours, and the path that runs through them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from lumichain.physics.arrays import Floats, Ints

_FEW = 48
"""Up to this many spheres, looking at every pair is quicker than a search tree."""
_NEIGHBOURS = 6
_LISTED_NEXT = 0.75
"""A link between spheres listed one after the other counts as this much of its length, so a ring opens at its end."""


def near_pairs(points: Floats) -> tuple[Ints, Ints, Floats]:
    """Pairs i < j that include each point's nearest neighbours, and their distances."""
    count = len(points)
    if count <= _FEW:
        index = np.arange(count)
        i, j = np.nonzero(index[:, None] < index)
    else:
        found = scipy.spatial.KDTree(points).query(points, _NEIGHBOURS + 1)[1]
        i, j = _distinct(np.arange(count)[:, None], found, count)
    return i, j, np.linalg.norm(points[i] - points[j], axis=1)


def pairs_in_reach(points: Floats, radii: Floats) -> tuple[Ints, Ints, Floats]:
    """Pairs i < j that include every two spheres that could touch, and their distances."""
    if len(points) <= _FEW:
        return near_pairs(points)
    found = scipy.spatial.KDTree(points).query_ball_point(points, 2 * radii)
    first = np.repeat(np.arange(len(points)), [len(each) for each in found])
    i, j = _distinct(first, np.concatenate(found), len(points))
    return i, j, np.linalg.norm(points[i] - points[j], axis=1)


def _distinct(i: Ints, j: Ints, count: int) -> tuple[Ints, Ints]:
    return np.divmod(np.unique((np.minimum(i, j) * count + np.maximum(i, j))[i != j]), count)


@dataclass(frozen=True, eq=False)
class Path:
    """The shortest tree through `points`, walked depth first from the first one.

    `order` lists the points as they are met. `parent` is the one before each, and −1 for the first.
    """

    points: Floats
    order: Ints
    parent: Ints

    @cached_property
    def distance(self) -> Floats:
        """How far each point lies from the first, along the tree."""
        links, parent = np.linalg.norm(self._links, axis=1).tolist(), self.parent.tolist()
        distance = [0.0] * len(links)
        for index in self.order[1:].tolist():
            distance[index] = distance[parent[index]] + links[index]
        return np.array(distance)

    @cached_property
    def tangents(self) -> Floats:
        """Unit vectors along the path, halfway between the links that arrive and leave. A lone point has x̂."""
        arriving = _unit(self._links)
        leaving = np.zeros_like(arriving)
        np.add.at(leaving, self.parent[self.order[1:]], arriving[self.order[1:]])
        tangents = _unit(arriving + _unit(leaving))
        undecided = ~tangents.any(axis=1)
        # A first point in the middle of a row has links that cancel; it takes that of the point met next.
        following = arriving[self.order[1]] if len(self.order) > 1 else np.zeros(3)
        tangents[undecided] = following if following.any() else (1, 0, 0)
        return tangents

    @cached_property
    def branches(self) -> tuple[Ints, ...]:
        """The points from the first one to each end of the tree."""
        parent, found = self.parent.tolist(), []
        for end in np.setdiff1d(self.order, self.parent).tolist():
            trail = [end]
            while parent[trail[-1]] >= 0:
                trail.append(parent[trail[-1]])
            found.append(np.array(trail[::-1]))
        return tuple(found)

    @property
    def _links(self) -> Floats:
        return self.points - self.points[np.maximum(self.parent, 0)]


def path_through(points: Floats) -> Path:
    """The `Path` of points in any order."""
    count = len(points)
    index = np.arange(count)
    if count < 3:
        return Path(points, index, index - 1)
    i, j, distance = near_pairs(points)
    others = j - i > 1
    listed = _LISTED_NEXT * np.linalg.norm(np.diff(points, axis=0), axis=1)
    if listed.max() < distance[others].min(initial=np.inf):
        return Path(points, index, index - 1)
    # The listed links keep the graph in one piece. Among equal links, that to the earliest point wins.
    i, j = np.concatenate([i[others], index[:-1]]), np.concatenate([j[others], index[1:]])
    weights = np.concatenate([distance[others], listed]) * (1 + 1e-6 * i / count) + 1e-300
    graph = scipy.sparse.csr_array((weights, (i.astype(np.int32), j.astype(np.int32))), (count, count))
    tree = scipy.sparse.csgraph.minimum_spanning_tree(graph)
    order, parent = scipy.sparse.csgraph.depth_first_order(tree, 0, directed=False)
    return Path(points, order.astype(np.int64), np.maximum(parent, -1).astype(np.int64))


def _unit(vectors: Floats) -> Floats:
    length = np.linalg.norm(vectors, axis=1, keepdims=True)
    units: Floats = np.divide(vectors, length, out=np.zeros_like(vectors), where=length > 1e-9)
    return units
