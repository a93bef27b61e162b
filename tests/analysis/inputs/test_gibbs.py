"""One Gibbs energy for each liquid under pressure, against reference equations of state and identities."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import codes, finding, reference

import sonomix
from sonomix._analysis.engine.evaluator import Evaluator

TEMPERATURES = 288.15 + 10 * np.arange(6)[:, None]
PRESSURES = np.maximum(np.arange(0, 81, 10), 0.1) * 1e6
STATE = ["temperature", "pressure"]
RHO, U, CP, ALPHA, KAPPA = (
    "density",
    "sound_speed",
    "heat_capacity",
    "expansivity",
    "isothermal_compressibility",
)
UNNAMED = ["A=92.1384"]


def measured(true, *keys, ambient=()):
    table = true[[*STATE, *keys, *ambient]].copy()
    table.loc[table.pressure > 2e5, list(ambient)] = np.nan
    return table


@pytest.fixture(scope="module")
def toluene():
    return reference("Toluene", TEMPERATURES, PRESSURES)


def test_the_columns_obey_the_identities(toluene):
    result = sonomix.analyze(measured(toluene, U, ambient=[RHO, CP]), UNNAMED)
    rho, u, alpha, cp, kappa = (result[f"{key}.surface"].reshape(6, -1) for key in (RHO, U, ALPHA, CP, KAPPA))
    volume = 0.0921384 / rho
    assert_allclose(kappa, 1 / (rho * u**2) + TEMPERATURES * volume * alpha**2 / cp, rtol=1e-4)
    # Maxwell's relation, and (∂Cp/∂p) = −T(∂²V/∂T²), by differences over the grid.
    inner = np.s_[1:-1, 2:-1]
    with_heat, with_pressure = np.gradient(kappa, 10.0, axis=0), np.gradient(alpha, PRESSURES, axis=1)
    assert_allclose(with_pressure[inner], -with_heat[inner], rtol=0.02)
    bend = TEMPERATURES * np.gradient(volume * alpha, 10.0, axis=0)
    assert_allclose(np.gradient(cp, PRESSURES, axis=1)[inner], -bend[inner], atol=0.02 * np.abs(bend).max())


def test_a_column_keeps_its_method_where_the_densities_end(toluene):
    table = measured(toluene, RHO, U, ambient=[CP])
    table.loc[table.pressure > 4.5e7, RHO] = np.nan
    result = sonomix.analyze(table, UNNAMED)
    routes = result.routes()
    assert set(routes[[ALPHA, KAPPA, "nonlinearity"]].stack()) == {"surface"}
    for key in (RHO, CP):
        assert list(routes[key]) == list(np.where(table[key].notna(), "measured", "surface"))
    assert list(result.origins()[RHO]) == list(np.where(table[RHO].notna(), "measured", "calculated"))
    for key in (ALPHA, KAPPA, CP):
        assert_allclose(result[key], toluene[key], rtol=0.005, err_msg=key)
    assert {f"{ALPHA}.tait", f"{ALPHA}.acoustic", "nonlinearity.beyer"} <= set(result.keys())


@pytest.mark.parametrize("factor", [1.004, 1.1])
@pytest.mark.parametrize("key", [RHO, U])
def test_a_stray_point_does_not_bend_the_surface(toluene, key, factor):
    table = measured(toluene, RHO, U, ambient=[CP]).round({RHO: 2, U: 1})
    table.loc[21, key] *= factor
    result = sonomix.analyze(table, UNNAMED)
    for each in (ALPHA, KAPPA, CP):
        assert_allclose(result[each], toluene[each], rtol=0.005, err_msg=each)


def test_the_uncertainties_cover_scatter_and_systematic_errors(toluene):
    random, given, scores = np.random.default_rng(2), {RHO: 0.3, U: 0.7, CP: 1.0}, []
    shapes = [1 + 0 * toluene.pressure, (toluene.temperature - 313) / 80, toluene.pressure / 1.6e8]
    for _ in range(12):
        table = measured(toluene, RHO, U, ambient=[CP])
        for key, size in given.items():
            table[key] += size * (0.9 * random.normal(size=3) @ shapes + 0.2 * random.normal(size=len(table)))
        result = sonomix.analyze(table, UNNAMED, uncertainties=given)
        errors = result.uncertainties(ALPHA, KAPPA, CP)
        scores.append([(result[key] - toluene[key]) / errors[key] for key in (ALPHA, KAPPA, CP)])
    spread = np.sqrt(np.mean(np.square(scores), axis=(0, 2)))
    assert ((spread > 0.3) & (spread < 1.2)).all(), spread


def test_a_heat_capacity_from_the_compressibilities_alone_is_not_exact(toluene):
    """An error of 0.1 % in the density at the highest pressure is one of 8 % in κT − κS."""
    table = measured(toluene, RHO, U)
    table[RHO] *= 1 - 1e-3 * table.pressure / 8e7
    result = sonomix.analyze(table, UNNAMED, uncertainties={RHO: 0.8, U: 1.0})
    assert set(result.grades()[CP]) <= {"approximate", "estimate"}
    assert (np.abs(result[CP] - toluene[CP]) < 2 * result.uncertainties(CP)[CP]).all()
    assert "Heat capacities at ambient pressure" in finding(result, "pressure_doubtful").message
    named = sonomix.analyze(table, ["toluene"], uncertainties={RHO: 0.8, U: 1.0})
    assert_allclose(named[CP], toluene[CP], rtol=0.02)
    assert (set(named.grades()[CP]), set(named.grades()[KAPPA])) == ({"tabulated"}, {"exact"})


def test_a_liquid_that_is_not_built_in_takes_the_learned_heat_capacity(toluene, monkeypatch):
    monkeypatch.setattr(Evaluator, "curve", lambda *_: None)
    table = measured(toluene, RHO, U)
    table[RHO] *= 1 - 1e-3 * table.pressure / 8e7
    result = sonomix.analyze(table, ["toluene"], uncertainties={RHO: 0.8, U: 1.0})
    assert_allclose(result[CP], toluene[CP], rtol=0.04)
    assert (set(result.grades()[CP]), set(result.grades()[KAPPA])) == ({"estimate"}, {"exact"})
    assert "learned model" in finding(result, "pressure_borrowed").message
    assert "estimated" not in codes(result)


def test_built_in_values_stay_out_where_the_measurements_suffice(toluene):
    table = measured(toluene, U, ambient=[RHO, CP])
    named, unnamed = (sonomix.analyze(table, names) for names in (["toluene"], UNNAMED))
    assert_allclose(named[ALPHA], unnamed[ALPHA], rtol=1e-4)
    assert set(named.grades()[ALPHA]) == {"exact"}


def test_sound_speeds_that_contradict_the_densities_are_left_out(toluene):
    table = measured(toluene, RHO, U, ambient=[CP])
    table[U] *= 1 + (table.temperature - 288.15) / 300
    result = sonomix.analyze(table, UNNAMED)
    assert finding(result, "pressure_inconsistent").severity == "warning"
    assert_allclose(result[KAPPA], toluene[KAPPA], rtol=0.006)
    assert "pressure_inconsistent" not in codes(sonomix.analyze(measured(toluene, RHO, U), ["toluene"]))


def test_nothing_is_given_beyond_the_measurements_or_in_an_empty_cell(toluene):
    table = measured(toluene, RHO, U, ambient=[CP]).assign(viscosity=1e-3)
    table.loc[21, U] = np.nan
    table.loc[len(table)] = {"temperature": 308.15, "pressure": 1.2e8, "viscosity": 1.2e-3}
    result = sonomix.analyze(table, UNNAMED)
    assert np.isnan([result[key][-1] for key in (RHO, U, ALPHA, KAPPA, CP)]).all()
    assert np.isnan(result[U][21])


def test_one_isotherm_gives_no_expansivity():
    true = reference("Toluene", 298.15, PRESSURES)
    result = sonomix.analyze(measured(true, RHO), UNNAMED)
    assert_allclose(result[f"{KAPPA}.surface"], true[KAPPA], rtol=0.005)
    assert f"{ALPHA}.surface" not in result


def test_the_pure_liquids_of_a_mixture_come_from_their_surfaces():
    """An ideal mixture, measured between the states of its pure liquids, has no excess volume."""
    masses, states = np.array([0.0921384, 0.1002019]), (TEMPERATURES[:-1] + 4, PRESSURES[:-1] + 4e6)
    one, two = (reference(fluid, *states) for fluid in ("Toluene", "Heptane"))
    mixed = one.assign(density=masses.sum() / (masses[0] / one.density + masses[1] / two.density), x1=0.5)
    pure = [reference(f, TEMPERATURES, PRESSURES).assign(x1=x) for f, x in (("Toluene", 1), ("Heptane", 0))]
    result = sonomix.analyze(pd.concat([mixed, *pure])[[*STATE, "x1", RHO]], ["toluene", "heptane"])
    assert np.abs(result["excess_molar_volume"]).max() < 0.001e-6
    assert np.abs(result["excess_expansivity"]).max() < 2e-6
