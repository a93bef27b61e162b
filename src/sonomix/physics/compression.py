"""Liquids under pressure: the acoustic method, the Tait equation and Beyer's nonlinearity parameter."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats


class Compressed(NamedTuple):
    """ρ in kg/m³, α in 1/K and the heat capacity per mass in J/(K kg), each by pressure and temperature."""

    density: FloatArray
    expansivity: FloatArray
    specific_heat: FloatArray


def acoustic_method(
    temperatures: ArrayLike,
    pressures: ArrayLike,
    density: ArrayLike,
    specific_heat: ArrayLike,
    sound_speed: Callable[[FloatArray, Any], FloatArray],
    degree: int = 3,
) -> Compressed:
    """Carry ρ and c_p from the first of ``pressures`` to the others, on all isotherms together.

    It integrates (∂ρ/∂p)_T = 1/u² + Tα²/c_p and (∂c_p/∂p)_T = −T·∂²(1/ρ)/∂T², by one Runge–Kutta step from
    each pressure to the next, so these should lie within about 10 MPa of each other.

    Parameters
    ----------
    density, specific_heat
        At ``temperatures`` and the first pressure, in kg/m³ and J/(K kg).
    sound_speed
        Gives u at an array of temperatures and one pressure.
    degree
        Of the polynomial in T through the densities, which gives their derivatives.
    """
    t, p = floats(temperatures), floats(pressures)
    half = np.ptp(t) / 2
    powers = polynomial.polyvander((t - t.mean()) / half, degree)
    fit = np.linalg.pinv(powers)
    first, second = (
        powers[:, : degree + 1 - order] @ polynomial.polyder(fit, order) / half**order for order in (1, 2)
    )

    def rates(pressure: float, state: FloatArray) -> FloatArray:
        rho, heat = state
        alpha = -(first @ rho) / rho
        curvature = (2 * alpha**2 - (second @ rho) / rho) / rho
        return np.array([sound_speed(t, pressure) ** -2 + t * alpha**2 / heat, -t * curvature])

    states = [np.array([floats(density), floats(specific_heat)])]
    for start, step in zip(p[:-1], np.diff(p), strict=True):
        state = states[-1]
        a = rates(start, state)
        b = rates(start + step / 2, state + step / 2 * a)
        c = rates(start + step / 2, state + step / 2 * b)
        states.append(state + step / 6 * (a + 2 * b + 2 * c + rates(start + step, state + step * c)))
    rho, heat = np.moveaxis(np.array(states), 1, 0)
    return Compressed(rho, -(rho @ first.T) / rho, heat)


def tait_density(
    pressure: ArrayLike,
    reference_pressure: ArrayLike,
    reference_density: ArrayLike,
    c: ArrayLike,
    b: ArrayLike,
) -> FloatArray:
    """Return ρ = ρ₀/(1 − C·ln((B + p)/(B + p₀))), in kg/m³, with B in Pa."""
    squeeze = np.log((floats(b) + floats(pressure)) / (floats(b) + floats(reference_pressure)))
    return floats(reference_density) / (1.0 - floats(c) * squeeze)


def beyer_nonlinearity(
    temperature: ArrayLike,
    density: ArrayLike,
    sound_speed: ArrayLike,
    expansivity: ArrayLike,
    specific_heat: ArrayLike,
    pressure_slope: ArrayLike,
    temperature_slope: ArrayLike,
) -> FloatArray:
    """Return B/A = 2ρu(∂u/∂p)_T + (2uTα/c_p)(∂u/∂T)_p, with c_p in J/(K kg). This is exact."""
    heating = floats(temperature) * floats(expansivity) / floats(specific_heat) * floats(temperature_slope)
    return 2.0 * floats(sound_speed) * (floats(density) * floats(pressure_slope) + heating)
