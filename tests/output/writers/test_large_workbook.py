"""A workbook of very many cells, whose rows wait in temporary files."""

import openpyxl
from support import INPUTS

import sonomix


def cells(folder):
    return [
        (
            sheet.title,
            sheet.freeze_panes,
            cell.coordinate,
            cell.value,
            cell.number_format,
            cell.fill.fgColor.rgb,
        )
        for sheet in openpyxl.load_workbook(folder / "tables.xlsx")
        for row in sheet.iter_rows()
        for cell in row
    ]


def test_it_has_the_same_cells_as_one_made_in_memory(monkeypatch, tmp_path):
    result = sonomix.analyze(INPUTS / "clean.csv", ["1-butanol", "dodecane"])
    result.save(tmp_path / "usual", "xlsx")
    monkeypatch.setattr("sonomix._output.writers.workbook._MOST_IN_MEMORY", 0)
    result.save(tmp_path / "large", "xlsx")
    assert cells(tmp_path / "large") == cells(tmp_path / "usual")
