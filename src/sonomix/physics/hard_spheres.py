"""Expansivities of hard-sphere fluids, from the packing fraction y and T in K.

Each is α = Z/(T(Z + y·dZ/dy)), in 1/K, for the compressibility factor Z(y) that its docstring gives.
"""

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix.physics.constants import AVOGADRO, GAS_CONSTANT


def molecular_radius(
    temperature: ArrayLike,
    molar_mass: ArrayLike,
    molar_volume: ArrayLike,
    sound_speed: ArrayLike,
    heat_capacity_ratio: ArrayLike,
) -> FloatArray:
    """Return Schaaffs's radius r = [3V/(16πN_A)·(1 − (√(1 + z/3) − 1)/z)]^(1/3), in m; z = Mu²/(γRT).

    Awasthi, Tripathi and Awasthi print the equation without the 3 under the root, and compute with it.
    """
    thermal = floats(heat_capacity_ratio) * GAS_CONSTANT * floats(temperature)
    z = floats(molar_mass) * floats(sound_speed) ** 2 / thermal
    filled = 1.0 - (np.sqrt(1.0 + z / 3.0) - 1.0) / z
    return np.cbrt(3.0 * floats(molar_volume) * filled / (16.0 * np.pi * AVOGADRO))


def molar_core_volume(molecular_radius: ArrayLike) -> FloatArray:
    """Return the volume of a mole of spheres, 4πr³N_A/3, in m³/mol."""
    return 4.0 / 3.0 * np.pi * AVOGADRO * floats(molecular_radius) ** 3


def packing_fraction(molecular_radius: ArrayLike, molar_volume: ArrayLike) -> FloatArray:
    """Return y = 4πr³N_A/(3V)."""
    return molar_core_volume(molecular_radius) / floats(molar_volume)


def thiele_lebowitz(temperature: ArrayLike, packing_fraction: ArrayLike) -> FloatArray:
    """Z = (1 + y + y²)/(1 − y)³.

    Examples
    --------
    >>> round(float(thiele_lebowitz(293.15, 0.2352)) * 1e3, 2)  # DMSO; Awasthi, Tripathi and Awasthi
    1.56
    """
    y = floats(packing_fraction)
    return (1 - y**3) / (1 + 2 * y) ** 2 / floats(temperature)


def thiele(temperature: ArrayLike, packing_fraction: ArrayLike) -> FloatArray:
    """Z = (1 + 2y + 3y²)/(1 − y)²."""
    y = floats(packing_fraction)
    return (1 + 2 * y + 3 * y**2) * (1 - y) / (1 + 5 * y + 9 * y**2 - 3 * y**3) / floats(temperature)


def carnahan_starling(temperature: ArrayLike, packing_fraction: ArrayLike) -> FloatArray:
    """Z = (1 + y + y² − y³)/(1 − y)³. Awasthi, Tripathi and Awasthi have −3y³, and values 2 % lower."""
    y = floats(packing_fraction)
    return (1 + y + y**2 - y**3) * (1 - y) / (1 + 4 * y + 4 * y**2 - 4 * y**3 + y**4) / floats(temperature)


def guggenheim(temperature: ArrayLike, packing_fraction: ArrayLike) -> FloatArray:
    """Z = 1/(1 − y)⁴."""
    y = floats(packing_fraction)
    return (1 - y) / (1 + 3 * y) / floats(temperature)


def scaled_particle(temperature: ArrayLike, packing_fraction: ArrayLike) -> FloatArray:
    """Z = 1/(1 − y)², which is an equation for hard disks."""
    y = floats(packing_fraction)
    return (1 - y) / (1 + y) / floats(temperature)


def henderson(temperature: ArrayLike, packing_fraction: ArrayLike) -> FloatArray:
    """Z = (1 + y²/8)/(1 − y)², which is an equation for hard disks."""
    y = floats(packing_fraction)
    return (8 + y**2) * (1 - y) / (8 + 8 * y + 3 * y**2 - y**3) / floats(temperature)


def hoover_ree(temperature: ArrayLike, packing_fraction: ArrayLike) -> FloatArray:
    """Z = 1 + 4y + 10y² + 18.36y³ + 28.2y⁴ + 39.5y⁵, the virial series."""
    y = floats(packing_fraction)
    factor = np.polyval([39.5, 28.2, 18.36, 10, 4, 1], y)
    return factor / np.polyval([237, 141, 73.44, 30, 8, 1], y) / floats(temperature)
