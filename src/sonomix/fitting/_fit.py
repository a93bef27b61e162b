"""A fitted equation."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats


@dataclass(frozen=True, eq=False)
class Fit:
    """An equation with its fitted parameters. Call it to evaluate the equation.

    Attributes
    ----------
    model
        The equation's name, such as ``redlich_kister``.
    names, coefficients, covariance
        The parameters, in the equation's order and in SI.
    standard_deviation
        √(Σr²/(n − parameters)); NaN when there are as many parameters as points.
    count
        n, the number of points that were fitted. Pure liquids are not counted.
    details
        What else defines this fit, such as its weighting.
    """

    model: str
    names: tuple[str, ...]
    coefficients: FloatArray
    covariance: FloatArray
    standard_deviation: float
    count: int
    _equation: Callable[..., FloatArray] = field(repr=False)
    details: Mapping[str, Any] = field(default_factory=dict)

    @property
    def standard_errors(self) -> FloatArray:
        """The standard error of each coefficient."""
        return np.sqrt(np.diag(self.covariance))

    def __call__(self, *variables: ArrayLike) -> FloatArray:
        """Evaluate the equation. The variables are those that were fitted against, in the same order."""
        return self._equation(self.coefficients, *map(floats, variables))

    def standard_error(self, *variables: ArrayLike) -> FloatArray:
        """Return the standard error of the equation's value, from the covariance of its coefficients."""
        if not np.isfinite(self.covariance).all():
            return np.full_like(self(*variables), np.nan)
        # Along each principal axis of the correlations, the coefficients' errors are independent.
        sizes = np.where(self.standard_errors > 0, self.standard_errors, 1.0)
        variances, axes = np.linalg.eigh(self.covariance / np.outer(sizes, sizes))
        steps = 1e-3 * (axes * np.sqrt(np.maximum(variances, 0))).T * sizes
        at = [floats(each) for each in variables]
        moves = [self._equation(self.coefficients + step, *at) - self(*at) for step in steps]
        return 1e3 * np.sqrt(np.sum(np.square(moves), axis=0))


def mixtures(x1: ArrayLike, *others: ArrayLike) -> list[FloatArray]:
    """Return the columns without the pure liquids and without any point that has a NaN."""
    columns = np.broadcast_arrays(floats(x1), *map(floats, others))
    keep = (columns[0] > 0) & (columns[0] < 1) & np.isfinite(columns).all(axis=0)
    return [column[keep] for column in columns]


def standard_deviation(residuals: FloatArray, parameters: int) -> float:
    """Return √(Σr²/(n − parameters)), or NaN where nothing is left to judge the fit by."""
    freedom = residuals.size - parameters
    return float(np.sqrt(residuals @ residuals / freedom)) if freedom > 0 else np.nan
