"""Where a cell is in a later version of its file, after rows or columns were added, removed or corrected."""

from collections.abc import Sequence
from itertools import zip_longest

from sonomix._api.preview.sheets import grids_of
from sonomix._readers import Content
from sonomix._readers.blocks.edited_cells import cell_position, text_in
from sonomix._readers.files.grid import Grid
from sonomix._readers.language.numbers import starts_as_number
from sonomix._wording import column_letter

# A judgement: two sheets are versions of one table if they share so much of their numbers. Another mixture
# that was measured at the same compositions shares about half.
_LEAST_SHARED = 0.75


def followed(earlier: Content, later: Content, places: Sequence[tuple[str, str]]) -> list[str | None]:
    """Return each cell's name in the later version, or None if it is gone or holds something else.

    A place is a sheet's name and a cell's. With no cell it means the whole sheet, and gives an empty text.
    """
    old, new = ({grid.sheet: grid for grid in grids_of(each)} for each in (earlier, later))
    same = {name for name in old.keys() & new.keys() if _are_versions(old[name], new[name])}
    return [
        (cell and _moved(old[sheet], new[sheet], cell)) if sheet in same else None for sheet, cell in places
    ]


def _are_versions(old: Grid, new: Grid) -> bool:
    first, second = (
        {cell for row in _rows(each) for cell in row if starts_as_number(cell)} for each in (old, new)
    )
    return len(first & second) >= max(_LEAST_SHARED * min(len(first), len(second)), 1)


def _rows(grid: Grid) -> list[tuple[str, ...]]:
    """Return the rows without the empty cells at their ends, which come and go with the widest row."""
    rows = [[cell.strip() for cell in row] for row in grid.rows]
    return [tuple(row[: max((at + 1 for at, cell in enumerate(row) if cell), default=0)]) for row in rows]


def _moved(old: Grid, new: Grid, cell: str) -> str | None:
    before, after = _rows(old), _rows(new)
    row, column = cell_position(cell) or (len(before), 0)
    if row >= len(before):
        return None
    places = _places_of_columns(before, after)
    if column in places:
        shared = sorted(places.items())
        before = [tuple(_at(each, at) for at, _ in shared) for each in before]
        after = [tuple(_at(each, at) for _, at in shared) for each in after]
        column = places[column]
    own = before[row]
    twins, found = ([at for at, each in enumerate(rows) if each == own] for rows in (before, after))
    if not found:  # other cells of its row may have been corrected
        known = set(before)
        alike = {at: _agreement(own, each) for at, each in enumerate(after) if each not in known}
        most = max(alike.values(), default=0)
        found = [at for at, count in alike.items() if count == most and 2 * count > len(own)]
    if len(found) != len(twins):
        return None
    name = f"{column_letter(column)}{found[twins.index(row)] + 1}"
    return name if text_in(new, name) == text_in(old, cell) else None


def _places_of_columns(before: Sequence[Sequence[str]], after: Sequence[Sequence[str]]) -> dict[int, int]:
    """Return where each column now is that still has most of its cells, unless none has moved."""
    old, new = ([set(each) - {""} for each in zip_longest(*rows, fillvalue="")] for rows in (before, after))
    places = {}
    for at, own in enumerate(old):
        best = max(range(len(new)), key=lambda other: (len(own & new[other]), other == at))
        if 2 * len(own & new[best]) > len(own):
            places[at] = best
    return {} if all(at == other for at, other in places.items()) else places


def _at(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _agreement(first: Sequence[str], second: Sequence[str]) -> int:
    return sum(one == other for one, other in zip(first, second, strict=False))
