"""The marks on single values, which a reader must not take for ordinary measurements or results."""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

import numpy as np

from sonomix._analysis.origins import INTERPOLATIONS, OriginKind, ValueOrigins
from sonomix._arrays import FloatArray, IntArray
from sonomix._states import WEATHER, States
from sonomix._wording import listing


class Mark(Enum):
    """Each has one letter in all tables. The letter a is kept for a table's general note."""

    FLAGGED = "b", "Flagged by a check of the data, and still used in the derived values and the fits."
    EXCLUDED = "c", "Left out by the authors, and used in no derived value or fit."
    INTERPOLATED = "d", "Interpolated, or derived from a value that was not measured at this very state."
    BORROWED = "e", "From the literature, and not measured in this work."
    FIT_OF_FLAGGED = "f", "This fit includes a value that a check of the data has flagged."
    CALCULATED = "g", "Calculated from other quantities, and not measured."
    NEARBY = "h", "Measured at a slightly different state, which the table of measurements gives."
    EXTRAPOLATED = "i", "Extrapolated beyond the temperatures at which the literature has measurements."

    def __init__(self, letter: str, meaning: str) -> None:
        self.letter = letter
        self.meaning = meaning


#: Looked up without a default, so that a kind with no entry is an error. Grades tell the last two apart.
_MARKS = {
    OriginKind.MEASURED: None,
    OriginKind.MEASURED_NEARBY: Mark.NEARBY,
    OriginKind.EXCLUDED: Mark.EXCLUDED,
    OriginKind.INTERPOLATED: Mark.INTERPOLATED,
    OriginKind.LITERATURE: Mark.BORROWED,
    OriginKind.CALCULATED: Mark.CALCULATED,
    OriginKind.DERIVED: None,
    OriginKind.DERIVED_FROM_INTERPOLATED: Mark.INTERPOLATED,
    OriginKind.DERIVED_FROM_LITERATURE: None,
    OriginKind.ESTIMATED: None,
}


class CellOrigin(NamedTuple):
    """One value's origin. ``detail`` has a reading's own state, or how far a value was carried."""

    kind: OriginKind
    is_doubted: bool = False
    detail: str = ""
    is_extrapolated: bool = False

    @property
    def marks(self) -> tuple[Mark, ...]:
        flag = Mark.FLAGGED if self.is_doubted else None
        return tuple(
            filter(None, [flag, _MARKS[self.kind], Mark.EXTRAPOLATED if self.is_extrapolated else None])
        )

    @property
    def words(self) -> str:
        return self.kind.label.replace("_", " ") + (f": {self.detail}" if self.detail else "")


_PLAIN = [*map(CellOrigin, OriginKind), None]


def cell_origins(origins: ValueOrigins, points: IntArray) -> list[CellOrigin | None]:
    found = [_PLAIN[kind] for kind in origins.kinds[points].tolist()]
    is_doubted, is_nearby = origins.is_doubted, origins.are(OriginKind.MEASURED_NEARBY)
    is_carried = origins.are(*INTERPOLATIONS)
    is_beyond = origins.are(OriginKind.LITERATURE)
    is_beyond &= False if origins.is_extrapolated is None else origins.is_extrapolated
    for row in np.flatnonzero((is_doubted | is_nearby | is_carried | is_beyond)[points]).tolist():
        point = points[row]
        detail = "extrapolated" if is_beyond[point] else ""
        if is_nearby[point]:
            detail = _state(origins.states, point)
        elif is_carried[point] and origins.distances is not None:
            detail = distance_in_words(origins.distances[point])
        kind = OriginKind(origins.kinds[point])
        found[row] = CellOrigin(kind, bool(is_doubted[point]), detail, bool(is_beyond[point]))
    return found


def _state(states: States, point: int) -> str:
    fractions = (f", x{number} = {x:.9g}" for number, x in enumerate(states.mole_fractions[point, :-1], 1))
    return f"T = {states.temperature[point]:.9g} K, p = {states.pressure[point] / 1e6:.9g} MPa" + "".join(
        fractions
    )


def distance_in_words(distance: FloatArray) -> str:
    """Return ``over 0.3 K and 5 MPa``, or nothing for a distance too small to tell."""

    def parts(kelvins: float, pascals: float, fraction: float) -> Iterator[str]:
        yield from [f"{round(kelvins, 2):.3g} K"] if kelvins >= 0.005 else []
        yield from [f"{pascals / 1e6:.3g} MPa"] if pascals > WEATHER else []
        yield from [f"{fraction:.2g} in the mole fraction"] if fraction >= 1e-3 else []

    return f"over {listing(said)}" if (said := list(parts(*distance))) else ""
