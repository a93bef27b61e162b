"""What follows from density and sound speed alone."""

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats

#: Schaaffs's sound speed of a liquid with no free space, in m/s.
LIMITING_SPEED = 1600.0


def molar_volume(molar_mass: ArrayLike, density: ArrayLike) -> FloatArray:
    """Return V = M/ρ in m³/mol, from M in kg/mol (Σ x·M for a mixture) and ρ in kg/m³."""
    return floats(molar_mass) / floats(density)


def isentropic_compressibility(density: ArrayLike, sound_speed: ArrayLike) -> FloatArray:
    """Return κS = 1/(ρu²) in 1/Pa, by the Newton–Laplace equation.

    Examples
    --------
    >>> round(float(isentropic_compressibility(752.75, 1314.74)) * 1e12, 2)  # Awasthi (2021), 288.15 K
    768.55
    """
    return 1.0 / (floats(density) * floats(sound_speed) ** 2)


def sound_speed(density: ArrayLike, isentropic_compressibility: ArrayLike) -> FloatArray:
    """Return u = 1/√(ρκS) in m/s: the Newton–Laplace equation, solved for the sound speed."""
    return 1.0 / np.sqrt(floats(density) * floats(isentropic_compressibility))


def molar_isentropic_compression(
    molar_volume: ArrayLike, isentropic_compressibility: ArrayLike
) -> FloatArray:
    """Return KS = V·κS in m³/(mol Pa)."""
    return floats(molar_volume) * floats(isentropic_compressibility)


def acoustic_impedance(density: ArrayLike, sound_speed: ArrayLike) -> FloatArray:
    """Return the specific acoustic impedance Z = ρu in kg/(m² s)."""
    return floats(density) * floats(sound_speed)


def free_length(temperature: ArrayLike, isentropic_compressibility: ArrayLike) -> FloatArray:
    """Estimate Jacobson's intermolecular free length K·√κS, in m.

    K = (93.875 + 0.375 T)·10⁻⁸ is the linear form in common use. Jacobson's own table of K is 4 to 6 % lower.
    """
    return (93.875e-8 + 0.375e-8 * floats(temperature)) * np.sqrt(floats(isentropic_compressibility))


def rao_constant(molar_volume: ArrayLike, sound_speed: ArrayLike) -> FloatArray:
    """Return Rao's molar sound speed V·u^(1/3), in m³/mol·(m/s)^(1/3)."""
    return floats(molar_volume) * np.cbrt(floats(sound_speed))


def wada_constant(molar_volume: ArrayLike, isentropic_compressibility: ArrayLike) -> FloatArray:
    """Return Wada's molar compressibility V·κS^(−1/7), in m³/mol·Pa^(1/7)."""
    return floats(molar_volume) * floats(isentropic_compressibility) ** (-1 / 7)


def available_volume(molar_volume: ArrayLike, sound_speed: ArrayLike) -> FloatArray:
    """Estimate Schaaffs's available volume V(1 − u/1600), in m³/mol. NaN above 1600 m/s."""
    free = 1.0 - floats(sound_speed) / LIMITING_SPEED
    return floats(molar_volume) * np.where(free >= 0, free, np.nan)


def relative_association(
    density: ArrayLike, sound_speed: ArrayLike, solvent_density: ArrayLike, solvent_sound_speed: ArrayLike
) -> FloatArray:
    """Return the relative association (ρ/ρ₀)(u₀/u)^(1/3), where 0 marks the pure solvent."""
    speeds = floats(solvent_sound_speed) / floats(sound_speed)
    return floats(density) / floats(solvent_density) * np.cbrt(speeds)
