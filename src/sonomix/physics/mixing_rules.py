"""Rules for the sound speed of a mixture, in m/s, from its pure liquids'.

An argument in the plural has the components on its last axis. One in the singular is the mixture's own.
"""

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix.physics import acoustic, hard_spheres
from sonomix.physics.constants import AVOGADRO
from sonomix.physics.ideal import average, weighted_fractions


def nomoto(volume_fractions: ArrayLike, sound_speeds: ArrayLike) -> FloatArray:
    """Return (Σφu^(1/3))³, which takes Rao's constant and the volume as additive."""
    return average(volume_fractions, np.cbrt(floats(sound_speeds))) ** 3


def van_dael(mole_fractions: ArrayLike, molar_masses: ArrayLike, sound_speeds: ArrayLike) -> FloatArray:
    """Return [ΣxM·Σx/(Mu²)]^(−1/2), the rule of an ideal gas mixture."""
    softness = average(mole_fractions, 1.0 / (floats(molar_masses) * floats(sound_speeds) ** 2))
    return 1.0 / np.sqrt(average(mole_fractions, molar_masses) * softness)


def junjie(volume_fractions: ArrayLike, densities: ArrayLike, sound_speeds: ArrayLike) -> FloatArray:
    """Return (Σφρ·ΣφκS)^(−1/2). Wood's and Danusso's rules are the same equation."""
    compressibility = average(volume_fractions, acoustic.isentropic_compressibility(densities, sound_speeds))
    return acoustic.sound_speed(average(volume_fractions, densities), compressibility)


def impedance(mole_fractions: ArrayLike, densities: ArrayLike, sound_speeds: ArrayLike) -> FloatArray:
    """Return Σxρu/Σxρ."""
    return average(weighted_fractions(mole_fractions, densities), sound_speeds)


def time_average(volume_fractions: ArrayLike, sound_speeds: ArrayLike) -> FloatArray:
    """Return 1/Σ(φ/u)."""
    return 1.0 / average(volume_fractions, 1.0 / floats(sound_speeds))


def rao(
    density: ArrayLike,
    mole_fractions: ArrayLike,
    molar_masses: ArrayLike,
    densities: ArrayLike,
    sound_speeds: ArrayLike,
) -> FloatArray:
    """Return (ρΣw·u^(1/3)/ρᵢ)³, with w the mass fractions. Papers often put x for w, which is wrong."""
    masses = weighted_fractions(mole_fractions, molar_masses)
    return (floats(density) * average(masses, np.cbrt(floats(sound_speeds)) / floats(densities))) ** 3


def schaaffs(
    molar_volume: ArrayLike,
    mole_fractions: ArrayLike,
    molar_volumes: ArrayLike,
    sound_speeds: ArrayLike,
    molecular_radii: ArrayLike,
) -> FloatArray:
    """Return 1600·ΣxS·ΣxB/V, by the collision factor theory: B = 4πr³N_A/3 and S = uV/(1600 B)."""
    cores = hard_spheres.molar_core_volume(molecular_radii)
    collisions = floats(sound_speeds) * floats(molar_volumes) / cores  # the 1600 m/s cancels
    return average(mole_fractions, collisions) * average(mole_fractions, cores) / floats(molar_volume)


def jacobson(
    temperature: ArrayLike,
    density: ArrayLike,
    molar_volume: ArrayLike,
    mole_fractions: ArrayLike,
    molar_volumes: ArrayLike,
    free_lengths: ArrayLike,
) -> FloatArray:
    """Return K/(L√ρ), by the free length theory: L = 2(V − ΣxV₀)/ΣxY and Y = (36πN_A·V₀²)^(1/3).

    Each V₀ is set so that the pure liquid's own free length is returned.
    """
    shape = np.cbrt(36.0 * np.pi * AVOGADRO)
    volumes, half = floats(molar_volumes), shape * floats(free_lengths) / 2.0
    side = np.cbrt(volumes)
    for _ in range(8):  # Newton's method on s³ + (L·shape/2)·s² = V, from above, with s = V₀^(1/3)
        side = side - (side * side * (side + half) - volumes) / (side * (3.0 * side + 2.0 * half))
    free = floats(molar_volume) - average(mole_fractions, side**3)
    length = 2.0 * np.where(free > 0, free, np.nan) / (shape * average(mole_fractions, side**2))
    return acoustic.free_length(temperature, 1.0 / floats(density)) / length
