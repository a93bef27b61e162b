"""Cibulka's equation for a ternary."""

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix.fitting._fit import Fit
from sonomix.fitting._linear import solve
from sonomix.physics.multicomponent import binary_sum

#: The rms spread across their main direction below which compositions lie on a line.
_LEAST_SPREAD = 0.01


def cibulka(mole_fractions: ArrayLike, values: ArrayLike, binaries: ArrayLike) -> Fit:
    """Fit Y = the three binaries' sum + x₁x₂x₃(B₀ + B₁x₁ + B₂x₂) to the points that hold all three.

    ``binaries`` has the Redlich–Kister coefficients of the pairs 12, 13 and 23 as its rows, and is held
    fixed. Points along a single line, or fewer than four, determine B₀ alone.
    """
    x, y, fixed = floats(mole_fractions), floats(values), floats(binaries)
    keep = (x > 0).all(axis=1) & np.isfinite(y)
    x, y = x[keep], y[keep]
    size = 3 if y.size > 3 and not on_a_line(x) else 1

    def design(x: FloatArray) -> FloatArray:
        return (
            x.prod(axis=-1, keepdims=True) * np.concatenate([np.ones_like(x[..., :1]), x[..., :2]], axis=-1)
        )[..., :size]

    def equation(coefficients: FloatArray, x: FloatArray) -> FloatArray:
        return binary_sum(x, fixed) + design(x) @ coefficients

    details = {"binaries": [np.trim_zeros(row, "b").tolist() for row in fixed]}
    return solve(design(x), y - binary_sum(x, fixed)).as_fit(
        "cibulka", ("B_0", "B_1", "B_2")[:size], equation, details
    )


def on_a_line(x: FloatArray) -> bool:
    """Tell whether compositions lie along one straight line."""
    return len(x) < 3 or bool(np.linalg.eigvalsh(np.cov(x.T))[-2] < _LEAST_SPREAD**2)
