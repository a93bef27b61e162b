"""Adds to the tables of a solution that was given in fractions what it has as a mixture."""

from collections.abc import Mapping
from dataclasses import replace

from sonomix._output.model.table import FieldRole, Table

#: Every table of points begins with the pressure and the temperature.
_STATE = 2


def merged(own: Mapping[str, Table], of_mixture: Mapping[str, Table]) -> dict[str, Table]:
    """Return the tables of both under their names. Two tables of the same points become one."""
    found = dict(own)
    for name, other in of_mixture.items():
        table = found.setdefault(name, other)
        headings = {field.plain_heading for field in table.fields}
        if not (lacking := [field for field in other.fields if field.plain_heading not in headings]):
            continue
        if _lists_points(table, "molality") and _lists_points(other, "x1") and len(table) == len(other):
            state = [field for field in lacking if field.role is FieldRole.STATE]
            values = [field for field in lacking if field.role is not FieldRole.STATE]
            fields = [*table.fields[:_STATE], *state, *table.fields[_STATE:], *values]
            found[name] = replace(table, fields=fields, leading=table.leading + len(state))
        else:
            found[f"{name}-as-mixture"] = other
    return found


def _lists_points(table: Table, composition: str) -> bool:
    keys = [field.key for field in table.state_fields]
    return keys[:_STATE] == ["pressure", "temperature"] and composition in keys
