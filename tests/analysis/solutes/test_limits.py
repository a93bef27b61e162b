"""Solutions: apparent molar properties, their limits, transfer values and Jones–Dole coefficients."""

import numpy as np
import pandas as pd
import pytest
from support import codes, finding, reference, run

import sonomix
from sonomix import fitting

M = 0.07506660  # glycine
MOLALITIES = np.array([0, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8])
GLYCINE = [f"glycine={M * 1e3}", "water"]


def solution(
    t=298.15, volume=43.2e-6, slope=0.9e-6, compression=-27e-15, b=0.14e-3, power=1, fluid="Water", p=101325
):
    """A solution built from the volume and the compression of a kilogram of solvent with its solute."""
    m, solvent = MOLALITIES, reference(fluid, t, p).iloc[0]
    total = 1 / solvent.density + m * (volume + slope * m**power)
    density = (1 + m * M) / total
    kappa = (1 / (solvent.density * solvent.sound_speed) ** 2 + m * compression) / total
    return pd.DataFrame(
        {
            "temperature": t,
            "pressure": p,
            "molality": m,
            "density": density,
            "sound_speed": (density * kappa) ** -0.5,
            "viscosity": 0.89e-3 * (1 + b * m / total),
        }
    )


def limits(result):
    return result.to_dict()["studies"][0]["solute_limits"]


def test_the_properties_that_built_a_solution_come_back():
    result = sonomix.analyze(solution(), GLYCINE)
    assert result["apparent_molar_volume"][1:] == pytest.approx(43.2e-6 + 0.9e-6 * MOLALITIES[1:], rel=1e-9)
    assert result["apparent_molar_compression"][1:] * 1e15 == pytest.approx(-27, rel=1e-8)
    assert np.isnan(result["apparent_molar_volume"][0])
    (own,) = limits(result)
    assert own["limiting_molar_volume"] * 1e6 == pytest.approx(43.2)
    assert own["apparent_volume_slope"] * 1e6 == pytest.approx(0.9)
    assert own["limiting_molar_compression"] * 1e15 == pytest.approx(-27)
    assert own["jones_dole_b"] == pytest.approx(0.14e-3)


def test_the_hydration_number_is_pasynskis():
    data = solution()
    kappa = (1 / (data.density * data.sound_speed**2)).to_numpy()
    expected = 55.508 / MOLALITIES[1:] * (1 - kappa[1:] / kappa[0])
    assert sonomix.analyze(data, GLYCINE)["hydration_number"][1:] == pytest.approx(expected, rel=1e-4)


def test_theories_of_liquid_mixtures_are_left_out_quietly():
    result = sonomix.analyze(solution(), GLYCINE)
    assert not [key for key in result if "flory" in key or "excess" in key]
    assert "missing_pure_liquid" not in codes(result)
    assert not any("Flory" in each.message for each in result.findings)


def test_an_electrolyte_is_fitted_against_the_root_and_an_option_overrides_it():
    (own,) = limits(sonomix.analyze(solution(power=0.5), GLYCINE, electrolyte=True))
    assert (own["limiting_molar_volume"] * 1e6, own["apparent_volume_slope"] * 1e6) == pytest.approx(
        (43.2, 0.9)
    )
    salt = ["sodium chloride", "water"]
    for choice, expected in ((None, True), (False, False)):
        fits = sonomix.analyze(solution(), salt, electrolyte=choice).fits()
        assert fits.electrolyte.iloc[0] == expected


def test_expansibility_and_heplers_constant_are_the_derivatives_of_the_limit():
    offsets = np.array([-10, 0, 10, 20])
    data = pd.concat(solution(298.15 + d, (43.2 + 0.06 * d - 0.001 * d**2) * 1e-6) for d in offsets)
    found = pd.DataFrame(limits(sonomix.analyze(data, GLYCINE)))
    assert found.limiting_expansibility.to_numpy() * 1e6 == pytest.approx(0.06 - 0.002 * offsets)
    assert found.hepler_constant.to_numpy() * 1e6 == pytest.approx(-0.002)
    assert "hepler_constant" not in sonomix.analyze(data[data.temperature < 310], GLYCINE)


