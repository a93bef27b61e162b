"""Deviations that the user's own uncertainty allows for. A check only notes these."""

import numpy as np

from sonomix._arrays import BoolArray, FloatArray, IntArray
from sonomix._study import Study

WITHIN = "That is within the stated uncertainty."


def within_stated(
    study: Study, key: str, points: IntArray | BoolArray, deviations: FloatArray | float
) -> BoolArray:
    """Tell at each of some points whether a deviation, in SI, is within the standard uncertainty there."""
    stated = study.uncertainties.get(key, np.full(len(study), np.nan))
    return np.asarray(np.abs(deviations) <= stated[points])


def is_within_stated(study: Study, key: str, points: IntArray, deviation: float) -> bool:
    """Tell whether a deviation that some points share is within the uncertainty of most of them."""
    return bool(points.size) and bool(within_stated(study, key, points, deviation).mean() > 0.5)
