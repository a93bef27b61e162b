"""Singh, Tripathi and Singh: the Debye temperature of five liquids and their deuterated forms."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from papers.printed import percent, redo, table
from support import reference

PRINTED = table("debye_temperature")


@pytest.fixture(scope="module")
def points():
    studies = redo("debye_liquids").studies
    assert [study.components[0].name for study in studies] == list(PRINTED.liquid.unique())
    keys = ["heat_capacity_ratio", "molar_volume", "poisson_ratio", "debye_temperature"]
    return pd.concat([study.points(*keys) for study in studies], ignore_index=True)


def test_heat_capacity_ratio_to_its_rounding(points):
    assert_allclose(points.heat_capacity_ratio, PRINTED.gamma, rtol=0, atol=0.005)


def test_molar_volume(points):
    assert_allclose(points.molar_volume * 1e6, PRINTED.molar_volume_cm3_mol, rtol=0, atol=0.025)


def test_debye_temperature(points):
    assert percent(points.debye_temperature, PRINTED.debye_temperature_K).max() < 1.0


def test_the_table_lacks_the_exponent_on_the_shear_term(points):
    nu = points.poisson_ratio
    longitudinal, shear = (1 + nu) / (3 * (1 - nu)), 2 * (1 + nu) / (3 * (1 - 2 * nu))
    slip = np.cbrt((longitudinal**1.5 + 2 * shear**1.5) / (longitudinal**1.5 + 2 * shear))
    deviation = percent(points.debye_temperature * slip, PRINTED.debye_temperature_K)
    assert deviation.size == 40
    assert deviation.max() < 0.03


@pytest.mark.parametrize(
    ("liquid", "fluid"),
    [
        ("H2O", "Water"),
        ("D2O", "HeavyWater"),
        ("C6H6", "Benzene"),
        ("C6H12", "CycloHexane"),
        ("CH3OH", "Methanol"),
        ("C2H5OH", "Ethanol"),
    ],
)
def test_printed_densities_are_square_roots(liquid, fluid):
    rows = PRINTED[PRINTED.liquid == liquid]
    true = reference(fluid, rows.temperature_K).density / 1e3
    as_root, as_printed = percent(rows.density_g_cm3, np.sqrt(true)), percent(rows.density_g_cm3, true)
    assert as_root.max() < 0.15
    assert (as_printed > as_root).all()
    assert liquid == "H2O" or as_printed.min() > 4


@pytest.mark.parametrize("liquid", ["C6H6", "C6D6"])
def test_the_files_for_the_comparison_hold_the_same_liquids(points, liquid):
    alone = redo(f"debye_{liquid.lower()}")["debye_temperature"]
    assert_allclose(alone, points.debye_temperature[PRINTED.liquid == liquid], rtol=1e-12)
