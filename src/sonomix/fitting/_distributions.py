"""The tails of Fisher's and Student's distributions.

SciPy has both, but takes longer to import than a usual study takes to analyse. It is left the large arrays.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats

_MANY = 2000


def f_tail(first: int, second: ArrayLike, ratio: ArrayLike) -> FloatArray:
    """Return the probability that F, with these degrees of freedom, exceeds a ratio."""
    both = np.broadcast(floats(second), floats(ratio))
    if both.size > _MANY:
        from scipy.special import fdtrc

        return fdtrc(first, second, ratio)
    return np.array([_f_tail(first, float(n), float(f)) for n, f in both]).reshape(both.shape)


@cache
def t_factor(freedom: int, level: float = 0.95) -> float:
    """Return the multiple of a standard error that holds the true value with this confidence."""
    if freedom < 1:
        return math.nan
    low, high = 0.0, 1e4
    while high - low > 1e-11 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if _f_tail(1, freedom, middle**2) > 1 - level else (low, middle)
    return high


def _f_tail(first: float, second: float, ratio: float) -> float:
    if not (first > 0 and second > 0 and ratio >= 0):
        return math.nan
    return _beta(second / 2, first / 2, second / (second + first * ratio))


def _beta(a: float, b: float, x: float) -> float:
    """Return the regularised incomplete beta function, from its continued fraction by Lentz's method."""
    if not 0 < x < 1:
        return x
    if x > (a + 1) / (a + b + 2) + 1e-12:
        return 1 - _beta(b, a, 1 - x)
    upper, lower = 1.0, 1 / (1 - (a + b) * x / (a + 1))
    fraction = lower
    for m in range(1, 5000):
        for term in (m * (b - m) / (a + 2 * m - 1), -(a + m) * (a + b + m) / (a + 2 * m + 1)):
            step = term * x / (a + 2 * m)
            upper, lower = 1 + step / upper, 1 / (1 + step * lower)
            fraction *= upper * lower
        if abs(upper * lower - 1) < 1e-14:
            break
    size = math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b) + a * math.log(x) + b * math.log1p(-x)
    return math.exp(size) * fraction / a
