"""Flory's interaction parameter, fitted to the excess volume."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray
from sonomix.fitting._fit import Fit, mixtures
from sonomix.fitting._nonlinear import minimise
from sonomix.physics import flory


def flory_interaction(x1: ArrayLike, excess_volume: ArrayLike, pure: flory.Liquid) -> Fit:
    """Fit X₁₂, in Pa, to a binary's V^E in m³/mol. ``pure`` holds the two liquids at one T and p."""
    x, y = mixtures(x1, excess_volume)
    temperature, pressure = np.ravel(pure.temperature)[0], np.ravel(pure.pressure)[0]

    def equation(x12: FloatArray, x: FloatArray) -> FloatArray:
        fractions = np.stack([x, 1 - x], axis=-1)
        return flory.excess_volume(
            flory.mixture(temperature, pressure, fractions, pure, x12[0]), fractions, pure
        )

    x12, solution = minimise(lambda x12: equation(x12, x), np.zeros(1), y, pure.p_star[:1])
    return replace(solution.as_fit("flory", ("X_{12}",), equation, {}), coefficients=x12)
