"""The marks of the sheets of an ods workbook, which the library that reads its values does not give."""

import re
import zipfile
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element, fromstring, iterparse

from sonomix._readers.files import limits
from sonomix._readers.files.sheet_marks import SheetMarks
from sonomix._readers.language.numbers import UNCALCULATED, is_error

_OFFICE, _TABLE, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "style", "datastyle")
)
_ANY_MARK = re.compile(rb"percentage|visibility=|formula=|line-through|rows-spanned|%\s*<")
_HIDDEN = ("collapse", "filter")


def ods_marks(archive: zipfile.ZipFile) -> dict[str, SheetMarks]:
    """Return the marks of each sheet, under its name."""
    shared = archive.read("styles.xml") if "styles.xml" in archive.namelist() else b"<none/>"
    if not (
        _ANY_MARK.search(archive.read("content.xml")) or b"percentage" in shared or b"line-through" in shared
    ):
        return {}
    styles = list(fromstring(shared).iter())
    percents, struck = _percent_styles(styles), _struck_styles(styles)
    sheets: dict[str, SheetMarks] = {}
    marks, row = SheetMarks(), 0
    column_styles: list[str] = []
    for _, element in iterparse(archive.open("content.xml")):
        if element.tag == _OFFICE + "automatic-styles":
            styles += element.iter()
            percents, struck = _percent_styles(styles), _struck_styles(styles)
        elif element.tag == _TABLE + "table-column":
            columns = _repeated(element, "columns", len(column_styles), limits.COLUMNS)
            column_styles += [element.get(_TABLE + "default-cell-style-name", "")] * len(columns)
            if element.get(_TABLE + "visibility") in _HIDDEN:
                marks.hidden_columns.update(columns)
        elif element.tag == _TABLE + "table-row":
            rows = _repeated(element, "rows", row, limits.ROWS)
            _mark_row(marks, element, rows, percents, struck, column_styles)
            row = rows.stop
            element.clear()
        elif element.tag == _TABLE + "table":
            sheets[element.get(_TABLE + "name", "")] = marks
            marks, row, column_styles = SheetMarks(), 0, []
    return sheets


def _percent_styles(elements: list[Element]) -> dict[str, int]:
    """Return the factor of each style of cells that shows a percent sign."""
    factors = {}
    for each in elements:
        if each.tag == _NUMBER + "percentage-style":
            factors[each.get(_STYLE + "name")] = 100
        elif each.tag == _NUMBER + "number-style" and "".join(each.itertext()).strip() == "%":
            factors[each.get(_STYLE + "name")] = 1
    return {
        each.get(_STYLE + "name", ""): factors[each.get(_STYLE + "data-style-name")]
        for each in elements
        if each.get(_STYLE + "data-style-name", "") in factors
    }


def _struck_styles(elements: list[Element]) -> set[str]:
    """A style that says nothing of it is as its parent, which stands before it."""
    struck = set()
    for each in (own for own in elements if own.tag == _STYLE + "style"):
        lines = [own.get(_STYLE + "text-line-through-style") for own in each.iter(_STYLE + "text-properties")]
        if lines[0] != "none" if any(lines) else each.get(_STYLE + "parent-style-name") in struck:
            struck.add(each.get(_STYLE + "name", ""))
    return struck


def _repeated(element: Element, what: str, start: int, limit: int) -> range:
    return range(start, min(start + int(element.get(f"{_TABLE}number-{what}-repeated", 1)), limit))


def _filled_cells(row: Element) -> Iterator[tuple[Element, range]]:
    column = 0
    for cell in row:
        columns = _repeated(cell, "columns", column, limits.COLUMNS)
        column = columns.stop
        if columns and (cell.get(_OFFICE + "value-type") or cell.get(_TABLE + "formula")):
            yield cell, columns


def _mark_row(
    marks: SheetMarks,
    row: Element,
    rows: range,
    percents: dict[str, int],
    struck: set[str],
    column_styles: list[str],
) -> None:
    cells = list(_filled_cells(row))
    if cells and row.get(_TABLE + "visibility") in _HIDDEN:
        marks.hidden_rows.update(rows)
    for cell, columns in cells:
        kind, has_formula = cell.get(_OFFICE + "value-type"), cell.get(_TABLE + "formula")
        style = cell.get(_TABLE + "style-name") or "".join(column_styles[columns[0] : columns[0] + 1])
        if (span := int(cell.get(_TABLE + "number-rows-spanned", 1))) > 1:
            marks.merged += [((rows.start, at), (rows.start + span - 1, at)) for at in columns]
        if style in struck:
            marks.struck.update(product(rows, columns))
        factor = 100 if kind == "percentage" else percents.get(style)
        text = "".join(cell.itertext()).strip() if has_formula else ""
        if is_error(text):
            marks.errors.update(dict.fromkeys(product(rows, columns), text))
        elif has_formula and kind != "string" and not len(cell) and cell.get(_OFFICE + "value") is None:
            marks.errors.update(dict.fromkeys(product(rows, columns), UNCALCULATED))
        elif factor and kind in ("percentage", "float"):
            marks.percents.update(dict.fromkeys(product(rows, columns), factor))
