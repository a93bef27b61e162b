"""Awasthi: 1-butanol + dodecane, on the measurements of Troncoso and others."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from papers.printed import percent, redo, table
from support import reference, run

from sonomix import fitting
from sonomix.physics import flory
from sonomix.physics.constants import BOLTZMANN

FILE = "butanol_dodecane_as_printed"
PRINTED = table("butanol_dodecane")
MIXED = PRINTED.kappa_s_TPa.notna()
FITS = table("butanol_dodecane_fits")
TEMPERATURES = [288.15, 298.15, 308.15, 318.15]

#: Each key's name in the printed table, and the factor from SI.
QUANTITIES = {
    "sound_speed_deviation": ("sound_speed_deviation_m_s", 1),
    "sound_speed": ("sound_speed_m_s", 1),
    "isentropic_compressibility": ("kappa_s_TPa", 1e12),
}
each_quantity = pytest.mark.parametrize("key", ["sound_speed", "isentropic_compressibility"])


@pytest.fixture(scope="module")
def result():
    return redo(FILE, terms=4, weighting="reduced")


def fitted(result, model, key):
    """The coefficients and the standard deviations, with a row for each temperature."""
    fits = result.fits().dropna(subset="temperature")
    rows = fits[(fits.model == model) & (fits.quantity == key)]
    assert_allclose(rows.temperature, TEMPERATURES)
    factor = QUANTITIES[key][1]
    return np.array(list(rows.coefficients)) * factor, rows.standard_deviation.to_numpy() * factor


def printed(model, key):
    rows = FITS[(FITS.model == model) & (FITS.quantity == QUANTITIES[key][0])]
    return rows[["c0", "c1", "c2", "c3"]].dropna(axis=1).to_numpy(), rows.standard_deviation.to_numpy()


def assert_fits(result, model, key, coefficients, deviations):
    """Compare with the printed fits, to these absolute tolerances."""
    pairs = zip(fitted(result, model, key), printed(model, key), (coefficients, deviations), strict=True)
    for found, expected, tolerance in pairs:
        assert_allclose(found, expected, rtol=0, atol=tolerance)


def test_isentropic_compressibility(result):
    found = result["isentropic_compressibility"][MIXED] * 1e12
    assert_allclose(found, PRINTED.kappa_s_TPa[MIXED], rtol=0, atol=0.01)


def test_redlich_kister(result):
    assert_fits(result, "redlich_kister", "sound_speed_deviation", coefficients=0.001, deviations=0.005)


def test_plain_least_squares_halves_the_standard_deviation(result):
    (_, reduced), (_, plain) = (
        fitted(each, "redlich_kister", "sound_speed_deviation") for each in (result, redo(FILE, terms=4))
    )
    assert plain[0] / reduced[0] == pytest.approx(0.5, abs=0.01)
    assert (plain < reduced).all()


@each_quantity
def test_mcallister_four_body(result, key):
    assert_fits(result, "mcallister4", key, coefficients=0.05, deviations=0.025)


@each_quantity
def test_mcallister_three_body_standard_deviations(result, key):
    assert_allclose(fitted(result, "mcallister3", key)[1], printed("mcallister3", key)[1], rtol=0, atol=0.01)


@each_quantity
def test_three_body_coefficients_have_a_misplaced_bracket(result, key):
    r = 170.335 / 74.122
    slip = np.array([(2 + r / 3) / ((2 + r) / 3), (1 + 2 * r / 3) / ((1 + 2 * r) / 3)])
    assert_allclose(slip, [1.9306, 1.3574], rtol=0, atol=1e-4)
    found, expected = fitted(result, "mcallister3", key)[0], printed("mcallister3", key)[0]
    assert_allclose(found / slip, expected, rtol=0, atol=0.01)


def test_x1_is_the_mole_fraction_of_butanol():
    dodecane = reference("n-Dodecane", TEMPERATURES).density / 1e3
    lean, rich = (PRINTED.density_g_cm3[PRINTED.x_butanol == x] for x in (0.02749, 0.95321))
    assert percent(lean, dodecane).max() < 0.2
    assert percent(rich, dodecane).min() > 6


def test_two_mole_fractions_have_transposed_digits(result):
    """The built-in study has the right ones. They smooth V^E, and do not give the printed coefficients."""
    demo = run("demo", "--json").study["points"]
    right = PRINTED.x_butanol.replace({0.4853: 0.4835, 0.95321: 0.95231}).to_numpy()
    assert_allclose(demo["x1"], right, rtol=0, atol=1e-12)
    assert_allclose(demo["density"], result["density"], rtol=1e-12)

    def variance(study, terms):
        """Of V^E about its fits, over all isotherms: on one alone the scatter can hide the slip."""
        x, volume = (np.reshape(study[key], (4, -1)) for key in ("x1", "excess_molar_volume"))
        fits = (fitting.redlich_kister(*isotherm, terms=terms) for isotherm in zip(x, volume, strict=True))
        return sum(fit.standard_deviation**2 for fit in fits)

    for terms in range(3, 8):
        assert variance(demo, terms) < variance(result, terms)

    coefficients, _ = printed("redlich_kister", "sound_speed_deviation")
    for temperature, expected in zip(TEMPERATURES, coefficients, strict=True):
        rows = (PRINTED.temperature_K == temperature).to_numpy()
        deviation = np.array(demo["sound_speed_deviation"])[rows]
        refit = fitting.redlich_kister(right[rows], deviation, terms=4, weighting="reduced")
        assert np.abs(refit.coefficients - expected).max() > 0.01


def test_equation_3_has_the_wrong_sign_in_its_exponent():
    """Dodecane's surface tension is 25 mN/m. The equation as printed gives over three times that."""
    from CoolProp.CoolProp import PropsSI

    true = reference("n-Dodecane", 298.15).iloc[0]
    tension = PropsSI("I", "T", 298.15, "Q", 0, "n-Dodecane")
    liquid = flory.pure_liquid(298.15, 0, 228.6e-6, true.expansivity, true.isothermal_compressibility)
    v, found = liquid.reduced_volume, flory.surface_tension(liquid)
    slip = np.cbrt(BOLTZMANN * liquid.p_star**2 * liquid.t_star) * 0.29 * (v ** (5 / 3) - v ** (-5 / 3))
    assert percent(found, tension) < 10
    assert (found + slip) / tension > 3


@pytest.mark.parametrize("model", ["ramaswamy", "glinski"])
def test_association_models_fit_every_isotherm(result, model):
    rms = _rms(result[f"sound_speed.{model}"])
    assert len(rms) == 4
    assert rms.max() < 1.3


def test_ramaswamys_parameters_run_to_a_bound(result):
    fits = result.fits()
    assert fits[fits.model == "ramaswamy"].at_bound.tolist() == [True] * 4
    assert "association_undetermined" in [finding.code for finding in result.findings]


def test_how_far_the_printed_models_are_from_the_measurements():
    rows = PRINTED[MIXED]
    largest = [percent(rows[f"u_{m}"], rows.sound_speed_m_s).max() for m in ("flory", "ramaswamy", "glinski")]
    assert_allclose(largest, [2.6, 0.3, 1.6], rtol=0, atol=0.05)
    rms = np.concatenate([_rms(PRINTED.u_ramaswamy), _rms(PRINTED.u_glinski)])
    assert_allclose([rms.min(), rms.max()], [0.7, 14.7], rtol=0, atol=0.05)


def _rms(speeds):
    squares = ((speeds - PRINTED.sound_speed_m_s) ** 2)[MIXED]
    assert squares.notna().all()
    return np.sqrt(squares.groupby(PRINTED.temperature_K).mean().to_numpy())
