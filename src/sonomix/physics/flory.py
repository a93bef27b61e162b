"""Flory's theory, for any number of components and any pressure.

With ṽ = V/V*, T̃ = T/T*, p̃ = p/P* and c = ṽ^(1/3), the equation of state is T̃ = (p̃ṽ + 1/ṽ)(1 − 1/c).
`pure_liquid` fixes V*, P* and T* from a liquid's V, α and κT. `mixture` combines those of several, held on
the last axis, and solves the equation of state. The other functions take either kind of `Liquid`.

Examples
--------
>>> volumes, expansivities = [89.422e-6, 131.596e-6], [1.2195e-3, 1.3891e-3]
>>> benzene_hexane = pure_liquid(298.15, 0, volumes, expansivities, [968e-12, 1701e-12])
>>> mixed = mixture(298.15, 0, [0.4, 0.6], benzene_hexane)
>>> round(float(excess_volume(mixed, [0.4, 0.6], benzene_hexane)) * 1e6, 2)
-0.09
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix.physics.constants import BOLTZMANN
from sonomix.physics.ideal import average, weighted_fractions

#: c at the critical point of the equation of state. A root beyond it is a gas.
_CRITICAL = 1.5


class Liquid(NamedTuple):
    """A liquid's state, its reduced volume ṽ, and its characteristic V* (m³/mol), P* (Pa) and T* (K)."""

    temperature: FloatArray
    pressure: FloatArray
    reduced_volume: FloatArray
    v_star: FloatArray
    p_star: FloatArray
    t_star: FloatArray


def pure_liquid(
    temperature: ArrayLike,
    pressure: ArrayLike,
    molar_volume: ArrayLike,
    expansivity: ArrayLike,
    isothermal_compressibility: ArrayLike,
) -> Liquid:
    """Return the parameters with which the theory reproduces V, α and κT at this T and p.

    They are NaN where no liquid of the theory has these values, as for water below 4 °C.
    """
    t, p, kappa = floats(temperature), floats(pressure), floats(isothermal_compressibility)
    alpha_t = floats(expansivity) * t
    cohesion = alpha_t / kappa - p
    c = 1.0 + alpha_t / (3.0 * (1.0 - 2.0 * kappa * p + alpha_t))
    c = np.where((cohesion > 0) & (c > 1) & (c < _CRITICAL), c, np.nan)
    v = c * c * c
    p_star = v * v * cohesion
    t_star = t / ((p / p_star * v + 1.0 / v) * (1.0 - 1.0 / c))
    return Liquid(t, p, v, floats(molar_volume) / v, p_star, t_star)


def interaction(pure: Liquid, first: int = 0, second: int = 1) -> FloatArray:
    """Predict X₁₂ = P₁*[1 − (P₂*/P₁*)^(1/2)(V₂*/V₁*)^(1/6)]², in Pa, by Berthelot's rule for the contacts."""
    p, v = pure.p_star, pure.v_star
    ratio = np.sqrt(p[..., second] / p[..., first] * np.cbrt(v[..., second] / v[..., first]))
    return p[..., first] * (1.0 - ratio) ** 2


def mixture(
    temperature: ArrayLike,
    pressure: ArrayLike,
    mole_fractions: ArrayLike,
    pure: Liquid,
    x12: ArrayLike | None = None,
) -> Liquid:
    """Return the mixture. Each Xᵢⱼ is predicted, unless ``x12`` gives that of the first two components."""
    t, p = floats(temperature), floats(pressure)
    segments, sites = _fractions(mole_fractions, pure)
    p_star = average(segments, pure.p_star)
    for i, j in combinations(range(segments.shape[-1]), 2):
        exchange = floats(x12) if x12 is not None and (i, j) == (0, 1) else interaction(pure, i, j)
        p_star = p_star - segments[..., i] * sites[..., j] * exchange
    t_star = p_star / average(segments, pure.p_star / pure.t_star)
    v_star = average(mole_fractions, pure.v_star)
    return Liquid(t, p, reduced_volume(t / t_star, p / p_star), v_star, p_star, t_star)


def reduced_volume(reduced_temperature: ArrayLike, reduced_pressure: ArrayLike) -> FloatArray:
    """Solve the equation of state for ṽ on its liquid branch, for all points at once. NaN where it has none.

    Newton's method in s = 1/c starts from close packing and so meets the liquid root first.
    """
    t, p = np.broadcast_arrays(floats(reduced_temperature), floats(reduced_pressure))
    s = np.where(t > 0, 1.0 - t / (1.0 + p), np.nan)
    with np.errstate(all="ignore"):
        for _ in range(60):
            cube = s * s * s
            push, gap = p / cube, 1.0 - s
            slope = push + cube + 3.0 * (push - cube) * gap / s  # of T̃ with −s: positive for a liquid
            step = np.where((slope > 0) & (s * _CRITICAL > 1), ((push + cube) * gap - t) / slope, np.nan)
            s = s + step
            if not (np.abs(step) > 1e-9).any():  # the next step would be about its square
                break
    return np.where(np.abs(step) <= 1e-9, 1.0 / (s * s * s), np.nan)


