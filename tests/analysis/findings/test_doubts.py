import numpy as np
from support import BUTANOL_DODECANE, clean

import sonomix


def doubted(table, *keys):
    (analysis,) = sonomix.analyze(table, BUTANOL_DODECANE)._analyses
    return [np.flatnonzero(analysis.doubted(key)).tolist() for key in keys]


def slipped(point, key, slip):
    table = clean()
    table.loc[point, key] += slip
    return table


def test_sound_data_have_no_doubts():
    assert doubted(clean(), "density", "expansivity", "excess_molar_volume") == [[], [], []]


def test_a_doubt_reaches_the_expansivity_at_the_other_temperatures():
    found = doubted(
        slipped(3, "density", 0.9), "density", "sound_speed", "excess_molar_volume", "expansivity"
    )
    assert found == [[3], [], [3], [3, 11, 19]]


def test_a_doubted_sound_speed_leaves_the_volumes_alone():
    keys = "isentropic_compressibility", "expansivity", "excess_molar_volume"
    assert doubted(slipped(3, "sound_speed", 9.0), *keys) == [[3], [], []]


def test_a_doubted_pure_liquid_reaches_the_excess_of_its_isotherm():
    found = doubted(slipped(8, "density", 0.9), "excess_molar_volume", "molar_volume")
    assert found == [[9, 10, 11, 12, 13, 14], [8]]


def test_a_dependence_too_weak_to_show_is_no_doubt():
    """The slip moves dodecane's volume by 0.27 cm³/mol, of which a mole fraction of 1e-5 leaves nothing."""
    table = slipped(8, "density", 0.9)
    table.loc[24] = [298.15, 0.99999, 805.86, 1239.29]
    assert doubted(table, "excess_molar_volume") == [[9, 10, 11, 12, 13, 14]]
