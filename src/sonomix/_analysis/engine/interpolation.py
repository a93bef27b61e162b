"""Weights that carry one study's values to other states, and beyond its points only if that is asked for.

The composition, the temperature and the pressure are taken one at a time. Along each, a polynomial passes
through up to six of the nearest points. That is as accurate as a cubic spline, follows a maximum that falls
between two points, which PCHIP cuts off, and keeps a bad point from spoiling distant values.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import permutations
from math import prod
from typing import NamedTuple

import numpy as np

from sonomix._analysis.engine.layout import Layout
from sonomix._arrays import FloatArray, IntArray, groups
from sonomix._grouping import PRESSURE_FRACTION, PRESSURE_GAP, TEMPERATURE_GAP, mean_by

_PRESSURE, _TEMPERATURE, _COMPOSITION = range(3)

#: For each axis, in Pa, K and mole fraction: a gap wider than this is coarse. Judgements, which let
#: steps of a quarter in the mole fraction pass.
WIDE = (50e6, 25.0, 0.26)

#: Among three or more components, compositions this close are one, or on one line: four printed decimals.
_ROUNDING = 1.5e-4

#: A line through a composition is sought among so many of the nearest points, as every pair of them is tried.
_NEAREST = 24

#: A polynomial's points, their least spacing as a part of the gap, and how far they may magnify scatter.
#: Judgements.
_MOST, _SPACING, _MAGNIFICATION = 6, 0.3, 2.5

#: The slope along which a value is carried comes from isotherms at least so many times the reach apart.
_LEVER = 4


@dataclass(frozen=True, eq=False)
class Stencil:
    """A value as a weighted sum over ``points``.

    ``doubt`` is zero for the study's own value, and grows with the distance to the points on both sides.
    ``coarse`` marks a wide gap, or a straight line between just two points.
    """

    points: IntArray
    weights: FloatArray
    doubt: float = 0.0
    coarse: bool = False


#: The pressure, the temperature, and then the mole fractions.
State = tuple[float, ...]

_Level = tuple[float, Callable[[], Stencil | None]]


def states_of(layout: Layout) -> FloatArray:
    """Return a row for each point, in the order of a `State`."""
    study = layout.study
    return np.column_stack([study.pressure, study.temperature, study.mole_fractions])


def tolerances(states: FloatArray) -> FloatArray:
    """Return how far each coordinate may be from a state's and still count as the same."""
    x = states[..., 2:]
    allowed = np.full(states.shape, 1e-7)
    allowed[..., _PRESSURE] = PRESSURE_GAP + PRESSURE_FRACTION * states[..., _PRESSURE]
    allowed[..., _TEMPERATURE] = TEMPERATURE_GAP
    if x.shape[-1] > 2:
        allowed[..., 2:] += np.minimum(_ROUNDING, 0.01 * x)
    return allowed


class Interpolator:
    """Finds stencils over some of a study's points.

    A value is also carried from an isotherm within ``reach``, in K, along the slope that its neighbours give.
    """

    def __init__(self, layout: Layout, points: IntArray, reach: float = 0.0) -> None:
        self._states = states_of(layout)
        self._labels = (layout.isobar, layout.temperature_level, layout.composition)
        self._root = _Stretch(self._states, self._labels, points, reach)
        self._low, self._high = self._states[points].min(axis=0), self._states[points].max(axis=0)
        self._low[_TEMPERATURE] -= reach
        self._high[_TEMPERATURE] += reach
        varied = [axis for axis in range(3) if np.ptp(self._labels[axis][points])]
        self._orders = list(permutations(varied))
        self.at = cache(self._at)

    def _at(self, state: State) -> Stencil | None:
        """Try the composition first, then the temperature, then the pressure; if need be, other orders."""
        target = np.array(state)
        allowed = tolerances(target)
        if np.count_nonzero((target < self._low - allowed) | (target > self._high + allowed)):
            return None
        aims = [_Aim(state[own], target[own], allowed[own]) for own in map(_columns, range(3))]
        found = []
        for order in self._orders:
            if stencil := self._root.at(order, aims):
                if not stencil.coarse:
                    return stencil
                found.append(stencil)
        return min(found, key=lambda stencil: stencil.doubt, default=None)


