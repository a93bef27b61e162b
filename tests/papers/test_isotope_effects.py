"""Pandey, Soni, Vishwakarma and Kanaoujiya: H₂O or D₂O with DMSO or DMF at 298.15 K."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from papers.printed import percent, redo, table
from support import reference

from sonomix.physics import correlations, holes

T = 298.15
SYSTEMS = ["h2o_dmso", "d2o_dmso", "d2o_dmf", "h2o_dmf"]
MASSES = {"h2o": 18.015, "d2o": 20.028, "dmso": 78.133, "dmf": 73.094}

#: Each key's printed column, and its unit in SI.
COLUMNS = {
    "isentropic_compressibility": ("kappa_s_1e-11_Pa", 1e-11),
    "expansivity": ("alpha_1e-3_K", 1e-3),
    "isothermal_compressibility": ("kappa_t_1e-11_Pa", 1e-11),
    "internal_pressure": ("p_int_1e7_Pa", 1e7),
    "heat_capacity_ratio": ("gamma", 1),
    "surface_tension": ("sigma_mN_m", 1e-3),
    "grueneisen": ("grueneisen", 1),
    "nonlinearity.hartmann": ("b_a_hartmann", 1),
    "nonlinearity.ballou": ("b_a_ballou", 1),
    "internal_pressure.hartmann": ("p_int_hartmann_kPa", 1e3),
    "hole_radius": ("hole_radius_1e-10_m", 1e-10),
    "hole_volume": ("hole_volume_1e-29_m3", 1e-29),
    "hole_energy": ("hole_energy_1e-21_J", 1e-21),
}


@cache
def both(system):
    """The result and the printed table."""
    rows = table("isotope_effects")
    return redo(system), rows[(rows.water + "_" + rows.cosolvent).str.lower() == system]


@pytest.mark.parametrize(
    ("system", "key"),
    [(s, key) for s in SYSTEMS for key in COLUMNS if (s, key) != ("d2o_dmf", "internal_pressure")],
)
def test_printed_column(system, key):
    result, printed = both(system)
    column, unit = COLUMNS[key]
    assert percent(result[key], printed[column] * unit).max() < 0.3


def test_internal_pressure_of_d2o_dmf_repeats_the_compressibility():
    result, printed = both("d2o_dmf")
    assert percent(result["isentropic_compressibility"] * 1e11, printed["p_int_1e7_Pa"]).max() < 0.3
    # The paper did compute the right values: they are in its vaporization energy.
    used = printed.vaporization_energy_kJ_mol / printed.molar_volume_cm3_mol * 1e9
    assert percent(result["internal_pressure"], used).max() < 0.3


@pytest.mark.parametrize(
    ("system", "constant"), [("h2o_dmso", 96), ("d2o_dmso", 98), ("d2o_dmf", 98), ("h2o_dmf", 91)]
)
def test_printed_molar_volumes_are_a_constant_over_the_density(system, constant):
    result, printed = both(system)
    factors = np.ones(len(printed))
    if system == "d2o_dmf":
        factors[-2:] = 3.5
    assert percent(factors * constant * 1e3 / result["density"], printed.molar_volume_cm3_mol).max() < 0.3

    water, cosolvent = (MASSES[name] for name in system.split("_"))
    assert round(water + cosolvent) == (93 if system == "d2o_dmf" else constant)
    mean_mass = printed.x_water * water + (1 - printed.x_water) * cosolvent
    assert_allclose(result["molar_volume"], mean_mass * 1e-3 / printed.density_kg_m3, rtol=1e-4)


def test_water_has_its_true_molar_volume():
    result, printed = both("h2o_dmso")
    assert round(printed.molar_volume_cm3_mol.iloc[-1]) == 96
    assert result["molar_volume"][-1] * 1e6 == pytest.approx(18.07, abs=0.01)


@pytest.mark.parametrize("system", ["d2o_dmso", "d2o_dmf", "h2o_dmf"])
def test_printed_vaporization_energy_has_the_wrong_volume(system):
    result, printed = both(system)
    slip = printed.molar_volume_cm3_mol * 1e-6 / result["molar_volume"]
    assert slip.min() > 1.2
    assert percent(result["vaporization_energy"] * slip, printed.vaporization_energy_kJ_mol * 1e3).max() < 0.3


@pytest.mark.parametrize("system", SYSTEMS)
def test_hole_radius_depends_on_temperature_alone(system):
    result, _ = both(system)
    assert percent(result["hole_radius"], 2e-7 / (4.42 * T)).max() < 0.05


def test_hole_radius_is_the_same_for_any_liquid():
    state = np.meshgrid([250.0, 400.0], [600.0, 2000.0], [700.0, 1900.0])
    tension, pressure = correlations.pandey_surface_tension, correlations.pandey_internal_pressure
    assert_allclose(holes.radius(tension(*state), pressure(*state)), 2e-7 / (4.42 * state[0]), rtol=1e-12)


def test_misprinted_exponents_do_not_give_the_tables():
    """Equation 3 has T⁹ for T^(4/9), and equations 6 and 7 have 10⁻⁴ for 10⁴."""
    _, printed = both("h2o_dmso")
    rho, u = printed.density_kg_m3, printed.sound_speed_m_s
    for equation, column, meant, misprinted in [
        (lambda n: 171e11 / (T**n * u**2 * rho ** (4 / 3)), "kappa_t_1e-11_Pa", 4 / 9, 9),
        (lambda n: 2 + 0.98 * 10.0**n / u, "b_a_hartmann", 4, -4),
        (lambda n: -0.5 + 1.2 * 10.0**n / u, "b_a_ballou", 4, -4),
    ]:
        assert percent(equation(meant), printed[column]).max() < 0.3
        assert percent(equation(misprinted), printed[column]).min() > 70


def test_equation_5_gives_gamma_and_not_the_grueneisen_parameter():
    _, printed = both("h2o_dmso")
    ratio = correlations.pandey_heat_capacity_ratio(T, printed.density_kg_m3)
    assert percent(ratio, printed.gamma).max() < 0.3
    assert percent(ratio, printed.grueneisen).min() > 10


def test_the_d2o_row_of_table_1_is_not_d2o():
    heavy = reference("HeavyWater", T).iloc[0]
    true = 1 / (heavy.density * heavy.sound_speed**2)
    result, _ = both("d2o_dmso")
    assert percent(result["isentropic_compressibility"][-1], true) < 0.3
    assert percent(41.091e-11, true) > 10


@pytest.mark.parametrize("system", ["d2o_dmso", "d2o_dmf", "h2o_dmf"])
def test_hole_expansivity_is_not_the_printed_one(system):
    result, printed = both(system)
    ratio = result["expansivity.hole"] * 1e3 / printed["alpha_hole_1e-3_K"].to_numpy()
    assert 0.58 < ratio.min() < ratio.max() < 0.8
