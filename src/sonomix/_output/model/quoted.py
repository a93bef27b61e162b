"""The values that a sentence or a summary may quote."""

from dataclasses import dataclass

import numpy as np

from sonomix._analysis.column import Column
from sonomix._arrays import BoolArray, FloatArray
from sonomix._states import States


def own_or_all(column: Column, counted: BoolArray | bool = True) -> BoolArray:
    """Return the points at which a column is the study's own or, if it is so at none that count, all it has.

    That is so in a prediction, where the grade says what the values are.
    """
    is_own = column.origins.is_own
    return is_own if (is_own & counted).any() else column.known


@dataclass(frozen=True, eq=False)
class Quoted:
    """A column's ``numbers``, in SI, and NaN at every point that may not be quoted.

    A sentence has no room for a mark, so those are the points that were not measured.
    """

    numbers: FloatArray
    states: States

    @classmethod
    def of(cls, column: Column, counted: BoolArray | bool = True, with_doubted: bool = False) -> "Quoted":
        usable = own_or_all(column, counted)
        if not with_doubted:
            usable = usable & ~column.origins.is_doubted
        return cls(np.where(usable, column.values, np.nan), column.origins.states)

    @property
    def known(self) -> BoolArray:
        return np.isfinite(self.numbers)
