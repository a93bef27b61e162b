"""Tables as an Excel workbook: real numbers, shown to sensible digits. Text is always written as text."""

import io
import math
import re
from collections.abc import Sequence
from functools import cache
from itertools import repeat
from typing import Any

from sonomix._catalogue.route import Grade
from sonomix._output.model.as_mixture import merged
from sonomix._output.model.exhibit import Exhibition, OutputForm, SheetName
from sonomix._output.model.grades import LOOKS
from sonomix._output.model.rich_text import Text
from sonomix._output.model.table import Field, Table

#: Excel's limit, less room for the headings.
_MOST_ROWS = 1_048_000

#: Excel's limit on the length of a sheet's name.
_LONGEST_NAME = 31

_WORDS = (str, Text)

_STYLES: dict[str, dict[str, Any]] = {
    "cell": {},
    "caption": {"bold": True},
    "words": {"font_size": 9, "font_color": "#555555", "text_wrap": True, "align": "center", "valign": "top"},
    "heading": {"bold": True, "top": 1, "bottom": 1, "align": "center"},
}


def _grade_style(grade: Grade | None) -> dict[str, Any]:
    """Only what rests on an assumption is coloured."""
    if grade is None or grade < Grade.APPROXIMATE:
        return {}
    return {"font_color": LOOKS[grade].ink, "bg_color": LOOKS[grade].fill, "italic": LOOKS[grade].italic}


def workbook(subjects: Sequence[Exhibition]) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"in_memory": True})

    @cache
    def style(kind: str, grade: Grade | None = None, decimals: int | None = None) -> Any:
        digits = {} if decimals is None else {"num_format": f"0.{'0' * decimals}".rstrip(".")}
        return book.add_format(_STYLES[kind] | _grade_style(grade) | digits)

    sheets = [
        (subject.sheet_prefix + name.title, tables)
        for subject in subjects
        for name, tables in _sheets(subject).items()
    ]
    for name, tables in sheets:
        sheet = book.add_worksheet(re.sub(r"[\[\]:*?/\\']", " ", name)[:_LONGEST_NAME])
        row = 0
        for table in tables:
            head, row = _write_table(sheet, row, table, style)
        if len(tables) == 1:
            sheet.freeze_panes(head + 1, tables[0].leading)
        for column in range(max(len(table.fields) for table in tables)):
            fields = [table.fields[column] for table in tables if column < len(table.fields)]
            sheet.set_column(column, column, max(map(_width, fields)))
    book.close()
    return buffer.getvalue()


def _sheets(subject: Exhibition) -> dict[SheetName, list[Table]]:
    sheets = subject.tables_by_sheet(OutputForm.WORKBOOK)
    others = subject.as_mixture.tables_by_sheet(OutputForm.WORKBOOK) if subject.as_mixture else {}
    for name, tables in others.items():
        own = {f"{table.name} {table.title}": table for table in sheets.get(name, ())}
        sheets[name] = list(merged(own, {f"{table.name} {table.title}": table for table in tables}).values())
    return sheets


def _write_table(sheet: Any, row: int, table: Table, style: Any) -> tuple[int, int]:
    """Write a table from ``row`` down. Return the row of its headings and the first free row after it."""
    sheet.write_string(row, 0, str(table.caption), style("caption"))
    described = any(field.method for field in table.fields)
    head = row + 4 if described else row + 1
    count = min(len(table), _MOST_ROWS - head)
    for column, field in enumerate(table.fields):
        if described:
            grades = field.distinct_grades
            sheet.write_string(row + 1, column, field.name, style("words"))
            sheet.write_string(row + 2, column, field.method, style("words"))
            words = ", ".join(grade.word for grade in grades)
            sheet.write_string(row + 3, column, words, style("words", grades[-1] if grades else None))
        sheet.write_string(head, column, field.plain_heading, style("heading"))
        decimals = repeat(field.decimals) if isinstance(field.decimals, int) else field.decimals
        cells = zip(field.cells[:count], field.grades or repeat(None), decimals, strict=False)
        for place, (cell, grade, digits) in enumerate(cells, head + 1):
            if isinstance(cell, _WORDS):
                sheet.write_string(place, column, str(cell), style("cell", grade))
            elif cell is not None and math.isfinite(cell):
                sheet.write_number(place, column, cell, style("cell", grade, digits))
    notes = list(table.notes)
    if count < len(table):
        notes.append("Excel holds no more rows; results.json has all.")
    for index, note in enumerate(notes):
        sheet.write_string(head + count + 2 + index, 0, str(note))
    return head, head + count + len(notes) + (4 if notes else 3)


def _width(field: Field) -> float:
    texts = [len(str(cell)) for cell in field.cells[:200] if isinstance(cell, _WORDS)]
    return min(45, max(16 if field.method else 10, len(field.plain_heading) + 2, *texts))