@pytest.mark.parametrize("pressure", [101325, 3.5e5])
def test_with_no_blank_the_built_in_solvent_is_used_with_a_warning(pressure):
    result = sonomix.analyze(solution(p=pressure).iloc[1:], GLYCINE)
    assert "pure_liquid_tabulated" in codes(result)
    assert limits(result)[0]["limiting_molar_volume"] * 1e6 == pytest.approx(43.2, abs=0.03)


def test_a_mixed_solvent_gives_a_series_for_each_composition_and_transfer_values():
    data = pd.concat(
        solution(volume=volume * 1e-6).assign(**{"m(urea)/(mol/kg)": urea})
        for urea, volume in ((0, 43.2), (1, 43.9))
    ).rename(columns={"molality": "m(glycine)/(mol/kg)"})
    water, mixed = limits(sonomix.analyze(data, [GLYCINE[0], "urea", "water"]))
    assert "transfer_volume" not in water
    assert mixed["transfer_volume"] == pytest.approx(mixed["limiting_molar_volume"] - 43.2e-6, abs=1e-12)
    assert mixed["transfer_volume"] * 1e6 == pytest.approx(0.7)


def test_compare_gives_the_isotope_effect_on_the_limits():
    light = sonomix.read(solution(), GLYCINE)[0]
    heavy = sonomix.read(solution(volume=42.8e-6, fluid="HeavyWater"), [GLYCINE[0], "D2O"])[0]
    difference = sonomix.compare(light, heavy).difference("limiting_molar_volume", "apparent_molar_volume")
    assert difference.limiting_molar_volume.dropna().to_numpy() * 1e6 == pytest.approx(-0.4)
    assert difference.apparent_molar_volume.notna().sum() >= 5
    assert sonomix.compare(light, heavy, electrolyte=True).studies[1].fits().electrolyte.iloc[0]


def test_jones_dole_recovers_its_coefficients():
    c = np.linspace(10, 500, 8)
    fit = fitting.jones_dole(c, 1 + 2e-4 * np.sqrt(c) + 8e-5 * c)
    assert fit.coefficients == pytest.approx([2e-4, 8e-5])


def test_the_limit_is_weighted_as_statsmodels_weights_it():
    import statsmodels.api as sm

    m = MOLALITIES[1:]
    y = 43.2 + 0.9 * m + np.random.default_rng(1).normal(0, 0.003, m.size) / m
    expected = sm.WLS(y, sm.add_constant(m), weights=m**2).fit()
    fit = fitting.apparent_limit(m, y)
    assert fit.coefficients == pytest.approx(expected.params)
    assert fit.standard_errors == pytest.approx(expected.bse)


def test_a_solution_has_a_report(tmp_path):
    solution().to_csv(tmp_path / "glycine.csv", index=False)
    assert (
        run("analyze", tmp_path / "glycine.csv", "-c", "glycine", "-c", "water", "-o", tmp_path).status == 0
    )
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "at infinite dilution" in page
    assert "(cm<sup>3</sup>·kg·mol<sup>−2</sup>)" in page


def test_apparent_volumes_of_ureas_match_their_authors(thermoml):
    for study in sonomix.analyze(thermoml / "j.jct.2005.10.017.xml").studies:
        assert set(study.routes("apparent_molar_volume").apparent_molar_volume) == {"definition"}
        difference = study["apparent_molar_volume"] - study["apparent_molar_volume.reported"]
        assert np.median(np.abs(difference[study["molality"] > 0.1])) < 0.1e-6


def test_the_limiting_volume_of_sucrose(thermoml):
    found = limits(sonomix.analyze(thermoml / "acs.jced.6b00232.xml", system="sucrose + water"))
    (own,) = (each for each in found if each["temperature"] == pytest.approx(298.15))
    assert own["limiting_molar_volume"] * 1e6 == pytest.approx(211.5, abs=0.5)


def test_a_bad_blank_is_found_with_the_limit_that_it_hides():
    data = solution().round({"density": 3})
    assert "solvent_mismatch" not in codes(sonomix.analyze(data, GLYCINE))
    data.loc[0, "density"] += 0.3
    assert (
        "0.3 kg/m³ lighter, which would make the limiting volume 43.2"
        in finding(sonomix.analyze(data, GLYCINE), "solvent_mismatch").message
    )


