"""A copy of a file with one cell changed, for programs. The page itself sends `Content.edits`."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace

from sonomix._api.preview.sheets import MOST_COLUMNS, grids_of, in_file, shown
from sonomix._errors import Place, SonomixError
from sonomix._readers import Content
from sonomix._readers.blocks.edited_cells import with_edits
from sonomix._readers.files.grid import SPACES, Grid, Void
from sonomix._wording import column_letter, quote

#: The most columns that a workbook has.
_WIDEST = 16384


def edited(content: Content, sheet: int, row: int, column: int, text: str) -> bytes:
    """Return a copy of a file in which one cell, counted from 0 as the page shows it, has another text."""
    grids = grids_of(content)
    is_shown = 0 <= sheet < len(grids) and 0 <= row < len(shown(grids[sheet]).rows)
    if is_shown and 0 <= column < MOST_COLUMNS:
        row, column = in_file(grids[sheet], shown(grids[sheet]), row, column)
    if not is_shown or column < 0 or not 0 <= row < len(grids[sheet].rows) or column >= _WIDEST:
        raise SonomixError("there is no such cell.\nChoose the file again.", place=Place(content.name))
    grid, text = grids[sheet], " ".join(text.split())
    grids[sheet] = with_edits(grid, {f"{column_letter(column)}{row + 1}": text})
    data = _workbook(grids) if grid.sheet else _text(grids[sheet]).encode("utf-8")
    if _filled(grids_of(Content(content.name, data))) != _filled(grids):
        raise SonomixError(
            f"{quote(text)} would change how the other cells are read.\nMake this change in the file itself.",
            place=replace(grid.place_of(row), column=column_letter(column)),
        )
    return data


def _filled(grids: Sequence[Grid]) -> list[tuple[int, int, int, str]]:
    return [
        (sheet, row, column, cell.strip())
        for sheet, grid in enumerate(grids)
        for row, cells in enumerate(grid.rows)
        for column, cell in enumerate(cells)
        if cell.strip()
    ]


def _text(grid: Grid) -> str:
    if grid.text:
        return grid.text
    out = io.StringIO()
    separator = "\t" if grid.separator == SPACES else grid.separator
    csv.writer(out, delimiter=separator, lineterminator="\n").writerows(grid.rows)
    return out.getvalue()


def _workbook(grids: Sequence[Grid]) -> bytes:
    import xlsxwriter
    from xlsxwriter.exceptions import XlsxInputError

    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        try:
            sheets = [book.add_worksheet(grid.sheet) for grid in grids]
        except XlsxInputError:
            raise SonomixError(
                "a sheet's name does not fit in a copy.\nChange the file itself.",
                place=Place(grids[0].place.file),
            ) from None
        for own, grid in zip(sheets, grids, strict=True):
            for row in grid.hidden_rows:
                own.set_row(row, None, None, {"hidden": True})
            for column in grid.hidden_columns:
                own.set_column(column, column, None, None, {"hidden": True})
        struck = book.add_format({"font_strikeout": True})
        for sheet, row, column, cell in _filled(grids):
            grid, bottom = grids[sheet], row
            why = grid.voids.get((row, column))
            if why is Void.MERGED and grid.rows[row - 1][column].strip() == cell:
                continue
            while (
                grid.voids.get((bottom + 1, column)) is Void.MERGED
                and grid.rows[bottom + 1][column].strip() == cell
            ):
                bottom += 1
            if bottom > row:
                sheets[sheet].merge_range(row, column, bottom, column, "")
            sheets[sheet].write_string(row, column, cell, struck if why is Void.STRUCK else None)
    return out.getvalue()
