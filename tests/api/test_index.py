"""A table of points has the index of the DataFrame that it came from."""

import contextlib

import numpy as np
import pandas as pd
import pytest
from support import BUTANOL_DODECANE, CLEAN, clean

import sonomix


def assert_aligned(table, result):
    points = result.points()
    assigned = table.assign(back=points["density"], x=points["x1"]).loc[points.index]
    assert list(assigned["back"]) == list(assigned["density"])
    assert list(assigned["x"]) == pytest.approx(list(assigned["x1"]))


@pytest.mark.parametrize(
    "arranged",
    [
        lambda table: table.sort_values("sound_speed"),
        lambda table: table[table.temperature > table.temperature.min()],
        lambda table: table.set_axis([f"run {i}" for i in table.index]).iloc[::-1],
        lambda table: table.set_axis(pd.date_range("2020-01-01", periods=len(table))).iloc[::-1],
        lambda table: table.set_axis(pd.MultiIndex.from_product([["a", "b", "c"], range(8)])).iloc[::-1],
    ],
    ids=["sorted", "filtered", "texts", "dates", "two levels"],
)
def test_a_column_goes_back_to_its_own_rows(arranged):
    table = arranged(clean())
    result = sonomix.analyze(table, BUTANOL_DODECANE, uncertainties={"density": 0.05})
    assert_aligned(table, result)
    for other in (result.points(), result.routes(), result.grades(), result.uncertainties()):
        assert other.index.equals(table.index)


def test_rows_that_are_empty_or_left_out_shift_nothing():
    table = clean().sample(frac=1, random_state=1)
    table.iloc[2] = np.nan
    result = sonomix.analyze(table, BUTANOL_DODECANE, exclude=[5])
    known = result.points()["density"].dropna()
    assert len(known) == len(table) - 2
    assert list(table["density"].loc[known.index]) == list(known)


def test_each_study_of_a_frame_has_its_own_rows():
    table = pd.DataFrame(
        {"liquid": ["water", "ethanol", "water"], "temperature": [298.15, 298.15, 308.15]}, index=[30, 10, 20]
    ).assign(density=[997.05, 785.1, 994.03])
    assert [list(each.points().index) for each in sonomix.analyze(table).studies] == [[30, 20], [10]]


def test_parts_of_one_frame_keep_their_labels():
    table = clean().sample(frac=1, random_state=2)
    assert_aligned(table, sonomix.analyze([table.iloc[:10], table.iloc[10:]], BUTANOL_DODECANE))


def test_frames_whose_labels_clash_and_files_are_numbered_from_zero():
    parts = [part.reset_index(drop=True) for _, part in clean().groupby("temperature")]
    for source in (parts, CLEAN):
        assert list(sonomix.analyze(source, BUTANOL_DODECANE).points().index) == list(range(24))


def test_a_comparison_has_the_index_of_a():
    table = clean().sort_values("density")
    difference = sonomix.compare(table, clean(), BUTANOL_DODECANE).difference()
    pd.testing.assert_index_equal(difference.index, table.index)


def test_labels_that_clash_are_kept_under_their_inputs_names():
    table = clean().iloc[::-1]
    pure = pd.DataFrame({"temperature": table.temperature.min(), "x1": [0, 1], "heat_capacity": [376, 177]})
    points = sonomix.analyze([table, pure], BUTANOL_DODECANE).points()
    assert points.loc["DataFrame 1", "density"].equals(table["density"])
    with contextlib.suppress(TypeError):  # older releases of pandas refuse
        assert table.assign(back=points["density"])["back"].isna().all()


@pytest.mark.parametrize("levels", [["temperature"], ["x1"], ["temperature", "x1"], ["sample", "x1"]])
def test_an_index_that_is_named_like_a_column_leaves_the_table_usable(levels):
    plain = clean().assign(sample=list("abcdefgh") * 3)
    table = plain.set_index(levels, drop=False).drop(columns="sample").iloc[::-1]
    result = sonomix.analyze(table, BUTANOL_DODECANE)
    points = result.points()
    means = plain.groupby("temperature").density.mean()
    assert list(points.groupby("temperature").density.mean()) == pytest.approx(list(means))
    assert list(points.sort_values("x1").x1) == pytest.approx(sorted(plain.x1))
    assert list(points.reset_index().density) == list(table.density)
    assert list(table.assign(back=points["density"]).back) == list(table.density)
    assert result.points("density").index.names == levels
