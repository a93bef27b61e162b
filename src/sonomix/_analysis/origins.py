"""Where each value of a column comes from: whether it was measured, and if not, what stands in for that."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from sonomix._analysis.engine.value import Codes, Value
from sonomix._arrays import BoolArray, FloatArray
from sonomix._catalogue.route import Grade
from sonomix._states import States


class OriginKind(IntEnum):
    """A grade says how far a value can be trusted, and this what it is."""

    MEASURED = 0
    #: Measured at a state that differs slightly from its point's.
    MEASURED_NEARBY = 1
    #: Measured, and left out by the user.
    EXCLUDED = 2
    #: Interpolated between measurements, or carried from one close by.
    INTERPOLATED = 3
    LITERATURE = 4
    #: Worked out from other quantities, although the study measured this one at other points.
    CALCULATED = 5
    #: From measurements alone.
    DERIVED = 6
    DERIVED_FROM_INTERPOLATED = 7
    DERIVED_FROM_LITERATURE = 8
    #: By an assumption, a correlation or a theory.
    ESTIMATED = 9

    @property
    def label(self) -> str:
        """The value in the result document."""
        return self.name.lower()


#: Stands for the kind where there is no value.
NO_ORIGIN = len(OriginKind)

READINGS = (OriginKind.MEASURED, OriginKind.MEASURED_NEARBY, OriginKind.EXCLUDED)
INTERPOLATIONS = (OriginKind.INTERPOLATED, OriginKind.DERIVED_FROM_INTERPOLATED)

_BY_GRADE = np.array(
    [OriginKind.MEASURED, OriginKind.DERIVED, OriginKind.DERIVED_FROM_LITERATURE]
    + [OriginKind.ESTIMATED] * (len(Grade) - Grade.APPROXIMATE)
    + [NO_ORIGIN],
    dtype=np.int8,
)


@dataclass(frozen=True, eq=False)
class ValueOrigins:
    """The origin of a column's value at each point.

    A value ``is_own`` where it was measured, or where the measurement that tells most about it was. That
    reading has the ``states``. ``distances`` says how far an interpolated value, or the furthest one behind a
    derived value, lies from a measurement: in K, Pa and mole fraction, and NaN where that is not known.
    ``doubted`` runs the checks of the data, and so is called only when it is needed. A value from the
    literature ``is_extrapolated`` where it lies beyond the temperatures that were measured there.
    """

    kinds: Codes
    is_own: BoolArray
    states: States
    distances: FloatArray | None = None
    doubted: Callable[[], BoolArray] | None = None
    is_extrapolated: BoolArray | None = None

    def are(self, *kinds: OriginKind) -> BoolArray:
        wanted = np.zeros(NO_ORIGIN + 1, dtype=bool)
        wanted[list(kinds)] = True
        return wanted[self.kinds]

    def only(self, keep: BoolArray) -> "ValueOrigins":
        return replace(self, kinds=np.where(keep, self.kinds, np.int8(NO_ORIGIN)), is_own=self.is_own & keep)

    @property
    def is_doubted(self) -> BoolArray:
        return (self.kinds != NO_ORIGIN) & (self.doubted() if self.doubted else False)

    def labels(self) -> list[str | None]:
        return np.array([*(kind.label for kind in OriginKind), None])[self.kinds].tolist()


def kinds_by_grade(value: Value, rests_on_interpolation: BoolArray) -> Codes:
    """Return the kinds as far as the grades tell them. An estimate stays one, whatever its inputs."""
    kinds = _BY_GRADE[value.rank]
    kinds[rests_on_interpolation & (value.rank < Grade.ESTIMATE)] = OriginKind.DERIVED_FROM_INTERPOLATED
    return kinds
