"""Small files that were once misread or refused, with the values that their authors meant."""

from pathlib import Path

import pytest

import sonomix

FAULTS = Path(__file__).parents[1] / "data" / "faults"
BUTANOL_DODECANE, ETHANOL_WATER = ["1-butanol", "dodecane"], ["ethanol", "water"]


def read(name, components=None, **options):
    (study,) = sonomix.read(FAULTS / name, components, **options)
    return study


def warning(study, code):
    (finding,) = [each for each in study.findings if each.code == code]
    assert finding.severity == "warning"
    return finding.message


def excess_volume(study):
    return sonomix.analyze(study)["excess_molar_volume"] * 1e6


def test_a_percent_format_is_divided_by_100_once():
    study = read("02_percent_format.xlsx", ETHANOL_WATER, temperature=298.15)
    assert study.mole_fractions[:, 0] == pytest.approx([0.02017, 0.04164, 0.06455, 0.08906], abs=1e-5)


def test_rows_of_means_are_no_points():
    study = read("06a_mean_rows.csv", BUTANOL_DODECANE, temperature=298.15)
    assert len(study.temperature) == 8
    assert "rows 4, 7, 10 and 13" in warning(study, "summary_rows")


def test_a_hidden_row_is_no_point():
    study = read("06b_hidden_row.xlsx", BUTANOL_DODECANE, temperature=298.15)
    assert len(study.temperature) == 4
    assert "row 6" in warning(study, "hidden_rows")


def test_ilthermo_json_names_its_compound():
    study = read("08b_ilthermo.json")
    (liquid,) = study.components
    assert liquid.name == "1-butyl-3-methylimidazolium tetrafluoroborate"
    assert liquid.molar_mass == pytest.approx(0.226024, abs=2e-6)
    assert study.measured["density"].tolist() == [1204.6, 1197.4]
    assert study.pressure.tolist() == [101e3, 101e3]


@pytest.mark.parametrize(
    "name", ["13_unit_in_cells.csv", "14a_space_in_digits.txt", "14b_brackets.csv", "15_html.xls"]
)
def test_dressed_cells_give_the_plain_result(name):
    study = read(name, BUTANOL_DODECANE, temperature=298.15)
    assert excess_volume(study) == pytest.approx([0, 0.450, 0.435, 0], abs=1e-3)
    assert study.measured["sound_speed"].tolist() == [1278.2, 1259.03, 1251.4, 1239.29]


def test_small_numbers_in_brackets_are_uncertainties():
    study = read("14b_brackets.csv", BUTANOL_DODECANE, temperature=298.15)
    assert study.uncertainties["density"] == pytest.approx([0.05] * 4)
    assert study.uncertainties["sound_speed"] == pytest.approx([0.5] * 4)


def test_a_last_row_with_published_values_is_a_point():
    study = read("14c_last_row_dropped.csv", ETHANOL_WATER, temperature=298.15)
    assert excess_volume(study) == pytest.approx([0, -0.838, -1.090, 0], abs=1e-3)
    assert {each.code for each in study.findings} >= {"value_in_brackets"}
    assert "density" not in study.uncertainties
