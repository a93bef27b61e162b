"""From a long table to its studies."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sonomix._arrays import BoolArray, FloatArray, IntArray, groups
from sonomix._errors import SonomixError
from sonomix._liquids.compounds import component
from sonomix._readers.columns import Contents, read_columns
from sonomix._readers.components import identity, match, resolve, stated_components
from sonomix._readers.composition import assign, header_components, mole_fractions
from sonomix._readers.magnitudes import column_option, doubt_temperature
from sonomix._readers.options import ReadOptions, state_value
from sonomix._readers.table import Column, Table, listing, name_rows, quote
from sonomix._readers.vocabulary import KINDS, Kind
from sonomix._study import STANDARD_PRESSURE, Component, Finding, Study, molar_masses

_TEMPERATURE, _PRESSURE = (kind for kind in KINDS if kind.key in ("temperature", "pressure"))
_MENTIONS_PRESSURE = re.compile(r"\d\s*([kMG]Pa|bar|atm)\b|/\s*[kMG]Pa\s*[=:]")

# The components of one study, its rows of the table, and their mole fractions.
_System = tuple[tuple[Component, ...], IntArray | slice, FloatArray]


def make_studies(table: Table, options: ReadOptions) -> list[Study]:
    """Make the study of a mixture's table, or a study for each liquid of a table of pure liquids."""
    contents = read_columns(table, options.columns)
    measured = {k: v for k, v in contents.quantities.items() if k not in (_TEMPERATURE.key, _PRESSURE.key)}
    if not measured:
        raise SonomixError(
            f"{table.source}: no column holds a density, a sound speed or another measurement.\n"
            'Use headers such as rho/(kg/m3) and u/(m/s), or give --column "HEADER=density[g/cm3]".'
            + contents.hint()
        )
    used = ~np.logical_and.reduce([np.isnan(column.values) for column in measured.values()])
    if not used.all():
        message = f"Left out for having no measurement: {name_rows(table.rows[~used])}."
        contents.findings.append(Finding("row_without_measurement", "note", message))
    temperature = _state(table, contents, _TEMPERATURE, options.temperature, used)
    pressure = _state(table, contents, _PRESSURE, options.pressure, used)
    if contents.liquid:
        systems = list(_pure_liquids(table, contents, contents.liquid, options.components, used))
    else:
        systems = [_mixture(table, contents, options.components, used)]
    studies = []
    for components, rows, fractions in systems:
        values = {
            key: column.values[rows] * (fractions @ molar_masses(components))
            if column.per_mass
            else column.values[rows]
            for key, column in measured.items()
        }
        studies.append(
            Study(
                components,
                temperature[rows],
                pressure[rows],
                fractions,
                {key: column for key, column in values.items() if not np.isnan(column).all()},
                table.source,
                (*table.findings, *contents.findings),
                tuple(contents.readings),
                table.rows[rows],
            )
        )
    return studies


def _state(
    table: Table, contents: Contents, kind: Kind, option: str | float | None, used: BoolArray
) -> FloatArray:
    """Return the temperature or the pressure of every row: from its column, the option or the default."""
    value = None if option is None else state_value(kind, option)
    if found := contents.quantities.get(kind.key):
        _refuse_gaps(table, found.column, np.isnan(found.values) & used, kind.name)
        if value is not None and not np.allclose(found.values[used], value, rtol=1e-6):
            message = f"--{kind.key} was not used, since the column {quote(found.column.header)} gives it."
            contents.findings.append(Finding("option_not_used", "warning", message))
        return found.values
    if value is None:
        value = _default(table, contents, kind)
    elif kind is _TEMPERATURE and (doubt := doubt_temperature(kind, value, "--temperature")):
        contents.findings.append(doubt)
    return np.full(len(used), value)


def _default(table: Table, contents: Contents, kind: Kind) -> float:
    for column, resembles in contents.unknown:
        if resembles is kind:
            raise table.refusal(
                column,
                f"this looks like the {kind.name}, but its unit is not understood",
                f"Correct the header, or give {column_option(column, kind, kind.units[-1])} with the right "
                f'unit, or --column "{column.header}=ignore".',
            )
    if kind is _TEMPERATURE:
        raise SonomixError(
            f"{table.source}: no column gives the temperature.\n"
            "Add a column T/K, or give one for all rows with --temperature 298.15 (or 25C)." + contents.hint()
        )
    mention = next((line for line in table.remarks if _MENTIONS_PRESSURE.search(line)), None)
    contents.findings.append(
        Finding(
            "pressure_assumed",
            "warning" if mention else "note",
            f"No column gives the pressure, so {STANDARD_PRESSURE:.0f} Pa was assumed"
            + (f", although the file says {quote(mention, 120)}" if mention else "")
            + ". To set another, give --pressure.",
        )
    )
    return STANDARD_PRESSURE


def _refuse_gaps(table: Table, column: Column, gaps: BoolArray, name: str) -> None:
    if gaps.any():
        raise SonomixError(
            f"{table.place(int(np.argmax(gaps)), column)}: the row has measurements but no {name}.\n"
            f"Fill in the {name} in every row, or remove the row."
        )


def _mixture(table: Table, contents: Contents, given: Sequence[str], used: BoolArray) -> _System:
    components, findings = stated_components(table, given)
    components = components or header_components(table, contents.shares)
    contents.findings += findings
    assigned = assign(table, contents, components)
    for position, shares in assigned.items():
        contents.readings[shares.position] = replace(
            contents.readings[shares.position],
            key=f"x{position + 1}",
            remark=f"mole fraction of {components[position].name}",
        )
    rows = slice(None) if used.all() else np.flatnonzero(used)
    return components, rows, mole_fractions(table, assigned, len(components), used)[rows]


def _pure_liquids(
    table: Table, contents: Contents, column: Column, given: Sequence[str], used: BoolArray
) -> Iterator[_System]:
    if contents.shares:
        raise table.refusal(
            column,
            f"this names pure liquids, but {quote(contents.shares[0].column.header)} is a composition",
            f'If it is one mixture, give --column "{column.header}=ignore" and name its components.',
        )
    codes, names = column.cells.labels()
    _refuse_gaps(table, column, np.array([not name for name in names])[codes] & used, "liquid")
    defined = [component(text) for text in given]
    liquids: dict[str, tuple[Component, list[IntArray]]] = {}
    for name, all_rows in zip(names, groups(codes), strict=True):
        rows = all_rows[used[all_rows]]
        if rows.size:
            position = match(name, defined)
            liquid = resolve(name, table.place(rows[0], column)) if position is None else defined[position]
            liquids.setdefault(identity(liquid), (liquid, []))[1].append(rows)
    if unused := [quote(liquid.name) for liquid in defined if identity(liquid) not in liquids]:
        message = (
            f"-c was not used for {listing(unused)}, which the column {quote(column.header)} does not hold."
        )
        contents.findings.append(Finding("option_not_used", "note", message))
    for liquid, parts in liquids.values():
        rows = parts[0] if len(parts) == 1 else np.sort(np.concatenate(parts))
        yield (liquid,), rows, np.ones((rows.size, 1))
