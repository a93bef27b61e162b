"""The measurements of one chemical system, in SI, with a record of where they came from."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from sonomix._arrays import BoolArray, FloatArray, IntArray
from sonomix._roles import Roles
from sonomix._specimen import Specimen
from sonomix._states import STATE_KEYS, States
from sonomix._wording import column_letter, column_position

if TYPE_CHECKING:
    import pandas as pd

STANDARD_PRESSURE = 101325.0

#: The version of the result document, in which studies are stored.
FORMAT = 1

Severity = Literal["error", "warning", "note"]

#: Spaces, brackets, markup and accents. A plus or a prime tells an isomer from its twin, and stays.
_UNTELLING = re.compile(r"[\s_{}()\[\]$\\.,\-‐‑–−\u0300-\u036f]")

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
    smiles, electrolyte
        The structure, and whether it is an electrolyte, where the user's definition gave them and not the
        table of compounds.
    """

    name: str
    molar_mass: float
    formula: str | None = None
    inchikey: str | None = None
    compound: str | None = None
    smiles: str | None = None
    electrolyte: bool | None = None


Identity: TypeAlias = tuple[str, float]


def identity(component: Component) -> Identity:
    """Return what two components have in common where they are one substance, however each was spelt.

    The molar mass counts, to 0.01 g/mol, since the cuts of a polymer share a name or a structure.
    """
    spelling = _UNTELLING.sub(
        "", unicodedata.normalize("NFKD", component.compound or component.name).casefold()
    )
    return component.inchikey or spelling or component.name, round(component.molar_mass, 5)


def share_column(component: Component) -> str:
    """Return the key in `Origin.letters` of the column that gave a component's share, on whatever scale."""
    return f"x({component.name})"


def is_water(component: Component) -> bool:
    """Tell whether a component is water, light or heavy."""
    return component.formula in _WATER_FORMULAS


class Scale(Enum):
    """The last three are what was put together, and count only against the other components' columns."""

    MOLE_FRACTION = "mole fraction"
    MASS_FRACTION = "mass fraction"
    VOLUME_FRACTION = "volume fraction"
    MOLALITY = "molality"
    MOLARITY = "molarity"
    MASS_CONCENTRATION = "mass concentration"
    MASSES = "mass"
    AMOUNTS = "amount"
    VOLUMES = "volume"


@dataclass(frozen=True)
class StatedScale:
    """The scale on which the input gave one component of a solution.

    A cosolute's share by volume does not follow from the mole fractions, so ``levels`` pairs each of its mole
    fractions in the solvent with the value that was given, in SI.
    """

    scale: Scale
    levels: tuple[tuple[float, float], ...] = ()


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
    key
        The quantity or the route concerned, where there is one.
    """

    code: str
    severity: Severity
    message: str
    points: tuple[int, ...] = ()
    key: str = ""
    #: What the other points suggest for the cells that it blames, in SI under their keys in `Origin.letters`.
    _likely: tuple[tuple[str, float], ...] = field(default=(), repr=False, compare=False)
    #: What a blamed composition, temperature or pressure is now, on the scale of its column as `_likely` is.
    _typed: float | None = field(default=None, repr=False, compare=False)
    #: The meaning that its remedy gives each of some columns, by their headers.
    _columns: tuple[tuple[str, str], ...] = field(default=(), repr=False, compare=False)
    #: The fraction by which the measurements at its points seem to be off, under their keys.
    _offsets: tuple[tuple[str, float], ...] = field(default=(), repr=False, compare=False)
    #: The components whose pure liquids it doubts, on the isotherms of its points.
    _liquids: tuple[int, ...] = field(default=(), repr=False, compare=False)
    #: What a solute's limits would be if it were allowed for: each one's key, a point of its series, and SI.
    _other_limits: tuple[tuple[str, int, float], ...] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True)
class ColumnReading:
    """How one column of the input was understood. ``key`` is None for a column that was not used."""

    header: str
    key: str | None
    unit: str = ""
    remark: str = ""


@dataclass(frozen=True, eq=False)
class Origin:
    """One table or block that some of a study's points come from.

    ``rows`` numbers them there, and ``points`` places them in the study, unless they are all of it, in order.
    ``letters`` has an entry for each quantity that it gives: the spreadsheet's column, or an empty text.
    ``index`` has the label of each of ``rows``, where they come from a DataFrame. It is not stored.
    ``turn`` is the entry of `Place.turns` for a table that stood with a point in each column, and ``gaps``
    has the rows that lack a quantity which another table may give.

    Two fields depend on the rest of the input: ``where`` tells the table from the others, as in
    `` of block 3``, and it ``shares_rows`` if they hold other points too.
    """

    label: str
    rows: IntArray
    letters: Mapping[str, str]
    points: IntArray | None = None
    word: str = "row"
    index: "pd.Index[Any] | None" = None
    file: str = ""
    sheet: str = ""
    turn: tuple[int, int] | None = None
    gaps: Mapping[str, frozenset[int]] = field(default_factory=dict)
    where: str = ""
    shares_rows: bool = False

    def row_of(self, point: int) -> int | None:
        found = [point] if self.points is None else np.flatnonzero(self.points == point)
        return int(self.rows[found[0]]) if len(found) else None

    def gives(self, key: str, row: int) -> bool:
        return key in self.letters and row not in self.gaps.get(key, ())

    @property
    def line_word(self) -> str:
        """What holds one point in the user's file."""
        return "column" if self.turn else self.word

    def line(self, row: int) -> str:
        """Return the number of a row, or the letter of the column that it was in the user's file."""
        return column_letter(row - self.turn[0]) if self.turn else str(row)

    def cell(self, row: int, key: str) -> str:
        """Return the name of a value's cell in the user's file, if it has one."""
        if not (letter := self.letters.get(key)):
            return ""
        return f"{self.line(row)}{self.turn[1] + column_position(letter)}" if self.turn else f"{letter}{row}"


