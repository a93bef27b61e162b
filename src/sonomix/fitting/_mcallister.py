"""McAllister's equations."""

from dataclasses import replace
from math import comb

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix.fitting._fit import Fit, mixtures, standard_deviation
from sonomix.fitting._linear import solve


def mcallister(
    x1: ArrayLike, values: ArrayLike, pure_values: ArrayLike, molar_masses: ArrayLike, bodies: int = 3
) -> Fit:
    """Fit ln(Y·M) = Σ C(n,k)·x₁^(n−k)·x₂^k·ln(Y_k·M_k), in ln Y, to a binary mixture.

    M_k = ((n−k)M₁ + kM₂)/n and M = ΣxM. Y₀ and Y_n are ``pure_values``, and the coefficients are the inner
    Y₁ … Y_(n−1), in the unit of Y. ``bodies`` is n, usually 3 or 4.
    """
    x, y = mixtures(x1, values)
    (first, second), (m1, m2) = floats(pure_values), floats(molar_masses)
    k = np.arange(bodies + 1)
    cluster_masses = ((bodies - k) * m1 + k * m2) / bodies

    def shares(x: FloatArray) -> FloatArray:
        column = x[..., np.newaxis]
        return np.array([comb(bodies, each) for each in k]) * column ** (bodies - k) * (1 - column) ** k

    def equation(inner: FloatArray, x: FloatArray) -> FloatArray:
        clusters = np.array([first, *inner, second]) * cluster_masses
        return np.exp(shares(x) @ np.log(clusters)) / (x * m1 + (1 - x) * m2)

    solution = solve(shares(x)[:, 1:-1], np.log(y / equation(np.ones(bodies - 1), x)))
    inner = np.exp(solution.coefficients)
    names = tuple(f"Y_{{{'1' * (bodies - each)}{'2' * each}}}" for each in k[1:-1])
    return replace(
        solution.as_fit(f"mcallister{bodies}", names, equation, {}),
        coefficients=inner,
        covariance=solution.covariance * np.outer(inner, inner),
        standard_deviation=standard_deviation(y - equation(inner, x), inner.size),
    )
