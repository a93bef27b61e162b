"""The Gaussian process by which outliers are sought: its fit to some of the points, and its predictions."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import islice
from math import log, prod, sqrt
from typing import NamedTuple

import numpy as np

from sonomix._arrays import BoolArray, FloatArray, IntArray, floats

#: Each setting: its start, its step in the search and its limits, as powers of ten. The first three are sizes
#: against the scatter: of the smooth part, of a sample's error and of an isotherm's. Then come the smooth
#: part's length in composition, and the factor by which it falls off with each power of temperature and
#: pressure. All are judgements.
_START = (2.0, 0.0, -0.5, 0.0, -0.7)
_STEPS = np.array([0.5, 0.5, 0.5, 0.25, 0.4])
_LOWEST = (-0.5, -0.5, -0.5, -0.75, -1.5)
_HIGHEST = (4.5, 2.0, 2.0, 0.5, 0.1)

# The limits from here on are judgements, between missing an outlier and the time that a fit takes.

#: A step in the settings must raise the log-likelihood by this much. Less is no evidence for it.
_LEAST_GAIN = 0.05

#: A change in the log-likelihood below this is rounding.
_FLAT = 1e-3

#: The variance with which a sample's error drifts over the conditions, against that of the error itself.
SAMPLE_DRIFT = 0.01

#: A factorisation serves the fits without any of so many of the worst points, and so many are remembered.
_MOST_OPTIONAL, _REMEMBERED = 10, 4

#: Among so few points, one factorisation serves the fits without any of them.
_ALL_OPTIONAL = 24

#: So many of the worst points are tried, since an outlier also spoils the prediction of its two neighbours.
MOST_TRIED = 3

#: Scores are ranked to so many decimals. What lies below is rounding, and differs between computers.
_SCORE_DECIMALS = 4

#: A whole sample can be a suspect if it holds less than this share of the points.
_SAMPLE_SHARE = 0.25

#: A direction of the trend this much weaker than the strongest is the rounding of the compositions.
WEAKEST_TREND = 1e-3

#: Near the ends of a float's range. The first keeps a zero out of a logarithm or a divisor; the second
#: keeps a bordered matrix positive definite whatever its border holds.
TINY, _HUGE = 1e-300, 1e200


@dataclass(frozen=True, eq=False)
class Outlier:
    """One point, or all points of one sample: how far each lies from its prediction, and the score."""

    points: IntArray
    deviations: FloatArray
    score: float


class _Arrangement(NamedTuple):
    exponents: tuple[float, ...]
    view: int


@lru_cache(16384)
def _stepped(setting: _Arrangement, move: tuple[float, ...]) -> _Arrangement:
    """Rounding makes a setting the same by whichever steps it was reached."""
    moved = zip(setting.exponents, move, _LOWEST, _HIGHEST, strict=True)
    exponents = tuple(round(min(max(own + step, low), high), 3) for own, step, low, high in moved)
    return _Arrangement(exponents, setting.view)


@dataclass(eq=False)
class _Whitening:
    """Factorisations that fits of nearly the same points share. None of them sees the ``dropped`` points.

    A term of the trend for one point alone is the same as leaving it out, so a fit may do without any of the
    ``optional`` ones too.
    """

    dropped: set[int]
    optional: list[int]
    bordered: dict[int, FloatArray] = field(default_factory=dict)
    found: dict[_Arrangement, tuple[FloatArray, float] | None] = field(default_factory=dict)


class TrialSurface:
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
        self.distances = [np.sqrt(sum(np.subtract.outer(x, x) ** 2 for x in view.T)) for view in views]
        self.same_sample, self.same_isotherm = samples[:, None] == samples, isotherms[:, None] == isotherms
        self.trends = [_independent(np.column_stack([np.ones(values.size), reduced, view])) for view in views]
        self._by_length: dict[tuple[int, float], FloatArray] = {}
        self._by_fall: dict[float, FloatArray] = {}
        self._precisions: dict[tuple[_Arrangement, bytes], FloatArray] = {}
        self._whitenings: deque[_Whitening] = deque(maxlen=_REMEMBERED)
        self._worst = list(range(values.size)) if values.size <= _ALL_OPTIONAL else []
        self._leverages = np.max([np.vecdot(own, own) for own in self.trends], axis=0)
        self._of_samples = self.same_sample * (1 + SAMPLE_DRIFT * self.products)
        self._of_isotherms = floats(self.same_isotherm)
        self._by_errors: dict[tuple[float, float], FloatArray] = {}
        self._scratch = np.empty_like(self.products)
        self._starts = [
            _Arrangement((_START[0] + size, *_START[1:]), view)
            for size in (-1, 0.5)
            for view in range(len(views))
        ]

    def covariance(self, setting: _Arrangement, out: FloatArray | None = None) -> FloatArray:
        (smooth, sample, isotherm, length, fall), view = setting
        if (view, length) not in self._by_length:
            self._by_length[view, length] = over_compositions(self.distances[view], length)
        if fall not in self._by_fall:
            self._by_fall[fall] = over_conditions(self.products, fall)
        if (sample, isotherm) not in self._by_errors:
            errors = 100.0**sample * self._of_samples + 100.0**isotherm * self._of_isotherms
            errors.ravel()[:: len(errors) + 1] += 1.0
            self._by_errors[sample, isotherm] = errors
        found = np.multiply(self._by_length[view, length], self._by_fall[fall], out=self._scratch)
        found *= 100.0**smooth
        return np.add(found, self._by_errors[sample, isotherm], out=out)

    def _whitening(self, out: set[int]) -> _Whitening:
        """Return one that can leave these points out. A new one is made to serve the next trials too."""
        for each in self._whitenings:
            if each.dropped <= out <= each.dropped.union(each.optional):
                return each
        self._whitenings.append(_Whitening(out.difference(self._worst), self._worst))
        return self._whitenings[-1]

    def _whitened(self, whitening: _Whitening, setting: _Arrangement) -> tuple[FloatArray, float] | None:
        """Return rows for the optional points, the trend and the values, and half the log-determinant.

        Rows that border the covariance come out of its Cholesky factor whitened, with no solver needed.
        """
        size, view = self.values.size, setting.view
        if view not in whitening.bordered:
            width = size + len(whitening.optional) + self.trends[view].shape[1] + 1
            whitening.bordered[view] = matrix = np.zeros((width, width), order="F")
            np.fill_diagonal(matrix, _HUGE)
            matrix[range(size, size + len(whitening.optional)), whitening.optional] = 1.0
            matrix[size + len(whitening.optional) : -1, :size] = self.trends[view].T
            matrix[-1, :size] = self.values
        matrix = whitening.bordered[view]
        self.covariance(setting, matrix[:size, :size].T)
        for point in whitening.dropped:  # one that is independent of the rest, and has no value, adds nothing
            matrix[point, :size] = matrix[:, point] = 0.0
            matrix[point, point] = 1.0
        try:
            whole = np.linalg.cholesky(matrix)
        except np.linalg.LinAlgError:
            return None
        return np.array(whole[size:, :size], dtype=float), float(
            np.add.reduce(np.log(whole.diagonal()[:size]))
        )

    def _without(self, kept: IntArray) -> tuple[_Whitening, list[int]]:
        """Return a whitening for these points, and its rows of the optional ones that are left out."""
        out = set(range(self.values.size)).difference(kept.tolist())
        whitening = self._whitening(out)
        return whitening, [row for row, point in enumerate(whitening.optional) if point in out]

    def likelihood(self, kept: IntArray) -> Callable[[_Arrangement], tuple[float, float]]:
        """Return the function that gives minus the restricted log-likelihood, and the scatter for it."""
        (whitening, left_out), costs = self._without(kept), dict[_Arrangement, tuple[float, float]]()
        first = len(whitening.optional)
        rows = [np.array([*left_out, *range(first, first + own.shape[1] + 1)]) for own in self.trends]

        def cost(setting: _Arrangement) -> tuple[float, float]:
            if setting in costs:
                return costs[setting]
            if setting not in whitening.found:
                whitening.found[setting] = self._whitened(whitening, setting)
            if (found := whitening.found[setting]) is None:
                return np.inf, np.inf
            *terms, misfit = _triangle(found[0], rows[setting.view]).diagonal().tolist()
            freedom = kept.size - self.trends[setting.view].shape[1]
            scatter = max(abs(misfit) / sqrt(freedom), self.least)
            spread = found[1] + log(abs(prod(terms)) + TINY)
            costs[setting] = spread + freedom * log(scatter) + misfit**2 / (2 * scatter**2), scatter
            return costs[setting]

        return cost

    def fit(self, kept: IntArray, start: _Arrangement | None) -> tuple[_Arrangement, float, float]:
        """Search the settings one at a time, for as long as a step helps."""
        likelihood, views = self.likelihood(kept), range(len(self.distances))

        def cost(setting: _Arrangement) -> float:
            return likelihood(setting)[0]

        best = min([*self._starts, start] if start else self._starts, key=cost)
        while True:
            least = before = cost(best)
            for move in self._moves:
                while (own := likelihood(step := _stepped(best, move))[0]) < least - _LEAST_GAIN:
                    best, least = step, own
            best = min([_Arrangement(best.exponents, view) for view in views], key=cost)
            if not cost(best) <= before - _LEAST_GAIN or before == np.inf:
                return best, *likelihood(best)

    @cached_property
    def _moves(self) -> list[tuple[float, ...]]:
        """Return the steps of the search, in those settings on which these points bear."""
        has_samples, has_isotherms = _is_grouping(self.same_sample), _is_grouping(self.same_isotherm)
        has_compositions = self.distances[0].any()
        axes = np.diag(_STEPS)
        moves = list(axes[[True, has_samples, has_isotherms, has_compositions, self.products.any()]])
        if has_compositions:
            moves.append(axes[0] + axes[3])  # the smooth part's size and length together
        # All sizes together, which is the scatter alone.
        moves.append(np.where([True, has_samples, has_isotherms, False, False], _STEPS, 0.0))
        return [tuple((sign * move).tolist()) for move in moves for sign in (1, -1)]

    def scatter(self, setting: _Arrangement, kept: IntArray, scatter: float) -> tuple[float, float]:
        """Return the size of a point's own error and of a sample's. The search's steps are halved for it."""
        if _is_grouping(self.same_sample):
            half = np.diag(_STEPS)[1] / 2
            near = [_Arrangement(tuple(setting.exponents + sign * half), setting.view) for sign in (1, -1)]
            likelihood = self.likelihood(kept)
            # Where the trend takes up the samples' errors the likelihood is flat, and the setting stays.
            best = min(near, key=likelihood)
            setting = best if likelihood(best)[0] < likelihood(setting)[0] - _FLAT else setting
            scatter = likelihood(setting)[1]
        sample, isotherm = np.power(10.0, setting.exponents[1:3])
        # Where a sample or an isotherm is one point, its error is that point's own.
        pairs = ((sample, self.same_sample), (isotherm, self.same_isotherm))
        own = np.sqrt(1 + sum(size**2 for size, same in pairs if same.sum() == self.values.size))
        return float(scatter * own), float(scatter * sample) if _is_grouping(self.same_sample) else 0.0

    def precision(self, setting: _Arrangement, kept: IntArray) -> FloatArray:
        """Return the matrix that turns values into their misfits, with the trend left free."""
        name = (setting, kept.tobytes())
        if name not in self._precisions:
            inverse = floats(np.linalg.inv(self.covariance(setting).take(kept, 0).take(kept, 1)))
            trend = self.trends[setting.view][kept]
            weighted = inverse @ trend
            inverse -= weighted @ np.linalg.solve(trend.T @ weighted, weighted.T)
            self._precisions[name] = inverse
        return self._precisions[name]

    def suspects(self, setting: _Arrangement, kept: IntArray, scatter: float) -> list[tuple[float, IntArray]]:
        """Return the points and the samples that the others predict worst, with their scores."""
        precision = self.precision(setting, kept)
        misfits = precision @ self.values[kept] / scatter
        scores = np.abs(misfits) / np.sqrt(np.maximum(np.diag(precision), TINY))
        # Rounding must neither part equal scores, nor give one to a point that the others cannot predict.
        order = np.argsort(-scores.round(_SCORE_DECIMALS), kind="stable")[:_MOST_OPTIONAL]
        self._worst = kept[order].tolist()
        testable = (at for at in order if self.determines_trend(kept[kept != kept[at]]))
        found = [(scores[at], kept[[at]]) for at in islice(testable, MOST_TRIED)]
        samples = self.samples[kept]
        sizes = np.bincount(samples)
        variances = np.bincount(samples, (precision * (samples[:, None] == samples)).sum(axis=1))
        scores = np.abs(np.bincount(samples, misfits)) / np.sqrt(np.maximum(variances, TINY))
        for label in np.flatnonzero((sizes > 1) & (sizes < _SAMPLE_SHARE * kept.size)):
            if scores[label] < 1 or self.determines_trend(kept[samples != label]):  # a low one does no harm
                found.append((scores[label], kept[samples == label]))
        return sorted(found, key=lambda suspect: -round(suspect[0], _SCORE_DECIMALS))

    def determines_trend(self, kept: IntArray) -> bool:
        """A point that alone fixes a direction of the trend cannot be predicted from the others."""
        if self._leverages.sum() - self._leverages[kept].sum() < 1 - WEAKEST_TREND:
            return True  # the trends are orthonormal, so that bounds what any direction has lost
        return all(np.linalg.eigvalsh(own[kept].T @ own[kept])[0] > WEAKEST_TREND**2 for own in self.trends)

    def score(self, setting: _Arrangement, kept: IntArray, scatter: float, points: IntArray) -> float:
        """Return the score that `judge` gives. That of an optional point takes no further factorisation."""
        whitening, left_out = self._without(kept)
        found = whitening.found.get(setting)
        if found is None or points.size > 1 or points[0] not in whitening.optional:
            return self.judge(setting, kept, scatter, points).score
        whitened, own = found[0], whitening.optional.index(points[0])
        others = [
            *(row for row in left_out if row != own),
            *range(len(whitening.optional), len(whitened) - 1),
        ]
        rows = np.array([*others, own, len(whitened) - 1])
        return abs(float(_triangle(whitened, rows)[-1, rows.size - 2])) / scatter

    def judge(self, setting: _Arrangement, kept: IntArray, scatter: float, points: IntArray) -> Outlier:
        both = np.sort(np.concatenate([points, kept]))
        places = np.searchsorted(both, points)
        precision = self.precision(setting, both)[places]
        misfits, own = precision @ self.values[both], precision[:, places]
        score = abs(misfits.sum()) / np.sqrt(max(own.sum(), TINY)) / scatter
        return Outlier(points, np.linalg.lstsq(own, misfits)[0], float(score))


def over_compositions(distances: FloatArray, length: float) -> FloatArray:
    """Return Matérn's correlation, of order 5/2."""
    r = distances * (sqrt(5) / 10.0**length)
    return floats((1 + r * (1 + r / 3)) * np.exp(-r))


def over_conditions(products: FloatArray, fall: float) -> FloatArray:
    """Return the covariance of a polynomial of the fifth degree, whose terms fall off with their power."""
    k = 100.0**fall * products
    return floats(1 + k * (1 + k * (1 + k * (1 + k * (1 + k)))))


def _triangle(vectors: FloatArray, rows: IntArray) -> FloatArray:
    """Return the QR triangle of some rows, transposed. Only the diagonal and what is below it count."""
    return floats(np.linalg.qr(vectors.take(rows, 0).T, mode="raw")[0])


def _is_grouping(same: BoolArray) -> bool:
    """Tell whether some points share a label, and others do not."""
    return bool(not same.all() and same.sum() > len(same))


def _independent(columns: FloatArray) -> FloatArray:
    """Return orthonormal columns that span the same space."""
    left, singular, _ = np.linalg.svd(columns, full_matrices=False)
    return left[:, singular > WEAKEST_TREND * singular[0]]
