"""Solutions. The solute is the first component; m is its molality in mol/kg, and 0 marks the solvent."""

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix.physics.ideal import average


def molality(mole_fractions: ArrayLike, molar_masses: ArrayLike) -> FloatArray:
    """Return the moles of the first component in a kilogram of all the others."""
    x = floats(mole_fractions)
    return x[..., 0] / average(x[..., 1:], floats(molar_masses)[..., 1:])


def apparent_molar_volume(
    molality: ArrayLike, molar_mass: ArrayLike, density: ArrayLike, solvent_density: ArrayLike
) -> FloatArray:
    """Return M/ρ − (ρ − ρ₀)/(m·ρρ₀), in m³/mol. NaN for the solvent itself."""
    return apparent_molar_compression(molality, molar_mass, density, solvent_density, 1.0, 1.0)


def apparent_molar_compression(
    molality: ArrayLike,
    molar_mass: ArrayLike,
    density: ArrayLike,
    solvent_density: ArrayLike,
    compressibility: ArrayLike,
    solvent_compressibility: ArrayLike,
) -> FloatArray:
    """Return MκS/ρ − (κS₀ρ − κSρ₀)/(m·ρρ₀), in m³/(mol Pa). NaN for the solvent itself."""
    m, own = floats(molality), floats(compressibility) / floats(density)
    change = own - floats(solvent_compressibility) / floats(solvent_density)
    return floats(molar_mass) * own + change / np.where(m > 0, m, np.nan)


def hydration_number(
    solute_fraction: ArrayLike, compressibility: ArrayLike, solvent_compressibility: ArrayLike
) -> FloatArray:
    """Estimate Pasynski's (n_solvent/n_solute)(1 − κS/κS₀), which takes bound solvent as incompressible."""
    x = floats(solute_fraction)
    return (
        (1 - x) / np.where(x > 0, x, np.nan) * (1 - floats(compressibility) / floats(solvent_compressibility))
    )
