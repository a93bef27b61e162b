"""Puts the like tables of several systems under one another, as one table for print."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from sonomix._output.model.rich_text import Text, joined, listed, literal
from sonomix._output.model.table import Field, FieldRole, Table

#: With fewer rows than this to a system, a column of names takes less room than a heading for each.
_LEAST_BLOCK = 2.5

#: Beside more columns than these, there is no room for it.
_MOST_BESIDE_NAMES = 8


@dataclass(frozen=True)
class Part:
    """A table, the system that it is of, and a heading that it may share with its neighbours."""

    system: Text
    table: Table
    heading: Text = Text()  # noqa: RUF009


def stacked(name: str, title: str, caption: Text, parts: Sequence[Part], noun: str = "system") -> Table:
    """Return the printed columns of them all. What a part folds away, its label or the caption must state."""
    columns = [_by_identity(part.table) for part in parts]
    order, leading = _union(parts, columns)
    fields = [_joined([own.get(key) for own in columns], parts) for key in order]
    rows = [(part, row) for part in parts for row in range(len(part.table))]
    is_short = len(rows) < _LEAST_BLOCK * len(parts) and not any(part.table.blocks for part in parts)
    is_short &= sum(field.role is not FieldRole.STANDARD_ERROR for field in fields) <= _MOST_BESIDE_NAMES
    chapters = [part.heading for part, _ in rows]
    if not any(chapters) and all(part.table.blocks for part in parts):
        chapters, blocks = [part.system for part, _ in rows], [part.table.blocks[row] for part, row in rows]
    elif is_short and any(part.system for part in parts):
        fields.insert(0, Field(literal(noun), [Text() if row else part.system for part, row in rows]))
        blocks, leading = [Text()] * len(rows), leading + 1
    else:
        blocks = [joined(filter(None, [p.system, *p.table.blocks[row : row + 1]]), ", ") for p, row in rows]
    if not any(blocks):
        blocks, chapters = chapters, []
    return Table(
        name,
        title,
        caption,
        fields,
        leading,
        blocks=blocks if any(blocks) else (),
        chapters=chapters if any(chapters) else (),
        notes=_notes(parts),
        may_halve=all(part.table.may_halve for part in parts),
        rests_on=list(dict.fromkeys(key for part in parts for key in part.table.rests_on)),
        models=list(dict.fromkeys(model for part in parts for model in part.table.models)),
    )


def without_repeats(table: Table) -> Table:
    """Gather the rows of each block, and leave out those that would print just as an earlier one does."""
    blocks: dict[Text | None, dict[Hashable, int]] = {}
    for row in range(len(table)):
        printed = tuple(field.text_at(row) for field in table.fields)
        blocks.setdefault(table.blocks[row] if table.blocks else None, {}).setdefault(printed, row)
    return table.of_rows([row for own in blocks.values() for row in own.values()])


def _by_identity(table: Table) -> dict[Hashable, Field]:
    """A column of standard errors is known by the column before it."""
    found: dict[Hashable, Field] = {}
    key: Hashable = None
    for field in table.fields:
        key = (key, "error") if field.role is FieldRole.STANDARD_ERROR else (field.heading, field.subheading)
        while key in found:
            key = (key, "again")
        found[key] = field
    return found


def _union(parts: Sequence[Part], columns: Sequence[dict[Hashable, Field]]) -> tuple[list[Hashable], int]:
    """Return every printed column, each after those that it follows in its own table, and how many lead."""
    leading: list[Hashable] = []
    others: list[Hashable] = []
    for part, own in zip(parts, columns, strict=True):
        keys, table = list(own), part.table
        count = max(table.leading, table.folded)
        for order, some in ((leading, keys[table.folded : count]), (others, keys[count:])):
            place = 0
            for key in some:
                if key not in order:
                    order.insert(place, key)
                place = order.index(key) + 1
    return [*leading, *(key for key in others if key not in leading)], len(leading)


def _joined(fields: Sequence[Field | None], parts: Sequence[Part]) -> Field:
    present = [field for field in fields if field is not None]
    places = [
        (field or Field(present[0].heading, [None] * len(part.table)), row)
        for field, part in zip(fields, parts, strict=True)
        for row in range(len(part.table))
    ]
    return replace(
        present[0],
        cells=[field.cells[row] for field, row in places],
        decimals=[field.decimals_at(row) for field, row in places],
        grades=[field.grade_at(row) for field, row in places],
        marks=[field.marks[row] if field.marks else None for field, row in places],
        origins=[field.origin_at(row) for field, row in places],
        least_decimals=[field.least_decimals[row] if field.least_decimals else 0 for field, row in places],
        errors=(),
        caveat=next((field.caveat for field in present if field.caveat), ""),
    )


def _notes(parts: Sequence[Part]) -> list[Text]:
    """A note that holds for only some systems names them."""
    holders: dict[Text, dict[Text, None]] = {}
    for part in parts:
        for note in part.table.notes:
            holders.setdefault(literal(note), {})[part.system] = None
    count = len({part.system for part in parts})
    return [
        note if len(own) == count or not all(own) else "For " + listed(list(own)) + ": " + note
        for note, own in holders.items()
    ]
