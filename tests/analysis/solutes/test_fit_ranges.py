"""How far the fit of a limit goes."""

import numpy as np
import pandas as pd
import pytest
from made_solutions import in_water, limits_of
from manuscripts import articles, table_named

import sonomix
from sonomix import fitting


def test_many_concentrated_points_on_a_line_do_not_outvote_the_dilute_ones():
    m = np.array([0.05, 0.1, 0.2, 0.4, 0.6, 0.9, *np.arange(1.5, 6, 0.5)])
    scatter = np.where(m > 1, 0.15, 0.01) * (-1) ** np.arange(m.size)
    volumes = np.where(m < 1, 80 - 2 * m, 79 - m) + scatter
    assert fitting.apparent_limit(m, volumes).coefficients[0] == pytest.approx(80, abs=0.05)


def test_the_isotherms_of_a_solvent_share_a_range_and_the_table_states_it():
    m = np.array([0, 0.1, 0.2, 0.4, 0.6, 0.9, 1.5, 2, 2.5, 3])
    straight = in_water("glycine", lambda m: 43 + 0.9 * m, m=m)
    bent = in_water("glycine", lambda m: 44 + 0.9 * m - 0.3 * np.fmax(m - 1, 0), t=308.15, m=m)
    result = sonomix.analyze(pd.concat([straight, bent]), ["glycine", "water"])
    assert limits_of(result)["limiting_molar_volume"].tolist() == pytest.approx([43e-6, 44e-6], rel=1e-6)
    notes = table_named(articles(result)[0], "limits-from-density").notes
    assert any("from the points up to m = 0.900" in " ".join(str(each).split()) for each in notes)
