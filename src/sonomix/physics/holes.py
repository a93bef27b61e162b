"""The hole theory: a liquid's free space as bubbles, held open against its surface tension."""

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix.physics.constants import BOLTZMANN


def radius(surface_tension: ArrayLike, internal_pressure: ArrayLike) -> FloatArray:
    """Return r = 2σ/P_int, in m. NaN unless the internal pressure is positive.

    Examples
    --------
    >>> round(float(radius(41.851e-3, 551.66e6)) * 1e10, 3)  # DMSO; Pandey, Soni, Vishwakarma and Kanaoujiya
    1.517
    """
    pressure = floats(internal_pressure)
    return 2.0 * floats(surface_tension) / np.where(pressure > 0, pressure, np.nan)


def volume(radius: ArrayLike) -> FloatArray:
    """Return the volume of one hole, 4πr³/3, in m³."""
    return 4.0 / 3.0 * np.pi * floats(radius) ** 3


def energy(radius: ArrayLike, surface_tension: ArrayLike, internal_pressure: ArrayLike) -> FloatArray:
    """Return the energy of one hole, 4πr²σ − P_int·V_h, in J."""
    return 4.0 * np.pi * floats(radius) ** 2 * floats(surface_tension) - floats(internal_pressure) * volume(
        radius
    )


def expansivity(temperature: ArrayLike, energy: ArrayLike) -> FloatArray:
    """Return α = ε/(T(e^ε + 1)) with ε = E_h/kT, in 1/K. It follows from V = V₀(1 + e^(−ε)) at fixed E_h."""
    reduced = floats(energy) / (BOLTZMANN * floats(temperature))
    return reduced / (floats(temperature) * (np.exp(reduced) + 1.0))
