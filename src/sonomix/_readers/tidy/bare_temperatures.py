"""Holds a column that is headed only T or t against the temperature that a title or an option states."""

from dataclasses import replace

import numpy as np

from sonomix._arrays import FloatArray
from sonomix._messages import Setting, setting
from sonomix._readers.blocks.cells import Cells
from sonomix._readers.language.composition_headers import Share
from sonomix._readers.language.headers import Measure, Unused, meaning_of
from sonomix._readers.language.numbers import rough_value
from sonomix._readers.language.vocabulary import STATE_KINDS
from sonomix._readers.options import ReadOptions, state_value
from sonomix._readers.tidy.captions import titled_state
from sonomix._readers.tidy.declarations import is_declared
from sonomix._readers.tidy.tidy_table import TidyColumn, TidyTable
from sonomix._study import Finding
from sonomix._wording import quote

#: In K. Readings of one thermostat lie closer together than this. A judgement.
_ONE_ISOTHERM = 0.5

#: Fewer different values than this say nothing about what a column is.
_FEWEST = 3

_ICE_POINT = 273.15


def with_bare_temperatures_judged(table: TidyTable, options: ReadOptions) -> TidyTable:
    """Set aside a bare t that changes with each mixture, as a flow time does. Any other counts.

    One that nowhere has the title's temperature gets a warning.
    """
    bare = [
        column for column in table.columns if _is_bare(column) and not is_declared(column, options.columns)
    ]
    titled = _titled(table) if bare else None
    stated = titled
    if stated is None and options.temperature is not None:
        # The option is for a file that states none, and so does not speak against a capital T.
        bare = [column for column in bare if column.header == "t"]
        stated = state_value(STATE_KINDS["temperature"], options.temperature)
    if stated is None or not bare:
        return table
    columns, findings = list(table.columns), list(table.findings)
    for column in bare:
        numbers, name = _numbers(column.cells, len(table.rows)), quote(column.header)
        if _follows_the_mixtures(table, numbers):
            columns[columns.index(column)] = replace(column, meaning=Unused(ruled_out=True))
            message = (
                f"The column {name} changes with each mixture, though the table is at {stated:g} K. So it "
                "was not taken for the temperature. If it is that, put its unit in the header, as in T/K."
            )
            findings.append(Finding("not_a_temperature", "warning", message))
        elif (
            titled
            and numbers.size
            and np.abs([numbers - titled, numbers + _ICE_POINT - titled]).min() > _ONE_ISOTHERM
        ):
            message = (
                f"The column {name} was taken for the temperature, although a title says {titled:g} K. If "
                "the title is right, give " + setting(Setting.COLUMNS, {column.header: "ignore"}) + "."
            )
            findings.append(Finding("title_overruled", "warning", message))
    return replace(table, columns=columns, findings=findings)


def _is_bare(column: TidyColumn) -> bool:
    return column.header in ("t", "T") and column.meaning == meaning_of(column.header)


def _titled(table: TidyTable) -> float | None:
    """Return, in K, the temperature of a wide table's header or of a title."""
    states = [each.state for each in table.conditions if each.state.kind == "temperature"]
    state = states[0] if states else titled_state(table, "temperature")
    if state is None or not isinstance(state.meaning, Measure):
        return None
    unit = state.meaning.unit
    return float(unit.to_si(np.array(state.value))) if unit else state.value


def _numbers(cells: Cells, count: int) -> FloatArray:
    numbers = np.array([rough_value(cells.text(row)) for row in range(count)])
    return numbers[np.isfinite(numbers)]


def _follows_the_mixtures(table: TidyTable, numbers: FloatArray) -> bool:
    """Tell values that form no isotherms: most compositions have one of their own, and few have two."""
    shares = [column.cells for column in table.columns if isinstance(column.meaning, Share)]
    mixtures = len({tuple(cells.text(row) for cells in shares) for row in range(len(table.rows))})
    levels = np.unique(np.round(numbers / _ONE_ISOTHERM)).size
    return min(levels, mixtures) >= _FEWEST and 2 * min(levels, mixtures) > numbers.size
