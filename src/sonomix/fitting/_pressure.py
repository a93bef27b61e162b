"""Smooth surfaces over temperature and pressure, for one liquid of fixed composition."""

from dataclasses import replace

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix._errors import SonomixError
from sonomix.fitting._choices import decided
from sonomix.fitting._fit import Fit, standard_deviation
from sonomix.fitting._linear import Solution, choose, solve_nested
from sonomix.fitting._nonlinear import minimise
from sonomix.fitting._redlich_kister import REFERENCE_TEMPERATURE
from sonomix.fitting._series import STRONG_CURVATURE
from sonomix.physics.compression import tait_density

#: Tait's C is close to this for most liquids. It is held there when too few pressures were measured to fit
#: it.
_USUAL_C = 0.0894


def count_levels(values: FloatArray, gap: float) -> int:
    """Count the values that are more than ``gap`` apart, as the isotherms among wandering temperatures."""
    count, last = 0, -np.inf
    for value in np.unique(values):
        if value - last > gap:
            count, last = count + 1, value
    return decided(count)


def tait(temperature: ArrayLike, pressure: ArrayLike, density: ArrayLike) -> Fit:
    """Fit ρ = ρ₀/(1 − C·ln((B + p)/(B + p₀))) to all isotherms at once. p₀ is the lowest pressure.

    ρ₀ and B are polynomials in T − 298.15 K, as far as there are isotherms to determine them. The
    coefficients are those of ρ₀, then C, then those of B. NaN is passed over.
    """
    t, p, rho = _finite(temperature, pressure, density)
    isotherms, pressures = count_levels(t, 1.0), count_levels(p, np.ptp(p) / 50)
    if pressures < 3:
        raise SonomixError("The Tait equation needs densities at three or more pressures.")
    wide = int(np.ptp(t) > 80 and isotherms > 6)
    size, b_size = min(isotherms, 3) + (isotherms > 4) + wide, min(isotherms, 3) + wide
    b_size = min(
        b_size, count_levels(t[p > p.min() + 0.1 * np.ptp(p)], 1.0)
    )  # only those under pressure tell of B
    if isotherms == 4:  # as for a temperature series, a strong curvature takes a cubic
        across = (t - t.mean()) / (np.ptp(t) / 2)
        _, slope, bend, *_ = np.linalg.lstsq(
            np.column_stack([polynomial.polyvander(across, 2), p / 1e8, across * p / 1e8]), rho
        )[0]
        size += decided(bool(4 * abs(bend) > STRONG_CURVATURE * abs(slope)))
    p0, centre = float(p.min()), REFERENCE_TEMPERATURE

    def equation(coefficients: FloatArray, t: FloatArray, p: FloatArray) -> FloatArray:
        rho0, b = (
            polynomial.polyval(t - centre, part) for part in (coefficients[:size], coefficients[size + 1 :])
        )
        with np.errstate(invalid="ignore"):
            return tait_density(p, p0, rho0, coefficients[size], b)

    # The start: a plane through ln ρ gives a mean compressibility, and with it B for the usual C.
    powers = polynomial.polyvander(t - centre, size - 1)
    plane = np.linalg.lstsq(np.column_stack([powers[:, :2], (p - p0) / 1e8]), np.log(rho))[0]
    if plane[-1] <= 0:
        raise SonomixError("The densities do not rise with pressure.")
    b = _USUAL_C / plane[-1] * 1e8
    rho0 = np.linalg.lstsq(powers, rho / tait_density(p, p0, 1.0, _USUAL_C, b))[0]
    start = np.array([*rho0, _USUAL_C, b, *np.zeros(b_size - 1)])
    scales = np.array([*(rho.mean() / 300.0 ** np.arange(size)), _USUAL_C, *(b / 100.0 ** np.arange(b_size))])
    free = (np.arange(start.size) != size) | (pressures > 4 and np.ptp(p) > 0.1 * b)

    def whole(part: FloatArray) -> FloatArray:
        coefficients = start.copy()
        coefficients[free] = part
        return coefficients

    found, solution = minimise(lambda part: equation(whole(part), t, p), start[free], rho, scales[free])
    covariance = np.zeros((start.size, start.size))
    covariance[np.ix_(free, free)] = solution.covariance
    names = (*(f"ρ_{{0,{j}}}" for j in range(size)), "C", *(f"B_{j}" for j in range(b_size)))
    details = {"reference_temperature": centre, "reference_pressure": p0, "density_terms": size}
    return replace(
        solution.as_fit("tait", names, equation, details), coefficients=whole(found), covariance=covariance
    )


def speed_surface(temperature: ArrayLike, pressure: ArrayLike, sound_speed: ArrayLike) -> Fit:
    """Fit u³, which is nearly linear in pressure, by a polynomial in T and p. F-tests choose its degrees."""
    t, p, u = _finite(temperature, pressure, sound_speed)
    isotherms, pressures = count_levels(t, 1.0), count_levels(p, np.ptp(p) / 50)
    centres, halves = (t.mean(), p.mean()), (max(np.ptp(t) / 2, 1.0), np.ptp(p) / 2)

    def design(t: FloatArray, p: FloatArray, degrees: tuple[int, int]) -> FloatArray:
        across, up = np.broadcast_arrays((t - centres[0]) / halves[0], (p - centres[1]) / halves[1])
        # Terms of high degree in both are left out: an uneven grid does not hold them down.
        i, j = np.array(
            [
                (i, j)
                for i in range(degrees[0] + 1)
                for j in range(degrees[1] + 1)
                if i + j <= max(degrees) + 1
            ]
        ).T
        return across[..., np.newaxis] ** i * up[..., np.newaxis] ** j

    def best(options: list[tuple[int, int]]) -> tuple[tuple[int, int], Solution]:
        solutions = solve_nested((design(t, p, each) for each in options), u**3, u**-2)
        index = choose(solutions)
        return options[index], solutions[index]

    warm = min(isotherms - 1, 2)
    (_, up), _ = best([(warm, j) for j in range(2, max(2, min(6, pressures - 2)) + 1)])
    (warm, _), _ = best([(i, up) for i in range(warm, max(warm, min(5, isotherms - 2)) + 1)])
    degrees, solution = best([(warm, j) for j in range(up, max(up, min(6, pressures - 2)) + 1)])

    def equation(coefficients: FloatArray, t: FloatArray, p: FloatArray) -> FloatArray:
        return np.cbrt(design(t, p, degrees) @ coefficients)

    scatter = standard_deviation(u - equation(solution.coefficients, t, p), solution.coefficients.size)
    return replace(solution.as_fit("speed_surface", (), equation, {}), standard_deviation=scatter)


def _finite(*columns: ArrayLike) -> list[FloatArray]:
    arrays = np.broadcast_arrays(*map(floats, columns))
    keep = np.isfinite(arrays).all(axis=0)
    if not keep.any():
        raise SonomixError("There is no point to fit.")
    return [array[keep] for array in arrays]
