"""Pandey and Singh: toluene + o-xylene at 303.15 K, to 160 MPa."""

import runpy

import numpy as np
import pytest
from numpy.testing import assert_allclose
from papers.printed import EXAMPLES, percent, redo, table
from support import reference

from sonomix.physics import flory

T = 303.15
PRINTED = table("toluene_oxylene_pressure")
RICH = PRINTED.x_toluene == 0.8


@pytest.fixture(scope="module")
def points():
    return redo("toluene_oxylene").points()


@pytest.fixture(scope="module")
def mixtures(points):
    """The points of the printed table, in its order."""
    found = points[(points.x1 > 0) & (points.x1 < 1)].reset_index(drop=True)
    assert_allclose(found[["pressure", "x1"]], PRINTED[["pressure_MPa", "x_toluene"]] * [1e6, 1])
    return found


def test_the_example_file_is_what_its_script_writes():
    script = runpy.run_path(str(EXAMPLES / "make_toluene_oxylene.py"))
    assert script["table"]() == (EXAMPLES / "toluene_oxylene.csv").read_text(encoding="utf-8")


def test_the_experimental_values_are_pandeys_correlations(mixtures):
    assert percent(mixtures.heat_capacity, PRINTED.cp_experimental).max() < 1.5
    assert percent(mixtures.isochoric_heat_capacity, PRINTED.cv_experimental).max() < 1.5
    assert_allclose(mixtures.heat_capacity_ratio[RICH], PRINTED.gamma_experimental[RICH], rtol=0, atol=0.002)


def test_florys_heat_capacity(mixtures):
    assert percent(mixtures["heat_capacity.flory"], PRINTED.cp_flory)[RICH].max() < 1.5


def test_the_other_flory_values_agree_unless_they_repeat_the_row_above(mixtures):
    repeated = PRINTED.groupby("x_toluene").cp_flory.diff().abs() < 0.11
    assert set(PRINTED.pressure_MPa[repeated]) == {60, 70, 100, 110, 140, 160}
    assert not repeated[RICH].any()
    deviation = percent(mixtures["heat_capacity.flory"], PRINTED.cp_flory)
    assert deviation[~repeated].max() < 1.5
    assert deviation[repeated].max() > 5


def test_pandeys_heat_capacity_rises_with_pressure_where_the_true_one_falls(mixtures):
    def rise(values):
        values = np.asarray(values)
        return 100 * (values[-1] / values[0] - 1)

    toluene, xylene = (reference(fluid, T, [0.1e6, 160e6]).heat_capacity for fluid in ("Toluene", "o-Xylene"))
    assert round(rise(PRINTED.cp_experimental[RICH])) == 48
    assert rise(mixtures.heat_capacity[RICH]) == pytest.approx(48, abs=2)
    assert round(rise(0.8 * toluene + 0.2 * xylene)) == -2


def test_equations_2_and_3_are_exact():
    """They are Flory's parameters, and the equation of state with them has the liquid's own derivatives."""
    p = np.array([0.1e6, 80e6, 160e6])
    true = reference("Toluene", T, p)
    alpha, kappa = true.expansivity.to_numpy(), true.isothermal_compressibility.to_numpy()
    liquid = flory.pure_liquid(T, p, 1e-4, alpha, kappa)
    root = 1 + alpha * T / (3 * (1 - 2 * kappa * p + alpha * T))
    assert_allclose(liquid.reduced_volume, root**3, rtol=1e-12)
    assert_allclose(p / liquid.p_star, kappa * p / (alpha * T - kappa * p) / root**6, rtol=1e-12)

    def log_volume(temperature, pressure):
        return np.log(flory.reduced_volume(temperature / liquid.t_star, pressure / liquid.p_star))

    assert_allclose((log_volume(T + 0.01, p) - log_volume(T - 0.01, p)) / 0.02, alpha, rtol=1e-6)
    assert_allclose((log_volume(T, p - 1e4) - log_volume(T, p + 1e4)) / 2e4, kappa, rtol=1e-6)


@pytest.mark.parametrize(
    ("key", "column", "drift"), [("heat_capacity_ratio", "gamma", 19), ("isochoric_heat_capacity", "cv", 24)]
)
def test_flory_stays_with_its_inputs_where_the_printed_values_drift(points, key, column, drift):
    printed = percent(PRINTED[f"{column}_flory"], PRINTED[f"{column}_experimental"])
    assert round(printed[RICH].max()) == drift
    deviation = percent(points[f"{key}.flory"], points[key])
    assert deviation.max() < 0.1
    assert deviation[points.x1.isin([0, 1])].max() < 1e-7


@pytest.mark.parametrize("route", ["flory", "khanwalkar"])
def test_excess_heat_capacity_is_as_small_as_most_printed_values(mixtures, route):
    assert 0.002 < np.abs(mixtures[f"excess_heat_capacity.{route}"].to_numpy()).max() < 0.02
    larger = PRINTED[PRINTED.cp_excess_flory.abs() > 0.02]
    assert len(larger) == 5
    assert set(larger.pressure_MPa) == {110, 160}
