"""A solid is a solute on any scale and in any place, and the output keeps the user's scale."""

import json

import numpy as np
import pandas as pd
import pytest
from made_solutions import MASSES, MOLALITIES, in_water, limits_of, made
from support import codes, finding

import sonomix

SALT, GLYCINE = "m(NaCl)/(mol/kg)", "m(glycine)/(mol/kg)"
THREE = ["glycine", "NaCl", "water"]


def saline():
    return pd.concat(
        [
            made("glycine", 43.2 + 2 * salt, t=t, salt=salt)
            for t in (298.15, 308.15)
            for salt in (0, 0.15, 0.5)
        ],
        ignore_index=True,
    )


def on_scale(scale):
    """Return the solutions with the salt on another scale, and the second solvent's value on that."""
    data = saline()
    m = data.pop(SALT).to_numpy()
    weight = 1 + m * MASSES["NaCl"]
    stock = np.tile(data.density.to_numpy()[:21:7].repeat(7), 2)
    header, values = {
        "molality": (SALT, m),
        "molarity": ("c(NaCl)/(mol/L)", m / weight * stock / 1e3),
        "mass": ("w(NaCl)", 1 - 1 / weight),
    }[scale]
    return data.assign(**{header: values}), values[7]


@pytest.mark.parametrize(
    "names", [["sucrose", "water"], ["water", "sucrose"], ["water", "sugar X=342.29648"]]
)
@pytest.mark.parametrize("scale", ["x", "w"])
def test_a_solid_is_the_solute_on_any_scale_and_in_any_place(tmp_path, names, scale):
    data = in_water("sucrose", 211.5).drop(columns="m(sucrose)/(mol/kg)")
    ratio = MOLALITIES * MASSES["sucrose" if scale == "w" else "water"]
    data[f"{scale}1"] = 1 / (1 + ratio) if names[0] == "water" else ratio / (1 + ratio)
    data.to_csv(tmp_path / "a.csv", index=False)
    result = sonomix.analyze(tmp_path / "a.csv", names)
    assert [each.name for each in result.components] == [name.partition("=")[0] for name in names]
    assert limits_of(result).limiting_molar_volume[0] * 1e6 == pytest.approx(211.5, abs=0.01)
    assert ("solute_first" in codes(result)) == (names[0] == "water")
    assert "missing_pure_liquid" not in codes(result)
    (study,) = result.to_dict()["studies"]
    del study["unavailable"]  # it names what the keys of a mixture lack, too
    assert "pure sucrose" not in json.dumps(study)


def test_the_solute_among_two_solids_is_the_one_whose_series_were_measured():
    data = saline()
    solute, salt = data.pop(GLYCINE) * MASSES["glycine"], data.pop(SALT) * MASSES["NaCl"]
    data["w(glycine)"], data["w(NaCl)"] = solute / (1 + solute), salt / (1 + salt) / (1 + solute)
    result = sonomix.analyze(data, ["water", "NaCl", "glycine"])
    assert result.to_dict()["studies"][0]["roles"] == {"solute": 3, "solvent": 1, "cosolutes": [2]}
    assert limits_of(result).transfer_volume.dropna().to_numpy() * 1e6 == pytest.approx([0.3, 0.3, 1, 1])


def test_a_solutes_fraction_may_stand_beside_a_cosolutes_molality():
    data = saline()
    solute = data.pop(GLYCINE) * MASSES["glycine"]
    data["w(glycine)"] = solute / (1 + solute)
    found = limits_of(sonomix.analyze(data, THREE))
    assert found.limiting_molar_volume.to_numpy() * 1e6 == pytest.approx(np.repeat([43.2, 43.5, 44.2], 2))


def test_a_dilute_liquid_and_a_eutectic_stay_mixtures():
    data = pd.DataFrame({"T/K": 298.15, "x1": [0, 0.02, 0.05, 0.1], "density": [997, 988, 978, 964]})
    assert not sonomix.read(data, ["ethanol", "water"])[0].is_solution
    data = pd.DataFrame({"T/K": [298.15, 308.15], "x1": 1 / 3, "density": [1192, 1186]})
    result = sonomix.analyze(data, ["choline chloride", "glycerol"])
    assert "x1 = 1" not in finding(result, "missing_pure_liquid").message


def test_a_cosolutes_molarity_is_that_of_a_stock_solvent():
    result = sonomix.analyze(on_scale("molarity")[0], THREE)
    expected = limits_of(sonomix.analyze(saline(), THREE))
    found = limits_of(result)
    assert np.vstack(found.solvent_fractions) == pytest.approx(np.vstack(expected.solvent_fractions))
    assert found.transfer_volume.dropna().to_numpy() * 1e6 == pytest.approx([0.3, 0.3, 1, 1])
    assert "solvent_by_volume" in codes(result)
    assert "cosolute_per_volume" not in codes(result)


@pytest.mark.parametrize(
    ("scale", "factor", "unit", "heading"),
    [("molality", 1, "mol/kg", "m"), ("molarity", 1, "mol/dm³", "c"), ("mass", 100, "mass %", "w")],
)
def test_tables_legends_and_findings_keep_the_users_scale(tmp_path, scale, factor, unit, heading):
    data, value = on_scale(scale)
    data.loc[7, "density"] += 0.5
    data.iloc[:, -1] = data.iloc[:, -1].round(4)
    name = f"{round(value, 4) * factor:.4g} {unit} NaCl"
    sonomix.analyze(data, THREE).save(tmp_path, "json")
    result = sonomix.analyze(tmp_path / "results.json")
    assert name in " ".join(each.message for each in result.findings if each.severity != "note")
    legend = result.figure("apparent_molar_volume").legends[0].get_texts()
    assert {"water", name} <= {each.get_text() for each in legend}
    path = next(each for each in result.save(tmp_path, "csv") if each.stem == "infinite-dilution")
    table = pd.read_csv(path, comment="#", encoding="utf-8-sig")
    assert table.columns[1].startswith(heading)
    assert table.iloc[2, 1] == pytest.approx(round(value, 4))
