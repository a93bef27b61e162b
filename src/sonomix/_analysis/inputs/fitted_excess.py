"""Partial molar values from a fitted excess property, with their errors and their weights on the points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sonomix._arrays import FloatArray
from sonomix.fitting import _pade
from sonomix.fitting._distributions import t_factor
from sonomix.fitting._fit import Fit
from sonomix.fitting._surface import Surface

#: A function of compositions, with the components on the last axis. It must take complex ones.
OfComposition = Callable[[NDArray[Any]], NDArray[Any]]

#: An imaginary step is subtracted from nothing, so it can be small enough for its square to vanish.
_COMPLEX_STEP = 1e-30

#: Two standard errors hold this share of normal errors.
_TWO_SIGMA = 0.9545


@dataclass(frozen=True, eq=False)
class FittedExcess:
    """A fitted excess property of any form, linearised in its coefficients.

    It was fitted at ``compositions`` with ``weights``. ``standard_deviation`` is that of one point, and
    ``freedom`` the number of points that were left to judge it by.
    """

    model: str
    value: OfComposition
    gradient: OfComposition
    compositions: FloatArray
    weights: FloatArray | float
    standard_deviation: float
    freedom: int

    @cached_property
    def inverse(self) -> FloatArray:
        """The change of each coefficient with the value of each point."""
        weighted = self.gradient(self.compositions) * np.reshape(self.weights, (-1, 1))
        norms = np.linalg.norm(weighted, axis=0)
        return np.linalg.pinv(weighted / norms) / norms[:, None] * self.weights

    @cached_property
    def _root(self) -> FloatArray:
        return np.linalg.qr(self.inverse.T).R

    def partial(self, x: FloatArray, component: int) -> FloatArray:
        return _partial(self.value, x, component)

    def partial_gradient(self, x: FloatArray, component: int) -> FloatArray:
        """Return the derivatives of the partial value in the coefficients."""
        return _partial(self.gradient, x, component)

    def slope(self, x: FloatArray, component: int) -> FloatArray:
        """Return the derivative of the value in one mole fraction, with the others held fixed."""
        return self.value(x + 1j * _COMPLEX_STEP * np.eye(x.shape[1])[component]).imag / _COMPLEX_STEP

    def magnification(self, x: FloatArray, component: int) -> FloatArray:
        """Return the partial value's standard error over that of one point."""
        moves = self.partial_gradient(x, component) @ self._root.T
        return np.sqrt(np.vecdot(moves, moves))

    @property
    def scatter(self) -> float:
        """One point's error, widened where few points judge it so that twice it still holds 95 %."""
        return self.standard_deviation * t_factor(self.freedom, _TWO_SIGMA) / 2


def doubt(chosen: FittedExcess, rivals: Sequence[FittedExcess], x: FloatArray, component: int) -> FloatArray:
    """Return the distance to the farthest rival, as the standard uncertainty from the curve's form.

    A rival that is no shorter, and yet follows the points less well, counts by the ratio of the variances.
    """
    own, farthest = chosen.partial(x, component), np.zeros(len(x))
    for rival in rivals:
        is_worse = rival.freedom <= chosen.freedom and rival.standard_deviation > chosen.standard_deviation
        weight = (chosen.standard_deviation / rival.standard_deviation) ** 2 if is_worse else 1.0
        farthest = np.maximum(farthest, weight * np.abs(rival.partial(x, component) - own))
    return farthest


def of_surface(surface: Surface) -> FittedExcess:
    solution = surface.solution
    return FittedExcess(
        "redlich_kister",
        lambda x: surface.design(x) @ solution.coefficients,
        surface.design,
        surface.compositions,
        surface.weights,
        solution.standard_deviation,
        solution.freedom,
    )


def of_pade(fit: Fit, x1: FloatArray) -> FittedExcess:
    above = fit.details["terms"]
    return FittedExcess(
        fit.model,
        lambda x: _pade.equation(fit.coefficients, x[..., 0], above),
        lambda x: _pade.gradient(fit.coefficients, x[..., 0], above),
        x1[:, np.newaxis],
        1.0,
        fit.standard_deviation,
        fit.count - fit.coefficients.size,
    )


def _partial(function: OfComposition, x: FloatArray, component: int) -> FloatArray:
    """Return a function's value plus its slope towards the pure liquid."""
    moved = x * (1 - 1j * _COMPLEX_STEP)
    moved[..., component] += 1j * _COMPLEX_STEP
    shifted = function(moved)
    return shifted.real + shifted.imag / _COMPLEX_STEP