def test_a_cosolute_that_was_not_named_is_an_error():
    data = solution().iloc[1:]
    result = sonomix.analyze(data.assign(density=data.density + 25), GLYCINE)
    found = finding(result, "implausible_limit")
    assert found.severity == "error"
    assert "cosolute" in found.message
    assert "solvent_mismatch" not in codes(result)


def test_jones_dole_keeps_to_the_dilute_solutions():
    c = np.array([10, 20, 40, 80, 200, 500, 1000, 1500, 2000])
    fit = fitting.jones_dole(c, np.exp(0.88e-3 * c), electrolyte=False)
    assert fit.coefficients == pytest.approx([0, 0.88e-3], rel=0.04)  # 3.5 % is the curvature at 80 mol/m³


def test_an_unknown_solute_gets_a_warning_until_its_kind_is_given():
    assert "electrolyte_assumed" in codes(sonomix.analyze(solution(), ["X=75", "water"]))
    assert "electrolyte_assumed" not in codes(
        sonomix.analyze(solution(), ["X=75", "water"], electrolyte=False)
    )


def test_molarities_that_repeat_over_temperature_get_a_warning():
    data = pd.concat([solution(), solution(308.15)]).rename(columns={"molality": "c/(mol/L)"})
    assert "molarity_repeated" in codes(sonomix.analyze(data, GLYCINE))


def blocks(path, titles):
    tables = (solution(volume=volume).to_csv(index=False) for volume in (43.2e-6, 43.9e-6))
    path.write_text(
        "\n".join(f"{title}\n{table}" for title, table in zip(titles, tables, strict=True)), "utf-8"
    )
    return path


@pytest.mark.parametrize(
    "titles",
    [
        ("Glycine + water", "Glycine + 0.2 mol·kg⁻¹ aqueous sucrose"),
        ("m(sucrose) = 0 mol/kg", "m(sucrose) = 0.2 mol/kg"),
        ("glycine in water", "glycine in 0.2 m sucrose"),
    ],
)
def test_a_title_may_give_the_cosolute(tmp_path, titles):
    result = sonomix.analyze(blocks(tmp_path / "a.csv", titles), ["glycine", "sucrose", "water"])
    water, mixed = limits(result)
    assert (water["solvent_fractions"][0], mixed["solvent_fractions"][0]) == pytest.approx(
        (0, 0.2 / 55.708), rel=1e-4
    )


def test_another_solutes_block_is_not_taken_for_this_ones(tmp_path):
    path = blocks(tmp_path / "a.csv", ("Glycine + 0.2 m sucrose", "L-alanine + 0.5 m sucrose"))
    (study,) = sonomix.read(path, ["glycine", "sucrose", "water"])
    solvent = study.mole_fractions[:, 1] / study.mole_fractions[:, 1:].sum(axis=1)
    assert solvent == pytest.approx(0.2 / 55.708, rel=1e-4)
    assert "L-alanine" in next(each.message for each in study.findings if each.code == "system_skipped")


def test_a_mixed_solvent_needs_its_blank_and_a_solvent_with_no_concentration():
    data = (
        solution()
        .iloc[1:]
        .rename(columns={"molality": "m(glycine)/(mol/kg)"})
        .assign(**{"m(urea)/(mol/kg)": 1})
    )
    assert "missing_solvent" in codes(sonomix.analyze(data, ["glycine", "urea", "water"]))
    assert sonomix.read(data, ["glycine", "water", "urea"])[0].solvent.name == "water"


def test_a_study_of_the_solvent_alone_serves_as_the_blank(tmp_path):
    data = solution()
    data.density += 0.1  # the instrument's offset
    for name, rows in (("glycine + water", data.iloc[1:]), ("water", data.iloc[:1].drop(columns="molality"))):
        (tmp_path / f"{name}.csv").write_text(f"# components: {name}\n{rows.to_csv(index=False)}", "utf-8")
    result = sonomix.analyze(sorted(tmp_path.iterdir()), system="glycine + water")
    assert limits(result)[0]["limiting_molar_volume"] * 1e6 == pytest.approx(43.2, abs=0.02)
