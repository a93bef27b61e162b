"""The tables of a comparison."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sonomix._analysis.compare.differences import Contrast, Pair
from sonomix._catalogue.route import Grade
from sonomix._output.compare.figures import heading
from sonomix._output.model import labels
from sonomix._output.model.quoted import Quoted
from sonomix._output.model.rich_text import Text, literal
from sonomix._output.model.table import Field, FieldRole, Table
from sonomix._output.tables.points import field_of, row_order, table_of_fields

#: The attributes of a pair that hold its four columns, with their titles.
PARTS = {"a": "A", "b": "B", "difference": "Difference", "ratio": "Ratio"}

#: A good densimeter resolves a ratio of densities to about this many decimals.
_RATIO_DECIMALS = 5


def pair_table(contrast: Contrast, pair: Pair) -> Table:
    """Return one property in A and in B, with its difference and ratio."""
    fields = [replace(_field(contrast, pair, part), name="") for part in PARTS]
    fields.append(Field(literal("B's value"), _origins(contrast, pair)))
    title = labels.sentence(pair.a.quantity.name)
    return _table(contrast, pair.key, title, labels.capitalized(pair.key), fields)


def part_tables(contrast: Contrast) -> Iterator[Table]:
    """Yield the differences, the ratios and each study's values, with all properties in each table."""
    leads = {"difference": "Difference B − A", "ratio": "Ratio B/A", "a": "A's values", "b": "B's values"}
    for part, lead in leads.items():
        fields = [_field(contrast, pair, part) for pair in contrast.pairs.values()]
        yield _table(contrast, part, PARTS[part], literal(f"{lead} in the comparison"), fields)


def origin_table(contrast: Contrast) -> Table:
    fields = [Field(labels.symbol_of(key), _origins(contrast, pair)) for key, pair in contrast.pairs.items()]
    lead = literal("The origin of B's values in the comparison")
    return _table(contrast, "origin", "Interpolated", lead, fields)


def _table(contrast: Contrast, name: str, title: str, lead: Text, fields: Sequence[Field]) -> Table:
    lead += f" of {labels.system(contrast.aligned.study.components)}, B, at the points"
    return table_of_fields(contrast.a, name, title, lead, fields)


def _field(contrast: Contrast, pair: Pair, part: str) -> Field:
    field = field_of(contrast.a, getattr(pair, part))
    if part == "ratio":
        cells = Field.of(pair.ratio, row_order(contrast.a), 0, scale=1.0).cells
        field = replace(field, cells=cells, decimals=_RATIO_DECIMALS)
    else:
        decimals = field_of(contrast.a, pair.a).decimals_at(0)
        if pair.a.grades == [Grade.MEASURED]:
            decimals = max(decimals, pair.a.quantity.decimals)
        field = replace(field, decimals=decimals)
    if part in ("a", "b"):
        return replace(field, heading=heading(pair.key, PARTS[part]))
    method = "B/A" if part == "ratio" else "B − A"
    return replace(field, heading=heading(pair.key, part), method=method, caveat="")


def _origins(contrast: Contrast, pair: Pair) -> list[str]:
    origins = np.select(
        [pair.coarse, pair.interpolated, pair.b.known],
        ["interpolated coarsely", "interpolated", "its own"],
        "none",
    )
    return origins[row_order(contrast.a)].tolist()


def range_table(title: str, pairs: Sequence[Pair]) -> Table:
    grades = [pair.difference.grades[-1] for pair in pairs]
    changes = [
        Quoted.of(pair.difference, with_doubted=True).numbers / pair.a.quantity.unit.scale for pair in pairs
    ]
    decimals = [pair.a.quantity.decimals for pair in pairs]
    fields = [
        Field(literal("quantity"), [pair.a.quantity.name for pair in pairs], role=FieldRole.GLOSS),
        Field(literal("symbol / unit"), [labels.heading(pair.key) for pair in pairs]),
    ]
    for name, columns, places in (
        ("B − A", changes, decimals),
        ("B/A", [Quoted.of(p.ratio, with_doubted=True).numbers for p in pairs], 4),
    ):
        fields += [
            Field(literal(f"{name} from"), [np.fmin.reduce(each) for each in columns], places, grades),
            Field(literal("to"), [np.fmax.reduce(each) for each in columns], places, grades),
        ]
    fields.append(Field(literal("grade"), [grade.word for grade in grades], 0, grades))
    return Table("ranges", "Summary", literal(f"The range of the differences and ratios: {title}."), fields)
