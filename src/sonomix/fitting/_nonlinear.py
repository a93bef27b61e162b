"""Small nonlinear least-squares problems."""

from collections.abc import Callable

import numpy as np

from sonomix._arrays import FloatArray
from sonomix._errors import SonomixError
from sonomix.fitting._linear import Solution, solve

Model = Callable[[FloatArray], FloatArray]


def linearise(model: Model, parameters: FloatArray, values: FloatArray, scales: FloatArray) -> Solution:
    """Return the Gauss–Newton step from ``parameters``. At the minimum, its covariance is the fit's."""
    steps = np.diag(1e-5 * scales)
    slopes = np.stack([model(parameters + step) - model(parameters - step) for step in steps], axis=-1)
    residuals = values - model(parameters)
    if not (np.isfinite(slopes).all() and np.isfinite(residuals).all()):
        raise SonomixError("The equation has no value at some of the points.")
    return solve(slopes / (2e-5 * scales), residuals)


def minimise(
    model: Model, start: FloatArray, values: FloatArray, scales: FloatArray
) -> tuple[FloatArray, Solution]:
    """Descend by Gauss–Newton steps, halving any that does not help. ``scales`` are the parameters' sizes."""
    parameters = start
    for _ in range(50):
        solution = linearise(model, parameters, values, scales)
        step = solution.coefficients
        while np.abs(step / scales).max() > 1e-9:
            if np.sum((values - model(parameters + step)) ** 2) < solution.total_squares:
                break
            step = step / 2
        else:
            return parameters, solution
        parameters = parameters + step
    raise SonomixError("The fit does not converge.")
