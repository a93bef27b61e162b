"""The quick stand-ins for NumPy's functions give NumPy's results."""

import numpy as np
import pytest
from numpy.polynomial.legendre import legvander
from numpy.polynomial.polynomial import polyval

from sonomix import _arrays as arrays

SIZES = (1, 2, 7, 10, 500)


def numbers(*shape):
    return np.random.default_rng(sum(shape)).uniform(-1, 1, shape).round(2)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("odd", [None, np.nan, np.inf])
def test_order_statistics(size, odd):
    values = numbers(2, size)
    if odd is not None:
        values[0, : 1 + size // 5] = odd
    assert arrays.count_distinct(values) == np.unique(values).size
    np.testing.assert_array_equal(arrays.distinct(values), np.unique(values))
    np.testing.assert_array_equal(arrays.median(values), np.median(values))
    with np.errstate(invalid="ignore"):
        for share in (0, 0.5, 0.7, 1):
            np.testing.assert_allclose(
                arrays.quantile(values, share), np.quantile(values, share, axis=1), atol=1e-15
            )


def test_no_values_have_no_median():
    assert np.isnan(arrays.median([])) and np.isnan(arrays.quantile([], 0.5))
    assert arrays.count_distinct([]) == 0


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("count", [1, 2, 8])
def test_polynomials(size, count):
    x, coefficients = numbers(size), numbers(count)
    for own in (x, x + 0.3j, np.asarray(x[0])):
        np.testing.assert_allclose(arrays.powers(own, count), own[..., None] ** np.arange(count), atol=1e-14)
    np.testing.assert_allclose(arrays.legendre(x, count), legvander(x, count - 1), atol=1e-13)
    np.testing.assert_allclose(arrays.horner(coefficients.tolist(), x), polyval(x, coefficients), atol=1e-15)


def test_a_constant_polynomial_has_no_value_at_a_gap():
    assert np.isnan(arrays.horner([2.0], np.array([np.nan])))
