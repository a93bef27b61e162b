"""The association constant and the pair's sound speed, fitted to a binary's sound speeds."""

from contextlib import suppress
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix._errors import SonomixError
from sonomix.fitting._fit import Fit, mixtures, standard_deviation
from sonomix.fitting._nonlinear import linearise
from sonomix.physics import association as models

#: u_AB is sought from this fraction of the slower liquid's sound speed to this multiple of the faster one's.
_SPEED_BOUNDS = (0.5, 2.0)

#: K is sought over so many powers of ten either side of the mean molar volume: from no pairing to full.
_DECADES = 6.0


def association(
    x1: ArrayLike,
    sound_speed: ArrayLike,
    molar_volumes: ArrayLike,
    sound_speeds: ArrayLike,
    model: Literal["ramaswamy", "glinski"] = "ramaswamy",
) -> Fit:
    """Fit K, in m³/mol, and u_AB, in m/s, by least squares in the sound speed.

    The pair is often poorly determined, since weak pairing with an extreme u_AB fits as well as anything. So
    both are bounded. ``details["determined"]`` is false when either ends at a bound (``details["at_bound"]``,
    and there are no standard errors then) or has a standard error larger than itself.
    """
    x, u = mixtures(x1, sound_speed)
    if np.unique(x).size < 2:
        raise SonomixError("An association model needs two different mixtures or more.")
    volumes, speeds = floats(molar_volumes), floats(sound_speeds)
    function = {"ramaswamy": models.ramaswamy, "glinski": models.glinski}[model]
    low, high = _SPEED_BOUNDS[0] * speeds.min(), _SPEED_BOUNDS[1] * speeds.max()

    def best_speeds(constants: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the best u_AB for each K, and its sum of squares. u is linear in u_AB, or nearly so."""
        pair = np.full(constants.shape, speeds.mean())
        for _ in range(8):
            here, ahead = (function(x, volumes, speeds, constants, pair + step) for step in (0.0, 1.0))
            slope = ahead - here
            step = np.sum(slope * (u - here), axis=1, keepdims=True) / np.sum(slope**2, axis=1, keepdims=True)
            pair, previous = np.clip(pair + step, low, high), pair
            if np.abs(pair - previous).max() < 1e-6:
                break
        return pair[:, 0], np.sum((u - function(x, volumes, speeds, constants, pair)) ** 2, axis=1)

    # A scan that closes in on the best K finds the lowest of several minima, and needs no starting guess.
    decades = np.linspace(-_DECADES, _DECADES, 97)
    for _ in range(6):
        pairs, squares = best_speeds(volumes.mean() * 10.0 ** decades[:, np.newaxis])
        best = int(np.argmin(squares))
        decade, pair = decades[best], pairs[best]
        decades = np.linspace(decades[max(best - 1, 0)], decades[min(best + 1, decades.size - 1)], 41)
    found = np.array([volumes.mean() * 10.0**decade, pair])

    def equation(parameters: FloatArray, x: FloatArray) -> FloatArray:
        return function(x, volumes, speeds, *parameters)

    at_bound = bool(abs(decade) > _DECADES - 1e-3 or not low * 1.0001 < pair < high * 0.9999)
    covariance = np.full((2, 2), np.nan)
    if not at_bound:
        with suppress(SonomixError):
            covariance = linearise(lambda parameters: equation(parameters, x), found, u, found).covariance
    details = {"determined": bool(np.all(np.diag(covariance) < found**2)), "at_bound": at_bound}
    scatter = standard_deviation(u - equation(found, x), 2)
    return Fit(model, ("K", "u_{AB}"), found, covariance, scatter, x.size, equation, details)
