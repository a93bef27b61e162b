"""From a grid of cells to its tables: find each block of points, its header and the text around it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from sonomix._errors import SonomixError
from sonomix._liquids.compounds import find
from sonomix._readers.grid import SPACES, Grid
from sonomix._readers.header_rows import Header, find_header, is_numeric_header, panels
from sonomix._readers.headers import Unused, understand
from sonomix._readers.numbers import decimal_marks, is_missing, is_number
from sonomix._readers.states import is_state_line, take_states
from sonomix._readers.table import Column, Table, TextCells, name_rows, quote
from sonomix._study import Finding

_SAMPLE_ROWS = 200
_NOT_PLAIN = re.compile(r"[^-+0-9.,\s]")
_EXCEL_ERRORS = ("#N/A", "#VALUE", "#DIV", "#REF", "#NUM")


@dataclass
class _Block:
    """Rows of points, with the rows of text above them and their header."""

    above: list[int]
    body: list[int]
    header: Header
    titles: list[str] = field(default_factory=list)
    between: list[int] = field(default_factory=list)


class NoTable(SonomixError):
    """A grid holds no numbers under a header. In a workbook, that is a sheet of notes."""


def tables_of(grid: Grid) -> list[Table]:
    """Return a table for each block of a grid, or for each of several that stand side by side."""
    runs = [
        (is_data, [index for index, _ in run])
        for is_data, run in groupby(_classify(grid), lambda row: row[1])
    ]
    blocks = _blocks(grid, runs)
    below = runs[-1][1] if not runs[-1][0] else []
    text = [index for block in blocks for index in (*block.above, *block.between)] + below
    headers = {index for block in blocks for index in block.header.indexes}
    remarks = [grid.line(index) for index in text if index not in headers]
    skipped = [
        i for i in text if i > blocks[0].body[0] and i not in headers and _is_doubtful(grid, i, i in below)
    ]
    findings = [_skipped(grid, skipped)] if skipped else []
    footnotes = [grid.line(index) for index in below]
    return [
        replace(
            table,
            remarks=remarks,
            findings=findings,
            titles=[*table.titles, *block.titles, grid.sheet, *footnotes],
        )
        for block in blocks
        for table in _tables(grid, block)
    ]


def _classify(grid: Grid) -> Iterator[tuple[int, bool]]:
    """Yield each row that is not empty, and whether it is a row of points."""
    numeric = (row for row in grid.rows if _count_numbers(row) > 1)
    fewest_words = min(
        (_count_words(row) for row, _ in zip(numeric, range(_SAMPLE_ROWS), strict=False)), default=0
    )
    previous = False
    for index, row in enumerate(grid.rows):
        text = "".join(row).strip()
        if not text:
            continue
        if previous and len(row) > 1 and row[0] and row[1] and not _NOT_PLAIN.search(text):
            is_data = True  # by far the commonest case
        elif text[0] == "#" and not text.startswith(_EXCEL_ERRORS):
            is_data = False
        else:
            is_data = _is_data(grid, index, fewest_words, previous)
        yield index, (previous := is_data)


def _is_data(grid: Grid, index: int, fewest_words: int, previous: bool) -> bool:
    row = grid.rows[index]
    numbers, words = _count_numbers(row), _count_words(row)
    if not numbers or words > fewest_words + numbers or (words and is_state_line(grid.line(index))):
        return False
    if numbers == 1 and not words and sum(bool(cell.strip()) for cell in row) == 1:
        # Alone in its row, a number such as 298.15 heads a block, unless the rows hold nothing more anyway.
        return not (is_state_line(grid.line(index)) and _count_numbers(_next_row(grid, index)) > 1)
    if not previous and numbers == 1 and _count_numbers(_next_row(grid, index)) != 1 and words > fewest_words:
        return False
    fresh = not previous or words > fewest_words or not "".join(grid.rows[index - 1]).strip()
    return not (fresh and is_numeric_header(row, _next_row(grid, index)))


def _next_row(grid: Grid, index: int) -> list[str]:
    return next((row for row in grid.rows[index + 1 : index + 5] if _count_numbers(row)), [])


def _blocks(grid: Grid, runs: Sequence[tuple[bool, list[int]]]) -> list[_Block]:
    blocks: list[_Block] = []
    for position, (is_data, body) in enumerate(runs):
        if not is_data:
            continue
        above = runs[position - 1][1] if position else []
        earlier = blocks[-1] if blocks else None
        header = find_header(grid, above, body, earlier.header if earlier else None)
        if header is None:
            if not blocks and len(body) < 4 and any(later for later, _ in runs[position + 1 :]):
                runs[position + 1][1][:0] = [*above, *body]  # a date or a serial number among the titles
                continue
            raise NoTable(
                f"{grid.label}, row {body[0] + 1}: the numbers have no header above them.\n"
                "Add a row that gives each column's quantity and unit, such as: T/K, x1, rho/(kg/m3), u/(m/s)"
            )
        titles = [grid.line(index) for index in reversed(above) if index not in header.indexes]
        if earlier and header is earlier.header:
            _check_label(grid, above, earlier)
        if earlier and header is earlier.header and not any(map(_says_something, titles)):
            earlier.between += above
            earlier.body += body
            continue
        blocks.append(_Block(above, body, header, [*titles, *(earlier.titles if earlier else ())][:60]))
    if not blocks:
        raise NoTable(
            f"{grid.label}: no row of numbers was found.\n"
            "Give a header and then a row for each point, with commas, semicolons or tabs between the cells."
        )
    return blocks


def _says_something(line: str) -> bool:
    """Tell whether a line between two runs of points may name a state, a quantity or a system."""
    text = line.lstrip("# ")
    named = "+" in text or ":" in text or find(text) or not isinstance(understand(text), Unused)
    return bool(named or take_states(line, True)[0])


def _check_label(grid: Grid, above: list[int], earlier: _Block) -> None:
    """Refuse a label that gives no temperature where one stood before: the block would inherit that."""
    if earlier.above and is_state_line(grid.line(earlier.above[-1])):
        lines = [grid.line(index) for index in above]
        if not any(take_states(line, True)[0] for line in lines) and not lines[-1].startswith("#"):
            raise SonomixError(
                f"{grid.label}, row {above[-1] + 1}: {quote(lines[-1])} stands between the points, but "
                "names no temperature.\nWrite it as T = 298.15 K, or begin it with # if it is a comment."
            )


def _tables(grid: Grid, block: _Block) -> Iterator[Table]:
    rows = _rectangle(grid, block.body, block.header.width)
    marks = decimal_marks(cell for row in rows[:_SAMPLE_ROWS] for cell in row)
    numbers = np.array(block.body, dtype=np.intp) + 1
    found = list(panels(block.header))
    for headers, titles in found:
        own, kept = rows, numbers
        if len(found) > 1:
            filled = [at for at, row in enumerate(rows) if any(row[position].strip() for position in headers)]
            own, kept = [rows[at] for at in filled], numbers[filled]
        columns = []
        for position, header in headers.items():
            cells = [row[position] for row in own]
            if any(cell.strip() for cell in cells) or (header and position in block.header.written):
                letter = _letter(position)
                columns.append(Column(header or f"column {letter}", TextCells(cells, marks), letter))
        if own:
            yield Table(grid.source, columns, kept, titles=titles, sheet=grid.sheet)


def _rectangle(grid: Grid, body: list[int], width: int) -> list[list[str]]:
    """Return the rows of the body, each with a cell under every header."""
    rows = [grid.rows[index] for index in body]
    for at, row in enumerate(rows):
        if len(row) == width:
            continue
        if grid.separator == SPACES or "".join(row[width:]).strip():
            remedy = {
                ",": "If its numbers have decimal commas, separate the cells with semicolons.",
                SPACES: 'In aligned text, write "-" for a missing value and no space in a header.',
            }.get(grid.separator, "")
            raise SonomixError(
                f"{grid.label}, row {body[at] + 1}: there are {len(row)} cells under {width} headers.\n"
                f"Give every column a header. {remedy}".rstrip()
            )
        rows[at] = row + [""] * (width - len(row))
    return rows


def _is_doubtful(grid: Grid, index: int, is_last: bool) -> bool:
    """Tell whether a row of text among or below the points could have been meant as one."""
    line = grid.line(index)
    if line.startswith("#"):
        return _count_numbers(grid.rows[index]) > 0
    return is_last or not take_states(line, True)[0]


def _skipped(grid: Grid, indexes: list[int]) -> Finding:
    has_numbers = any(_count_numbers(grid.rows[i]) > 1 and not grid.line(i).startswith("#") for i in indexes)
    sheet = f" of sheet {quote(grid.sheet)}" if grid.sheet else ""
    return Finding(
        "text_skipped",
        "warning" if has_numbers and grid.separator != SPACES else "note",
        "Taken as comments or footnotes, not as points: "
        f"{name_rows([index + 1 for index in indexes])}{sheet}, starting with "
        f"{quote(grid.line(indexes[0]))}.",
    )


def _count_numbers(row: list[str]) -> int:
    return sum(map(is_number, row))


def _count_words(row: list[str]) -> int:
    return sum(not is_missing(cell) and not is_number(cell) for cell in row)


def _letter(position: int) -> str:
    return (_letter(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)
