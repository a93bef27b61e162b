import numpy as np
import pandas as pd
import pytest
from support import BUTANOL_DODECANE, clean, finding

import sonomix


def outliers(table, components):
    return {f.points: f.severity for f in sonomix.analyze(table, components).findings if f.code == "outlier"}


def smooth(size=41):
    """An invented binary with a scatter of 0.01 kg/m³."""
    x = np.linspace(0, 1, size)
    density = 800 + 60 * x - 8 * x * (1 - x) + np.random.default_rng(1).normal(0, 0.01, size)
    return pd.DataFrame({"temperature": 298.15, "x1": x, "density": density.round(3)})


def test_one_small_slip_is_a_warning_and_a_crowd_of_them_is_scatter():
    table = smooth()
    table.loc[20, "density"] += 0.13
    assert outliers(table, ["A=80", "B=90"]) == {(20,): "warning"}
    table = smooth(81)
    table.loc[[15, 28, 40, 53, 66], "density"] += [0.13, -0.14, 0.15, -0.13, 0.14]
    found = outliers(table, ["A=80", "B=90"])
    assert len(found) == 5
    assert set(found.values()) == {"note"}


def test_a_crowd_of_large_slips_is_not_excused():
    table = smooth(81)
    table.loc[[15, 28, 40, 53, 66], "density"] += [0.9, -1.0, 1.1, -0.9, 1.0]
    found = outliers(table, ["A=80", "B=90"])
    assert len(found) == 5
    assert "note" not in found.values()


@pytest.mark.parametrize(("factor", "severity"), [(1.003, "note"), (1.006, "warning"), (1.02, "error")])
def test_a_pure_liquid_is_graded_by_its_distance_from_the_literature(factor, severity):
    table = pd.DataFrame({"temperature": [298.15], "density": [862.2 * factor]})
    assert finding(sonomix.analyze(table, ["toluene"]), "pure_liquid_mismatch").severity == severity


def test_a_built_in_liquid_that_cannot_move_the_result_is_a_note():
    table = pd.DataFrame({"temperature": 298.15, "x1": [0.2, 0.5, 1.0], "density": [931.5, 853.0, 785.1]})
    assert finding(sonomix.analyze(table, ["ethanol", "water"]), "pure_liquid_tabulated").severity == "note"


def test_a_missing_pure_liquid_is_a_warning_only_where_the_mixtures_come_near_it():
    names = ["A=74.12", BUTANOL_DODECANE[1]]
    for below, severity in ((1, "warning"), (0.5, "note")):
        result = sonomix.analyze(clean()[clean().x1 < below], names)
        assert finding(result, "missing_pure_liquid").severity == severity


@pytest.mark.parametrize(("offset", "severity"), [(0.0, "note"), (1.5, "warning")])
def test_a_built_in_solvent_is_a_warning_only_if_the_solutions_miss_it(offset, severity):
    m = np.array([0.05, 0.1, 0.15, 0.2])
    table = pd.DataFrame({"temperature": 298.15, "molality": m, "density": 786.4 + 30 * m + offset})
    assert finding(sonomix.analyze(table, ["urea", "methanol"]), "pure_liquid_tabulated").severity == severity


@pytest.mark.parametrize(
    ("code", "rows", "shift"),
    [
        ("isotherm_off", "temperature == 298.15", 2.0),
        ("ends_mismatch", "x1 == 0", 4.0),
        ("pure_liquid_mismatch", "x1 >= 0", 5.0),
    ],
)
def test_what_the_stated_uncertainty_allows_for_is_a_note(code, rows, shift):
    table = clean()
    table.loc[table.query(rows).index, "density"] += shift
    for uncertainty, severity in ((shift / 10, "warning"), (shift * 1.5, "note")):
        result = sonomix.analyze(table, BUTANOL_DODECANE, uncertainties={"density": uncertainty})
        assert {each.severity for each in result.findings if each.code == code} == {severity}
