import json
import re

import measure_check
import numpy as np
import pandas as pd
import pytest
from support import BUTANOL_DODECANE, CLEAN, PAPERS, UNKNOWN_PAIR, clean, codes, finding, reference, run

import sonomix
from sonomix._api.example import EXAMPLE


def grave(result, *severities):
    return [(f.code, f.points) for f in result.findings if f.severity in (severities or ("error",))]


def isotopes(water, cosolvent):
    table = pd.read_csv(PAPERS / "isotope_effects.csv").query("water == @water and cosolvent == @cosolvent")
    return table.assign(temperature=298.15).rename(columns={"x_water": "x1"}).reset_index(drop=True)


@pytest.mark.parametrize("path", [CLEAN, EXAMPLE])
def test_an_alcohol_in_an_alkane_is_no_fault(path):
    assert grave(sonomix.analyze(path), "error", "warning") == []
    for _, isotherm in (
        sonomix.analyze(path).points("temperature", "x1", "density", "sound_speed").groupby("temperature")
    ):
        result = sonomix.analyze(isotherm, BUTANOL_DODECANE)
        assert grave(result) == []
        assert all(0.2 < result["x1"][points[0]] < 0.8 for _, points in grave(result, "warning"))
    assert run("check", path).status == 0


@pytest.mark.parametrize(("water", "cosolvent"), [("H2O", "DMF"), ("D2O", "DMSO")])
def test_a_sharp_maximum_is_no_fault(water, cosolvent):
    table = isotopes(water, cosolvent)[["temperature", "x1", "density_kg_m3", "sound_speed_m_s"]]
    assert grave(sonomix.analyze(table, [water, cosolvent])) == []


@pytest.mark.parametrize("point", range(24))
@pytest.mark.parametrize(("key", "slip"), [("density", 0.9), ("sound_speed", -9.0)])
def test_one_slip_gives_one_finding_with_the_likely_value(key, slip, point):
    table = clean()
    table.loc[point, key] += slip
    result = sonomix.analyze(table, UNKNOWN_PAIR)
    assert [each for each in grave(result, "error", "warning") if each[0] == "outlier"] == [
        ("outlier", (point,))
    ]
    assert finding(result, "outlier").severity == "error"
    likely = float(re.search(r"suggest ([\d.]+)", finding(result, "outlier").message)[1])
    assert likely == pytest.approx(clean()[key][point], abs=abs(slip) / 4)


@pytest.mark.parametrize("point", range(1, 14))
def test_a_slip_on_a_single_isotherm(point):
    table = sonomix.analyze(EXAMPLE).points("temperature", "x1", "density")[15:30].reset_index(drop=True)
    table.loc[point, "density"] += 2
    assert grave(sonomix.analyze(table, UNKNOWN_PAIR)) == [("outlier", (point,))]


def test_a_slip_in_a_pure_liquids_series():
    table = reference("Toluene", np.arange(283.15, 334, 5))[["temperature", "density"]].round(2)
    table.loc[4, "density"] += 0.5
    assert grave(sonomix.analyze(table, ["toluene"])) == [("outlier", (4,))]


def test_a_mistyped_composition_is_one_finding():
    table = sonomix.analyze(EXAMPLE).points("temperature", "x1", "density", "sound_speed")
    table.loc[table.x1 == 0.38654, "x1"] = 0.48654
    result = sonomix.analyze(table, BUTANOL_DODECANE)
    assert grave(result) == [("outlier", (5, 20, 35, 50))]


def test_the_command_names_the_cell_and_the_way_to_leave_it_out(tmp_path):
    path = tmp_path / "slip.csv"
    path.write_text(CLEAN.read_text().replace("755.51", "757.51"))
    done = run("check", path, "--json")
    (error,) = (f for f in json.loads(done.out)["studies"][0]["findings"] if f["severity"] == "error")
    assert done.status == 1
    assert "cell C14" in error["message"]
    assert error["message"].endswith('--exclude "cell C14".')
    assert run("analyze", path, "--json").study["points"]["density"][11] == 757.51
    again = run("check", path, "--exclude", "density:11", "--json").study["points"]
    assert (again["density"][11], again["sound_speed"][11]) == (None, 1259.03)
    assert run("check", path, "--exclude", "99").status == 2


@pytest.mark.parametrize("rows", ["x1 >= 0", "0 < x1 < 1"])
def test_the_reversed_order_of_components(rows):
    table = (
        pd.read_csv(PAPERS / "butanol_dodecane.csv")
        .iloc[:, :4]
        .rename(columns={"x_butanol": "x1"})
        .query(rows)
    )
    result = sonomix.analyze(table, ["dodecane", "1-butanol"])
    assert 'components=["1-butanol", "dodecane"]' in finding(result, "components_swapped").message
    assert "pure_liquid_mismatch" not in codes(result)
    assert "components_swapped" not in codes(sonomix.analyze(table, BUTANOL_DODECANE))


