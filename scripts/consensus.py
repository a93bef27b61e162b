"""A robust curve through many papers' measurements of one property of one liquid.

The logarithm of the property is a cubic in temperature. Each paper has errors of its own: an offset, a tilt
and a bend, which all of its points share, and the scatter of each point. So papers count, and not points, and
the shape comes from within each paper's series. All of these errors have heavy tails (Student's t), so that a
wrong paper or a mistyped value loses its weight. What the data leave open, such as the curvature over a short
range, stays near what is usual for liquids, and shows in the uncertainty.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from sonomix._arrays import FloatArray
from sonomix._liquids.curves import TEMPERATURE_SCALE

#: The degrees of freedom of every t distribution, and the number of papers that a habit counts as.
_TAILS, _HABIT_WEIGHT = 3.0, 3.0

#: Least squares is too hopeful where errors have heavy tails. With this factor, twice the uncertainty of a
#: curve through a few papers covers the consensus of all others about nine times in ten; see `coverage`.
_WIDENING = 1.75

#: Among more papers than this, one hardly changes the weights of the others.
_FEW = 6


class Habit(NamedTuple):
    """What is usual for a property, for ln Y against T/(100 K).

    ``shape`` and ``spread`` are the mean and the standard deviation, among liquids, of the three higher
    coefficients. ``paper`` is one paper's error in the offset, tilt and bend; ``scatter`` that of one point.
    ``common`` is the error in the offset and tilt that papers share, through calibrants and suppliers.
    ``power_law`` ties the two highest coefficients to the slope's third and fourth power: the more a liquid
    expands, the nearer it is to its critical point, and the faster its expansivity rises.
    """

    shape: tuple[float, float, float]
    spread: tuple[float, float, float]
    paper: tuple[float, float, float]
    scatter: float
    common: tuple[float, float]
    power_law: tuple[float, float] = (0.0, 0.0)


HABITS = {
    "density": Habit((-0.09, 0, 0), (0.04, 0.003, 7e-4), (4e-4, 8e-4, 2e-3), 5e-5, (1e-4, 4e-4), (-6, -15)),
    "sound_speed": Habit((-0.26, -0.01, 0), (0.1, 0.03, 0.01), (1.2e-3, 3e-3, 5e-3), 2e-4, (5e-4, 2e-3)),
    "heat_capacity": Habit((0.15, 0.02, 0), (0.1, 0.05, 0.03), (1e-2, 2e-2, 2e-2), 1.5e-3, (3e-3, 1e-2)),
    "viscosity": Habit((-1.8, 0.5, -0.1), (2.0, 1.0, 0.5), (2.5e-2, 7e-2, 0.1), 5e-3, (7e-3, 3e-2)),
    "refractive_index": Habit(
        (-0.028, 0, 0), (0.01, 0.002, 5e-4), (2.5e-4, 1.2e-3, 2e-3), 5e-5, (7e-5, 3e-4)
    ),
    "surface_tension": Habit((-0.3, -0.04, 0), (0.15, 0.05, 0.02), (1.2e-2, 3e-2, 3e-2), 2e-3, (3e-3, 1e-2)),
}


@dataclass(frozen=True)
class Paper:
    """One source's values, at different temperatures. ``trust`` is the number of papers that it counts as."""

    reference: str
    temperature: FloatArray
    values: FloatArray
    trust: float = 1.0

    def below(self, highest: float) -> "Paper":
        kept = self.temperature <= highest
        return Paper(self.reference, self.temperature[kept], self.values[kept], self.trust)


@dataclass(frozen=True)
class Consensus:
    """The curve about ``centre``, the errors of its first three coefficients, and its sources, best first."""

    low: float
    high: float
    centre: float
    coefficients: FloatArray
    errors: FloatArray
    references: list[str]
    #: The curve of the other papers, at the weights that they have in this one, under each reference.
    without: Mapping[str, "Consensus"] = field(default_factory=dict)


