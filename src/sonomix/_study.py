"""The measurements of one chemical system, in SI, with a record of where they came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from sonomix._arrays import FloatArray, IntArray

STANDARD_PRESSURE = 101325.0

Severity = Literal["error", "warning", "note"]

_WATER_FORMULAS = frozenset({"H2O", "D2O", "HDO", "DHO"})


@dataclass(frozen=True)
class Component:
    """One substance of a mixture.

    Attributes
    ----------
    name
        As the user wrote it.
    molar_mass
        In kg/mol.
    formula, inchikey, compound
        The formula, the InChIKey and the usual name of the compound that was recognised, where known.
    """

    name: str
    molar_mass: float
    formula: str | None = None
    inchikey: str | None = None
    compound: str | None = None


def is_water(component: Component) -> bool:
    """Tell whether a component is water, light or heavy."""
    return component.formula in _WATER_FORMULAS


@dataclass(frozen=True)
class Finding:
    """Something that the user should know about their data or their result.

    Attributes
    ----------
    code
        A fixed identifier, for scripts.
    severity
        ``error`` is almost surely wrong, ``warning`` is a doubt, ``note`` is information.
    message
        The evidence and the remedy, in plain text.
    points
        The points concerned, counted from 0.
    """

    code: str
    severity: Severity
    message: str
    points: tuple[int, ...] = ()


@dataclass(frozen=True)
class ColumnReading:
    """How one column of the input was understood. ``key`` is None for a column that was not used."""

    header: str
    key: str | None
    unit: str = ""
    remark: str = ""


@dataclass(frozen=True, eq=False)
class Study:
    """The measurements of one chemical system. Get one from :func:`sonomix.read`.

    Attributes
    ----------
    components
        In the order of the mole fractions.
    temperature, pressure
        In K and Pa, one for each point.
    mole_fractions
        A row for each point and a column for each component. Each row sums to 1.
    measured
        SI values under each quantity's key, NaN where a point has none.
    source
        The file, for messages.
    findings
        What the reader assumed or left out.
    """

    components: tuple[Component, ...]
    temperature: FloatArray
    pressure: FloatArray
    mole_fractions: FloatArray
    measured: Mapping[str, FloatArray]
    source: str = ""
    findings: tuple[Finding, ...] = ()
    _columns: tuple[ColumnReading, ...] = field(default=(), repr=False)
    _rows: IntArray | None = field(default=None, repr=False)

    def __len__(self) -> int:
        return len(self.temperature)

    def __repr__(self) -> str:
        return f"<Study of {self.title}: {len(self)} points>"

    @property
    def title(self) -> str:
        """The components' names, joined by plus signs."""
        return " + ".join(component.name for component in self.components)


def molar_masses(components: Sequence[Component]) -> FloatArray:
    """Return the components' molar masses, in kg/mol."""
    return np.array([component.molar_mass for component in components])


def name_points(study: Study, points: Sequence[int] | IntArray, most: int = 6) -> str:
    """Name points as the user can find them in the input, such as ``rows 4, 9 and 12``."""
    word = "point" if study._rows is None else "row"
    names = [str(i + 1 if study._rows is None else study._rows[i]) for i in points[:most]]
    if len(points) > most:
        names.append(f"{len(points) - most} more")
    return f"{word} {names[0]}" if len(names) == 1 else f"{word}s {', '.join(names[:-1])} and {names[-1]}"
