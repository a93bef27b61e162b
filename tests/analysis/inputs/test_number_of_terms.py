"""The number of terms follows the points, and a note says where no number does."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import BUTANOL_DODECANE, codes, finding

import sonomix
from sonomix.fitting import apparent_limit, redlich_kister
from sonomix.fitting._redlich_kister import redlich_kister_together

NAMES, KEY = ["A=60", "B=30"], "excess_molar_volume"


def curve(x, coefficients, noise=0.002, seed=0):
    errors = np.random.default_rng(seed).normal(0, noise, x.size)
    return x * (1 - x) * np.polyval(coefficients[::-1], 2 * x - 1) + errors


def binary(x1, excess):
    """``excess`` is in cm³/mol."""
    x = np.array([0, *x1, 1])
    density = 1e3 * (30 + 30 * x) / (30 + 40 * x + np.array([0, *excess, 0]))
    return pd.DataFrame({"temperature": 298.15, "x1": x, "density": density})


@pytest.mark.parametrize("coefficients", [[2, 0, 0, 1], [2, 0, 0, 0, 0, 1]])
def test_terms_that_add_nothing_do_not_end_the_search(coefficients):
    x = np.linspace(0.05, 0.95, 15)
    # The last power alone would be mimicked by the lower ones, so their share of it is taken off.
    design = (x * (1 - x))[:, None] * np.vander(2 * x - 1, len(coefficients), increasing=True)
    y = curve(x, [2]) + 0.2 * np.linalg.qr(design).Q[:, -1]
    fit = redlich_kister(x, y)
    assert fit.coefficients.size == len(coefficients)
    assert fit.standard_deviation < 0.003


def test_noise_seldom_gets_a_term():
    x = np.linspace(0.05, 0.95, 13)
    sizes = [redlich_kister(x, curve(x, [2, 1], seed=seed)).coefficients.size for seed in range(200)]
    assert min(sizes) == 2
    assert np.mean(np.array(sizes) > 2) < 0.05 + 0.05 + 3 * 0.01  # the sum of the tests' levels


def test_short_isotherms_do_not_limit_a_full_one():
    full, short, true = np.linspace(0.1, 0.9, 9), np.array([0.1, 0.5, 0.9]), [2, 1.5, 1, 1]
    isotherms = [(x, curve(x, true, seed=seed)) for seed, x in enumerate([short, full, short])]
    assert [fit.coefficients.size for fit in redlich_kister_together(isotherms, "plain")] == [2, 4, 2]


def test_leaving_out_one_point_keeps_the_terms():
    path = Path(__file__).parents[2] / "data" / "faults" / "one_excluded.csv"
    fits = sonomix.analyze(path, BUTANOL_DODECANE, exclude=["density:12"]).to_dict()["studies"][0]["fits"]
    own = [e for e in fits if (e["quantity"], e["model"]) == (KEY, "redlich_kister") and e["temperature"]]
    assert [len(each["coefficients"]) for each in own] == [3, 3, 3]
    assert own[0]["standard_deviation"] == pytest.approx(0.009e-6, abs=0.0005e-6)


def test_a_limit_is_not_fitted_through_a_curve_like_an_s():
    m = np.linspace(0.25, 4, 16)
    cubic = np.linalg.qr(m[:, None] * np.vander(m, 4, increasing=True)).Q[:, -1] / m
    assert apparent_limit(m, 40 + m + cubic).details["highest_molality"] < 4


def test_a_note_names_a_curve_that_misses_its_points():
    x = np.linspace(0.05, 0.95, 19)
    table = binary(x, curve(x, [2, 1, 1]))
    assert "poor_fit" not in codes(sonomix.analyze(table, NAMES))
    note = finding(sonomix.analyze(table, NAMES, terms=1), "poor_fit")
    assert (note.key, note.points) == (KEY, tuple(range(1, 20)))
    assert "Give more" in note.message

    x = np.linspace(0.02, 0.98, 40)
    wavy = binary(x, curve(x, [2]) + 0.3 * x * (1 - x) * np.sin(20 * x))
    assert "residuals" in finding(sonomix.analyze(wavy, NAMES), "poor_fit").message


def test_mere_scatter_is_no_poor_fit():
    x = np.linspace(0.05, 0.95, 19)
    assert "poor_fit" not in codes(sonomix.analyze(binary(x, curve(x, [2], noise=0.04)), NAMES))


def test_a_slope_does_not_magnify_an_error_that_the_mixtures_share():
    x = np.linspace(0.05, 0.95, 19)
    table, key = binary(x, curve(x, [2, 1, 1], noise=0.0005)), "excess_partial_molar_volume_1"
    given = {"uncertainties": {"density": 0.2}, "repeatabilities": {"density": 0.01}}
    result, plain = sonomix.analyze(table, NAMES, **given), sonomix.analyze(table, NAMES, terms=3, **given)
    # The stated error is V·u/ρ = 0.011 cm³/mol. A parabola so high moves the limit by four times that.
    assert 0.044e-6 < result.uncertainties(key)[key][0] < 0.7 * plain.uncertainties(key)[key][0]
    assert result.repeatabilities(key)[key][5] > 0.8 * plain.repeatabilities(key)[key][5]