def molar_volume(liquid: Liquid) -> FloatArray:
    """Return V = ṽV*, in m³/mol."""
    return liquid.reduced_volume * liquid.v_star


def expansivity(liquid: Liquid) -> FloatArray:
    """Return α, in 1/K, from 1/(αT) = 1/(3(c − 1)) − 1 + 2p̃ṽ²/(1 + p̃ṽ²)."""
    load = liquid.pressure / liquid.p_star * liquid.reduced_volume**2
    inverse = 1.0 / (3.0 * (np.cbrt(liquid.reduced_volume) - 1.0)) - 1.0 + 2.0 * load / (1.0 + load)
    return 1.0 / (inverse * liquid.temperature)


def isothermal_compressibility(liquid: Liquid) -> FloatArray:
    """Return κT = αT/(P*/ṽ² + p), in 1/Pa."""
    return expansivity(liquid) * liquid.temperature / _thermal_pressure(liquid)


def excess_volume(mixed: Liquid, mole_fractions: ArrayLike, pure: Liquid) -> FloatArray:
    """Return V^E = ṽV* − ΣxV, in m³/mol."""
    return molar_volume(mixed) - average(mole_fractions, molar_volume(pure))


def excess_heat_capacity(mixed: Liquid, mole_fractions: ArrayLike, pure: Liquid) -> FloatArray:
    """Return Cp^E = C − ΣxCᵢ, in J/(K mol), where C = αV(P*/ṽ² + p). It holds at any pressure."""

    def configurational(liquid: Liquid) -> FloatArray:
        return expansivity(liquid) * molar_volume(liquid) * _thermal_pressure(liquid)

    return configurational(mixed) - average(mole_fractions, configurational(pure))


def khanwalkar_excess_heat_capacity(mixed: Liquid, mole_fractions: ArrayLike, pure: Liquid) -> FloatArray:
    """Return Khanwalkar's Cp^E = (P*V*/T*)[g(ṽ) − Σx·g(ṽᵢ)], g = 1/(4/(3c) − 1), a form for zero pressure."""
    change = 1.0 / _stiffness(mixed.reduced_volume) - average(
        mole_fractions, 1.0 / _stiffness(pure.reduced_volume)
    )
    return mixed.p_star * mixed.v_star / mixed.t_star * change


def surface_tension(liquid: Liquid, lost_neighbours: float = 0.29) -> FloatArray:
    """Return σ, in N/m, by Patterson and Rastogi's reduced equation.

    ``lost_neighbours`` is the fraction of its neighbours that a molecule loses at the surface; 0.25 to 0.29
    are in use.
    """
    v, c = liquid.reduced_volume, np.cbrt(liquid.reduced_volume)
    reduced = lost_neighbours * v ** (-5 / 3) - (c - 1.0) / v**2 * np.log((c - 0.5) / (c - 1.0))
    return np.cbrt(BOLTZMANN * liquid.p_star**2 * liquid.t_star) * np.where(reduced > 0, reduced, np.nan)


class VolumeParts(NamedTuple):
    """The three contributions to V^E, in m³/mol."""

    interaction: FloatArray
    free_volume: FloatArray
    pressure: FloatArray


def excess_volume_parts(mole_fractions: ArrayLike, pure: Liquid, x12: ArrayLike | None = None) -> VolumeParts:
    """Split a binary's V^E as Prigogine, Flory and Patterson do. This is an expansion for low pressure."""
    segments, sites = _fractions(mole_fractions, pure)
    contacts = weighted_fractions(segments, pure.p_star)
    (psi1, psi2), (v1, v2), (p1, p2) = (
        np.moveaxis(a, -1, 0) for a in (contacts, pure.reduced_volume, pure.p_star)
    )
    v, v_star = average(contacts, pure.reduced_volume), average(mole_fractions, pure.v_star)
    c, exchange = np.cbrt(v), interaction(pure) if x12 is None else floats(x12)
    return VolumeParts(
        v_star * (c - 1.0) * c**2 * psi1 * sites[..., 1] * exchange / (_stiffness(v) * p1),
        -v_star * (v1 - v2) ** 2 * (14.0 / (9.0 * c) - 1.0) * psi1 * psi2 / (_stiffness(v) * v),
        v_star * (v1 - v2) * (p1 - p2) * psi1 * psi2 / (p2 * psi1 + p1 * psi2),
    )


def _fractions(mole_fractions: ArrayLike, pure: Liquid) -> tuple[FloatArray, FloatArray]:
    """Return the segment and the site fractions, for spherical molecules."""
    segments = weighted_fractions(mole_fractions, pure.v_star)
    return segments, weighted_fractions(segments, 1.0 / np.cbrt(pure.v_star))


def _thermal_pressure(liquid: Liquid) -> FloatArray:
    return liquid.p_star / liquid.reduced_volume**2 + liquid.pressure


def _stiffness(reduced_volume: FloatArray) -> FloatArray:
    return 4.0 / (3.0 * np.cbrt(reduced_volume)) - 1.0
