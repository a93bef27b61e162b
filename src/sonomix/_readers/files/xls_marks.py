"""The marks of the sheets of an xls workbook, and the cells of one that has some far from the rest."""

import io
from contextlib import suppress

import xlrd

from sonomix._readers.files import limits
from sonomix._readers.files.sheet_marks import SheetMarks, cell_text, percent_factor
from sonomix._readers.files.sheet_rows import FilledRows, Merged
from sonomix._readers.language.numbers import UNCALCULATED


def open_xls(data: bytes) -> xlrd.Book:
    return xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        ragged_rows=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=True,
    )


def is_sparse(sheet: xlrd.sheet.Sheet) -> bool:
    return limits.is_sparse(sheet.nrows * sheet.ncols, sum(map(sheet.row_len, range(sheet.nrows))))


def cells_of(sheet: xlrd.sheet.Sheet) -> tuple[FilledRows, list[Merged]]:
    """Return a sheet's filled rows and its merged ranges."""
    rows = filter(sheet.row_len, range(sheet.nrows))
    filled = {row: [_text(cell, sheet.book.datemode) for cell in sheet.row(row)] for row in rows}
    return filled, [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in sheet.merged_cells]


def _text(cell: xlrd.sheet.Cell, datemode: int) -> str:
    if cell.ctype == xlrd.XL_CELL_DATE:
        with suppress(OverflowError):
            moment = xlrd.xldate_as_datetime(cell.value, datemode)
            return str(moment.time() if cell.value < 1 else moment if cell.value % 1 else moment.date())
    return cell_text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)


def xls_marks(data: bytes) -> dict[str, SheetMarks]:
    """Return the marks of each sheet, under its name."""
    book = open_xls(data)
    formats = {key: percent_factor(each.format_str or "") for key, each in book.format_map.items()}
    factors = [formats.get(style.format_key) for style in book.xf_list]
    fonts = {at for at, font in enumerate(book.font_list) if font.struck_out}
    struck = {at for at, style in enumerate(book.xf_list) if style.font_index in fonts}
    return {sheet.name: _marks(sheet, factors, struck) for sheet in book.sheets()}


def _marks(sheet: xlrd.sheet.Sheet, factors: list[int | None], struck: set[int]) -> SheetMarks:
    marks = SheetMarks(
        hidden_rows={row for row, about in sheet.rowinfo_map.items() if about.hidden},
        hidden_columns={column for column, about in sheet.colinfo_map.items() if about.hidden},
    )
    for row in range(sheet.nrows):
        kinds = sheet.row_types(row)
        for column, (kind, value) in enumerate(zip(kinds, sheet.row_values(row), strict=True)):
            if struck and value != "" and sheet.cell_xf_index(row, column) in struck:
                marks.struck.add((row, column))
            if kind == xlrd.XL_CELL_NUMBER and (factor := factors[sheet.cell_xf_index(row, column)]):
                marks.percents[row, column] = factor
            elif kind == xlrd.XL_CELL_ERROR:
                marks.errors[row, column] = xlrd.error_text_from_code.get(value, "#N/A")
            elif kind == xlrd.XL_CELL_TEXT and not value and xlrd.XL_CELL_NUMBER in kinds:
                # This format stores a formula that was never calculated as one that gave empty text.
                marks.errors[row, column] = UNCALCULATED
    return marks
