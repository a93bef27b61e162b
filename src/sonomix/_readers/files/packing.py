"""A copy of an xlsx or ods workbook in which the filled cells of each sheet lie close together.

The library that reads the values holds a sheet as a full rectangle, so one far cell in a small file could
fill the memory. It reads this copy instead, and each value is then put back where it came from.
"""

import io
import re
import zipfile
from array import array
from collections.abc import Iterator, Sequence
from typing import IO, Any

from sonomix._readers.files import limits
from sonomix._readers.files.xlsx_marks import sheet_members
from sonomix._wording import column_letter, column_position

_ATTRIBUTES = rb"""((?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*"""
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Z]*)(\d+)["']""")
_XLSX_TAG = rb"<((?:\w+:)?)(row|c)" + _ATTRIBUTES + rb"(/>|>\s*</\1\2>|>)"
_XLSX_FILLED = re.compile(rb"""<(?:\w+:)?c(?=[\s>])(?:[^>]*?\sr=["']([A-Z]+)(\d+))?[^>]*(?<!/)>(?!</)""")
_ODS_ROW = rb"<table:(table-row)" + _ATTRIBUTES + rb"(?:/>|>(.*?)</table:table-row>)"
_ODS_PART = rb"(?s)<table:table(?=\s[^<]*?table:name)|" + _ODS_ROW
_ODS_CELL = rb"(?s)<table:((?:covered-)?table-cell)" + _ATTRIBUTES + rb"(/>|>.*?</table:\1>)"
_ODS_REPEATS = re.compile(rb"""\stable:number-(?:rows|columns)-repeated\s*=\s*["'](\d+)["']""")
_ODS_FILLED = re.compile(rb"(?:value|value-type|formula)\s*=")
_CHUNK = 4 * limits.MEGABYTE


class Origins:
    """Where the cells of a packed sheet came from. One of an ods file may fill several rows and columns."""

    def __init__(self) -> None:
        self._numbers = array("q")
        self._top, self._row, self._column = -1, -1, -1

    def add(self, rows: range, columns: range) -> tuple[int, int]:
        """Return the row and the column that the next filled cell gets in the packed sheet."""
        if rows.start != self._top:
            self._top, self._row, self._column = rows.start, self._row + 1, -1
        self._column += 1
        self._numbers.extend((self._row, self._column, rows.start, rows.stop, columns.start, columns.stop))
        return self._row, self._column

    def unpacked(self, values: Sequence[Sequence[Any]]) -> Iterator[tuple[range, range, Any]]:
        """Yield each of the packed sheet's values with its rows and columns in the user's file."""
        for row, column, top, bottom, left, right in zip(*[iter(self._numbers)] * 6, strict=True):
            if row < len(values) and column < len(values[row]):
                yield range(top, bottom), range(left, right), values[row][column]


def packed(data: bytes, source: str) -> tuple[bytes, dict[int, Origins]]:
    """Return the workbook to read, and the origins of each sheet that was packed, under its number."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(each.file_size for each in archive.infolist())
        limits.require_size(source, size, limits.UNPACKED_SIZE, "MB when unpacked")
        names, changed = archive.namelist(), {}
        origins: dict[int, Origins] = {}
        if "content.xml" in names:
            changed["content.xml"], origins = _packed_ods(archive.read("content.xml"), source)
        elif sparse := [name for name in names if "worksheets/" in name and _is_sparse(archive.open(name))]:
            changed = dict.fromkeys(sparse, b"")  # a member that is no sheet's must not be read whole either
            for number, member in enumerate(sheet_members(archive).values()):
                if member in sparse:
                    changed[member], origins[number] = _packed_xlsx(archive.read(member))
        if not changed:
            return data, {}
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as target:
            for name in dict.fromkeys(names):
                target.writestr(name, changed[name] if name in changed else archive.read(name))
        return copy.getvalue(), origins


def _is_sparse(sheet: IO[bytes]) -> bool:
    """A sheet whose cells have no addresses may be, for all that a quick search can tell."""
    rows = columns = count = 0
    tail = b""
    while chunk := sheet.read(_CHUNK):
        if cells := _XLSX_FILLED.findall(tail + chunk):
            letters = {each for each, _ in cells}
            if b"" in letters:
                return True
            columns = max(columns, *(column_position(each.decode()) + 1 for each in letters))
            rows, count = max(rows, max(int(row) for _, row in cells)), count + len(cells)
        tail = chunk[-300:]
    return limits.is_sparse(rows * columns, count)


def _packed_xlsx(sheet: bytes) -> tuple[bytes, Origins]:
    """A row or a cell that has no address follows the one before."""
    origins, row, column = Origins(), -1, -1

    def moved(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        prefix, name, attributes, end = tag.groups()
        address = _ADDRESS.search(attributes)
        if name == b"row":
            row, column = int(address[2]) - 1 if address else row + 1, -1
            return tag[0]
        column = column_position(address[1].decode()) if address else column + 1
        if end != b">":
            return b""
        own = int(address[2]) - 1 if address else row
        top, left = origins.add(range(own, own + 1), range(column, column + 1))
        new = f' r="{column_letter(left)}{top + 1}"'.encode()
        return b"<%bc%b%b>" % (prefix, new, _ADDRESS.sub(b"", attributes))

    return re.sub(_XLSX_TAG, moved, sheet), origins


def _packed_ods(content: bytes, source: str) -> tuple[bytes, dict[int, Origins]]:
    """Empty rows and cells are dropped, and a repeated one is written once."""
    sheets: list[Origins] = []
    origins, rows, count = Origins(), range(0), 0

    def moved(part: re.Match[bytes]) -> bytes:
        nonlocal origins, rows, count
        if not part[1]:  # a sheet begins
            origins, rows, count = Origins(), range(0), 0
            sheets.append(origins)
            return part[0]
        rows, columns, kept = _following(rows, part[2]), range(0), []
        for name, attributes, rest in re.findall(_ODS_CELL, part[3] or b""):
            columns = _following(columns, attributes)
            if _ODS_FILLED.search(attributes):
                origins.add(rows, columns)
                kept.append(b"<table:" + name + _ODS_REPEATS.sub(b"", attributes) + rest)
                if b"string" not in attributes or b"formula" in attributes:  # plain text may be blank
                    count += len(rows) * len(columns)
        limits.require(source, count, limits.CELLS, "cells on a sheet")
        return b"<table:table-row>%b</table:table-row>" % b"".join(kept) if kept else b""

    return re.sub(_ODS_PART, moved, content), dict(enumerate(sheets))


def _following(before: range, attributes: bytes) -> range:
    repeats = _ODS_REPEATS.search(attributes)
    return range(before.stop, before.stop + (int(repeats[1]) if repeats else 1))
