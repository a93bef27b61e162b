"""Empirical estimates of what was not measured, from T in K, ρ in kg/m³ and u in m/s.

They were made for organic liquids at ambient pressure, and fail for water: ``sonomix explain KEY`` gives the
error of each. The examples are DMSO at 298.15 K, from Pandey, Soni, Vishwakarma and Kanaoujiya.
"""

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix.physics import acoustic, thermal


def pandey_expansivity(temperature: ArrayLike, density: ArrayLike, sound_speed: ArrayLike) -> FloatArray:
    """Estimate α = 0.756/(T^(1/9) u^(1/2) ρ^(1/3)), in 1/K. For water it is four times too large.

    Examples
    --------
    >>> round(float(pandey_expansivity(298.15, 1095.16, 1484.6)) * 1e3, 3)
    1.011
    """
    return 0.756 / (floats(temperature) ** (1 / 9) * np.sqrt(floats(sound_speed)) * np.cbrt(floats(density)))


def pandey_heat_capacity_ratio(temperature: ArrayLike, density: ArrayLike) -> FloatArray:
    """Estimate γ = 171/(T^(4/9) ρ^(1/3)). NaN where that is below 1, which is above about 2500 kg/m³.

    Examples
    --------
    >>> round(float(pandey_heat_capacity_ratio(298.15, 1095.16)), 2)
    1.32
    """
    ratio = 171.0 / (floats(temperature) ** (4 / 9) * np.cbrt(floats(density)))
    return np.where(ratio > 1, ratio, np.nan)


def pandey_isothermal_compressibility(
    temperature: ArrayLike, density: ArrayLike, sound_speed: ArrayLike
) -> FloatArray:
    """Estimate κT = 171/(T^(4/9) u² ρ^(4/3)), in 1/Pa."""
    ratio = pandey_heat_capacity_ratio(temperature, density)
    return ratio * acoustic.isentropic_compressibility(density, sound_speed)


def pandey_heat_capacity(
    temperature: ArrayLike, density: ArrayLike, sound_speed: ArrayLike, molar_volume: ArrayLike
) -> FloatArray:
    """Estimate Cp, in J/(K mol), from κT = κS + TVα²/Cp with Pandey's α and κT."""
    return thermal.heat_capacity(
        temperature,
        molar_volume,
        acoustic.isentropic_compressibility(density, sound_speed),
        pandey_expansivity(temperature, density, sound_speed),
        pandey_isothermal_compressibility(temperature, density, sound_speed),
    )


def pandey_internal_pressure(
    temperature: ArrayLike, density: ArrayLike, sound_speed: ArrayLike
) -> FloatArray:
    """Estimate the internal pressure 4.42·10⁻³ T^(4/3) u^(3/2) ρ, in Pa, at zero pressure."""
    return 4.42e-3 * floats(temperature) ** (4 / 3) * _auerbach_product(density, sound_speed)


def pandey_surface_tension(temperature: ArrayLike, density: ArrayLike, sound_speed: ArrayLike) -> FloatArray:
    """Estimate σ = 10⁻¹⁰ T^(1/3) ρ u^(3/2), in N/m."""
    return 1e-10 * np.cbrt(floats(temperature)) * _auerbach_product(density, sound_speed)


def auerbach_surface_tension(density: ArrayLike, sound_speed: ArrayLike) -> FloatArray:
    """Estimate σ = 6.3·10⁻¹⁰ ρ u^(3/2), in N/m."""
    return _AUERBACH * _auerbach_product(density, sound_speed)


def auerbach_sound_speed(density: ArrayLike, surface_tension: ArrayLike) -> FloatArray:
    """Estimate u, in m/s, from σ in N/m: Auerbach's relation, solved for the sound speed."""
    return (floats(surface_tension) / (_AUERBACH * floats(density))) ** (2 / 3)


def hartmann_nonlinearity(sound_speed: ArrayLike) -> FloatArray:
    """Estimate the nonlinearity parameter B/A = 2 + 9800/u.

    Examples
    --------
    >>> round(float(hartmann_nonlinearity(1484.6)), 3)
    8.601
    """
    return 2.0 + 9800.0 / floats(sound_speed)


def ballou_nonlinearity(sound_speed: ArrayLike) -> FloatArray:
    """Estimate the nonlinearity parameter B/A = 12000/u − 0.5.

    Examples
    --------
    >>> round(float(ballou_nonlinearity(1484.6)), 3)
    7.583
    """
    return 12000.0 / floats(sound_speed) - 0.5


def hartmann_internal_pressure(density: ArrayLike, sound_speed: ArrayLike) -> FloatArray:
    """Estimate the internal pressure ρu²/(B/A + 1), in Pa, with Hartmann's B/A."""
    return floats(density) * floats(sound_speed) ** 2 / (hartmann_nonlinearity(sound_speed) + 1.0)


def vaporization_energy(internal_pressure: ArrayLike, molar_volume: ArrayLike) -> FloatArray:
    """Estimate the energy of vaporization as P_int·V, in J/mol. It is far too low for associated liquids."""
    return floats(internal_pressure) * floats(molar_volume)


_AUERBACH = 6.3e-10


def _auerbach_product(density: ArrayLike, sound_speed: ArrayLike) -> FloatArray:
    speed = floats(sound_speed)
    return floats(density) * speed * np.sqrt(speed)
