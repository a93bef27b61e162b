"""An isotherm that repeats another digit for digit."""

import numpy as np
import pandas as pd
import pytest
from made_solutions import in_water
from manuscripts import articles, binary_table, prose, word_rows
from support import reference

import sonomix

PAIR, SPEED = ["toluene", "1-butanol"], "u/(m/s)"


def copies(result):
    return [each for each in result.findings if (each.code, each.severity) == ("isotherm_off", "error")]


def with_copy(table, column, wrong, source, temperature="T/K"):
    table.loc[table[temperature] == wrong, column] = table.loc[
        table[temperature] == source, column
    ].to_numpy()
    return table


@pytest.mark.parametrize(("column", "key"), [(SPEED, "sound_speed"), ("rho/(kg/m3)", "density")])
@pytest.mark.parametrize(("wrong", "source"), [(298.15, 308.15), (308.15, 298.15)])
@pytest.mark.parametrize(
    ("names", "temperatures"),
    [(PAIR, (298.15, 308.15)), (["A=92.1", "B=74.1"], (288.15, 298.15, 308.15, 318.15))],
)
def test_the_pure_liquids_or_the_other_isotherms_tell_the_copy(
    column, key, wrong, source, names, temperatures
):
    table = with_copy(binary_table(PAIR, lambda x, t: 0.0, temperatures), column, wrong, source)
    result = sonomix.analyze(table, names)
    (found,) = copies(result)
    assert found.key == key
    assert result["temperature"][list(found.points)].tolist() == [wrong] * 11


def test_with_no_witness_both_isotherms_are_named():
    table = with_copy(binary_table(PAIR, lambda x, t: 0.0, (298.15, 308.15)), SPEED, 298.15, 308.15)
    (found,) = copies(sonomix.analyze(table, ["A=92.1", "B=74.1"]))
    assert len(found.points) == 22


def test_values_that_rounding_made_equal_are_no_copy():
    x = np.linspace(0, 1, 11)
    rows = [(t, own, round(1.3712 + 0.1 * own - 4e-4 * (t - 298), 2)) for t in (298, 303) for own in x]
    table = pd.DataFrame(rows, columns=["T/K", "x1", "refractive_index"])
    assert table.refractive_index[:11].tolist() == table.refractive_index[11:].tolist()
    assert not copies(sonomix.analyze(table, ["A=92.1", "B=74.1"]))


@pytest.mark.parametrize(
    ("key", "kelvins", "digits"), [("density", (275.15, 279.15), 1), ("sound_speed", (342.3, 352.3), 1)]
)
def test_values_on_both_sides_of_a_maximum_of_water_are_no_copy(key, kelvins, digits):
    cold, warm = (reference("Water", t, 101325)[key].iloc[0] for t in kelvins)
    assert abs(cold - warm) < 0.05
    m = np.arange(7) * 0.02
    table = pd.concat(
        pd.DataFrame({"temperature": t, "molality": m, key: (cold + 32 * m).round(digits)}) for t in kelvins
    )
    assert not copies(sonomix.analyze(table, ["glycine", "water"]))


def test_the_limits_of_a_copy_are_marked_and_not_discussed():
    m = np.array([0.04, 0.06, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8])
    isotherms = [
        in_water("glycine", 43.2, -27 + 0.1 * (t - 298.15), t, m=m) for t in (298.15, 308.15, 318.15)
    ]
    table = pd.concat(isotherms, ignore_index=True).round({"density": 3, "sound_speed": 2})
    result = sonomix.analyze(
        with_copy(table, "sound_speed", 308.15, 318.15, "temperature"), ["glycine", "water"]
    )
    main = articles(result)[0]
    marked = {
        name: [row[0] for row in word_rows(main, name)[1:] if "f" in row[-1]]
        for name in ("limits-from-sound-speed", "limits-from-density", "hydration")
    }
    assert marked == {
        "limits-from-sound-speed": ["308.15"],
        "limits-from-density": [],
        "hydration": ["308.15"],
    }
    (text,) = (each for each in prose(main) if each.startswith("The limiting molar compression"))
    assert "With rising temperature it rises" in text
    assert [each.key for each in result.findings if each.code == "poor_fit"] == ["apparent_molar_compression"]
