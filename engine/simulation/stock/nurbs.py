"""A NURBS surface, and the facets that stand in for it until Newton's method takes over."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline

from ...common.arrays import Floats, Ints

_CHORD_MM = 0.005
_MOST_POINTS = 500_000


@dataclass(frozen=True, eq=False)
class Facets:
    triangles: Floats  # [triangle, corner, axis]
    parameters: Floats  # [triangle, corner, u or v]
    chord_mm: float  # how far they stray from the surface


@dataclass(frozen=True, eq=False)
class Patch:
    """Its parameters run from 0 to 1. Its degrees follow from the counts of knots and points."""

    points: Floats  # [u, v, axis]
    weights: Floats
    knots_u: Floats
    knots_v: Floats

    @property
    def net(self) -> Floats:
        """The control points in homogeneous form."""
        return np.dstack([self.points * self.weights[..., None], self.weights])

    def at(self, u: Floats, v: Floats) -> Floats:
        """The point for each pair of a `u` and a `v`."""
        values = self.net
        for axis, (knots, where) in enumerate(((self.knots_u, u), (self.knots_v, v))):
            degree = len(knots) - self.points.shape[axis] - 1
            values = BSpline(knots, values, degree, axis=axis)(where)
        points: Floats = values[..., :3] / values[..., 3:]
        return points

    def facets(self, share: float = 1.0) -> Facets:
        """Halves the strips that stray, until none does or the patch's `share` of the points is used."""
        u, v = (_halved(_halved(np.unique(np.clip(knots, 0, 1)))) for knots in (self.knots_u, self.knots_v))
        while True:
            fine = self.at(_halved(u), _halved(v))
            points = fine[::2, ::2]
            in_u = _stray(fine[1::2, ::2], points[:-1], points[1:]).max(axis=1)
            in_v = _stray(fine[::2, 1::2], points[:, :-1], points[:, 1:]).max(axis=0)
            twist = _stray(fine[1::2, 1::2], points[:-1, :-1], points[1:, 1:])
            chord = float(max(in_u.max(), in_v.max(), twist.max()))
            if chord <= _CHORD_MM or 4 * len(u) * len(v) > share * _MOST_POINTS:
                return Facets(
                    _triangles(points), _triangles(np.dstack(np.meshgrid(u, v, indexing="ij"))), chord
                )
            split_u, split_v = in_u > _CHORD_MM / 2, in_v > _CHORD_MM / 2
            if not (split_u.any() or split_v.any()):
                split_u, split_v = twist.max(axis=1) > _CHORD_MM, twist.max(axis=0) > _CHORD_MM
            u, v = _halved(u, np.flatnonzero(split_u)), _halved(v, np.flatnonzero(split_v))


def _halved(values: Floats, which: Ints | slice = slice(None)) -> Floats:
    return np.sort(np.concatenate([values, (values[:-1] + values[1:])[which] / 2]))


def _stray(middles: Floats, starts: Floats, ends: Floats) -> Floats:
    distances: Floats = np.linalg.norm(middles - (starts + ends) / 2, axis=2)
    return distances


def _triangles(nodes: Floats) -> Floats:
    a, b, c, d = nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]
    return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, nodes.shape[2])
