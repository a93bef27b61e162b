"""The marks on single values, which a reader must not take for ordinary measurements or results."""

from enum import Enum

import numpy as np

from sonomix import _catalogue as catalogue
from sonomix._analysis.analysis import Analysis
from sonomix._analysis.column import Column
from sonomix._arrays import BoolArray
from sonomix._catalogue.route import Grade, RouteKind


class Mark(Enum):
    """Each has one letter in all tables. The letter a is kept for a table's general note."""

    FLAGGED = "b", "Flagged by a check of the data, and still used in the derived values and the fits."
    EXCLUDED = "c", "Left out by the authors, and used in no derived value or fit."
    INTERPOLATED = "d", "Interpolated between other measurements, or derived from such a value."
    BORROWED = "e", "From the literature, and not measured in this work."
    FIT_OF_FLAGGED = "f", "This fit includes a value that a check of the data has flagged."

    def __init__(self, letter: str, meaning: str) -> None:
        self.letter = letter
        self.meaning = meaning


def flagged(analysis: Analysis, key: str) -> BoolArray:
    """Tell where an error or a warning doubts a column's values, or the measurements that they come from."""
    return analysis.doubted(key)


def marks_of(analysis: Analysis, column: Column) -> list[Mark | None]:
    """Return each point's mark. Where several apply, the gravest stands."""
    found = np.full(len(analysis.study), None, dtype=object)
    if column.route:
        return list(found)
    for route in column.routes:
        if route.kind is RouteKind.TABULATED and column.key in analysis.study.measured:
            found[column.value.given_by(route)] = Mark.BORROWED
    is_exact_zero = (column.quantity.group in catalogue.MIXING_GROUPS) & ~analysis.layout.is_mixture
    from_data = (column.value.rank < Grade.MODEL) & ~is_exact_zero
    for key in catalogue.measurements_behind(column.key):
        found[from_data & ~analysis.evaluator.is_independent(key)] = Mark.INTERPOLATED
    found[from_data & flagged(analysis, column.key)] = Mark.FLAGGED
    if (left_out := analysis.study._excluded.get(column.key)) is not None:
        found[np.isfinite(left_out)] = Mark.EXCLUDED
    return list(found)
