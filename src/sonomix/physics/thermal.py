"""Exact relations between expansivity, compressibilities and heat capacities.

The first four functions are one identity, κT = κS + TVα²/Cp, solved for κT, Cp, α and κS. Units: T in K,
V in m³/mol, κ in 1/Pa, α in 1/K, Cp in J/(K mol), p in Pa.
"""

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats


def isothermal_compressibility(
    temperature: ArrayLike,
    molar_volume: ArrayLike,
    isentropic_compressibility: ArrayLike,
    expansivity: ArrayLike,
    heat_capacity: ArrayLike,
) -> FloatArray:
    """Return κT = κS + TVα²/Cp."""
    gap = compressibility_difference(temperature, molar_volume, expansivity, heat_capacity)
    return floats(isentropic_compressibility) + gap


def heat_capacity(
    temperature: ArrayLike,
    molar_volume: ArrayLike,
    isentropic_compressibility: ArrayLike,
    expansivity: ArrayLike,
    isothermal_compressibility: ArrayLike,
) -> FloatArray:
    """Return Cp = TVα²/(κT − κS). NaN unless κT exceeds κS."""
    gap = _positive(floats(isothermal_compressibility) - floats(isentropic_compressibility))
    return floats(temperature) * floats(molar_volume) * floats(expansivity) ** 2 / gap


def expansivity(
    temperature: ArrayLike,
    molar_volume: ArrayLike,
    isentropic_compressibility: ArrayLike,
    heat_capacity: ArrayLike,
    isothermal_compressibility: ArrayLike,
) -> FloatArray:
    """Return α = √((κT − κS)·Cp/(TV)). This is the positive root, which is wrong for water below 4 °C."""
    gap = _positive(floats(isothermal_compressibility) - floats(isentropic_compressibility))
    return np.sqrt(gap * floats(heat_capacity) / (floats(temperature) * floats(molar_volume)))


def isentropic_compressibility(
    temperature: ArrayLike,
    molar_volume: ArrayLike,
    isothermal_compressibility: ArrayLike,
    expansivity: ArrayLike,
    heat_capacity: ArrayLike,
) -> FloatArray:
    """Return κS = κT − TVα²/Cp. NaN unless that is positive."""
    gap = compressibility_difference(temperature, molar_volume, expansivity, heat_capacity)
    return _positive(floats(isothermal_compressibility) - gap)


def compressibility_difference(
    temperature: ArrayLike, molar_volume: ArrayLike, expansivity: ArrayLike, heat_capacity: ArrayLike
) -> FloatArray:
    """Return κT − κS = TVα²/Cp."""
    return floats(temperature) * floats(molar_volume) * floats(expansivity) ** 2 / floats(heat_capacity)


def expansivity_from_slope(density: ArrayLike, density_slope: ArrayLike) -> FloatArray:
    """Return α = −(∂ρ/∂T)/ρ, from the slope of the density at fixed pressure in kg/(m³ K)."""
    return -floats(density_slope) / floats(density)


def heat_capacity_ratio(
    isothermal_compressibility: ArrayLike, isentropic_compressibility: ArrayLike
) -> FloatArray:
    """Return γ = Cp/Cv = κT/κS."""
    return floats(isothermal_compressibility) / floats(isentropic_compressibility)


def isochoric_heat_capacity(heat_capacity: ArrayLike, heat_capacity_ratio: ArrayLike) -> FloatArray:
    """Return Cv = Cp/γ."""
    return floats(heat_capacity) / floats(heat_capacity_ratio)


def internal_pressure(
    temperature: ArrayLike, pressure: ArrayLike, expansivity: ArrayLike, isothermal_compressibility: ArrayLike
) -> FloatArray:
    """Return (∂U/∂V) at fixed T, which is Tα/κT − p, in Pa."""
    return floats(temperature) * floats(expansivity) / floats(isothermal_compressibility) - floats(pressure)


def grueneisen(temperature: ArrayLike, expansivity: ArrayLike, heat_capacity_ratio: ArrayLike) -> FloatArray:
    """Return the Grüneisen parameter Γ = (γ − 1)/(αT)."""
    return (floats(heat_capacity_ratio) - 1.0) / (floats(expansivity) * floats(temperature))


def _positive(values: FloatArray) -> FloatArray:
    return np.where(values > 0, values, np.nan)