@dataclass(frozen=True, eq=False)
class StoredResult:
    """What a result document held of one study, to hold the new values against.

    ``values``, ``routes`` and ``uncertainties`` have those of each point under the columns' keys. ``fits``
    has the coefficients under each fit's model, quantity, components and points, and whether it spans the
    temperatures.
    ``checksum`` is the document's, as is ``path`` if it is that of an analysis. The study is its ``number``
    from 0 among a ``count`` of them. It ``has_company`` if other inputs were read with it.
    """

    version: str
    options: Mapping[str, Any]
    values: Mapping[str, FloatArray]
    routes: Mapping[str, Sequence[str | None]]
    uncertainties: Mapping[str, FloatArray]
    fits: Mapping[tuple[str, str, tuple[int, ...], tuple[int, ...], bool], FloatArray]
    path: Path | None
    checksum: str
    number: int
    count: int
    has_company: bool = False


@dataclass(frozen=True)
class Provenance:
    """The name and the SHA-256 of each file of the input, and the options that were given with it.

    The rest is not stored: the ``paths`` of all files that were read, and what a result document held.
    """

    files: tuple[tuple[str, str], ...] = ()
    options: Mapping[str, Any] = field(default_factory=dict)
    paths: tuple[Path, ...] = ()
    stored: StoredResult | None = None


@dataclass(frozen=True, eq=False)
class Study:
    """The measurements of one chemical system. Get one from :func:`sonomix.read`.

    Attributes
    ----------
    components
        In the order in which they were named, which is that of the mole fractions.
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
    reported
        Derived quantities that the input already had, such as the excess volume.
    uncertainties
        Standard uncertainties under each quantity's key, and under ``x`` for the mole fractions.
    citation
        The publication, where the input names one.
    is_solution
        True where the composition was a concentration, or a component is a dissolved solid. See
        :attr:`solute` and :attr:`solvent`.
    repeatabilities
        The scatter from point to point, where the user gave it; under the same keys as the uncertainties.
    """

    components: tuple[Component, ...]
    temperature: FloatArray
    pressure: FloatArray
    mole_fractions: FloatArray
    measured: Mapping[str, FloatArray]
    source: str = ""
    findings: tuple[Finding, ...] = ()
    reported: Mapping[str, FloatArray] = field(default_factory=dict)
    uncertainties: Mapping[str, FloatArray] = field(default_factory=dict)
    citation: str = ""
    is_solution: bool = False
    repeatabilities: Mapping[str, FloatArray] = field(default_factory=dict)
    _columns: tuple[ColumnReading, ...] = ()
    _origins: tuple[Origin, ...] = ()
    _separate_grids: bool = False
    _related: "tuple[Study, ...]" = ()
    _provenance: Provenance = Provenance()
    _scales: tuple[StatedScale, ...] = ()
    _excluded: Mapping[str, FloatArray] = field(default_factory=dict)
    #: For each quantity whose readings were joined to points of a slightly different state, their own states.
    #: Read them with `states_of_readings`.
    _own_states: Mapping[str, States] = field(default_factory=dict)
    #: The user's tables of published values that bear on it: one for each source and system.
    _literature: "tuple[Study, ...]" = ()
    #: The source and the purity of those components of which something is known.
    _specimens: Mapping[Identity, Specimen] = field(default_factory=dict)
    #: In a prediction, the user's values of the pure liquids at each point, with a column for each component.
    _pure: Mapping[str, FloatArray] = field(default_factory=dict)
    #: Read them with `roles_of`. A solution that is treated as a mixture keeps them.
    _roles: Roles | None = None

    def __len__(self) -> int:
        return len(self.temperature)

    def __repr__(self) -> str:
        return f"<Study of {self.title}: {len(self)} points>"

    @property
    def title(self) -> str:
        """The components' names, joined by plus signs."""
        return " + ".join(component.name for component in self.components)

    @property
    def solute(self) -> Component | None:
        """A solution's solute, which may be any of the components. None for any other study."""
        return self.components[roles_of(self).solute] if self.is_solution else None

    @property
    def solvent(self) -> Component | None:
        """A solution's main solvent. None for any other study."""
        return self.components[roles_of(self).solvent] if self.is_solution else None


