"""From the columns of composition to a mole fraction of every component at every point."""

from collections.abc import Sequence

import numpy as np

from sonomix._arrays import BoolArray, FloatArray
from sonomix._errors import SonomixError
from sonomix._readers.columns import Contents, Shares, duplicate
from sonomix._readers.components import distinct, match, match_loosely, resolve
from sonomix._readers.table import Table, listing, quote
from sonomix._study import Component

_NOISE = 1e-12
_MOST_DECIMALS = 6
_NAME_THEM = 'Name them all in order with -c NAME -c NAME, or in a first line "# components: NAME + NAME".'


def header_components(table: Table, shares: Sequence[Shares]) -> tuple[Component, ...]:
    """Return the components of a table whose headers name every one of them."""
    if not shares or not all(column.share.name for column in shares):
        raise SonomixError(f"{table.source}: the components are not named.\n{_NAME_THEM}")
    if (np.sum([column.values for column in shares], axis=0) < 0.98).any():
        names = listing([quote(column.share.name) for column in shares])
        raise SonomixError(
            f"{table.source}: the headers name only {names}, which leaves a part of the mixture unnamed.\n"
            + _NAME_THEM
        )
    names_and_places = [(c.share.name, f"{table.source}, column {quote(c.column.header)}") for c in shares]
    return distinct(
        [resolve(name.replace("_", " "), place) for name, place in names_and_places], table.source
    )


def assign(table: Table, contents: Contents, components: Sequence[Component]) -> dict[int, Shares]:
    """Return the column of each component that has one, under the component's position."""
    assigned: dict[int, Shares] = {}
    for shares in contents.shares:
        position = _position(table, shares, components)
        if position in assigned:
            what = f"mole fraction of {components[position].name}"
            raise duplicate(table, assigned[position].column, shares.column, what)
        assigned[position] = shares
    if len(assigned) < len(components) - 1:
        lacking = listing([c.name for position, c in enumerate(components) if position not in assigned])
        raise SonomixError(
            f"{table.source}: no column gives the mole fractions of {lacking}.\n"
            'Add a column x1, x2 or x(NAME) for all components but one, or give --column "HEADER=x1".'
            + contents.hint()
        )
    return assigned


def mole_fractions(table: Table, assigned: dict[int, Shares], count: int, used: BoolArray) -> FloatArray:
    """Return the mole fractions in every row of the table. Only ``used`` rows need be complete."""
    fractions = np.empty((count, len(used)))
    for position, shares in assigned.items():
        _check_range(table, shares)
        np.clip(shares.values, 0.0, 1.0, out=fractions[position])
    given = list(assigned)
    rest = np.ones(len(used))
    for position in given:
        rest -= fractions[position]
    for position in set(range(count)) - set(given):
        fractions[position] = np.where(rest < _NOISE, 0.0, rest)
        rest -= fractions[position]
    # The usual row is done. Only those with an empty cell or a rounded sum remain.
    odd = np.flatnonzero(~(np.abs(rest, out=rest) <= _NOISE) & used)
    if odd.size:
        rows = np.full((odd.size, count), np.nan)
        for position in given:
            rows[:, position] = fractions[position, odd]
        decimals = max(int(_decimals(shares.values[:2000]).max()) for shares in assigned.values())
        fractions[:, odd] = _complete(table, assigned, rows, odd.tolist(), decimals).T
    return fractions.T


def _position(table: Table, shares: Shares, components: Sequence[Component]) -> int:
    share, names = shares.share, listing([component.name for component in components])
    if not share.name:
        if share.number > len(components):
            cause = (
                f"this is the mole fraction of component {share.number}, but the only ones named are {names}"
            )
            raise table.refusal(shares.column, cause, _NAME_THEM)
        return share.number - 1
    position = match(share.name, components)
    if position is None:
        position = match_loosely(share.name, components)
    if position is None:
        header = shares.column.header
        raise table.refusal(
            shares.column,
            f"it is not clear which of the components, {names}, is {quote(share.name)}",
            f'Check the components, or say which it is with --column "{header}=x1" (or x2, or ignore).',
        )
    return position


def _check_range(table: Table, shares: Shares) -> None:
    values, column = shares.values, shares.column
    greatest = np.fmax.reduce(values)
    if np.fmin.reduce(values) >= -_NOISE and greatest <= 1 + _NOISE:
        return
    index = int(np.argmax((values < -_NOISE) | (values > 1 + _NOISE)))
    remedy = "Correct the cell."
    if shares.share.factor == 1 and 1 < greatest <= 100:
        key = f"x({shares.share.name})" if shares.share.name else f"x{shares.share.number}"
        remedy += f' If the column is in mole percent, give --column "{column.header}={key}[%]".'
    raise SonomixError(
        f"{table.place(index, column)}: the mole fraction {column.cells.text(index)} is not between 0 and "
        f"{1 / shares.share.factor:g}.\n{remedy}"
    )


def _complete(
    table: Table, assigned: dict[int, Shares], rows: FloatArray, indexes: list[int], decimals: int
) -> FloatArray:
    """Fill each row's one gap by difference, and make a sum that is 1 within its rounding exactly 1."""
    gaps = np.isnan(rows)
    total = np.nansum(rows, axis=1)
    # Trailing zeros are often dropped, so 0.1 is as exact as its neighbours, up to three decimals.
    own = np.minimum(np.maximum(_decimals(rows), 3), max(decimals, 2))
    slack = np.where(gaps, 0.0, 0.5 * 10.0**-own).sum(axis=1) + _NOISE
    lacking = (gaps.sum(axis=1) > 1) & (total < 1 - _NOISE)
    if lacking.any():
        at = int(np.argmax(lacking))
        column = next(shares.column for position, shares in assigned.items() if gaps[at, position])
        raise SonomixError(
            f"{table.place(indexes[at], column)}: the row has measurements but no mole fraction.\n"
            "Fill in the cell, or remove the row."
        )
    wrong = (total > 1 + slack) | (~gaps.any(axis=1) & (total < 1 - slack))
    if wrong.any():
        at = int(np.argmax(wrong))
        headers = listing([quote(shares.column.header) for shares in assigned.values()])
        remedy = "Correct them, or name the component that is missing with another -c."
        raise SonomixError(
            f"{table.place(indexes[at])}: the fractions under {headers} add up to {total[at]:.6g}, not 1.\n"
            + (remedy if total[at] < 1 else "Correct them.")
        )
    rows = np.where(gaps, np.where(total < 1 - _NOISE, 1 - total, 0.0)[:, None], rows)
    return rows / rows.sum(axis=1, keepdims=True)


def _decimals(values: FloatArray) -> FloatArray:
    """Count the decimals that each value needs."""
    count = np.zeros(values.shape)
    for decimals in range(_MOST_DECIMALS):
        count += np.abs(values - np.round(values, decimals)) > 1e-7
    return count
