"""The long table that every format and layout is brought to: a column for a quantity, a row for a point."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from sonomix._arrays import FloatArray, IntArray
from sonomix._errors import SonomixError
from sonomix._readers.numbers import parse_numbers
from sonomix._study import Finding


class Cells(Protocol):
    """The body of a column. Nothing is converted until it is known what the column is."""

    def numbers(self) -> FloatArray:
        """Return a new array of the numbers, NaN where one is missing. Raise ``BadCell`` for other text."""

    def labels(self) -> tuple[IntArray, list[str]]:
        """Return each cell's position in a list of the texts, and that list, in order of first appearance."""

    def text(self, index: int) -> str:
        """Return one cell as the user sees it."""


@dataclass(frozen=True)
class TextCells:
    """Cells of text, with the decimal marks that their table uses."""

    cells: Sequence[str]
    marks: set[str]

    def numbers(self) -> FloatArray:
        return parse_numbers(self.cells, self.marks)

    def labels(self) -> tuple[IntArray, list[str]]:
        seen: dict[str, int] = {}
        codes = [seen.setdefault(cell.strip(), len(seen)) for cell in self.cells]
        return np.array(codes, dtype=np.intp), list(seen)

    def text(self, index: int) -> str:
        return self.cells[index].strip()


@dataclass(frozen=True)
class Column:
    """A header and its cells. ``letter`` is the column's name in a spreadsheet, where it has one."""

    header: str
    cells: Cells
    letter: str = ""


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length, with each row's number in the source and the lines of text around them."""

    source: str
    columns: Sequence[Column]
    rows: IntArray
    remarks: Sequence[str] = ()
    findings: Sequence[Finding] = ()

    def place(self, index: int, column: Column | None = None) -> str:
        """Name a row or a cell as the user can find it."""
        row = self.rows[index]
        if column is None:
            return f"{self.source}, row {row}"
        cell = f" (cell {column.letter}{row})" if column.letter else f", column {quote(column.header)}"
        return f"{self.source}, row {row}{cell}"

    def refusal(self, column: Column, cause: str, remedy: str) -> SonomixError:
        """Make the error for a whole column."""
        return SonomixError(f"{self.source}, column {quote(column.header)}: {cause}.\n{remedy}")


def quote(text: str, most: int = 70) -> str:
    """Quote the user's text on one short line."""
    text = "".join(char if char.isprintable() else "?" for char in " ".join(text.split())[: most + 1])
    return f'"{text}"' if len(text) <= most else f'"{text[:most]}…"'


def listing(items: Sequence[str], most: int = 30) -> str:
    """Join items as ``a, b and c``."""
    shown = [*items[:most], f"{len(items) - most} more"] if len(items) > most else items
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def name_rows(rows: Sequence[int] | IntArray, most: int = 6) -> str:
    """Name rows by their numbers, as ``rows 4, 9 and 12``."""
    names = [str(row) for row in rows[:most]] + [f"{len(rows) - most} more"] * (len(rows) > most)
    return f"{'row' if len(rows) == 1 else 'rows'} {listing(names)}"
