"""What follows from density and sound speed alone."""

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats, only_where

#: Schaaffs's sound speed of a liquid with no free space, in m/s.
LIMITING_SPEED = 1600.0


def molar_volume(molar_mass: ArrayLike, density: ArrayLike) -> FloatArray:
    """Return the molar volume V = M/ρ, in m³/mol.

    Exact, for any liquid or mixture.

    Parameters
    ----------
    molar_mass
        M, in kg/mol; ΣxM for a mixture.
    density
        ρ, in kg/m³.

    References
    ----------
    None: a definition.

    Examples
    --------
    >>> round(float(molar_volume(0.01801527, 997.0476)) * 1e6, 4)  # water at 298.15 K, by IAPWS-95
    18.0686
    """
    return floats(molar_mass) / floats(density)


def isentropic_compressibility(density: ArrayLike, sound_speed: ArrayLike) -> FloatArray:
    """Return the isentropic compressibility κS = 1/(ρu²), in 1/Pa.

    Exact where the sound speed does not depend on the frequency, as in most liquids at a few MHz.

    Parameters
    ----------
    density
        ρ, in kg/m³.
    sound_speed
        u, in m/s.

    References
    ----------
    None: an identity, known as the Newton–Laplace equation.

    Examples
    --------
    >>> # Awasthi's first mixture of butanol + dodecane at 288.15 K
    >>> round(float(isentropic_compressibility(752.75, 1314.74)) * 1e12, 2)
    768.55
    """
    return 1.0 / (floats(density) * floats(sound_speed) ** 2)


def sound_speed(density: ArrayLike, isentropic_compressibility: ArrayLike) -> FloatArray:
    """Return the sound speed u = 1/√(ρκS), in m/s.

    Exact where the sound speed does not depend on the frequency, as in most liquids at a few MHz.

    Parameters
    ----------
    density
        ρ, in kg/m³.
    isentropic_compressibility
        κS, in 1/Pa.

    References
    ----------
    None: an identity, known as the Newton–Laplace equation.

    Examples
    --------
    >>> # Awasthi's first mixture of butanol + dodecane at 288.15 K
    >>> round(float(sound_speed(752.75, 768.55e-12)), 2)
    1314.74
    """
    return 1.0 / np.sqrt(floats(density) * floats(isentropic_compressibility))


def molar_isentropic_compression(
    molar_volume: ArrayLike, isentropic_compressibility: ArrayLike
) -> FloatArray:
    """Return the molar isentropic compression KS = V·κS, in m³/(mol Pa).

    Exact. Unlike κS, it is a molar quantity.

    Parameters
    ----------
    molar_volume
        V, in m³/mol.
    isentropic_compressibility
        κS, in 1/Pa.

    References
    ----------
    None: a definition.

    Examples
    --------
    >>> round(float(molar_isentropic_compression(100e-6, 800e-12)) * 1e15, 6)  # worked out from the equation
    80.0
    """
    return floats(molar_volume) * floats(isentropic_compressibility)


def acoustic_impedance(density: ArrayLike, sound_speed: ArrayLike) -> FloatArray:
    """Return the specific acoustic impedance Z = ρu, in kg/(m² s).

    Exact for a plane wave that is little absorbed.

    Parameters
    ----------
    density
        ρ, in kg/m³.
    sound_speed
        u, in m/s.

    References
    ----------
    None: a definition.

    Examples
    --------
    >>> round(float(acoustic_impedance(997.05, 1496.7)) / 1e6, 3)  # water at 298.15 K, by IAPWS-95
    1.492
    """
    return floats(density) * floats(sound_speed)


def free_length(temperature: ArrayLike, isentropic_compressibility: ArrayLike) -> FloatArray:
    """Estimate the intermolecular free length L = K·√κS, in m.

    Empirical, for organic liquids near room temperature. K = (93.875 + 0.375 T)·10⁻⁸ is the linear form in
    common use; Jacobson's own table of K is 4 to 6 % lower.

    Parameters
    ----------
    temperature
        T, in K.
    isentropic_compressibility
        κS, in 1/Pa.

    References
    ----------
    Jacobson (1952).

    Examples
    --------
    >>> round(float(free_length(300, 400e-12)) * 1e12, 3)  # K is 206.375·10⁻⁸ at 300 K, and √κS is 2·10⁻⁵
    41.275
    """
    return (93.875e-8 + 0.375e-8 * floats(temperature)) * np.sqrt(floats(isentropic_compressibility))


def rao_constant(molar_volume: ArrayLike, sound_speed: ArrayLike) -> FloatArray:
    """Return Rao's molar sound speed V·u^(1/3), in m³/mol·(m/s)^(1/3).

    It hardly depends on temperature in an unassociated liquid, but does in water.

    Parameters
    ----------
    molar_volume
        V, in m³/mol.
    sound_speed
        u, in m/s.

    References
    ----------
    Rao (1941).

    Examples
    --------
    >>> round(float(rao_constant(100e-6, 1000)), 9)  # the cube root of 1000 is 10
    0.001
    """
    return floats(molar_volume) * np.cbrt(floats(sound_speed))


def wada_constant(molar_volume: ArrayLike, isentropic_compressibility: ArrayLike) -> FloatArray:
    """Return Wada's molar compressibility V·κS^(−1/7), in m³/mol·Pa^(1/7).

    It hardly depends on temperature in an unassociated liquid, but does in water.

    Parameters
    ----------
    molar_volume
        V, in m³/mol.
    isentropic_compressibility
        κS, in 1/Pa.

    References
    ----------
    Wada (1949).

    Examples
    --------
    >>> round(float(wada_constant(100e-6, 781.25e-12)), 9)  # this κS is 20⁻⁷
    0.002
    """
    return floats(molar_volume) * floats(isentropic_compressibility) ** (-1 / 7)


def available_volume(molar_volume: ArrayLike, sound_speed: ArrayLike) -> FloatArray:
    """Estimate the available volume V(1 − u/1600), in m³/mol.

    It takes 1600 m/s as the sound speed of a liquid with no free space, so it is NaN for faster liquids, such
    as glycerol and many aqueous mixtures.

    Parameters
    ----------
    molar_volume
        V, in m³/mol.
    sound_speed
        u, in m/s.

    References
    ----------
    Schaaffs (1963).

    Examples
    --------
    >>> available_volume(100e-6, [1200, 1700]) * 1e6  # a quarter of V at 1200 m/s
    array([25., nan])
    """
    free = 1.0 - floats(sound_speed) / LIMITING_SPEED
    return floats(molar_volume) * only_where(free >= 0, free)


def relative_association(
    density: ArrayLike, sound_speed: ArrayLike, solvent_density: ArrayLike, solvent_sound_speed: ArrayLike
) -> FloatArray:
    """Return the relative association (ρ/ρ₀)(u₀/u)^(1/3), dimensionless; 0 marks the pure solvent.

    An empirical index for solutions at the solvent's temperature. It does not measure a degree of
    association.

    Parameters
    ----------
    density
        ρ, in kg/m³.
    sound_speed
        u, in m/s.
    solvent_density
        ρ₀, in kg/m³.
    solvent_sound_speed
        u₀, in m/s.

    References
    ----------
    None: a definition.

    Examples
    --------
    >>> round(float(relative_association(1210, 1331, 1000, 1000)), 6)  # the speeds are as 1 to 1.1³
    1.1
    """
    speeds = floats(solvent_sound_speed) / floats(sound_speed)
    return floats(density) / floats(solvent_density) * np.cbrt(speeds)
