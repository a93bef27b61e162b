"""Made-up ThermoML files whose blocks take others, or a boiling curve, to understand."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose
from support import codes, finding

import sonomix
from sonomix import SonomixError
from sonomix._output.writers.thermoml import thermoml
from sonomix._readers import Content
from sonomix._readers.options import ReadOptions
from sonomix._readers.thermoml.studies import thermoml_studies

COMPOUNDS = {"glycine": "C2H5NO2", "sodium chloride": "ClNa", "water": "H2O", "methanol": "CH4O"}
COMPOUNDS |= {"hexane": "C6H14", "1-butanol": "C4H10O", "mystery": "C9H7F9O"}
GLYCINE, SALT, WATER, METHANOL, HEXANE, BUTANOL, MYSTERY = range(1, 8)
T, RHO, U = "Temperature, K", "Mass density, kg/m3", "Speed of sound, m/s"
X, M, C = "Mole fraction", "Molality, mol/kg", "Amount concentration (molarity), mol/dm3"
EXCESS = "Excess molar volume, m3/mol"


def tag(name, *inside):
    return f"<{name}>{''.join(map(str, inside))}</{name}>"


def compound(number):
    return tag("RegNum", tag("nOrgNum", number)) if number else ""


def block(members, columns, rows, phases=("Liquid",), about="", error=None):
    """A column is a name, or that with a compound and perhaps a phase. The last is the property."""
    *variables, own = [(*((each, 0) if isinstance(each, str) else each), phases[0]) for each in columns]
    return tag(
        "PureOrMixtureData",
        *(tag("Component", compound(number)) for number in members),
        tag(
            "Property",
            tag("nPropNumber", 1),
            tag("Property-MethodID", tag("ePropName", own[0]), compound(own[1])),
            tag("PropPhaseID", tag("ePropPhase", own[2])),
            about,
        ),
        *(tag("PhaseID", tag("ePhase", phase)) for phase in phases),
        *(
            tag(
                "Variable",
                tag("nVarNumber", number),
                tag("VariableID", tag("VariableType", tag("eKind", each[0])), compound(each[1])),
                tag("eVarPhase", each[2]),
            )
            for number, each in enumerate(variables)
        ),
        *(
            tag(
                "NumValues",
                *(tag("nVarNumber", at) + tag("nVarValue", each) for at, each in enumerate(row[:-1])),
                tag("nPropNumber", 1) + tag("nPropValue", row[-1]),
                tag("nStdUncertValue", error) if error else "",
            )
            for row in rows
        ),
    )


def content(*blocks):
    compounds = (
        tag("Compound", compound(number), tag("sCommonName", name), tag("sFormulaMolec", formula))
        for number, (name, formula) in enumerate(COMPOUNDS.items(), 1)
    )
    return Content("file.xml", tag("DataReport", *compounds, *blocks).encode())


def read(*blocks):
    return sonomix.read(content(*blocks))


def molality(study, index):
    return study.mole_fractions[:, index] / study.mole_fractions[:, -1] / 0.01801528


@pytest.mark.parametrize("solute", [(0, 0.1, 0.2), (0.1, 0.2, 0.3)])
@pytest.mark.parametrize(
    ("scale", "share"),
    [(f"Solvent: {C}", 1), (C, 1), ("Solvent: Ratio of component mass to volume of solvent, kg/m3", 58.443)],
)
def test_a_cosolute_per_volume_is_of_the_solvent_as_it_was_made_up(solute, scale, share):
    members, columns = (GLYCINE, SALT, WATER), (T, (M, GLYCINE), (scale, SALT))
    rows = [(t, m, share, 1037 + 30 * m - 0.4 * (t - 298.15)) for t in (298.15, 318.15) for m in solute]
    (study,) = read(
        block(members, (*columns, RHO), rows), block(members, (*columns, U), [(318.15, 0.2, share, 1600)])
    )
    # A litre weighs 1037 g, of which 58.443 g are salt.
    assert_allclose(molality(study, 1), np.full(6, 1 / (1.037 - 0.058443)), 1e-5)
    assert np.isfinite(study.measured["sound_speed"]).sum() == 1


def test_a_solvent_of_unknown_density_costs_only_its_own_points():
    members, columns = (GLYCINE, SALT, WATER), (T, (M, GLYCINE), (f"Solvent: {C}", SALT), U)
    brine = block((SALT, WATER), (T, (C, SALT), RHO), [(298.15, 1, 1037)])
    study, _ = read(block(members, columns, [(298.15, 0.1, 1, 1560), (298.15, 0.1, 2, 1620)]), brine)
    assert_allclose(study.measured["sound_speed"], [1560])
    assert "point 2 of block 1" in finding(study, "points_skipped").message


def test_a_solvent_by_volume_needs_no_density_of_the_solute():
    columns = (T, (M, GLYCINE), ("Solvent: Volume fraction", METHANOL), RHO)
    (study,) = read(
        block((GLYCINE, METHANOL, WATER), columns, [(t, 0.1, 0.5, 920) for t in (298.15, 318.15)])
    )
    x = study.mole_fractions
    assert_allclose(x[:, 1] / x[:, 2], (786.4 / 32.042) / (997.05 / 18.015), 5e-4)
    assert_allclose(x[0], x[1])


def test_molarities_that_repeat_the_molalities_are_molalities():
    shares = (0.1013, 0.2507, 0.4981, 1.0022)
    (study,) = read(
        block((SALT, WATER), (T, (M, SALT), RHO), [(298.15, m, 997 + 40 * m) for m in shares]),
        block((SALT, WATER), (T, (C, SALT), U), [(298.15, m, 1497 + 60 * m) for m in shares]),
    )
    assert_allclose(molality(study, 0), shares, 1e-5)
    assert "scale_relabelled" in codes(study)


def test_a_density_among_the_variables_is_read_unless_it_stands_for_the_pressure():
    columns = (T, (X, METHANOL), RHO, U)
    (study,) = read(block((METHANOL, WATER), columns, [(298.15, 0.2, 945, 1560), (298.15, 0.5, 880, 1400)]))
    assert_allclose(study.measured["density"], [945, 880])
    with pytest.raises(SonomixError, match="in place of the pressure"):
        read(block((METHANOL, WATER), columns, [(298.15, 0.2, 945, 1560), (298.15, 0.2, 960, 1620)]))


def test_a_metastable_liquid_is_read_and_a_crystal_is_named():
    (study,) = read(
        block([WATER], (T, RHO), [(268.15, 999.3)], ["Metastable liquid"]),
        block([WATER], (T, RHO), [(268.15, 917.5)], ["Crystal"]),
    )
    assert_allclose(study.measured["density"], [999.3])
    assert {"metastable", "phase_skipped"} <= set(codes(study))


def test_coexisting_liquids_take_their_compositions_from_the_tie_lines():
    first, second = phases = ("Liquid mixture 1", "Liquid mixture 2")
    members = (BUTANOL, WATER)
    (study,) = read(
        block(members, (T, (X, BUTANOL, first)), [(298.15, 0.488), (313.15, 0.47)], phases),
        block(members, (T, (X, BUTANOL, second)), [(298.15, 0.019)], phases),
        block(members, (T, RHO), [(313.15, 835), (298.15, 845)], phases),
        block(members, (T, RHO), [(298.15, 986), (313.15, 981)], phases[::-1]),
    )
    assert_allclose(study.mole_fractions[:, 0], [0.47, 0.488, 0.019])
    assert_allclose(study.measured["density"], [835, 845, 986])
    assert "points_skipped" in codes(study)


def test_a_mixture_with_only_an_excess_volume_is_a_study():
    (study,) = read(block((METHANOL, WATER), (T, (X, METHANOL), EXCESS), [(298.15, 0.5, -1e-6)]))
    volume = 0.016021 / 786.4 + 0.0090076 / 997.05 - 1e-6
    assert_allclose(sonomix.analyze(study)["density"], 0.0250286 / volume, 3e-4)


def test_a_rebuilt_density_is_as_uncertain_as_its_excess_volume():
    def result(error, **options):
        rows = [(298.15, x, -4e-6 * x * (1 - x)) for x in (0.1, 0.3, 0.5, 0.7, 0.9)]
        columns = (T, (X, METHANOL))
        ends = block((METHANOL, WATER), (*columns, RHO), [(298.15, 0, 997), (298.15, 1, 786)], error=1e-4)
        return sonomix.analyze(
            read(block((METHANOL, WATER), (*columns, EXCESS), rows, error=error), ends), **options
        )

    for stated in (result(5e-9), result(None, uncertainties={"excess_molar_volume": "0.005cm3/mol"})):
        errors = stated.uncertainties()[:5]
        assert_allclose(errors.excess_molar_volume, 5e-9, 1e-3)
        assert_allclose(errors.density, (stated["density"] / stated["molar_volume"] * 5e-9)[:5], 1e-3)
    assert any(
        each.key == "excess_molar_volume" and each.code == "uncertainty_incomplete"
        for each in result(None).findings
    )
    assert "excess_molar_volume" not in result(None).to_dict()["studies"][0]["uncertainties"]


def test_an_excess_sound_speed_is_kept_as_such():
    about = tag("ePresentation", "Difference with the reference state, X-X(REF)") + tag(
        "eRefStateType", "Pure components in the same proportion at the same temperature and pressure"
    )
    (study,) = read(block((METHANOL, WATER), (T, (X, METHANOL), U), [(298.15, 0.5, 190)], about=about))
    assert_allclose(study.reported["excess_sound_speed"], [190])
    assert not study.measured
    assert "excess_only" in codes(study)


def saturated_hexane():
    t = np.arange(300.0, 506.0, 5.0)
    rows = {key: zip(t, PropsSI(key, "T", t, "Q", 0, "Hexane").round(2), strict=True) for key in "DA"}
    return read(
        *(block([HEXANE], (T, name), rows[key], ("Liquid", "Gas")) for key, name in (("D", RHO), ("A", U)))
    )[0]


def test_a_saturated_liquid_has_its_own_pressure_and_no_slope_along_it():
    study = saturated_hexane()
    t, result = study.temperature, sonomix.analyze(study)
    boiling = t > 341.9
    assert_allclose(study.pressure[boiling], PropsSI("P", "T", t[boiling], "Q", 0, "Hexane"), 0.05)
    assert finding(study, "saturated").points == tuple(np.flatnonzero(boiling))
    alpha = PropsSI("isobaric_expansion_coefficient", "T", t[~boiling], "Q", 0, "Hexane")
    assert_allclose(result["expansivity"][~boiling], alpha, 0.01)
    assert not {"temperature_series", "tait"} & set(result.routes().expansivity[boiling])
    assert "outlier" not in codes(result)


def test_a_saturated_point_within_the_ambient_isobar_takes_no_slope_from_it():
    def rows(*temperatures):
        return [(t, round(PropsSI("D", "T", t, "Q", 0, "Hexane"), 2)) for t in temperatures]

    boiling = block([HEXANE], (T, RHO), rows(320, 330, 340, 343), ("Liquid", "Gas"))
    result = sonomix.analyze(read(boiling, block([HEXANE], (T, RHO), rows(345))))
    assert result.to_dict()["studies"][0]["routes"]["expansivity"].count("temperature_series") == 4


def test_an_estimated_pressure_is_not_exported():
    study = saturated_hexane()
    exported = thermoml([study])
    (again,) = sonomix.read(Content("again.xml", exported))
    assert b"Pressure" not in exported
    assert finding(again, "saturated").points == finding(study, "saturated").points


def test_no_outlier_is_sought_near_the_critical_point():
    states = [(t, p) for t in (380, 400, 420, 440, 470, 490, 500, 506) for p in (4e3, 5.5e3, 7e3, 8.5e3)]
    rows = [(t, p, round(PropsSI("A", "T", t, "P", 1e3 * p, "Hexane"), 1)) for t, p in states]
    result = sonomix.analyze(read(block([HEXANE], (T, "Pressure, kPa", U), rows)))
    assert finding(result, "not_screened").points == tuple(range(16, 32))
    assert "outlier" not in codes(result)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("noise", [-2, 1, 3])
def test_a_point_that_the_others_cannot_predict_is_no_outlier(noise):
    # The glycine keeps step with the water, so only the pure water says what the glycine does.
    x = np.linspace(0.05, 0.95, 11)
    speeds = 1500 - 390 * x + noise * np.cos(40 * x)
    rows = [(298.15, a, 7.5e-5 * (1 - a), u) for a, u in zip(x, speeds, strict=True)] + [(298.15, 0, 0, 1497)]
    members, columns = (METHANOL, GLYCINE, WATER), (T, (X, METHANOL), (X, GLYCINE), U)
    findings = sonomix.analyze(read(block(members, columns, rows))).findings
    assert not any(each.code == "outlier" and 11 in each.points for each in findings)


@pytest.mark.filterwarnings("error")
def test_dilute_mixtures_overflow_no_fit():
    rows = [(298.15, x, 1497 + 5000 * x + 0.3 * (-1) ** at) for at, x in enumerate(np.arange(1, 9) * 1e-4)]
    rows += [(298.15, 0, 1497), (298.15, 1, 1240)]
    result = sonomix.analyze(read(block((BUTANOL, WATER), (T, (X, BUTANOL), U), rows)))
    assert all(None not in fit["coefficients"] for fit in result.to_dict()["studies"][0]["fits"])


def test_a_hot_liquid_with_no_boiling_curve_is_marked_too():
    (study,) = read(block([MYSTERY], (T, RHO), [(300, 1400), (400, 1250), (450, 1150)], ("Liquid", "Gas")))
    assert finding(study, "saturated").points == (1, 2)
    assert "mystery is not known" in finding(study, "saturated").message


def test_a_compound_that_the_user_defines_comes_first():
    own = sonomix.Component("Mystery", 0.4)
    file = content(block([MYSTERY], (T, RHO), [(300, 1400)]))
    assert thermoml_studies(file, ReadOptions(defined=[own]))[0].components == (own,)


def test_an_unusable_study_of_an_exported_file_costs_no_other():
    studies = read(block([WATER], (T, RHO), [(298.15, 997.05)]), block([HEXANE], (T, RHO), [(298.15, 654.9)]))
    (study,) = sonomix.read(Content("edited.xml", thermoml(studies).replace(b"997.05", b"dense")))
    assert study.title == "hexane"
    assert "block 1" in finding(study, "block_skipped").message


@pytest.mark.parametrize(("kilopascals", "is_told"), [(101.325, True), (81.5, False)])
def test_a_value_that_is_repeated_at_another_state_is_used_once_and_named(kilopascals, is_told):
    pressure = "Pressure, kPa"
    rows = [(298.15, 81.5, 0, 997.05), (298.15, 81.5, 0.5, 882.0), (298.15, 81.5, 1, 786.6)]
    (study,) = read(
        block([WATER], (T, pressure, RHO), [(298.15, kilopascals, 997.05)]),
        block([METHANOL, WATER], (T, pressure, (X, METHANOL), RHO), rows),
    )
    assert study.pressure.tolist() == [81500] * 3
    told = [each.message for each in study.findings if each.code == "values_repeated"]
    assert ["some values of block 1," in each for each in told] == [True] * is_told


def test_a_formula_that_was_corrected_is_named():
    """The archive draws this salt with N-methylaniline, which has one CH₂ less than the name says."""
    salt = tag("sStandardInChIKey", "DASGXKWMUAERIZ-UHFFFAOYSA-N")
    salt += tag("sCommonName", "benzylmethylammonium hexanoate") + tag("sFormulaMolec", "C13H21NO2")
    text = tag("DataReport", tag("Compound", compound(1), salt), block([1], (T, RHO), [(298.15, 1010)]))
    (study,) = sonomix.read(Content("file.xml", text.encode()))
    message = finding(study, "formula_corrected").message
    assert "C13H21NO2, which does not fit that name. It was read as C14H23NO2" in message


def test_every_block_that_is_left_out_is_named():
    good, bad = (block([WATER], (T, RHO), [(298.15, value)]) for value in (997.05, "dense"))
    (study,) = read(*[bad] * 20, good, bad, bad)
    assert "blocks 1 to 20, 22 and 23," in finding(study, "block_skipped").message
