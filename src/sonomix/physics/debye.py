"""The effective Debye temperature of a liquid, taken as a solid to fast enough shear waves."""

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix.physics.constants import AVOGADRO, BOLTZMANN, PLANCK


def poisson_ratio(heat_capacity_ratio: ArrayLike) -> FloatArray:
    """Return ν = (3A − 2)/(6A + 2), with the ratio of the bulk to the shear modulus taken as A = 4/(3γ)."""
    moduli = 4.0 / (3.0 * floats(heat_capacity_ratio))
    return (3.0 * moduli - 2.0) / (6.0 * moduli + 2.0)


def debye_temperature(
    molar_volume: ArrayLike, sound_speed: ArrayLike, poisson_ratio: ArrayLike
) -> FloatArray:
    """Return θ_D = (h/k)·u·[9N_A/(4πV·F)]^(1/3), in K.

    F = [(1+ν)/(3(1−ν))]^(3/2) + 2[2(1+ν)/(3(1−2ν))]^(3/2). Singh, Tripathi and Singh computed their table
    without the exponent on the second term, which moves it by up to 1 %.
    """
    nu = floats(poisson_ratio)
    modes = ((1 + nu) / (3 * (1 - nu))) ** 1.5 + 2 * (2 * (1 + nu) / (3 * (1 - 2 * nu))) ** 1.5
    wavenumber = np.cbrt(9 * AVOGADRO / (4 * np.pi * floats(molar_volume) * modes))
    return PLANCK / BOLTZMANN * floats(sound_speed) * wavenumber
