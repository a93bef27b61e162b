"""An excess property of three or more components, predicted from the binaries alone.

``binaries`` holds the Redlich–Kister coefficients A₀, A₁, … on its last axis, and on the one before it the
pairs in the order 12, 13, …, 23, … Each pair's equation is Y = xᵢxⱼΣA_k(xᵢ − xⱼ)^k, with i < j.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats


def binary_sum(mole_fractions: ArrayLike, binaries: ArrayLike) -> FloatArray:
    """Return the sum of the binaries' equations, at the mixture's own mole fractions: Muggianu's rule."""
    return _total(floats(mole_fractions), floats(binaries), lambda a, b, i: a - b)


def kohler(mole_fractions: ArrayLike, binaries: ArrayLike) -> FloatArray:
    """Return Σ(xᵢ + xⱼ)²·Yᵢⱼ(xᵢ/(xᵢ + xⱼ))."""
    return _total(floats(mole_fractions), floats(binaries), lambda a, b, i: _ratio(a - b, a + b))


def toop(mole_fractions: ArrayLike, binaries: ArrayLike) -> FloatArray:
    """Return [x₂Y₁₂(x₁) + x₃Y₁₃(x₁)]/(1 − x₁) + (1 − x₁)²·Y₂₃(x₂/(x₂ + x₃)). The first component is the odd
    one.
    """
    x = floats(mole_fractions)
    return _total(x, floats(binaries), lambda a, b, i: _ratio(a - b, a + b) if i else 2 * a - 1)


def tsao_smith(mole_fractions: ArrayLike, binaries: ArrayLike) -> FloatArray:
    """Return Toop's equation for a ternary, with (1 − x₁) in place of its square."""
    x, coefficients = floats(mole_fractions), floats(binaries)
    last = kohler(x, coefficients * np.array([0.0, 0.0, 1.0])[:, np.newaxis])
    return toop(x, coefficients) + _ratio(last * x[..., 0], 1 - x[..., 0])


def _total(x: FloatArray, binaries: FloatArray, argument: Callable[..., FloatArray]) -> FloatArray:
    """Every rule is Σxᵢxⱼ·P(d), with the pair's polynomial P taken at its own difference d."""
    total = np.zeros(())
    for pair, (i, j) in enumerate(combinations(range(x.shape[-1]), 2)):
        powers = np.asarray(argument(x[..., i], x[..., j], i))[..., np.newaxis] ** np.arange(
            binaries.shape[-1]
        )
        total = total + x[..., i] * x[..., j] * (powers * binaries[..., pair, :]).sum(axis=-1)
    return total


def _ratio(top: FloatArray, bottom: FloatArray) -> FloatArray:
    return top / np.where(bottom > 0, bottom, 1.0)
