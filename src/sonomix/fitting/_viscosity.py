"""Equations for the logarithm of a binary's viscosity."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix.fitting._fit import Fit, mixtures, standard_deviation
from sonomix.fitting._linear import choose, solve, solve_nested
from sonomix.fitting._redlich_kister import basis

_MOST_TERMS = 3


def grunberg_nissan(x1: ArrayLike, values: ArrayLike, pure_values: ArrayLike) -> Fit:
    """Fit G in ln η = Σx·ln ηᵢ + x₁x₂G, in the logarithm."""
    x, y = mixtures(x1, values)
    pure = floats(pure_values)

    def equation(g: FloatArray, x: FloatArray) -> FloatArray:
        return _geometric_mean(x, pure) * np.exp(basis(x, 1) @ g)

    fit = solve(basis(x, 1), np.log(y / _geometric_mean(x, pure))).as_fit(
        "grunberg_nissan", ("G",), equation, {}
    )
    return replace(fit, standard_deviation=standard_deviation(y - fit(x), 1))


def jouyban_acree(
    x1: ArrayLike, values: ArrayLike, temperature: ArrayLike, pure_values: ArrayLike, terms: int | None = None
) -> Fit:
    """Fit ln Y = Σx·ln Yᵢ + (x₁x₂/T)ΣJ_k(x₁ − x₂)^k, in the logarithm, to all temperatures at once.

    ``pure_values`` has a row for each point. The J_k are in K, and by default an F-test takes up to three.
    The fit is evaluated as ``fit(x1, temperature, pure_values)``.
    """
    x, y, t, *ends = mixtures(x1, values, temperature, *np.moveaxis(floats(pure_values), -1, 0))
    pure = np.column_stack(ends)
    counts = [terms] if terms else range(1, max(1, min(_MOST_TERMS, np.unique(x).size - 2)) + 1)
    solutions = solve_nested(
        (basis(x, count) / t[:, None] for count in counts), np.log(y / _geometric_mean(x, pure))
    )
    solution = solutions[choose(solutions)]
    size = solution.coefficients.size

    def equation(j: FloatArray, x: FloatArray, t: FloatArray, pure: FloatArray) -> FloatArray:
        return _geometric_mean(x, pure) * np.exp(basis(x, size) @ j / t)

    fit = solution.as_fit("jouyban_acree", tuple(f"J_{k}" for k in range(size)), equation, {})
    return replace(fit, standard_deviation=standard_deviation(y - fit(x, t, pure), size))


def _geometric_mean(x1: FloatArray, pure: FloatArray) -> FloatArray:
    return pure[..., 0] ** x1 * pure[..., 1] ** (1 - x1)
