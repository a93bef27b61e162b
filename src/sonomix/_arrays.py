"""Array types and the two conversions that every layer shares."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]


def floats(values: ArrayLike) -> FloatArray:
    """Return ``values`` as an array of floats, without a copy where possible."""
    return np.asarray(values, dtype=np.float64)


def groups(labels: IntArray) -> list[IntArray]:
    """Return the positions of each label 0, 1, ..., in their original order."""
    if labels.size == 0:
        return []
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.cumsum(np.bincount(labels))[:-1])