def test_the_densities_of_the_debye_paper():
    for result in sonomix.analyze(PAPERS / "debye_temperature.csv").studies:
        mismatches = [
            f for f in result.findings if f.code == "pure_liquid_mismatch" and "density" in f.message
        ]
        assert [f.severity for f in mismatches] == ["error"], result.components
        assert "square root" in mismatches[0].message


def test_the_molar_volumes_and_the_estimates_of_the_isotope_paper():
    table = isotopes("H2O", "DMSO").drop(columns=["water", "cosolvent"])
    messages = [
        f.message for f in sonomix.analyze(table, ["H2O", "DMSO"]).findings if f.code == "derived_mismatch"
    ]
    assert any("constant 96 g/mol, the sum" in message for message in messages)
    assert any("expansivity" in message and "Pandey" in message for message in messages)
    assert not any("The isentropic compressibility" in message for message in messages)


def reported(**columns):
    own = sonomix.analyze(clean(), BUTANOL_DODECANE)
    return sonomix.analyze(clean().assign(**{h: f(own) for h, f in columns.items()}), BUTANOL_DODECANE)


@pytest.mark.parametrize(
    ("header", "values", "cause"),
    [
        ("VE/(cm3/mol)", lambda r: (r["excess_molar_volume"] * 1e7).round(2), "factor of 10^1"),
        ("VE/(cm3/mol)", lambda r: (r["excess_molar_volume"] * -1e6).round(3), "wrong sign"),
        (
            "κSE/TPa-1",
            lambda r: (r["isentropic_compressibility_deviation.mole_fraction"] * 1e12).round(1),
            "mole-fraction average",
        ),
        ("gamma", lambda r: r["heat_capacity_ratio.pandey"].round(3), "Pandey"),
    ],
)
def test_the_usual_causes_of_a_wrong_column(header, values, cause):
    assert cause in finding(reported(**{header: values}), "derived_mismatch").message


def test_columns_that_follow_within_their_rounding_pass():
    result = reported(
        **{
            "VE/(cm3/mol)": lambda r: (r["excess_molar_volume"] * 1e6 + 0.001).round(3),
            "κS/TPa-1": lambda r: (r["isentropic_compressibility"] * 1e12).round(),
            "Δκs/TPa-1": lambda r: (r["isentropic_compressibility_deviation.mole_fraction"] * 1e12).round(1),
        }
    )
    assert "derived_mismatch" not in codes(result)


def test_repeats_that_disagree_and_impossible_values():
    table = pd.concat([clean(), clean()[3:4].assign(density=772.98)], ignore_index=True)
    assert finding(sonomix.analyze(table, UNKNOWN_PAIR), "conflicting_duplicates").points == (3, 24)
    assert "impossible_value" in codes(
        sonomix.analyze(clean().assign(isothermal_compressibility=5e-10), UNKNOWN_PAIR)
    )
    assert "impossible_value" in codes(
        sonomix.analyze(clean().assign(temperature=lambda t: 596.3 - t.temperature), UNKNOWN_PAIR)
    )
    assert finding(sonomix.analyze(clean(), UNKNOWN_PAIR, terms=5), "too_many_terms").severity == "warning"


def test_the_known_faults_of_the_archive(thermoml):
    wrong = sonomix.analyze(thermoml / "j.jct.2011.04.008.xml").studies
    assert any(code == "derived_mismatch" for result in wrong for code, _ in grave(result))
    for result in sonomix.analyze(thermoml / "j.jct.2010.10.016.xml").studies:
        assert finding(result, "impossible_state").points == tuple(
            np.flatnonzero(result["temperature"] > 500)
        )
    for name in ("j.fluid.2011.07.018", "j.jct.2010.07.014", "j.jct.2009.09.013"):
        assert not any(
            "derived_mismatch" in codes(r) for r in sonomix.analyze(thermoml / f"{name}.xml").studies
        )


def test_water_and_ethanol_has_no_error_in_its_sound_speed(thermoml):
    result = sonomix.analyze(thermoml / "j.jct.2018.02.022.xml", system="ethanol + water")
    assert grave(result) == []


def test_planted_slips_are_found_and_sound_points_left_alone(thermoml):
    figures = measure_check.measure(sorted(thermoml.glob("*.xml")), every=3)
    assert figures["Found / %"] >= 95
    assert figures["In the state, with the right cell blamed / %"] >= 85
    assert figures["Of those, called an error / %"] < 0.5
