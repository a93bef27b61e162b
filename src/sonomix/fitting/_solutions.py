"""The limits of a solute's properties at infinite dilution."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix.fitting._fit import Fit
from sonomix.fitting._linear import choose, solve, solve_nested

#: A straight line is taken to hold at least this far, in mol/kg, and to need so many points.
_DILUTE, _FEWEST = 1.0, 4


def apparent_limit(molality: ArrayLike, values: ArrayLike, electrolyte: bool = False) -> Fit:
    """Fit Y = Y⁰ + S·m, or Y⁰ + S·√m for an electrolyte, to an apparent molar property.

    Each point is weighted by its molality, since its error grows as 1/m. Points above 1 mol/kg are left out
    from the top down for as long as an F-test finds the line curved; ``details["highest_molality"]`` says how
    far it goes.
    """
    m, y = _dissolved(molality, values)
    power = 0.5 if electrolyte else 1.0

    def design(m: FloatArray, terms: int = 2) -> FloatArray:
        return (m[..., np.newaxis] ** power) ** np.arange(terms)

    while m.size > _FEWEST and m.max() > _DILUTE and choose(solve_nested([design(m), design(m, 3)], y, m)):
        m, y = m[m < m.max()], y[m < m.max()]
    details = {"electrolyte": electrolyte, "highest_molality": float(m.max(initial=0))}
    return solve(design(m), y, m).as_fit("apparent_limit", ("Y^0", "S"), lambda c, m: design(m) @ c, details)


def jones_dole(concentration: ArrayLike, relative_viscosity: ArrayLike, electrolyte: bool = True) -> Fit:
    """Fit η/η₀ = 1 + A√c + Bc, with c in mol/m³. For a non-electrolyte, A is 0 unless an F-test asks for it."""
    c, ratio = _dissolved(concentration, relative_viscosity)
    both = np.column_stack([np.sqrt(c), c])
    with_a = electrolyte or bool(choose(solve_nested([both[:, 1:], both], ratio - 1)))

    def equation(coefficients: FloatArray, c: FloatArray) -> FloatArray:
        return 1 + coefficients[0] * np.sqrt(c) + coefficients[1] * c

    fit = solve(both if with_a else both[:, 1:], ratio - 1).as_fit("jones_dole", ("A", "B"), equation, {})
    return (
        fit
        if with_a
        else replace(
            fit, coefficients=np.pad(fit.coefficients, (1, 0)), covariance=np.pad(fit.covariance, (1, 0))
        )
    )


def _dissolved(amount: ArrayLike, values: ArrayLike) -> tuple[FloatArray, FloatArray]:
    amounts, y = np.broadcast_arrays(floats(amount), floats(values))
    keep = (amounts > 0) & np.isfinite(amounts + y)
    return amounts[keep], y[keep]
