"""The thermodynamically ideal mixture, and plain averages.

Every argument but the temperature has the components on its last axis, and holds the pure liquids' values
at the mixture's temperature and pressure.
"""

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix.physics import acoustic, thermal


def average(fractions: ArrayLike, values: ArrayLike) -> FloatArray:
    """Return Σ fᵢ·Yᵢ. Mole fractions give the ideal V or Cp, and volume fractions the ideal ρ or α."""
    return np.einsum("...i,...i->...", *np.broadcast_arrays(floats(fractions), floats(values)))


def deviation(value: ArrayLike, fractions: ArrayLike, values: ArrayLike) -> FloatArray:
    """Return Y − Σ fᵢ·Yᵢ, where ``value`` is the mixture's own Y."""
    return floats(value) - average(fractions, values)


def density_from_excess_volume(
    excess_volume: ArrayLike, molar_mass: ArrayLike, ideal_volume: ArrayLike
) -> FloatArray:
    """Return ρ = M/(V^E + V_id), where M = ΣxM and V_id = ΣxV are the mixture's own."""
    return floats(molar_mass) / (floats(excess_volume) + floats(ideal_volume))


def weighted_fractions(fractions: ArrayLike, weights: ArrayLike) -> FloatArray:
    """Return fᵢwᵢ/Σ f·w: volume fractions from x and V, or mass fractions from x and M.

    Examples
    --------
    >>> weighted_fractions([0.5, 0.5], [30e-6, 90e-6])
    array([0.25, 0.75])
    """
    return floats(fractions) * floats(weights) / average(fractions, weights)[..., np.newaxis]


def isentropic_compressibility(
    temperature: ArrayLike,
    mole_fractions: ArrayLike,
    molar_volumes: ArrayLike,
    isentropic_compressibilities: ArrayLike,
    expansivities: ArrayLike,
    heat_capacities: ArrayLike,
) -> FloatArray:
    """Return Benson and Kiyohara's ideal κS = Σφ·κT − T(ΣxV)(Σφα)²/ΣxCp, in 1/Pa.

    Each pure κT is formed from that liquid's κS, α and Cp, so that the result meets κS at each pure liquid.
    """
    phi = weighted_fractions(mole_fractions, molar_volumes)
    isothermal = thermal.isothermal_compressibility(
        floats(temperature)[..., np.newaxis],
        molar_volumes,
        isentropic_compressibilities,
        expansivities,
        heat_capacities,
    )
    return average(phi, isothermal) - thermal.compressibility_difference(
        temperature,
        average(mole_fractions, molar_volumes),
        average(phi, expansivities),
        average(mole_fractions, heat_capacities),
    )


def sound_speed(
    volume_fractions: ArrayLike, densities: ArrayLike, ideal_isentropic_compressibility: ArrayLike
) -> FloatArray:
    """Return the ideal mixture's sound speed (κS,id·Σφρ)^(−1/2), in m/s."""
    return acoustic.sound_speed(average(volume_fractions, densities), ideal_isentropic_compressibility)