class _Aim(NamedTuple):
    """A state's place on one axis, as plain numbers and as an array, and how far from it is the same."""

    name: State
    place: FloatArray
    allowed: FloatArray


class _Stretch:
    """Points that share a level on some axes, split along a further axis when that is first asked for."""

    def __init__(
        self, states: FloatArray, labels: Sequence[IntArray], points: IntArray, reach: float
    ) -> None:
        self._states, self._labels, self._points, self._reach = states, labels, points, reach
        self._splits: dict[int, tuple[list[_Stretch], IntArray, FloatArray, FloatArray]] = {}
        self._memory: dict[object, Stencil | None] = {}

    def _split(self, axis: int) -> "tuple[list[_Stretch], IntArray, FloatArray, FloatArray]":
        """Return the branches along an axis, each point's branch and place, and the branches' places."""
        if axis not in self._splits:
            level = np.unique(self._labels[axis][self._points], return_inverse=True)[1]
            branches = [
                _Stretch(self._states, self._labels, self._points[group], self._reach)
                for group in groups(level)
            ]
            places = self._states[self._points, _columns(axis)]
            centres = np.column_stack([mean_by(level, own, len(branches)) for own in places.T])
            self._splits[axis] = branches, level, places, centres
        return self._splits[axis]

    def at(self, order: Sequence[int], aims: Sequence[_Aim]) -> Stencil | None:
        name = (order, *[aims[axis].name for axis in order]) if order else ()
        if name not in self._memory:
            self._memory[name] = self._find(order, aims)
        return self._memory[name]

    def _find(self, order: Sequence[int], aims: Sequence[_Aim]) -> Stencil | None:
        if not order:
            return Stencil(self._points, np.array([1 / self._points.size] * self._points.size))
        axis, rest, aim = order[0], order[1:], aims[order[0]]
        branches, level, places, centres = self._split(axis)
        distance = (np.abs(places - aim.place) / aim.allowed).max(axis=1)
        nearest = distance.argmin()
        if distance[nearest] <= 1 and (same := branches[level[nearest]].at(rest, aims)):
            return same
        offsets = _on_a_line(centres - aim.place) if centres.shape[1] > 2 else centres[:, 0] - aim.name[0]
        rising = offsets.argsort()
        ranked, indices = offsets[rising].tolist(), rising.tolist()
        known = len(ranked) - int(np.count_nonzero(np.isnan(offsets)))  # NaN sorts last
        below, above = bisect_left(ranked, 0.0, hi=known), bisect_right(ranked, 0.0, hi=known)

        def side(ranks: Iterable[int]) -> Iterable[_Level]:
            return ((ranked[rank], partial(branches[indices[rank]].at, rest, aims)) for rank in ranks)

        stencil = None
        if below > 0 and above < known:
            stencil = _between(side(range(below - 1, -1, -1)), side(range(above, known)), WIDE[axis])
        if axis == _TEMPERATURE and self._reach and (stencil is None or stencil.coarse):
            return _carried(side(np.abs(ranked).argsort().tolist()), self._reach) or stencil
        # Pure liquids alone say nothing of their mixture.
        if stencil and axis == _COMPOSITION and self._states[stencil.points, 2:].max(axis=1).min() >= 1:
            return None
        return stencil


def _columns(axis: int) -> slice:
    return slice(axis, None if axis == _COMPOSITION else axis + 1)


