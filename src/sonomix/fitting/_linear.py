"""Linear least squares, and the choice among nested equations."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from sonomix._arrays import FloatArray
from sonomix._errors import SonomixError
from sonomix._messages import Setting, setting
from sonomix.fitting._choices import decided
from sonomix.fitting._distributions import f_tail, one_f_tail
from sonomix.fitting._fit import Fit, standard_deviation

#: The level at which the next larger equation must be better, and the one after that. The second look is
#: needed because a symmetric curve gains nothing from the odd term that lies between two even ones.
_LEVELS = (0.05, 0.01)

#: Residuals this far below the values are rounding in the arithmetic, and not evidence for another term.
_ROUNDING = 1e-9

#: A singular value this far below the largest counts as zero: it would cost ten of a float's sixteen digits.
_SINGULAR = 1e-10


@dataclass(eq=False, slots=True)
class Solution:
    """The solution of one linear problem. The residuals are not weighted; ``squares`` is."""

    coefficients: FloatArray
    unscaled_covariance: FloatArray
    residuals: FloatArray
    squares: float
    total_squares: float
    weights: FloatArray | float = 1.0

    @property
    def freedom(self) -> int:
        return self.residuals.size - self.coefficients.size

    @property
    def covariance(self) -> FloatArray:
        variance = self.squares / self.freedom if self.freedom else np.nan
        return self.unscaled_covariance * variance

    @property
    def standard_deviation(self) -> float:
        return standard_deviation(self.residuals, self.coefficients.size)

    def as_fit(
        self,
        model: str,
        names: tuple[str, ...],
        equation: Callable[..., FloatArray],
        details: Mapping[str, Any],
    ) -> Fit:
        scatter = self.standard_deviation
        return Fit(
            model,
            names,
            self.coefficients,
            self.covariance,
            scatter,
            self.residuals.size,
            equation,
            details,
            self.weights,
        )

    def leverage(self, design: FloatArray) -> FloatArray:
        """Return the variance of the fitted value at each row of ``design``, over that of one point."""
        return np.einsum("...i,ij,...j->...", design, self.unscaled_covariance, design)


def solve(design: FloatArray, values: FloatArray, weights: FloatArray | float = 1.0) -> Solution:
    """Minimise Σ(w·r)². Raise if the points do not determine every coefficient."""
    weighted = design * np.asarray(weights)[..., np.newaxis]
    target = values * weights
    norms = np.sqrt(np.vecdot(weighted.T, weighted.T))
    count, size = design.shape
    if count >= size and np.count_nonzero(norms > 0) == size:
        left, singular, right = np.linalg.svd(weighted / norms, full_matrices=False)
        if singular[-1] > _SINGULAR * singular[0]:
            inverse = right.T / singular / norms[:, np.newaxis]
            coefficients = inverse @ (left.T @ target)
            residuals = values - design @ coefficients
            misses = residuals * weights
            squares = float(misses @ misses)
            return Solution(
                coefficients, inverse @ inverse.T, residuals, squares, float(target @ target), weights
            )
    raise undetermined(count, size)


class NestedDesign:
    """A design whose first columns are each an equation. One factorisation serves them all, for any values.

    ``size`` is the number of columns that the points determine.
    """

    def __init__(self, design: FloatArray, weights: FloatArray | float = 1.0) -> None:
        weighted = design[:, : len(design)] * np.reshape(weights, (-1, 1))
        norms = np.linalg.norm(weighted, axis=0)
        norms[norms == 0] = 1.0
        axes, triangle = np.linalg.qr(weighted / norms)
        size = int(np.cumprod(np.abs(np.diag(triangle)) > _SINGULAR).sum())
        inverse = np.linalg.inv(triangle[:size, :size])
        self.size = int(np.cumprod(np.linalg.norm(inverse, axis=0) < 1 / _SINGULAR).sum())
        self._inverse = inverse[: self.size, : self.size] / norms[: self.size, np.newaxis]
        self._axes, self._weights = axes[:, : self.size], weights
        leading = (self._inverse[:count, :count] for count in range(1, self.size + 1))
        self._covariances = [own @ own.T for own in leading]

    def solve(self, values: FloatArray) -> list[Solution]:
        """Return the solution with one column, with two, and so on."""
        target = values * self._weights
        parts = self._axes.T @ target
        coefficients = np.cumsum(self._inverse * parts, axis=1)
        left = target - np.cumsum(self._axes * parts, axis=1).T
        squares, whole = (left**2).sum(axis=1).tolist(), float(target @ target)
        residuals, weights = left / self._weights, self._weights
        return [
            Solution(coefficients[: i + 1, i], covariance, residuals[i], squares[i], whole, weights)
            for i, covariance in enumerate(self._covariances)
        ]

    def leverage(self, rows: FloatArray) -> FloatArray:
        """Return the variance of the fitted value at each row, with as many columns as the rows have."""
        size = min(rows.shape[-1], self.size)
        return np.sum((rows[..., :size] @ self._inverse[:size, :size]) ** 2, axis=-1)


def undetermined(count: int, size: int) -> SonomixError:
    return SonomixError(
        f"The points ({count}) do not determine the coefficients ({size}). "
        "Add points at other compositions or conditions."
    )


def solve_nested(
    designs: Iterable[FloatArray], values: FloatArray, weights: FloatArray | float = 1.0
) -> list[Solution]:
    """Solve ever larger equations, as far as the points determine them. Raise if not even the first."""
    solutions: list[Solution] = []
    for design in designs:
        try:
            solutions.append(solve(design, values, weights))
        except SonomixError:
            if not solutions:
                raise
            break
    return solutions


@contextmanager
def with_fixed_terms(terms: int | None) -> Iterator[None]:
    """Name the setting as a remedy, if a fit fails with more terms than the fewest that it could have."""
    try:
        yield
    except SonomixError as error:
        if terms is None or terms <= 1:
            raise
        raise SonomixError(
            f"The points do not determine {terms} terms. Add other compositions, or ask for fewer with "
            + setting(Setting.TERMS)
            + "."
        ) from error


def choose(solutions: Sequence[Solution]) -> int:
    """Return the index of the first of nested equations that neither of the next two betters, by F-tests."""
    return decided(_first_unbettered([(each.squares, each.freedom) for each in solutions], solutions[0], 1))


def choose_together(sets: Sequence[Sequence[Solution]], share_errors: bool) -> int:
    """Choose as `choose` does, for several sets of points at once. A short list goes on with its last.

    The F-tests take the pooled squares. Sets that ``share_errors``, as isotherms of the same samples do,
    repeat each other's evidence and count as one. The choice is no less than most sets make alone, so that
    one noisy set does not blunt it.
    """
    alone = [[(each.squares, each.freedom) for each in own] for own in sets]
    longest = max(map(len, sets))
    pooled = np.sum([own + own[-1:] * (longest - len(own)) for own in alone], axis=0).tolist()
    index = _first_unbettered(pooled, sets[0][0], len(sets) if share_errors else 1)
    if len(sets) > 1:
        each = sorted(_first_unbettered(own, first[0], 1) for own, first in zip(alone, sets, strict=True))
        index = max(index, each[(len(each) - 1) // 2])
    return decided(index)


def _first_unbettered(fits: Sequence[Sequence[float]], first: Solution, copies: int) -> int:
    """Each fit is its squares and its freedom, of which one in ``copies`` is independent."""
    floor = _ROUNDING**2 * first.total_squares

    def is_better(larger: Sequence[float], smaller: Sequence[float], level: float) -> bool:
        if smaller[0] <= floor or larger[1] < 1:
            return False
        extra, freedom = (smaller[1] - larger[1]) / copies, larger[1] / copies
        ratio = max(smaller[0] - larger[0], 0.0) / extra / (larger[0] / freedom) if larger[0] else np.inf
        return one_f_tail(extra, freedom, ratio) < level

    for index, current in enumerate(fits):
        larger = zip(fits[index + 1 :], _LEVELS, strict=False)
        if not any(is_better(other, current, level) for other, level in larger):
            return index
    raise ValueError("there is no equation to choose from")


def chance(
    gain: FloatArray | float, extra: int, squares: FloatArray | float, freedom: FloatArray | int
) -> FloatArray:
    """Return the F-test's probability that noise alone lowers a sum of squares by ``gain``."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return f_tail(extra, freedom, np.maximum(gain, 0.0) / extra / (np.asarray(squares) / freedom))
