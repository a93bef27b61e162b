"""From a long table's columns to what each gives, with a record of how it was understood."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from sonomix._arrays import FloatArray
from sonomix._errors import SonomixError
from sonomix._readers.headers import Liquid, Meaning, Measure, Share, Unused, declared, understand
from sonomix._readers.magnitudes import choose_scale, to_si
from sonomix._readers.numbers import BadCell
from sonomix._readers.table import Column, Table, listing, quote
from sonomix._readers.units import plain
from sonomix._readers.vocabulary import PER_MASS, SYSTEM_NAMES, Kind, squash
from sonomix._study import ColumnReading, Finding


@dataclass(frozen=True, eq=False)
class Values:
    """A column in SI. ``per_mass`` values still need the mixture's molar mass."""

    column: Column
    values: FloatArray
    per_mass: bool = False


@dataclass(frozen=True, eq=False)
class Shares:
    """A column of composition, before it is matched to a component. ``position`` is among the readings."""

    column: Column
    share: Share
    values: FloatArray
    position: int


@dataclass
class Contents:
    """What a table's columns give, with a reading for each column in order."""

    quantities: dict[str, Values] = field(default_factory=dict)
    shares: list[Shares] = field(default_factory=list)
    liquid: Column | None = None
    unknown: list[tuple[Column, Kind | None]] = field(default_factory=list)
    readings: list[ColumnReading] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def hint(self) -> str:
        """Return a line for a refusal that lists the columns that might have helped."""
        headers = [quote(column.header) for column, _ in self.unknown]
        return f"\nColumns that were not understood: {listing(headers, 12)}." if headers else ""


def check_named_columns(tables: Sequence[Table], declarations: Mapping[str, str]) -> None:
    """Refuse an option for a column that no table has: it would do nothing, unnoticed."""
    headers = list(dict.fromkeys(column.header for table in tables for column in table.columns))
    for name in declarations:
        if not _named(name, headers):
            raise SonomixError(
                f"{listing([t.source for t in tables], 3)}: there is no column {quote(str(name))}.\n"
                f"In --column, write one of {listing([quote(header) for header in headers])}."
            )


def read_columns(table: Table, declarations: Mapping[str, str]) -> Contents:
    """Understand and convert every column of a table."""
    headers = [column.header for column in table.columns]
    given = {header: text for name, text in declarations.items() for header in _named(name, headers)}
    contents = Contents()
    for column in table.columns:
        header = column.header
        meaning = declared(header, given[header]) if header in given else understand(header)
        contents.readings.append(_read(table, column, meaning, contents))
    if contents.unknown:
        contents.findings.append(_not_understood(contents))
    return contents


def duplicate(table: Table, first: Column, second: Column, what: str) -> SonomixError:
    """Make the error for two columns that give the same thing."""
    same = first.header == second.header
    return SonomixError(
        f"{table.source}: columns {quote(first.header)} and {quote(second.header)} both give the {what}.\n"
        + ("Remove or rename one." if same else f'Leave one out, as with --column "{second.header}=ignore".')
    )


def _named(name: str, headers: list[str]) -> list[str]:
    """Return the headers that an option names. Case counts only where it must, as between T and t."""
    name = plain(str(name))
    exact = [header for header in headers if plain(header) == name]
    return exact or [header for header in headers if plain(header).casefold() == name.casefold()]


def _read(table: Table, column: Column, meaning: Meaning, contents: Contents) -> ColumnReading:
    match meaning:
        case Measure():
            return _read_measure(table, column, meaning, contents)
        case Share():
            numbers = _numbers(table, column, "mole fraction")
            if _is_empty(numbers):
                return ColumnReading(column.header, None, remark="empty")
            numbers *= meaning.factor
            contents.shares.append(Shares(column, meaning, numbers, len(contents.readings)))
            return ColumnReading(column.header, None, "" if meaning.factor == 1 else f"{meaning.factor:g}")
        case Liquid():
            if contents.liquid:
                raise duplicate(table, contents.liquid, column, "liquid")
            contents.liquid = column
            return ColumnReading(column.header, "liquid", remark="a study for each liquid")
        case Unused(requested=True):
            return ColumnReading(column.header, None, remark="left out on request")
        case Unused():
            _refuse_several_systems(table, column)
            contents.unknown.append((column, meaning.resembles))
            return ColumnReading(column.header, None, remark="not understood")


def _read_measure(table: Table, column: Column, measure: Measure, contents: Contents) -> ColumnReading:
    try:
        numbers = _numbers(table, column, measure.kinds[0].name)
    except SonomixError:
        if not measure.tentative:
            raise
        return _read(table, column, Unused(resembles=measure.kinds[0]), contents)
    if _is_empty(numbers):
        return ColumnReading(column.header, None, remark="empty")
    choice = choose_scale(table, column, measure, numbers)
    if choice is None:
        return _read(table, column, Unused(), contents)
    scale, finding = choice
    kind = scale.kind
    if kind.quantity in contents.quantities:
        raise duplicate(table, contents.quantities[kind.quantity].column, column, kind.name)
    per_mass = kind.key == PER_MASS
    contents.quantities[kind.quantity] = Values(column, to_si(table, column, scale, numbers), per_mass)
    contents.findings += [finding] if finding else []
    unit = "" if scale.text == "1" else scale.text
    remarks = {
        "unit taken from the size of the values": measure.unit is None and unit,
        "per mass, made molar with the mixture's molar mass": per_mass,
    }
    return ColumnReading(column.header, kind.quantity, unit, "; ".join(filter(remarks.get, remarks)))


def _numbers(table: Table, column: Column, name: str) -> FloatArray:
    try:
        return column.cells.numbers()
    except BadCell as bad:
        text = quote(column.cells.text(bad.index))
        raise SonomixError(
            f"{table.place(bad.index, column)}: the {name} {text} {bad.cause}.\n{bad.remedy}"
        ) from None


def _is_empty(numbers: FloatArray) -> bool:
    return bool(np.isnan(numbers[0]) and np.isnan(numbers).all())


def _refuse_several_systems(table: Table, column: Column) -> None:
    """Refuse a table whose rows are of several systems: as one study they would give wrong numbers."""
    if not SYSTEM_NAMES.fullmatch(squash(column.header)):
        return
    names = [quote(name) for name in column.cells.labels()[1] if any(char.isalpha() for char in name)]
    if len(names) > 1:
        raise table.refusal(
            column,
            f"the rows are of several systems ({listing(names, 4)})",
            f'Give each mixture its own table. For pure liquids, give --column "{column.header}='
            f'liquid"; if they are all one system, --column "{column.header}=ignore".',
        )


def _not_understood(contents: Contents) -> Finding:
    unknown = contents.unknown
    doubts = "".join(
        f" {quote(column.header)} looks like the {kind.name}, but its unit or its cells could not be read."
        for column, kind in unknown
        if kind and kind.quantity not in contents.quantities
    )
    return Finding(
        "column_not_understood",
        "warning" if doubts else "note",
        f"Not understood, and so not used: {listing([quote(c.header) for c, _ in unknown])}."
        f'{doubts} To use one, give --column "HEADER=KEY[UNIT]".',
    )
