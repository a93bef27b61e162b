"""From the rows of text above a block of points to one header for each column.

A header may have several rows: names, units, and temperatures, any of which may span columns. They are read
into one text for each column, such as ``Density (g cm-3) 288.15 K``.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from sonomix._readers.grid import SPACES, Grid
from sonomix._readers.headers import Measure, Unused, understand
from sonomix._readers.numbers import is_missing, is_number
from sonomix._readers.shares import Share
from sonomix._readers.states import is_state_line, take_states
from sonomix._readers.units import parse_unit

_MOST_ROWS = 5


@dataclass(frozen=True)
class Header:
    """Rows of cells, from the top down, and where they stand in the grid."""

    rows: Sequence[list[str]]
    indexes: Sequence[int]
    width: int

    @property
    def written(self) -> set[int]:
        return {position for row in self.rows for position, cell in enumerate(row) if cell}


def find_header(
    grid: Grid, above: Sequence[int], body: Sequence[int], earlier: Header | None
) -> Header | None:
    """Return a block's own header, or else the earlier block's, with any new row of temperatures put in."""
    sample = [grid.rows[index] for index in body[:50]]
    used = sorted({position for row in sample for position, cell in enumerate(row) if cell.strip()})
    is_comment = {index: grid.line(index).startswith("#") for index in above}
    for comments in (False, True):
        candidates = [index for index in above if is_comment[index] == comments]
        for at in reversed(range(len(candidates))):
            cells = _cells(grid, candidates[at])
            if _is_header(cells, used, grid.line(candidates[at]), strict=earlier is not None):
                rows = _extend(grid, candidates[: at + 1], used)
                found = [_cells(grid, index, len(sample[0])) for index in rows]
                if earlier and all(_are_states(row) for row in found):
                    kept = [row for row in earlier.rows if not _are_states(row)]
                    found, rows = [*kept, *found], rows
                width = max(len(row) for row in found)
                if grid.separator != SPACES and grid.sheet:
                    width = max(width, used[-1] + 1)
                return Header([row + [""] * (width - len(row)) for row in found], rows, width)
    return earlier


def is_numeric_header(row: Sequence[str], following: Sequence[str]) -> bool:
    """Tell a row of temperatures from a row of points: it has no number where the next row has its first."""
    first = next((at for at, cell in enumerate(following) if is_number(cell)), len(row))
    if first >= len(row) or is_number(row[first]):
        return False
    corner, rest = row[first].strip(), [cell for cell in row[first + 1 :] if cell.strip()]
    if len(rest) < 2 or not all(is_number(cell) or _names_state(cell) for cell in rest):
        return False
    if corner and not is_missing(corner):
        return "\\" in corner or not isinstance(understand(corner), Unused)
    # With nothing in the corner, only round, ordered numbers of one size are no measurements.
    values = list(
        dict.fromkeys(
            float(re.sub(r"[^\d.]", "", cell.replace(",", ".")) or 0)
            for cell in rest
            if re.fullmatch(r"\d+([.,]\d\d?0*)?", cell.strip())
        )
    )
    steps = [b - a for a, b in pairwise(values)]
    return (
        len(values) > 1
        and all(0 < step <= 50 for step in steps)
        and values[-1] < 500
        and len(set(rest)) == len(values)
    )


def panels(header: Header) -> Iterator[tuple[dict[int, str], list[str]]]:
    """Yield each column's text for every table that stands side by side, and the titles over that table."""
    written = sorted(header.written)
    names = next(
        (row for row in reversed(header.rows) if row[written[0]] and not _are_states(row)), header.rows[-1]
    )
    first = names[written[0]]
    repeats = isinstance(meaning := understand(first), Share) or _names_state(first, meaning)
    starts = [at for at in written if names[at] == first] if repeats else []
    if len(starts) < 2 or min(b - a for a, b in pairwise(starts)) < 2:
        starts = [written[0]]
    for start, end in pairwise([0, *starts[1:], header.width]):
        rows = [row[start:end] for row in header.rows]
        titles: list[str] = []
        for row in list(rows) if len(starts) > 1 else ():
            if (len(filled := [cell for cell in row if cell]) == 1 and row is not rows[-1]) or (
                len(filled) == 1 and is_state_line(filled[0])
            ):
                titles.insert(0, filled[0])
                rows.remove(row)
        yield dict(enumerate(_texts(rows) if rows else [], start)), titles


def _cells(grid: Grid, index: int, width: int = 0) -> list[str]:
    cells = [" ".join(cell.split()) for cell in grid.rows[index]]
    if cells[0].startswith("#") and cells[0] != "#":
        cells[0] = cells[0].lstrip("# ")
    if grid.separator != SPACES:
        return cells
    cells = cells[1:] if cells[0] == "#" else cells
    if width and len(cells) != width:  # headers with a space in them, set apart by wider gaps
        wider = re.split(r"\s{2,}|\t", grid.raw_line(index).strip().lstrip("# "))
        return wider if len(wider) == width else cells
    return cells