def _on_a_line(offsets: FloatArray) -> FloatArray:
    """Return places along the line through the origin that has the closest points on both sides; NaN off it.

    Two points can be in line with the origin by chance, so a line has at least three.
    """
    near = np.argsort(np.linalg.norm(offsets, axis=1))[:_NEAREST]
    pairs = near[_pairs(near.size)]
    starts, steps = offsets[pairs[:, 0]], offsets[pairs[:, 1]] - offsets[pairs[:, 0]]
    lengths = np.abs(steps).max(axis=1)
    parts = -(starts * steps).sum(axis=1) / (steps**2).sum(axis=1)
    misses = np.abs(starts + parts[:, None] * steps).max(axis=1)
    through = np.flatnonzero((parts > 0) & (parts < 1) & (misses <= _ROUNDING))
    for pair in through[np.argsort(lengths[through])]:
        direction = steps[pair] / lengths[pair]
        places = offsets @ direction / (direction @ direction)
        aside = np.abs(offsets - places[:, None] * direction).max(axis=1)
        on = aside <= _ROUNDING * (1 + np.abs(places) / lengths[pair])
        if on.sum() >= 3:
            return np.where(on, places, np.nan)
    return np.full(len(offsets), np.nan)


@cache
def _pairs(count: int) -> IntArray:
    return np.column_stack(np.triu_indices(count, 1))


def _between(below: Iterable[_Level], above: Iterable[_Level], wide: float) -> Stencil | None:
    """Combine levels on both sides of zero. Each side comes nearest first, and its levels may be empty."""
    walks = (iter(below), iter(above))
    sides = [_next(walk, 0.0, 0.0) for walk in walks]
    if not all(sides):
        return None
    (low, left), (high, right) = sides[0][0], sides[1][0]
    for side, walk in zip(sides, walks, strict=True):
        for _ in range(_MOST - 2):
            side += _next(walk, side[-1][0], _SPACING * (high - low), sound=True)
    outer = sorted(sides[0][1:] + sides[1][1:], key=lambda level: abs(level[0] - (low + high) / 2))
    used = [(low, left), (high, right), *outer[: _MOST - 2]]
    while sum(map(abs, _lagrange([place for place, _ in used]))) > _MAGNIFICATION:
        used.pop()
    return _combined(
        used,
        max(left.doubt, right.doubt) - low * high / wide**2,
        left.coarse or right.coarse or high - low > wide or len(used) == 2,
    )


def _carried(levels: Iterable[_Level], reach: float) -> Stencil | None:
    """Carry the nearest level's value along a line or a parabola through it and the next nearest."""
    used: list[tuple[float, Stencil]] = []
    for place, find in levels:
        if len(used) == 3 or abs(place) > (len(used) * WIDE[_TEMPERATURE] + reach):
            break
        is_apart = all(abs(place - other) > _LEVER * reach for other, _ in used)
        if is_apart and (stencil := find()) and not stencil.coarse:
            used.append((place, stencil))
    return _combined(used, used[0][1].doubt, coarse=False) if len(used) > 1 else None


def _combined(used: Sequence[tuple[float, Stencil]], doubt: float, coarse: bool) -> Stencil:
    weights = _lagrange([place for place, _ in used])
    return Stencil(
        np.concatenate([part.points for _, part in used]),
        np.concatenate([weight * part.weights for weight, (_, part) in zip(weights, used, strict=True)]),
        doubt,
        coarse,
    )


def _next(
    walk: Iterable[_Level], last: float, spacing: float, sound: bool = False
) -> list[tuple[float, Stencil]]:
    """Return the next level that has a value, if any. One too near the last would magnify their scatter."""
    for place, find in walk:
        if abs(place - last) > spacing and (stencil := find()) and not (sound and stencil.coarse):
            return [(float(place), stencil)]
    return []


def _lagrange(places: Sequence[float]) -> list[float]:
    """Return the weights that give, at zero, the polynomial through values at these places."""
    return [
        prod([other / (other - own) for j, other in enumerate(places) if j != i])
        for i, own in enumerate(places)
    ]