def roles_of(study: Study) -> Roles:
    """Return a solution's roles. Any other study has the usual ones."""
    return study._roles or Roles.usual(len(study.components))


def by_role(study: Study) -> tuple[Component, ...]:
    """Return the solute, the cosolutes and the main solvent."""
    return tuple(study.components[index] for index in roles_of(study).order)


def is_by_fraction(study: Study) -> bool:
    """Tell whether a solution was given as a mixture would be: in fractions, and with no concentration."""
    fractions = (Scale.MOLE_FRACTION, Scale.MASS_FRACTION, Scale.VOLUME_FRACTION)
    return bool(study._scales) and all(each.scale in fractions for each in study._scales)


def was_renumbered(study: Study) -> bool:
    """Tell whether release 0.2.0 stored the study, after it had moved the solute to the front."""
    return roles_of(study).is_usual and any(each.code == "solute_first" for each in study.findings)


def in_order(study: Study, order: Sequence[int]) -> Study:
    """Return the same study with its components in another order. Each keeps its role."""
    places = list(order)
    return replace(
        study,
        components=tuple(study.components[index] for index in places),
        mole_fractions=study.mole_fractions[:, places],
        _scales=tuple(study._scales[index] for index in places) if study._scales else (),
        _own_states={
            key: replace(own, mole_fractions=own.mole_fractions[:, places])
            for key, own in study._own_states.items()
        },
        _pure={key: table[:, places] for key, table in study._pure.items()},
        _roles=roles_of(study).among(places) if study.is_solution else None,
    )


def states_of_readings(study: Study, key: str = "") -> States:
    """Return the state at which each value of a quantity was read. With no key, those of the points."""
    errors = {name: study.uncertainties[name] for name in STATE_KEYS if name in study.uncertainties}
    if (own := study._own_states.get(key)) is None:
        return States(study.temperature, study.pressure, study.mole_fractions, errors)
    return replace(own, uncertainties={**errors, **own.uncertainties})


def at_states(study: Study, states: States) -> Study:
    """Return a study with its points at other states."""
    return replace(
        study,
        temperature=states.temperature,
        pressure=states.pressure,
        mole_fractions=states.mole_fractions,
        uncertainties={**study.uncertainties, **states.uncertainties},
        _own_states={},
    )


def bare_points(study: Study, states: States, density: FloatArray) -> Study:
    """Return points of the same system with only their states, and the density that a molarity takes."""
    bare = replace(study, uncertainties={}, reported={}, repeatabilities={}, findings=(), _pure={})
    return replace(at_states(bare, states), measured={"density": density})


def molar_masses(components: Sequence[Component]) -> FloatArray:
    """Return the components' molar masses, in kg/mol."""
    return np.array([component.molar_mass for component in components])


def saturated_points(study: Study) -> BoolArray:
    """Tell which points are under their own vapour above the boiling point, with no pressure measured."""
    points = [point for each in study.findings if each.code == "saturated" for point in each.points]
    return np.isin(np.arange(len(study)), points)