def _is_header(cells: list[str], used: Sequence[int], line: str, strict: bool) -> bool:
    """A block that has a header to inherit gets its own only if something in it is understood."""
    filled = [cell for cell in cells if cell]
    if line.startswith("#") and any(map(is_number, filled)):
        return False  # a point that was commented out
    if len(filled) > 1 and _are_states(cells):
        # Several temperatures head columns; a temperature and a pressure side by side head the block.
        kinds = [tuple(state.kind for state in take_states(cell, True)[0]) for cell in filled]
        numbers = sum(map(is_number, filled))
        return numbers > 1 or any(kind and kinds.count(kind) > 1 for kind in kinds)
    if is_state_line(line) or not filled:
        return False
    known = sum(not isinstance(understand(take_states(cell, True)[1]), Unused) for cell in filled)
    if _are_units(cells):
        return not strict or len(filled) > 1
    if strict:
        return known >= min(2, len(used)) and 2 * len(filled) > len(used)
    return 2 * len(filled) > len(used) and (len(filled) > 1 or len(used) == 1)


def _extend(grid: Grid, candidates: Sequence[int], used: Sequence[int]) -> list[int]:
    """Take in the rows above a header for as long as it does not yet tell every column apart."""
    rows = [candidates[-1]]
    for index in reversed(candidates[-_MOST_ROWS:-1]):
        cells, below = _cells(grid, index), [_cells(grid, each) for each in rows]
        filled = [at for at, cell in enumerate(cells) if cell]
        if rows[0] - index > 2 or not filled or _is_complete(below, used):
            break
        heads_a_column = not any(
            row[filled[0]] and not parse_unit(row[filled[0]]) for row in below if filled[0] < len(row)
        )
        if grid.separator == SPACES and not _are_units(below[0]):
            break
        if len(filled) == 1 and filled[0] <= used[0] and not heads_a_column:
            break  # a title
        rows.insert(0, index)
    return rows


def _is_complete(rows: Sequence[list[str]], used: Sequence[int]) -> bool:
    width = max(used[-1] + 1, *map(len, rows))
    if _are_units(rows[0]) or _are_states(rows[0]):
        return False
    texts = _texts([row + [""] * (width - len(row)) for row in rows])
    own = [texts[at] for at in used]
    understood = [text for text in own if not isinstance(understand(take_states(text, True)[1]), Unused)]
    return all(own) and len(set(understood)) == len(understood)


def _are_units(cells: list[str]) -> bool:
    units = [cell for cell in cells if not is_missing(cell)]
    return (
        bool(units)
        and all(parse_unit(unit) and not is_number(unit) for unit in units)
        and not all(isinstance(understand(unit), Measure | Share) for unit in units)
    )


def _are_states(cells: list[str]) -> bool:
    """Tell a row of temperatures, whose first cells may name the columns that it does not span."""
    filled = [cell for cell in cells if cell]
    states = [cell for cell in filled if is_number(cell) or is_state_line(cell)]
    return bool(states) and len(filled) - len(states) <= 2 and filled[-1] in states


def _names_state(text: str, meaning: object = None) -> bool:
    meaning = meaning or understand(text)
    return isinstance(meaning, Measure) and meaning.kinds[0].key in ("temperature", "pressure")


def _texts(rows: Sequence[list[str]]) -> list[str]:
    """Return each column's cells as one text, with every spanning cell repeated over its columns."""
    width = len(rows[0])
    paths: list[list[str]] = [[] for _ in range(width)]
    boundaries: set[int] = set()
    for level, row in enumerate(rows):
        spans = (
            (level < len(rows) - 1 and not _are_units(rows[-1])) or level < len(rows) - 2 or _are_states(row)
        )
        is_units, carried = _are_units(row), ""
        for at, cell in enumerate(row):
            has_own = any(other[at] for other in rows if other is not row)
            carried = cell or (carried if spans and has_own and at not in boundaries else "")
            if (
                carried
                and not (paths[at] and paths[at][-1] == carried)
                and not (is_units and is_missing(carried))
            ):
                paths[at].append(_bracket(carried) if is_units and paths[at] else carried)
        boundaries |= {at for at, cell in enumerate(row) if cell and spans}
    _label_numbers(paths)
    return [" ".join(path) for path in paths]


def _label_numbers(paths: list[list[str]]) -> None:
    """Turn a bare number in a header into a state, by the label over it or in the corner beside it."""
    if not any(is_number(cell) for path in paths for cell in path):
        return
    stubs = [path for path in paths if path and not any(map(is_number, path))]
    corner = ""
    for path in stubs:
        if "\\" in path[-1]:  # "x1 \ T/K" names the rows and then the columns
            path[-1], corner = (part.strip() for part in path[-1].split("\\", 1))
        elif len(path) > 1 and (own := next((cell for cell in path if _names_state(cell)), "")):
            corner = own
            path.remove(own)
    by_row = any(_names_state(path[-1]) for path in stubs if path)
    for path in paths:
        for at, cell in enumerate(path):
            if is_number(cell):
                over = at > 0 and (_names_state(path[at - 1]) or isinstance(understand(path[at - 1]), Share))
                label = path[at - 1] if over else corner or ("x1" if by_row else "T")
                path[at - over : at + 1] = [f"{label} = {cell}"]
                break


def _bracket(unit: str) -> str:
    return unit if unit[0] in "([" else f"[{unit}]"
