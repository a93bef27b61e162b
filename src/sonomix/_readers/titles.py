"""Adds to each table, as columns, the states that only its titles give."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sonomix._readers.columns import declarations_of
from sonomix._readers.headers import Meaning, Measure, declared, understand
from sonomix._readers.options import ReadOptions, state_value
from sonomix._readers.reshape import constant, titled_state
from sonomix._readers.shares import Share
from sonomix._readers.states import State
from sonomix._readers.table import Column, Table
from sonomix._readers.vocabulary import KINDS, Kind
from sonomix._study import Finding


def with_titled_states(tables: Sequence[Table], counts: Sequence[int], options: ReadOptions) -> list[Table]:
    """``counts`` are each table's components. An option overrules a title, but not titles that differ."""
    meanings = [_meanings(table, options) for table in tables]
    result = list(map(_with_composition, tables, meanings, counts))
    for key, option in (("temperature", options.temperature), ("pressure", options.pressure)):
        kind = next(each for each in KINDS if each.key == key)
        states = [
            None if any(isinstance(m, Measure) and kind in m.kinds for m in own) else titled_state(table, key)
            for table, own in zip(tables, meanings, strict=True)
        ]
        overruling = option if len(set(states) - {None}) == 1 else None
        for index, state in enumerate(states):
            if state and overruling is not None:
                result[index] = _overruled(result[index], kind, state, overruling)
            elif state:
                result[index] = _with(result[index], state)
    return result


def _meanings(table: Table, options: ReadOptions) -> list[Meaning]:
    pairs = zip(table.columns, declarations_of(table, options.columns), strict=True)
    return [
        declared(c.header, text) if text else understand(c.header)
        for c, text in pairs
        if _is_filled(c, table)
    ]


def _is_filled(column: Column, table: Table) -> bool:
    return any(map(column.cells.text, range(len(table.rows))))


def _with_composition(table: Table, meanings: Sequence[Meaning], count: int) -> Table:
    """Take a title's composition where the columns give none, or too few for three or more components."""
    shares = [meaning for meaning in meanings if isinstance(meaning, Share)]
    given = {share.name or share.number for share in shares}
    state = titled_state(table, "x") if len(given) < max(count - 1, 1) else None
    return _with(table, state) if state else table


def _with(table: Table, state: State) -> Table:
    return replace(table, columns=[*table.columns, constant(table, state, "a title")])


def _overruled(table: Table, kind: Kind, state: State, option: str | float) -> Table:
    value, unit = state_value(kind, option), state.header[1:].strip(" []")
    titled = state_value(kind, state.value + unit) if unit else float(state.value)
    if np.isclose(titled, value, rtol=2e-2 if kind.key == "pressure" else 0):
        return table
    message = f"--{kind.key} was used, although a title says {state.header} = {float(state.value):g}."
    return replace(table, findings=[*table.findings, Finding("title_overruled", "warning", message)])
