"""The text says what a value rests on, and makes no finding of what a pure liquid explains."""

import numpy as np
import pandas as pd
import pytest
from manuscripts import articles, prose
from support import finding

import sonomix

PAIR = ["toluene", "benzene"]
X = np.arange(1, 20) / 20


def built_in(key):
    """The two liquids' values at 298.15 K."""
    table = pd.DataFrame({"T/K": 298.15, "x1": [1.0, 0.0], "nD": [1.494, 1.498]})
    return np.array(sonomix.analyze(table, PAIR, use={key: "tabulated"})[key])


def speeds(depth, step):
    """Δu is ``depth`` at x₁ = 0.5, and the benzene that was mixed is faster by ``step``, both in m/s."""
    first, second = built_in("sound_speed")
    u = X * first + (1 - X) * (second + step) + 4 * depth * X * (1 - X)
    return pd.DataFrame({"T/K": 298.15, "x1": X, "u/(m/s)": u.round(2)})


def paragraph(result, opening):
    (text,) = (each for each in prose(articles(result)[0]) if each.startswith(opening))
    return text


@pytest.mark.parametrize("step", [5, 20])
def test_a_step_to_a_built_in_liquid_is_no_lobe(step):
    text = paragraph(sonomix.analyze(speeds(-4, step), PAIR), "The deviation in sound speed")
    assert "changes sign" not in text
    assert "maximum" not in text
    assert "from the literature for pure toluene and benzene" in text
    assert "A step between the mixtures and a pure liquid" in text
    assert ("do not lead to the value used for pure benzene" in text) == (step == 20)


def test_a_curve_that_leads_to_the_built_in_liquids_keeps_its_extremum():
    text = paragraph(sonomix.analyze(speeds(-4, 0), PAIR), "The deviation in sound speed")
    assert "a minimum of −4.00 m·s⁻¹" in text
    assert "from the literature for pure toluene and benzene" in text
    assert "A step" not in text


def test_a_mismatch_with_a_built_in_liquid_flags_the_deviation_and_not_the_reading():
    result = sonomix.analyze(speeds(-4, 20), PAIR)
    assert finding(result, "ends_mismatch").severity == "warning"
    (analysis,) = result._analyses
    assert not analysis.doubted("sound_speed").any()
    assert analysis.doubted("sound_speed_deviation").all()


def test_a_range_says_that_it_leaves_out_a_flagged_value():
    table = speeds(-4, 0)
    assert "leaves out" not in paragraph(sonomix.analyze(table, PAIR), "The sound speed")
    table.loc[8, "u/(m/s)"] += 40
    assert "This range leaves out values" in paragraph(sonomix.analyze(table, PAIR), "The sound speed")


@pytest.mark.parametrize(("second", "words"), [(1299.9, "falls steadily"), (1300.1, "falls overall")])
def test_a_series_that_turns_once_is_not_called_steady(second, words):
    x = np.linspace(0, 1, 11)
    u = 1300 - 50 * x**3
    u[1] = second
    table = pd.DataFrame({"T/K": 298.15, "x1": x, "u/(m/s)": u.round(1)})
    result = sonomix.analyze(table, ["A=80", "B=90"], repeatabilities={"sound_speed": 0.5})
    assert words in paragraph(result, "The sound speed")
