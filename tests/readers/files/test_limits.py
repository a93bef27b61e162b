"""Inputs that are too large."""

import pytest
from support import INPUTS

import sonomix
from sonomix import SonomixError


@pytest.mark.parametrize(
    ("limit", "words"),
    [("FILE_SIZE", "MB"), ("ROWS", "rows"), ("COLUMNS", "columns"), ("UNPACKED_SIZE", "unpacked")],
)
def test_past_a_limit_the_file_is_refused(monkeypatch, limit, words):
    monkeypatch.setattr(f"sonomix._readers.files.limits.{limit}", 3)
    with pytest.raises(SonomixError, match=f"{words}.*limit"):
        sonomix.read(INPUTS / ("sheet_per_temperature.xlsx" if limit == "UNPACKED_SIZE" else "clean.csv"))


def test_a_sheet_with_too_many_cells_is_refused(monkeypatch):
    monkeypatch.setattr("sonomix._readers.files.limits.CELLS", 10)
    with pytest.raises(SonomixError, match=r"cells on a sheet.*limit"):
        sonomix.read(INPUTS / "sheet_per_temperature.xlsx")
