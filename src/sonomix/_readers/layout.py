"""From a grid of cells to a long table: find the header, the rows of points and the text around them."""

import numpy as np

from sonomix._errors import SonomixError
from sonomix._readers.grid import SPACES, Grid
from sonomix._readers.numbers import decimal_marks, is_missing, is_number
from sonomix._readers.table import Column, Table, TextCells, name_rows, quote
from sonomix._readers.units import parse_unit
from sonomix._study import Finding

_SAMPLE_ROWS = 200


def long_table(grid: Grid) -> Table:
    """Read a grid that has one header and then a row for each point."""
    comments, filled = _comments_and_content(grid)
    header_row, headers, start = _find_header(grid, filled, comments)
    end = len(filled)
    while _is_prose(grid.rows[filled[end - 1]]):
        end -= 1
    body = filled[start:end]
    rows = _rectangle(grid, body, len(headers))
    marks = decimal_marks(cell for row in rows[:_SAMPLE_ROWS] for cell in row)
    columns = []
    for position, header in enumerate(headers):
        cells = [row[position] for row in rows]
        if header or any(cell.strip() for cell in cells):
            letter = _letter(position)
            columns.append(Column(header or f"column {letter}", TextCells(cells, marks), letter))
    around = sorted([*comments, *filled[:start], *filled[end:]])
    skipped = [i for i in comments if i > header_row and _count_numbers(grid.rows[i])] + filled[end:]
    return Table(
        grid.source,
        columns,
        np.array(body, dtype=np.intp) + 1,
        [grid.line(index) for index in around if index != header_row],
        [_skipped(grid, skipped)] if skipped else [],
    )


def _comments_and_content(grid: Grid) -> tuple[list[int], list[int]]:
    comments: list[int] = []
    content: list[int] = []
    for index, row in enumerate(grid.rows):
        if text := "".join(row).strip():
            is_comment = text[0] == "#" and not text.startswith(("#N/A", "#VALUE", "#DIV", "#REF", "#NUM"))
            (comments if is_comment else content).append(index)
    return comments, content


def _find_header(grid: Grid, filled: list[int], comments: list[int]) -> tuple[int, list[str], int]:
    """Return the header's row, its cells, and the position in ``filled`` where the points start."""
    counts = [_count_numbers(grid.rows[index]) for index in filled[:_SAMPLE_ROWS]]
    if not any(counts):
        raise SonomixError(
            f"{grid.source}: no row of numbers was found.\n"
            "Give a header and then a row for each point, with commas, semicolons or tabs between the cells."
        )
    first = _first_point(grid, filled, counts)
    width = _count_filled(grid.rows[filled[first]])
    above = [(filled[at], at + 1) for at in reversed(range(first)) if not counts[at]]
    above += [(index, first) for index in reversed(comments) if index < filled[first]]
    for index, start in above:
        cells = _header_cells(grid, index)
        if 2 * _count_words(cells) <= width and not _are_units(cells):
            continue
        if _are_units(cells) and start > 1:
            index = filled[start - 2]
            names = _header_cells(grid, index)
            units = cells + [""] * len(names)
            cells = [f"{name} {_bracket(unit)}".strip() for name, unit in zip(names, units, strict=False)]
        return index, cells, start
    raise SonomixError(
        f"{grid.source}, row {filled[first] + 1}: the numbers have no header above them.\n"
        "Add a row that gives each column's quantity and unit, such as: T/K, x1, rho/(kg/m3), u/(m/s)"
    )


def _first_point(grid: Grid, filled: list[int], counts: list[int]) -> int:
    """Find the first row of numbers. A title split at spaces or commas may hold a few among its words."""
    typical = min(max(counts), 2)
    fewest_words = min(
        _count_words(grid.rows[index])
        for index, count in zip(filled, counts, strict=False)
        if count >= typical
    )
    return next(
        at
        for at, count in enumerate(counts)
        if count >= typical and _count_words(grid.rows[filled[at]]) <= fewest_words + count
    )


def _header_cells(grid: Grid, index: int) -> list[str]:
    cells = [" ".join(cell.split()) for cell in grid.rows[index]]
    if cells[0].startswith("#") and cells[0] != "#":
        cells[0] = cells[0].lstrip("# ")
    return cells[1:] if grid.separator == SPACES and cells[0] == "#" else cells


def _are_units(cells: list[str]) -> bool:
    units = [cell for cell in cells if not is_missing(cell)]
    return bool(units) and all(parse_unit(unit) for unit in units)


def _bracket(unit: str) -> str:
    return "" if is_missing(unit) else unit if unit[0] in "([" else f"[{unit}]"


def _rectangle(grid: Grid, body: list[int], width: int) -> list[list[str]]:
    """Return the rows of the body, each with a cell under every header."""
    rows = [grid.rows[index] for index in body]
    for at, row in enumerate(rows):
        if len(row) == width:
            continue
        if grid.separator == SPACES or _count_filled(row[width:]):
            remedy = {
                ",": "If its numbers have decimal commas, separate the cells with semicolons.",
                SPACES: 'In aligned text, write "-" for a missing value and no space in a header.',
            }.get(grid.separator, "")
            raise SonomixError(
                f"{grid.source}, row {body[at] + 1}: there are {len(row)} cells under {width} headers.\n"
                f"Give every column a header. {remedy}".rstrip()
            )
        rows[at] = row + [""] * (width - len(row))
    return rows


def _skipped(grid: Grid, indexes: list[int]) -> Finding:
    return Finding(
        "text_skipped",
        "note",
        f"Taken as comments or footnotes, not as points: {name_rows([index + 1 for index in indexes])}, "
        f"starting with {quote(grid.line(indexes[0]))}.",
    )


def _is_prose(row: list[str]) -> bool:
    text = "".join(row)
    return not _count_numbers(row) and (any(map(str.isalpha, text)) or not any(map(str.isdigit, text)))


def _count_numbers(row: list[str]) -> int:
    return sum(map(is_number, row))


def _count_filled(row: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _count_words(row: list[str]) -> int:
    return sum(not is_number(cell) and not is_missing(cell) for cell in row)


def _letter(position: int) -> str:
    return (_letter(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)
