"""The Redlich–Kister equation, on one isotherm and over temperature."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray
from sonomix._errors import SonomixError
from sonomix.fitting._fit import Fit, mixtures
from sonomix.fitting._linear import choose, solve, solve_nested

Weighting = Literal["plain", "reduced"]
WEIGHTINGS: tuple[Weighting, ...] = ("plain", "reduced")

MOST_TERMS = 7
REFERENCE_TEMPERATURE = 298.15


def redlich_kister(
    x1: ArrayLike, values: ArrayLike, terms: int | None = None, weighting: Weighting = "plain"
) -> Fit:
    """Fit Y = x₁x₂·Σ A_k (x₁ − x₂)^k to an excess property of a binary mixture.

    Parameters
    ----------
    x1, values
        The mole fraction of the first component, and Y. Pure liquids and NaN are passed over.
    terms
        The number of coefficients. By default terms are added, up to seven, while an F-test finds that the
        next one helps (at 5 %) or the next two do (at 1 %); two compositions are always left to spare.
    weighting
        ``plain`` fits Y. ``reduced`` fits Y/(x₁x₂), which lets the dilute points dominate. The standard
        deviation is that of Y either way.

    Examples
    --------
    >>> fit = redlich_kister([0.25, 0.5, 0.75], [0.1875, 0.5, 0.5625], terms=2)
    >>> fit.coefficients.round(6), round(float(fit(0.5)), 6)
    (array([2., 2.]), 0.5)
    """
    x, y = mixtures(x1, values)
    counts = _term_counts(terms, np.unique(x).size)
    solutions = solve_nested((basis(x, count) for count in counts), y, _weights(x, weighting))
    solution = solutions[choose(solutions)]
    size = solution.coefficients.size
    return solution.as_fit(
        "redlich_kister",
        tuple(f"A_{{{k}}}" for k in range(size)),
        lambda coefficients, x: basis(x, size) @ coefficients,
        {"terms": size, "weighting": weighting},
    )


def redlich_kister_over_temperature(
    x1: ArrayLike,
    temperature: ArrayLike,
    values: ArrayLike,
    terms: int | None = None,
    weighting: Weighting = "plain",
) -> Fit:
    """Fit the Redlich–Kister equation to all isotherms at once, with A_k = Σ_j A_kj (T − 298.15 K)^j.

    The coefficients run A₀₀, A₀₁, …, A₁₀, A₁₁, … The polynomials are linear, or quadratic where there are
    three temperatures or more and an F-test asks for it. The other parameters are as in `redlich_kister`.
    """
    x, y, t = mixtures(x1, values, temperature)
    weights = _weights(x, weighting)
    highest = 2 if np.unique(np.round(t)).size > 2 else 1
    counts = _term_counts(terms, np.unique(x).size)
    counts = [count for count in counts if count == counts[0] or count * (highest + 1) <= x.size - 2]

    def select_terms(degree: int) -> int:
        designs = (_surface_basis(x, t, count, degree) for count in counts)
        return counts[choose(solve_nested(designs, y, weights))]

    try:
        size = select_terms(highest)
    except SonomixError:
        highest, size = 1, select_terms(1)
    solutions = [solve(_surface_basis(x, t, size, degree), y, weights) for degree in range(1, highest + 1)]
    degree = choose(solutions) + 1
    return solutions[degree - 1].as_fit(
        "redlich_kister",
        tuple(f"A_{{{k}{j}}}" for k in range(size) for j in range(degree + 1)),
        lambda coefficients, x, t: _surface_basis(x, t, size, degree) @ coefficients,
        {
            "terms": size,
            "weighting": weighting,
            "temperature_degree": degree,
            "reference_temperature": REFERENCE_TEMPERATURE,
        },
    )


def basis(x1: FloatArray, terms: int) -> FloatArray:
    """Return x₁x₂(x₁ − x₂)^k, with k on the last axis."""
    x = x1[..., np.newaxis]
    return x * (1 - x) * (2 * x - 1) ** np.arange(terms)


def _surface_basis(x1: FloatArray, temperature: FloatArray, terms: int, degree: int) -> FloatArray:
    powers = (temperature[..., np.newaxis] - REFERENCE_TEMPERATURE) ** np.arange(degree + 1)
    product = basis(x1, terms)[..., :, np.newaxis] * powers[..., np.newaxis, :]
    return product.reshape(*product.shape[:-2], terms * (degree + 1))


def _term_counts(terms: int | None, compositions: int) -> list[int]:
    if terms is None:
        return list(range(1, max(1, min(MOST_TERMS, compositions - 2)) + 1))
    if terms < 1:
        raise SonomixError(f"A Redlich–Kister fit cannot have {terms} terms. Ask for 1 or more.")
    return [terms]


def _weights(x1: FloatArray, weighting: Weighting) -> FloatArray | float:
    if weighting not in WEIGHTINGS:
        raise SonomixError(f'There is no weighting "{weighting}". Choose plain or reduced.')
    return 1.0 / (x1 * (1 - x1)) if weighting == "reduced" else 1.0