def consensus(papers: Sequence[Paper], habit: Habit, impure: float = 1.0) -> Consensus:
    """Fit the papers. ``impure`` widens the usual offset between them, as for a hygroscopic liquid."""
    centre = round(float(np.median([paper.temperature.mean() for paper in papers])))
    designs = [((p.temperature - centre)[:, None] / TEMPERATURE_SCALE) ** np.arange(4) for p in papers]
    logs = [np.log(paper.values) for paper in papers]
    precision = np.diag([0.0, *np.array(habit.spread) ** -2.0])
    usual = np.array(habit.paper) * [impure, 1, 1]
    trust = np.array([paper.trust for paper in papers])
    coefficients, between = _start(designs, logs, habit), usual
    shape = np.array([0.0, *habit.shape])
    steepness = -np.clip(coefficients[1], -0.2, 0)
    shape[2:] += np.array(habit.power_law) * steepness ** np.array([3, 4])
    paper_weights = np.ones((len(papers), 3))
    point_variances = [np.full(y.size, habit.scatter**2) for y in logs]
    for _ in range(25):
        effects = np.empty((len(papers), 3))
        normals, rights, point_weights = [], [], []
        for j, (design, y) in enumerate(zip(designs, logs, strict=True)):
            own = design[:, :3]
            effects[j] = _effects(
                own, y - design @ coefficients, between**2 / paper_weights[j], point_variances[j]
            )
            left = y - design @ coefficients - own @ effects[j]
            # The median passes over typing errors; it is small by chance where a paper has few points.
            scatter = np.sqrt(
                (3 * habit.scatter**2 + y.size * (1.5 * np.median(np.abs(left))) ** 2) / (3 + y.size)
            )
            point_weights.append(_t_weight(left / scatter))
            point_variances[j] = scatter**2 / point_weights[j]
            paper_weights[j] = _t_weight(effects[j] / between)
            covariance = (own * between**2 / paper_weights[j]) @ own.T + np.diag(point_variances[j])
            weighted = trust[j] * np.linalg.solve(covariance, design).T
            normals.append(weighted @ design)
            rights.append(weighted @ y)
        normal, right = sum(normals, precision), sum(rights, precision @ shape)
        coefficients = np.linalg.solve(normal, right)
        between = _between_papers(effects, [paper.temperature for paper in papers], usual)

    influence = [own[0, 0] for own in normals]
    order = [j for j in np.argsort(influence)[::-1] if paper_weights[j, 0] > 0.03 or len(papers) < 3]
    kept = [p.temperature[own >= min(0.03, own.max())] for p, own in zip(papers, point_weights, strict=True)]

    def curve(members: Sequence[int], normal: FloatArray, right: FloatArray) -> Consensus:
        errors = np.sqrt(np.diag(np.linalg.inv(normal)))[:3]
        errors = _WIDENING * np.hypot(
            errors, [habit.common[0] * impure, habit.common[1], habit.common[1] * 2]
        )
        if len(papers) == 2:  # nothing tells which of two papers is right
            errors[0] = max(errors[0], abs(effects[0, 0] - effects[1, 0]) / 2)
        span, references = np.concatenate([kept[j] for j in members]), [papers[j].reference for j in members]
        return Consensus(span.min(), span.max(), centre, np.linalg.solve(normal, right), errors, references)

    without = {
        papers[j].reference: curve([k for k in order if k != j], normal - normals[j], right - rights[j])
        for j in (order if len(order) > 1 else ())
    }
    return replace(curve(order, normal, right), without=without)


def without_each(
    papers: Sequence[Paper], habit: Habit, impure: float, fit: Consensus
) -> Mapping[str, Consensus]:
    """Return the curve of the others for each paper of a fit. Few papers are weighed anew without it."""
    if len(papers) > _FEW:
        return fit.without
    others = {own: [paper for paper in papers if paper.reference != own] for own in fit.references}
    return {own: consensus(rest, habit, impure) for own, rest in others.items() if rest}


def coverage(papers: Sequence[Paper], habit: Habit, impure: float) -> list[tuple[bool, bool]]:
    """Fit one paper, then three: do twice their errors cover the value and slope that the rest give?"""
    order = np.random.default_rng(0).permutation(len(papers))
    rest = consensus([papers[j] for j in order[4:]], habit, impure)
    curve, found = np.polynomial.Polynomial(rest.coefficients), []
    for few in (consensus([papers[j] for j in own], habit, impure) for own in (order[:1], order[1:4])):
        t = (few.centre - rest.centre) / TEMPERATURE_SCALE
        if rest.low <= few.centre <= rest.high:
            value, slope = np.abs(few.coefficients[:2] - [curve(t), curve.deriv()(t)]) <= 2 * few.errors[:2]
            found.append((value, slope))
    return found


def _t_weight(standardised: FloatArray) -> FloatArray:
    return (_TAILS + 1) / (_TAILS + standardised**2)


def _start(designs: Sequence[FloatArray], logs: Sequence[FloatArray], habit: Habit) -> FloatArray:
    """Return a line of medians, which no minority of papers or points can move far."""
    slopes = []
    for design, y in zip(designs, logs, strict=True):
        i, j = np.nonzero(design[:, 1, None] - design[:, 1] > 0.04)
        slopes += [np.median((y[i] - y[j]) / (design[i, 1] - design[j, 1]))] if i.size else []
    shape = np.array([0.0, np.median(slopes) if slopes else habit.shape[0], *habit.shape[1:]])
    shape[0] = np.median([np.median(y - design @ shape) for design, y in zip(designs, logs, strict=True)])
    return shape


def _effects(
    design: FloatArray, residuals: FloatArray, prior: FloatArray, variances: FloatArray
) -> FloatArray:
    """Return a paper's most likely offset, tilt and bend."""
    weighted = design.T / variances
    return np.linalg.solve(weighted @ design + np.diag(1 / prior), weighted @ residuals)


def _between_papers(effects: FloatArray, temperatures: Sequence[FloatArray], usual: FloatArray) -> FloatArray:
    """Return the scatter of the papers' offsets and tilts, drawn towards the usual where papers are few."""
    between = usual.copy()
    tilted = np.array([np.ptp(each) >= 15 for each in temperatures])
    for index, sample in enumerate((effects[:, 0], effects[tilted, 1])):
        if (freedom := sample.size - 1) > 0:
            variance = (1.4826 * np.median(np.abs(sample))) ** 2
            between[index] = np.sqrt(
                (_HABIT_WEIGHT * usual[index] ** 2 + freedom * variance) / (_HABIT_WEIGHT + freedom)
            )
    return between
