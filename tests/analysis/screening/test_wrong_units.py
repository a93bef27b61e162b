"""A column in another unit than its header says."""

import pandas as pd
import pytest
from support import CLEAN, reference

import sonomix

T = [288.15, 298.15, 308.15, 318.15]


def implausible(*arguments, **options):
    return [f for f in sonomix.analyze(*arguments, **options).findings if f.code == "implausible_value"]


def test_pascal_seconds_under_centipoise_are_named_and_the_remedy_works():
    path = CLEAN.parents[1] / "faults" / "viscosity_in_pa_s.csv"
    (found,) = implausible(path, ["ethaline"])
    assert (found.severity, found.key) == ("warning", "viscosity") and "in Pa·s" in found.message
    assert 'columns={"viscosity/cP": "viscosity[Pa s]"}' in found.message
    assert not implausible(path, ["ethaline"], columns={"viscosity/cP": "viscosity[Pa s]"})


def test_a_syrup_in_pascal_seconds_thins_too_fast_for_a_thin_liquid():
    """These are about glycerol's, under a name that tells nothing."""
    table = pd.DataFrame({"T/K": T, "eta/(mPa s)": [2.3, 0.93, 0.41, 0.2]})
    (found,) = implausible(table, ["my liquid=92.09"])
    assert "1000 times too small" in found.message
    assert not implausible(table.assign(**{"eta/(mPa s)": [1.14, 0.89, 0.72, 0.6]}), ["my liquid=92.09"])


@pytest.mark.parametrize(
    ("header", "key", "factor", "words"),
    [
        ("u/(m/s)", "sound_speed", 1 / 0.3048, "in ft/s"),
        ("Cp/(J/(K mol))", "heat_capacity", 1 / 4.184, "in cal/(K mol)"),
        ("alpha/(1/K)", "expansivity", 10.0, "10 times too large"),
    ],
)
def test_any_measurement_is_held_against_other_units(header, key, factor, words):
    values = reference("Toluene", T)[key]
    assert not implausible(pd.DataFrame({"T/K": T, header: values}), ["toluene"])
    (found,) = implausible(pd.DataFrame({"T/K": T, header: values * factor}), ["toluene"])
    assert words in found.message
