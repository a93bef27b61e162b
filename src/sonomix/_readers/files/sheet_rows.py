"""From the filled rows of a sheet, in any format, to its grid. Cells far from the rest cost no memory."""

from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import pairwise

from sonomix._errors import Place
from sonomix._readers.files import limits
from sonomix._readers.files.grid import Grid, Void
from sonomix._readers.files.sheet_marks import SheetMarks, number_text
from sonomix._readers.language.numbers import is_number
from sonomix._study import Finding
from sonomix._wording import column_letter, listing, quote

#: The cells of each row that has any, under its number from 0.
FilledRows = dict[int, list[str]]

#: The first and the last cell of a merged range, each as its row and column.
Merged = tuple[tuple[int, int], tuple[int, int]]

#: A cell is far from the rest beyond so many empty rows or columns. More far cells than a few may be a table.
_FAR_ROWS, _FAR_COLUMNS, _FEW = 10_000, 1_000, 20


def place_cells(filled: FilledRows, cells: Iterable[tuple[range, range, str]], source: str) -> None:
    """Put each text in its rows and columns, unless it is blank."""
    count = 0
    for rows, columns, text in cells:
        if text.strip():
            limits.require(source, rows.stop, limits.ROWS, "rows")
            limits.require(source, len(rows) * columns.stop, limits.CELLS, "cells on a sheet")
            for row in rows:
                own = filled.setdefault(row, [])
                count += (more := max(columns.stop - len(own), 0))
                limits.require(source, count, limits.CELLS, "cells on a sheet")
                own += [""] * more
                own[columns.start : columns.stop] = [text] * len(columns)


def sheet_grid(place: Place, filled: FilledRows, marks: SheetMarks, merged: Iterable[Merged] = ()) -> Grid:
    """Make the grid, which ends with the last row and column that show anything. ``filled`` is used up."""
    _apply_marks(filled, marks, place.file)
    _drop_blank_ends(filled)
    findings = _leave_out_far_cells(filled, place)
    width = max(map(len, filled.values()), default=0)
    limits.require(place.file, width, limits.COLUMNS, "columns")
    limits.require(place.file, len(filled) * width, limits.CELLS, "cells on a sheet")
    rows: list[list[str]] = [[]] * (max(filled, default=-1) + 1)
    for index, cells in filled.items():
        rows[index] = cells if len(cells) == width else cells + [""] * (width - len(cells))
    voids = {(row, at): Void.STRUCK for row, at in marks.struck if at < len(filled.get(row, ()))}
    # A cell merged downwards holds for each of its rows. One merged across is a heading that spans by itself.
    for (top, left), (bottom, _) in (*merged, *marks.merged):
        for index, row in enumerate(
            rows[top + 1 : bottom + 1] if left < width and top in filled else (), top + 1
        ):
            if row:
                row[left], voids[index, left] = rows[top][left], voids.get((top, left), Void.MERGED)
    return Grid(
        place,
        rows,
        hidden_rows=frozenset(row for row in marks.hidden_rows if row < len(rows)),
        hidden_columns=frozenset(marks.hidden_columns),
        findings=findings,
        voids=voids,
    )


def _apply_marks(filled: FilledRows, marks: SheetMarks, source: str) -> None:
    """Write into the rows the percentages and the errors that their cells show."""
    for (row, column), factor in marks.percents.items():
        if column < len(cells := filled.get(row, [])) and is_number(cells[column]):
            with suppress(ValueError):  # text, which no format changes
                cells[column] = number_text(float(cells[column]) * factor) + "%"
    errors = ((range(row, row + 1), range(at, at + 1), text) for (row, at), text in marks.errors.items())
    place_cells(filled, errors, source)


def _drop_blank_ends(filled: FilledRows) -> None:
    for index, cells in list(filled.items()):
        while cells and not cells[-1].strip():
            cells.pop()
        if not cells:
            del filled[index]


def _leave_out_far_cells(filled: FilledRows, place: Place) -> list[Finding]:
    """Remove the few cells that lie far below or beside all others, and return a warning that names them."""
    height, width = max(filled, default=0) + 1, max(map(len, filled.values()), default=0)
    if height - len(filled) <= _FAR_ROWS and width <= _FAR_COLUMNS:
        return []
    by_row, by_column = Counter[int](), Counter[int]()
    for row, cells in filled.items():
        by_column.update(own := [column for column, cell in enumerate(cells) if cell.strip()])
        by_row[row] = len(own)
    bottom, right = _first_far(by_row, _FAR_ROWS), _first_far(by_column, _FAR_COLUMNS)
    names = []
    for row, cells in sorted(filled.items()):
        start = 0 if row >= bottom else right
        far = ((column, cell.strip()) for column, cell in enumerate(cells[start:], start))
        names += [f"{column_letter(column)}{row + 1} ({quote(text)})" for column, text in far if text]
        del cells[start:]
    _drop_blank_ends(filled)
    message = (
        f"{place}: left out as far from all other cells: {listing(names)}. "
        "Delete what is not needed, and move the rest next to the table."
    )
    return [Finding("far_cells", "warning", message)] if names else []


def _first_far(counts: Mapping[int, int], gap: int) -> int:
    """Return where the far rows or columns begin, or else the end. ``counts`` has the cells of each."""
    total = beyond = sum(counts.values())
    for last, following in pairwise(sorted(counts)):
        beyond -= counts[last]
        if following - last > gap + 1 and beyond <= min(_FEW, total - beyond):
            return following
    return max(counts) + 1
