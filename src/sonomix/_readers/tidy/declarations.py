"""Gives columns the meanings that the user declares for them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from string import ascii_uppercase

from sonomix._errors import Place, SonomixError
from sonomix._messages import Setting, on_page, setting
from sonomix._readers.language.headers import declared
from sonomix._readers.language.units import plain
from sonomix._readers.tidy.tidy_table import TidyColumn, TidyTable
from sonomix._wording import listing, quote


def with_own_declarations(table: TidyTable, declarations: Mapping[str, str]) -> TidyTable:
    """Note on its columns what is declared for one sheet or file, as by ``reading of sheet B``."""
    texts = {own: text for name, text in declarations.items() for own in _named_here(name, table)}
    if not texts:
        return table
    columns = [replace(column, declared=_text_for(column, texts)) for column in table.columns]
    return replace(table, columns=columns)


def with_declarations(table: TidyTable, declarations: Mapping[str, str]) -> TidyTable:
    """Return the table with each declared meaning in place of its header's."""
    columns = table.all_columns
    texts: dict[str, str] = {}
    for name, text in declarations.items():
        texts |= dict.fromkeys(_named(name, columns), text)
    meanings = []
    for column in columns:
        text = column.declared or _text_for(column, texts)
        meanings.append(declared(column.header, text) if text else column.meaning)
    count = len(table.columns)
    return replace(
        table,
        columns=[
            replace(column, meaning=meaning)
            for column, meaning in zip(table.columns, meanings[:count], strict=True)
        ],
        conditions=[
            replace(condition, state=replace(condition.state, meaning=meaning))
            for condition, meaning in zip(table.conditions, meanings[count:], strict=True)
        ],
    )


def is_declared(column: TidyColumn, declarations: Mapping[str, str]) -> bool:
    return any(_named(name, [column]) for name in declarations)


def check_named_columns(tables: Sequence[TidyTable], declarations: Mapping[str, str]) -> None:
    """Refuse an option for a column that no table has: it would do nothing, unnoticed."""
    columns = [column for table in tables for column in table.all_columns]
    for name in declarations:
        if not _named(name, columns) and not any(_named_here(name, table) for table in tables):
            first, *others = dict.fromkeys(table.place.file for table in tables)
            elsewhere = f", nor in {listing(others, 3)}" if others else ""
            raise SonomixError(
                f"there is no column {quote(str(name))}{elsewhere}.\n"
                + on_page("In " + setting(Setting.COLUMNS) + ", write", "Use the menu above")
                + f" one of {listing([quote(header) for header in _headers(columns)])}.",
                place=Place(first),
            )


def name_by_letter(column: TidyColumn) -> str:
    """Return the name by which the user tells a column from another with the same header."""
    return f"column {column.letter}"


def _text_for(column: TidyColumn, texts: Mapping[str, str]) -> str:
    return next((texts[name] for name in _names_of(column) if name in texts), "")


def _named_here(name: str, table: TidyTable) -> list[str]:
    """Return the names that an option means if it ends with the table's sheet, its file, or both."""
    if " of " not in str(name):
        return []
    sheet, text = table.place.sheet, str(name)
    files = [f" of {file}" for file in (table.place.file, re.split(r"[/\\]", table.place.file)[-1])]
    sheets = [f" of sheet {each}" for each in (sheet, f'"{sheet}"') if sheet]
    for end in (*(own + file for own in sheets for file in files), *sheets, *files):
        if text.endswith(end) and not _named(text, table.columns):
            return _named(text.removesuffix(end), table.columns)
    return []


def _names_of(column: TidyColumn) -> tuple[str, ...]:
    return column.written, column.header, name_by_letter(column)


def _headers(columns: Sequence[TidyColumn]) -> list[str]:
    """Return every header that an option may name: as it is written, and without its temperature."""
    return list(dict.fromkeys(text for column in columns for text in (column.header, column.written) if text))


def _named(name: str, columns: Sequence[TidyColumn]) -> list[str]:
    """Return the names that an option means. Case counts only where it must, as between T and t."""
    text, headers = plain(str(name)), _headers(columns)
    exact = [header for header in headers if plain(header) == text]
    in_any_case = [header for header in headers if plain(header).casefold() == text.casefold()]
    return exact or in_any_case or _at_place(text, columns)


def _at_place(name: str, columns: Sequence[TidyColumn]) -> list[str]:
    """``column C`` names any column. ``C`` and ``3`` do so only where there is no header."""
    is_number = name.isdecimal() and 0 < int(name) <= len(ascii_uppercase)
    letter = ascii_uppercase[int(name) - 1] if is_number else name.upper()
    return [
        name_by_letter(column)
        for column in columns
        if name == name_by_letter(column) or (not column.has_header and column.letter == letter)
    ]
