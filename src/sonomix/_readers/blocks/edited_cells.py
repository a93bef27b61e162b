"""Cells that the user changed on the page. They lie over the file's own, which stay as they are."""

import re
from collections.abc import Mapping
from dataclasses import replace

from sonomix._errors import SonomixError
from sonomix._readers.blocks.spaced_cells import with_whole_cells
from sonomix._readers.files.grid import Grid
from sonomix._wording import column_position, quote

_CELL = re.compile(r"([A-Z]{1,3})([1-9][0-9]{0,6})")


def cell_position(name: str) -> tuple[int, int] | None:
    """Return the row and the column of a cell such as C14, counted from 0."""
    parts = _CELL.fullmatch(name)
    return (int(parts[2]) - 1, column_position(parts[1])) if parts else None


def text_in(grid: Grid, name: str) -> str:
    """Return the text of a cell. One beyond the table is empty."""
    row, column = cell_position(name) or (len(grid.rows), 0)
    return grid.rows[row][column].strip() if row < len(grid.rows) and column < len(grid.rows[row]) else ""


def with_edits(grid: Grid, edits: Mapping[str, str]) -> Grid:
    """Return a grid in which some cells have other texts. All else that is known of the sheet stays."""
    if not edits:
        return grid
    grid = with_whole_cells(grid)
    rows, lines = list(grid.rows), grid.text.split("\n")
    for name, typed in edits.items():
        row, column = cell_position(name) or (len(rows), 0)
        if row >= len(rows):
            raise SonomixError(f"there is no cell {quote(name)}.\nUndo the change to it.", place=grid.place)
        # In aligned text a dash holds the place of an empty cell.
        empty = "-" if grid.text else ""
        rows[row] = rows[row] + [empty] * (column + 1 - len(rows[row]))
        rows[row][column] = " ".join(typed.split()) or empty
        if grid.text:
            lines[row] = "  ".join(rows[row])
    typed_in = set(map(cell_position, edits))
    voids = {cell: why for cell, why in grid.voids.items() if cell not in typed_in}
    edited = replace(grid, rows=rows, text="\n".join(lines), voids=voids)
    if with_whole_cells(edited).rows != rows:
        raise SonomixError(
            "a change on the page would alter how the other cells are read.\n"
            "Undo it, and make it in the table itself.",
            place=grid.place,
        )
    return edited


def edits_in_words(grid: Grid, edits: Mapping[str, str]) -> list[str]:
    """Describe each change, from the text that the file itself has."""
    own = with_whole_cells(grid) if edits else grid
    changed = [(name, text_in(own, name), text.strip()) for name, text in edits.items()]
    return [
        f"{name} from {old or 'nothing'} to {new or 'nothing'}" for name, old, new in changed if old != new
    ]
