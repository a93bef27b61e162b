"""What follows from the viscosity η, in Pa s, and from the refractive index."""

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix.physics.constants import GAS_CONSTANT
from sonomix.physics.ideal import deviation

_SURYANARAYANA = 4.28e9


def relaxation_time(viscosity: ArrayLike, isentropic_compressibility: ArrayLike) -> FloatArray:
    """Return the viscous relaxation time 4ηκS/3, in s."""
    return 4.0 / 3.0 * floats(viscosity) * floats(isentropic_compressibility)


def classical_absorption(viscosity: ArrayLike, density: ArrayLike, sound_speed: ArrayLike) -> FloatArray:
    """Return Stokes's attenuation over frequency squared, 8π²η/(3ρu³), in s²/m. Real absorption is larger."""
    return 8.0 * np.pi**2 * floats(viscosity) / (3.0 * floats(density) * floats(sound_speed) ** 3)


def free_volume(molar_mass: ArrayLike, sound_speed: ArrayLike, viscosity: ArrayLike) -> FloatArray:
    """Estimate Suryanarayana's free volume (Mu/(kη))^(3/2), in m³/mol, with k = 4.28·10⁹."""
    return (floats(molar_mass) * floats(sound_speed) / (_SURYANARAYANA * floats(viscosity))) ** 1.5


def suryanarayana_internal_pressure(
    temperature: ArrayLike,
    molar_mass: ArrayLike,
    density: ArrayLike,
    sound_speed: ArrayLike,
    viscosity: ArrayLike,
) -> FloatArray:
    """Return 2RT(kη/u)^(1/2)ρ^(2/3)/M^(7/6), in Pa. It is not the thermodynamic internal pressure."""
    drag = np.sqrt(_SURYANARAYANA * floats(viscosity) / floats(sound_speed))
    return (
        2
        * GAS_CONSTANT
        * floats(temperature)
        * drag
        * floats(density) ** (2 / 3)
        / floats(molar_mass) ** (7 / 6)
    )


def excess_activation_energy(
    temperature: ArrayLike,
    viscosity: ArrayLike,
    molar_volume: ArrayLike,
    mole_fractions: ArrayLike,
    viscosities: ArrayLike,
    molar_volumes: ArrayLike,
) -> FloatArray:
    """Return Eyring's excess Gibbs energy of activation for flow, RT[ln(ηV) − Σx·ln(ηᵢVᵢ)], in J/mol."""
    own, pure = (
        np.log(floats(viscosity) * floats(molar_volume)),
        np.log(floats(viscosities) * floats(molar_volumes)),
    )
    return GAS_CONSTANT * floats(temperature) * deviation(own, mole_fractions, pure)


def molar_refraction(molar_volume: ArrayLike, refractive_index: ArrayLike) -> FloatArray:
    """Return the Lorentz–Lorenz molar refraction V(n² − 1)/(n² + 2), in m³/mol."""
    square = floats(refractive_index) ** 2
    return floats(molar_volume) * (square - 1.0) / (square + 2.0)
