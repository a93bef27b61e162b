"""Data sets as ILThermo gives them."""

import json

import pytest

from sonomix import SonomixError

DENSITY = ["Specific density, kg/m<SUP>3</SUP>", "Liquid"]
SALT = {
    "name": "1-frobyl-3-methylimidazolium acetate",
    "formula": "C<SUB>9</SUB>H<SUB>16</SUB>",
    "mw": "200.00",
}
WATER = {"name": "water", "formula": "H<SUB>2</SUB>O", "mw": "18.02"}


def data_set(share="Mole fraction of water", **changes):
    document = {
        "dhead": [["Temperature, K", None], [share, "Liquid"], ["Pressure, kPa", None], DENSITY],
        "data": [
            [["298.15"], [x], ["101.325"], [rho, "1.2"]] for x, rho in [("0.2", "1100"), ("0.5", "1080")]
        ],
        "components": [SALT, WATER],
    }
    return json.dumps(document | changes)


def test_the_components_and_their_masses_come_from_the_file(read):
    study = read(data_set())
    assert [(each.name, each.molar_mass) for each in study.components] == [
        (SALT["name"], pytest.approx(0.2)),
        ("water", pytest.approx(0.018015, abs=5e-7)),
    ]
    assert study.mole_fractions[:, 1] == pytest.approx([0.2, 0.5])


def test_a_rounded_mass_does_not_go_into_a_density(read, inputs):
    study = read((inputs.parent / "faults" / "ilthermo_rounded_mass.json").read_bytes())
    assert study.measured["density"][-1] == pytest.approx(997.08, abs=0.02)  # 18.015 g over 18.068 cm³


def test_an_unknown_compounds_rounded_mass_gives_way_to_its_formula(read):
    study = read(data_set(components=[SALT | {"mw": "124.2"}, WATER]))
    assert study.components[0].molar_mass == pytest.approx(9 * 0.012011 + 16 * 0.001008, abs=5e-6)


def test_the_uncertainties_are_expanded_ones(read):
    assert read(data_set()).uncertainties["density"] == pytest.approx([0.6, 0.6])


def test_a_mass_fraction_is_converted_with_the_files_masses(read):
    study = read(data_set(f"Weight fraction of {SALT['name']}"))
    assert study.mole_fractions[1, 0] == pytest.approx(18.0153 / 218.0153, abs=2e-6)


def test_a_molality_is_the_solutes(read):
    study = read(data_set(f"MolaLity of {SALT['name']}, mol/kg", components=[WATER, SALT], solvent="water"))
    assert study.components[0].name == SALT["name"]
    assert study.mole_fractions[1, 0] == pytest.approx(0.5 / (0.5 + 1000 / 18.0153), rel=2e-5)


def test_a_crystal_is_no_liquid(read):
    with pytest.raises(SonomixError, match="Crystal"):
        read(data_set().replace('</SUP>", "Liquid"', '</SUP>", "Crystal"'))


@pytest.mark.parametrize("changes", [{"data": []}, {"data": [[["1"]]]}, {"components": [{"mw": "x"}]}])
def test_a_damaged_data_set_is_refused(read, changes):
    with pytest.raises(SonomixError, match="ILThermo"):
        read(data_set(**changes))


@pytest.mark.parametrize("phases", ["", "\t\tLiquid\n"])
def test_a_table_copied_from_the_page(read, phases):
    rows = "293.15\t101\t998.2 ± 0.2\n303.15\t101\t995.7 ± 0.2"
    study = read(f"Temperature, K\tPressure, kPa\tDensity, kg/m3\n{phases}{rows}", "water")
    assert study.measured["density"].tolist() == [998.2, 995.7]
    assert study.uncertainties["density"] == pytest.approx([0.2, 0.2])
