"""Measurements under pressure, against reference equations of state."""

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose
from support import codes, finding, reference

import sonomix
from sonomix import fitting

TEMPERATURES = 288.15 + 10 * np.arange(6)[:, None]
PRESSURES = np.maximum(np.arange(0, 101, 10), 0.1) * 1e6
STATE = ["temperature", "pressure"]


def true_nonlinearity(fluid, table):
    """B/A = 2ρu(∂u/∂p) along the isentrope."""
    p = table.pressure.to_numpy()
    entropy = PropsSI("S", "T", table.temperature.to_numpy(), "P", p, fluid)
    slope = (PropsSI("A", "S", entropy, "P", p + 1e4, fluid) - table.sound_speed) / 1e4
    return 2 * table.density * table.sound_speed * slope


def ambient_only(true):
    table = true[[*STATE, "sound_speed", "density", "heat_capacity"]].copy()
    table.loc[table.pressure > 2e5, ["density", "heat_capacity"]] = np.nan
    return table


@pytest.mark.parametrize("route", ["surface", "acoustic"])
@pytest.mark.parametrize("uneven", [False, True])
def test_sound_speeds_under_pressure_give_the_rest_for_toluene(uneven, route):
    random = np.random.default_rng(1)
    t = TEMPERATURES + uneven * random.uniform(-0.15, 0.15, (6, 11))
    true = reference(
        "Toluene", t, PRESSURES + uneven * (PRESSURES > 1e6) * random.uniform(-3e6, 3e6, (6, 11))
    )
    result = sonomix.analyze(ambient_only(true), ["toluene"], use="acoustic" if route == "acoustic" else ())
    assert_allclose(result["density"], true.density, rtol=2e-4)
    for key in ("isothermal_compressibility", "heat_capacity", "expansivity"):
        assert_allclose(result[key], true[key], rtol=0.005, err_msg=key)
    assert_allclose(result["nonlinearity"], true_nonlinearity("Toluene", true), rtol=0.02)
    high = true.pressure > 1e6
    assert set(result.routes()[high][["density", "expansivity", "heat_capacity"]].stack()) == {route}
    assert set(result.grades().nonlinearity) == {"exact"}
    assert result.figure("density").axes[0].get_xlabel() == "$p$ / MPa"


@pytest.mark.parametrize(("name", "fluid"), [("toluene", "Toluene"), ("water", "Water")])
def test_the_acoustic_method_can_start_from_the_table(name, fluid):
    """For toluene the table's own uncertainties in ρ and α come to 0.05 % in ρ and 1 % in κT at 100 MPa."""
    true = reference(fluid, TEMPERATURES, PRESSURES)
    result = sonomix.analyze(true[[*STATE, "sound_speed"]], [name])
    assert_allclose(result["density"], true.density, rtol=5e-4)
    assert_allclose(result["isothermal_compressibility"], true.isothermal_compressibility, rtol=0.01)
    assert set(result.grades().density) == {"tabulated"}


def test_a_mixture_under_pressure_gets_its_excess_volume():
    """An ideal mixture of two reference liquids, with no heat capacity given, has none at any pressure."""
    one, two = (reference(fluid, TEMPERATURES, PRESSURES[:7]) for fluid in ("Toluene", "Heptane"))
    masses, t = np.array([0.0921384, 0.1002019]), one.temperature
    v1, v2 = masses[0] / one.density, masses[1] / two.density
    volume = (v1 + v2) / 2
    alpha, kappa = (
        (v1 * one[k] + v2 * two[k]) / (v1 + v2) for k in ("expansivity", "isothermal_compressibility")
    )
    kappa_s = kappa - t * volume * alpha**2 / ((one.heat_capacity + two.heat_capacity) / 2)
    mixed = one.assign(density=masses.mean() / volume, sound_speed=(masses.mean() / volume * kappa_s) ** -0.5)
    parts = (ambient_only(table).assign(x1=x) for table, x in ((one, 1.0), (two, 0.0), (mixed, 0.5)))
    result = sonomix.analyze(pd.concat(parts).drop(columns="heat_capacity"), ["toluene", "heptane"])
    assert np.abs(result["excess_molar_volume"]).max() < 0.003e-6
    assert result.grades().density.iloc[-1] == "approximate"


@pytest.mark.parametrize("route", ["surface", "tait"])
def test_densities_give_the_compressibility_and_the_expansivity(route):
    """Tait's own form costs 0.50 % in κT at 338 K and 0.1 MPa, even fitted to that isotherm alone."""
    true = reference("Toluene", TEMPERATURES, PRESSURES[:7] * np.linspace(1, 1.05, 6)[:, None])
    result = sonomix.analyze(true[[*STATE, "density"]], ["toluene"], use="tait" if route == "tait" else ())
    assert_allclose(result["isothermal_compressibility"], true.isothermal_compressibility, rtol=0.006)
    assert_allclose(result["expansivity"], true.expansivity, rtol=0.005)
    assert set(result.routes()[["isothermal_compressibility", "expansivity"]].stack()) == {route}
    assert list(result.fits().model) == ["tait"]


def test_tait_recovers_its_coefficients_on_one_isotherm():
    density = 860 / (1 - 0.085 * np.log((9e7 + PRESSURES) / (9e7 + 1e5)))
    assert_allclose(fitting.tait(298.15, PRESSURES, density).coefficients, [860, 0.085, 9e7], rtol=1e-6)


def test_two_isotherms_under_pressure_among_ambient_points():
    true = pd.concat(
        [reference("Toluene", TEMPERATURES[[0, -1]], PRESSURES[:7]), reference("Toluene", TEMPERATURES[1:-1])]
    )
    result = sonomix.analyze(true[[*STATE, "density"]], ["toluene"])
    assert_allclose(result["isothermal_compressibility"], true.isothermal_compressibility, rtol=0.03)
    assert_allclose(result["expansivity"][-4:], true.expansivity[-4:], rtol=0.005)


def test_waters_heat_capacity_is_not_derived_from_a_fitted_compressibility():
    true = reference("Water", TEMPERATURES[:4] - 10, PRESSURES[:7])
    result = sonomix.analyze(true[[*STATE, "density", "sound_speed"]], ["water"])
    assert_allclose(result["heat_capacity"], true.heat_capacity, rtol=0.01)
    assert_allclose(result["expansivity"], true.expansivity, atol=1e-5)


def test_a_start_that_is_too_rough_for_the_acoustic_method_is_warned_of():
    table = ambient_only(reference("Toluene", [[293.15], [298.15], [303.15]], PRESSURES))
    assert "pressure_doubtful" in codes(sonomix.analyze(table.round({"density": 1}), ["toluene"]))
    wide = ambient_only(reference("Toluene", TEMPERATURES, PRESSURES)).round({"density": 2, "sound_speed": 1})
    assert "pressure_doubtful" not in codes(sonomix.analyze(wide, ["toluene"]))


def test_one_isotherm_that_goes_on_alone_is_not_integrated():
    true = pd.concat(
        [
            reference("Toluene", TEMPERATURES, [1e5, 3e6, 6e6, 1e7]),
            reference("Toluene", 298.15, PRESSURES[2:]),
        ]
    )
    result = sonomix.analyze(ambient_only(true.reset_index()), ["toluene"])
    assert_allclose(result["density"][:24], true.density[:24], rtol=1e-5)
    assert finding(result, "acoustic_method_unavailable").points == tuple(range(24, 33))
