"""Points that lie off a smooth surface, found by Gaussian-process regression.

Each point is predicted from all the others, with an error bar that the data themselves set: wide where the
surface bends sharply or the points are sparse, and narrow where they pin it down. Besides its own scatter, a
point shares an error with the others of its sample, and one with the others of its isotherm. A suspect is
judged by a fit that has not seen it, so it cannot widen its own error bar, and its neighbours are not blamed
for it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from sonomix._arrays import FloatArray, IntArray, groups

#: Each setting: its start, its step in the search and its limits, as powers of ten. The first three are sizes
#: against the scatter: of the smooth part, of a sample's error and of an isotherm's. Then come the smooth
#: part's length in composition, and the factor by which it falls off with each power of temperature and
#: pressure.
_START = np.array([2.0, 0.0, -0.5, 0.0, -0.7])
_STEPS = np.array([0.5, 0.5, 0.5, 0.25, 0.4])
_LOWEST = np.array([-0.5, -0.5, -0.5, -0.75, -1.5])
_HIGHEST = np.array([4.5, 2.0, 2.0, 0.5, 0.1])

#: A suspect this many standard errors off is taken out, and the search goes on.
SUSPECT = 4.5

_LEAST_FREEDOM = 3


@dataclass(frozen=True, eq=False)
class Outlier:
    """One point, or all points of one sample: how far each lies from its prediction, and the score."""

    points: IntArray
    deviations: FloatArray
    score: float


@dataclass(frozen=True, eq=False)
class Screening:
    """``errors`` is the standard error with which each sound point is predicted from the others."""

    outliers: Sequence[Outlier]
    errors: FloatArray


@dataclass(frozen=True, eq=False)
class _Setting:
    exponents: FloatArray
    view: int


class _Surface:
    def __init__(
        self,
        views: Sequence[FloatArray],
        conditions: FloatArray,
        samples: IntArray,
        isotherms: IntArray,
        values: FloatArray,
        least: float,
    ) -> None:
        self.values, self.least, self.samples = values - values.mean(), least, samples
        varied = conditions[:, np.ptp(conditions, axis=0) > 0]
        reduced = 2 * (varied - varied.min(axis=0)) / np.ptp(varied, axis=0) - 1
        self.products = reduced @ reduced.T
        self.distances = [np.sqrt(((view[:, None] - view) ** 2).sum(axis=2)) for view in views]
        self.same_sample, self.same_isotherm = samples[:, None] == samples, isotherms[:, None] == isotherms
        self.trends = [_independent(np.column_stack([np.ones(values.size), reduced, view])) for view in views]
        self._smooth: dict[tuple[int, float, float], FloatArray] = {}

    def covariance(self, setting: _Setting) -> FloatArray:
        smooth, sample, isotherm, length, fall = 10.0**setting.exponents
        name = (setting.view, length, fall)
        if name not in self._smooth:
            r, k = np.sqrt(5) * self.distances[setting.view] / length, fall**2 * self.products
            self._smooth = dict(list(self._smooth.items())[-12:])
            self._smooth[name] = (
                (1 + r + r * r / 3) * np.exp(-r) * (1 + k * (1 + k * (1 + k * (1 + k * (1 + k)))))
            )
        shared = sample**2 * self.same_sample * (1 + 0.01 * self.products) + isotherm**2 * self.same_isotherm
        return smooth**2 * self._smooth[name] + shared + np.eye(self.values.size)

    def cost(self, setting: _Setting, kept: IntArray) -> tuple[float, float]:
        """Return minus the restricted log-likelihood, and the scatter that goes with it."""
        trend, size = self.trends[setting.view][kept], kept.size
        # Rows that border the covariance come out of its Cholesky factor whitened, with no solver needed.
        bordered = 1e200 * np.eye(size + trend.shape[1] + 1)
        bordered[:size, :size] = self.covariance(setting)[kept][:, kept]
        bordered[size:-1, :size], bordered[-1, :size] = trend.T, self.values[kept]
        try:
            whole = np.linalg.cholesky(bordered)
        except np.linalg.LinAlgError:
            return np.inf, np.inf
        factor, white = whole[:size, :size], whole[size:, :size].T
        diagonal, freedom = np.abs(np.diag(np.linalg.qr(white, mode="r"))), kept.size - trend.shape[1]
        scatter = max(diagonal[-1] / np.sqrt(freedom), self.least)
        spread = np.log(np.diag(factor)).sum() + np.log(diagonal[:-1] + 1e-300).sum()
        return spread + freedom * np.log(scatter) + diagonal[-1] ** 2 / (2 * scatter**2), scatter

    def fit(self, kept: IntArray, start: _Setting | None) -> tuple[_Setting, float, float]:
        """Search the settings one at a time, for as long as a step helps."""
        tried: dict[tuple[bytes, int], tuple[float, float]] = {}

        def cost(setting: _Setting) -> float:
            name = (setting.exponents.round(3).tobytes(), setting.view)
            if name not in tried:
                tried[name] = self.cost(setting, kept)
            return tried[name][0]

        starts = [
            _Setting(_START + s * np.eye(5)[0], v) for s, v in product((-1, 0.5), range(len(self.distances)))
        ]
        best = min([*starts, *([start] if start else [])], key=cost)
        shared = [not self.same_sample.all() and self.same_sample.sum() > self.values.size]
        shared.append(not self.same_isotherm.all() and self.same_isotherm.sum() > self.values.size)
        axes = np.diag(_STEPS)[[True, *shared, self.distances[0].any(), self.products.any()]]
        moves = [*axes, *([axes[0] + np.diag(_STEPS)[3]] if self.distances[0].any() else [])]
        moves.append(_STEPS * [1, *shared, 0, 0])  # all sizes together, which is the scatter alone
        while True:
            before = best
            for move in (sign * move for move in moves for sign in (1, -1)):
                while (
                    cost(step := _Setting(np.clip(best.exponents + move, _LOWEST, _HIGHEST), best.view))
                    < cost(best) - 0.05
                ):
                    best = step
            best = min((_Setting(best.exponents, view) for view in range(len(self.distances))), key=cost)
            if cost(best) > cost(before) - 0.05:
                return best, *tried[best.exponents.round(3).tobytes(), best.view]

    def precision(self, setting: _Setting, kept: IntArray) -> FloatArray:
        """Return the matrix that turns values into their misfits, with the trend left free."""
        inverse, trend = (
            np.linalg.inv(self.covariance(setting)[np.ix_(kept, kept)]),
            self.trends[setting.view][kept],
        )
        weighted = inverse @ trend
        return inverse - weighted @ np.linalg.pinv(trend.T @ weighted, rcond=1e-13) @ weighted.T

    def suspects(self, setting: _Setting, kept: IntArray, scatter: float) -> list[tuple[float, IntArray]]:
        """Return the points and the samples that the others predict worst, with their scores."""
        precision = self.precision(setting, kept)
        misfits = precision @ self.values[kept] / scatter
        scores = np.abs(misfits) / np.sqrt(np.maximum(np.diag(precision), 1e-300))
        found = [(scores[at], kept[[at]]) for at in np.argsort(-scores)[:3]]
        for own in (own for own in groups(self.samples[kept]) if 1 < own.size < kept.size / 4):
            found.append(
                (abs(misfits[own].sum()) / np.sqrt(max(precision[np.ix_(own, own)].sum(), 1e-300)), kept[own])
            )
        return sorted(found, key=lambda suspect: -suspect[0])

    def judge(self, setting: _Setting, kept: IntArray, scatter: float, points: IntArray) -> Outlier:
        both = np.concatenate([points, kept])
        precision = self.precision(setting, both)[: points.size]
        misfits, own = precision @ self.values[both], precision[:, : points.size]
        score = abs(misfits.sum()) / np.sqrt(max(own.sum(), 1e-300)) / scatter
        return Outlier(points, np.linalg.lstsq(own, misfits)[0], float(score))


def screen(
    views: Sequence[FloatArray],
    conditions: FloatArray,
    samples: IntArray,
    isotherms: IntArray,
    values: FloatArray,
    least_scatter: float,
) -> Screening:
    """Find the outliers among some hundreds of points at most.

    Parameters
    ----------
    views
        The compositions on several scales, each with a row for each point. The smoothest is chosen.
    conditions
        The temperature and the pressure of each point.
    samples, isotherms
        Labels of the points that share a composition, and of those that share the conditions.
    least_scatter
        The scatter is never taken to be less, however well the points happen to agree.
    """
    surface = _Surface(views, conditions, samples, isotherms, values, least_scatter)
    kept, spare = np.arange(values.size), max(trend.shape[1] for trend in surface.trends) + _LEAST_FREEDOM
    if kept.size <= spare:
        return Screening([], np.full(values.size, np.nan))
    setting, _, scatter = sound = surface.fit(kept, None)
    removed: list[IntArray] = []
    sure, sure_kept = 0, kept
    # One step is taken on trust, since two bad points can hide each other.
    while len(removed) <= sure + (kept.size > 12) and len(removed) < 2 + values.size // 8:
        suspects = [s for s in surface.suspects(setting, kept, scatter) if kept.size - s[1].size >= spare]
        if not suspects or (suspects[0][0] < 2.5 and kept.size > 40):
            break
        trials = []
        likely = [
            s for s in suspects[:3] if s[1].size == 1 and (kept.size <= 40 or s[0] > 0.8 * suspects[0][0])
        ]
        for _, points in [*likely, *[s for s in suspects if s[1].size > 1 and s[0] > 2][:1]]:
            rest = np.setdiff1d(kept, points)
            fit = surface.fit(rest, setting)
            trials.append((surface.judge(fit[0], rest, fit[2], points).score, points, rest, fit))
        if not trials:
            break
        # Among single points, the culprit is the one without which the rest fit best.
        singles = sorted((trial for trial in trials if trial[1].size == 1), key=lambda trial: trial[3][1])
        finalists = [*singles[:1], *(trial for trial in trials if trial[1].size > 1)]
        score, points, kept, fit = max(finalists, key=lambda trial: trial[0])
        setting, _, scatter = fit
        removed.append(points)
        if score > SUSPECT:
            sure, sure_kept, sound = len(removed), kept, fit
    setting, _, scatter = sound
    errors = np.full(values.size, np.nan)
    errors[sure_kept] = scatter / np.sqrt(np.maximum(np.diag(surface.precision(setting, sure_kept)), 1e-300))
    judged = (surface.judge(setting, sure_kept, scatter, points) for points in removed[:sure])
    return Screening([outlier for outlier in judged if outlier.score > SUSPECT], errors)


def _independent(columns: FloatArray) -> FloatArray:
    """Return orthonormal columns that span the same space."""
    left, singular, _ = np.linalg.svd(columns, full_matrices=False)
    return left[:, singular > 1e-3 * singular[0]]
