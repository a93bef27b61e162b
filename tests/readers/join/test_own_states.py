"""A reading keeps its own state when it is joined to a point of nearly that state."""

import numpy as np
import pytest
import two_instruments as made
from lxml import etree
from support import ROOT

import sonomix
from sonomix._study import states_of_readings

TYPED_KELVINS = np.repeat(made.KELVINS, len(made.FRACTIONS))


@pytest.fixture
def result(tmp_path):
    return sonomix.analyze(made.binary(tmp_path), made.NAMES)


def assert_as_typed(study):
    assert study.temperature == pytest.approx(TYPED_KELVINS, rel=1e-12)
    own = states_of_readings(study, "viscosity")
    assert own.temperature == pytest.approx(TYPED_KELVINS - made.COLDER, rel=1e-12)
    assert (study.mole_fractions[3, 0], own.mole_fractions[3, 0]) == pytest.approx((0.5, 0.5001), rel=1e-12)


@pytest.mark.parametrize(("form", "pattern"), [("json", "results.json"), ("thermoml", "*.xml")])
def test_the_states_are_read_back(result, tmp_path, form, pattern):
    result.save(tmp_path / "out", formats=[form])
    (study,) = sonomix.read(next((tmp_path / "out").glob(pattern)))
    assert_as_typed(study)


def test_thermoml_has_each_reading_once_and_at_its_own_temperature(result, tmp_path):
    result.save(tmp_path / "out", formats=["thermoml"])
    found = {}
    for block in etree.parse(next((tmp_path / "out").glob("*.xml"))).iter("{*}PureOrMixtureData"):
        for name in block.iter("{*}ePropName"):
            rows = block.iter("{*}NumValues")
            found.setdefault(name.text, []).extend(float(row.findtext(".//{*}nVarValue")) for row in rows)
    assert found["Mass density, kg/m3"] == pytest.approx(TYPED_KELVINS, rel=1e-12)
    assert found["Viscosity, Pa*s"] == pytest.approx(TYPED_KELVINS - made.COLDER, rel=1e-12)


def test_a_density_is_carried_to_a_sound_speed_close_by(tmp_path):
    table = sonomix.analyze(made.compressed(tmp_path), ["ester=546.8"]).points()
    table = table[table["temperature"].isin(made.SPEED_KELVINS) & (table["pressure"] <= 40e6)]
    t, p = table["temperature"], table["pressure"] / 1e6
    assert len(table) == 20
    ratio = table["isentropic_compressibility"] * made.density(t, p) * made.speed(t, p).round(1) ** 2
    assert ratio.to_numpy() == pytest.approx(1, abs=2e-5)


def test_a_measurement_that_was_read_is_not_said_to_be_absent(tmp_path):
    findings = sonomix.analyze(made.compressed(tmp_path), ["ester=546.8"]).findings
    assert "not_measured" not in [each.code for each in findings]


def test_a_prediction_in_thermoml_is_no_measurement():
    with pytest.raises(sonomix.SonomixError, match=r"is a prediction \(Molecular dynamics\)"):
        sonomix.read(ROOT / "tests" / "data" / "faults" / "prediction.xml")
