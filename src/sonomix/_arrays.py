"""Array types, and the few operations on arrays that every layer shares."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from math import isnan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]


#: Beyond so many values, a call for each power is quicker than a running product for each value.
_MANY = 200


def floats(values: ArrayLike) -> FloatArray:
    """Return ``values`` as an array of floats, without a copy where possible."""
    return np.asarray(values, dtype=np.float64)


def only_where(holds: ArrayLike, values: ArrayLike) -> FloatArray:
    """Return the values, with NaN where a condition of the same shape fails. Mostly it holds throughout."""
    return floats(values) if np.all(holds) else np.where(holds, values, np.nan)


def distinct(values: ArrayLike) -> NDArray[Any]:
    """Return ``np.unique(values)``. Asked for the counts too, NumPy does not import its masked arrays."""
    return np.unique(np.asarray(values), return_counts=True)[0]


def count_distinct(values: ArrayLike) -> int:
    """Return ``np.unique(values).size``, in a fraction of its time for the few values of an isotherm."""
    found = set(np.asarray(values).ravel().tolist())
    gaps = sum(map(isnan, found))
    return len(found) - gaps + bool(gaps)


def quantile(values: ArrayLike, share: float) -> Any:
    """Return `np.quantile` along the last axis, which takes ten times as long on a study's few values."""
    ranked = np.sort(floats(values))
    if not ranked.size or not np.isfinite(ranked).all():
        return np.quantile(ranked, share, axis=-1) if ranked.size else np.full(ranked.shape[:-1], np.nan)[()]
    below, part = divmod(share * (ranked.shape[-1] - 1), 1)
    low, high = ranked[..., int(below)], ranked[..., int(below) + (part > 0)]
    return low + (high - low) * part


def median(values: ArrayLike) -> Any:
    """Return `np.median` of all values, which is slow on few, and imports NumPy's masked arrays."""
    ranked = np.sort(floats(values), axis=None)
    if not ranked.size or np.isnan(ranked[-1]):
        return np.float64(np.nan)
    return (ranked[(ranked.size - 1) // 2] + ranked[ranked.size // 2]) / 2


def powers(values: ArrayLike, count: int) -> NDArray[Any]:
    """Return the first powers, from the zeroth, on a new last axis. Products are far quicker than ``**``."""
    values = np.asarray(values)
    found = np.empty((*values.shape, count), np.result_type(values, 1.0))
    found[..., :1] = 1.0
    if values.size > _MANY:
        for power in range(1, count):
            np.multiply(found[..., power - 1], values, out=found[..., power])
        return found
    found[..., 1:] = values[..., np.newaxis]
    return np.multiply.accumulate(found, axis=-1, out=found)


def horner(coefficients: Sequence[float | FloatArray], at: FloatArray) -> FloatArray:
    """Return the value of a polynomial, whose coefficients run from the constant upwards."""
    found = at * 0.0
    for coefficient in reversed(coefficients):
        found = found * at + coefficient
    return found


def legendre(at: FloatArray, count: int) -> FloatArray:
    """Return the first Legendre polynomials, with a row for each place."""
    return powers(at, count) @ _legendre_coefficients(count)


@cache
def _legendre_coefficients(count: int) -> FloatArray:
    found = np.eye(count)
    for n in range(2, count):
        found[:, n] = ((2 * n - 1) * np.roll(found[:, n - 1], 1) - (n - 1) * found[:, n - 2]) / n
    return found


def groups(labels: IntArray) -> list[IntArray]:
    """Return the positions of each label 0, 1, ..., in their original order."""
    if labels.size == 0:
        return []
    order = np.argsort(labels, kind="stable")
    return [order[start:end] for start, end in pairwise([0, *np.bincount(labels).cumsum().tolist()])]


def last_digit(values: FloatArray) -> float:
    """Return the place of the last digit that values were written to, such as 0.01; 0 if unrounded."""
    finite = values[:: 1 + values.size // 5000]
    finite = np.abs(finite[np.isfinite(finite) & (finite != 0)])
    top = int(np.floor(np.log10(finite.max()))) if finite.size else 0
    for place in (10.0**power for power in range(top, top - 9, -1)) if finite.size else ():
        if np.abs(finite / place - np.round(finite / place)).max() < 1e-4:
            return place
    return 0.0
