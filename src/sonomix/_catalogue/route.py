"""What a route is, and the kinds of input that it can ask for."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, IntEnum
from functools import cached_property
from typing import Any, TypeAlias

from sonomix._catalogue.quantities import Unit


class ExtensionError(Exception):
    """A fault in the catalogue or in a supplier, for the developer to mend.

    It is no ValueError, so nothing takes it for bad input or for a route that failed on these data.
    """


class Grade(IntEnum):
    """How far a value can be trusted, best first. A value has the worst grade of its route and inputs."""

    MEASURED = 0
    EXACT = 1
    TABULATED = 2
    APPROXIMATE = 3
    ESTIMATE = 4
    MODEL = 5

    @property
    def label(self) -> str:
        """The value in the result document."""
        return self.name.lower()

    @property
    def word(self) -> str:
        """What is printed. "Exact" would mislead beside a number that has the scatter of its inputs."""
        return "derived" if self is Grade.EXACT else self.label


GRADE_MEANINGS = {
    Grade.MEASURED: "read from your table",
    Grade.EXACT: "a definition, a thermodynamic identity, or a derivative of measured values",
    Grade.TABULATED: "rests on published data for the pure liquids or for the mixture",
    Grade.APPROXIMATE: "rests on ideal mixing, on the solvent's own value or on nearby points, or is poorly "
    "determined by the data",
    Grade.ESTIMATE: "rests on an empirical correlation, or is barely determined by the data; "
    "not a measurement",
    Grade.MODEL: "a theory's prediction",
}


class Scope(Enum):
    """Where a route applies."""

    ANY = "any liquid"
    MIXTURE = "a mixture"
    BINARY = "a binary mixture"
    TERNARY = "a ternary mixture"
    MULTICOMPONENT = "a mixture of three or more components"
    SOLUTION = "a solution, by molality or molarity"
    SEVERAL = "a mixture or a solution"
    LIQUIDS = "a pure liquid or a mixture of liquids"
    REFERENCE = "the pure liquids that a mixture is compared with"


class Domain(Enum):
    """What a theory or a correlation was made for. Elsewhere it still gives its column, but is not ranked."""

    ANY = "any liquid"
    LIQUIDS = "liquids and their mixtures, with no dissolved solid"
    ORGANIC = "organic liquids and their mixtures, with no dissolved solid"


class RouteKind(Enum):
    """The sorts of route that the analysis or the output treats in a way of their own.

    Each value lists the names that are reserved for routes of that kind, so that name and kind cannot differ.
    """

    MEASURED = ("measured",)
    REPORTED = ("reported",)
    INTERPOLATED = ("interpolated",)
    TABULATED = ("tabulated",)
    LITERATURE = ("literature", "literature_carried")
    LEARNED = ("learned", "bridged")
    IDENTITY = ("identity",)
    DEFINITION = ("definition",)
    FROM_AVERAGE = ("mole_fraction", "volume_fraction")
    ACOUSTIC_METHOD = ("acoustic",)
    SEPARATE_FIT = ("tait", "smoothed")
    SURFACE = ("surface",)
    OTHER = ()


_KINDS: dict[str, RouteKind] = {name: kind for kind in RouteKind for name in kind.value}

#: As a component's index: the component that the quantity is about, such as 2 in partial_molar_volume_2.
EACH = -99

#: As a component's index: a solution's main solvent, or the last component of a mixture.
SOLVENT = -1


@dataclass(frozen=True)
class Pure:
    """The pure liquids' best values of a quantity at each point's temperature and pressure.

    There is a column for each component, or just the one asked for. In the first case a component that is
    absent from a point holds a stand-in there, so that its data are not needed.
    """

    key: str
    component: int | None = None


@dataclass(frozen=True)
class Supplied:
    """An input that the analysis supplies by name, since it takes the layout of the whole study."""

    name: str
    key: str = ""
    component: int | None = None


@dataclass(frozen=True)
class Parameter:
    """A number that the user may set. A route gets it at each point: the user's value, else ``default``.

    With neither, the route gives nothing. ``default`` and the ends of ``allowed`` are in SI, and ``symbol``
    is marked up as a quantity's is. The user's value counts only for a study within ``scope``. One that is
    ``ordered`` holds for the components in the order given, and not for another.
    """

    name: str
    symbol: str
    title: str
    unit: Unit
    default: float | None
    allowed: tuple[float, float]
    remark: str = ""
    scope: Scope = Scope.ANY
    ordered: bool = False


@dataclass(frozen=True)
class IfGiven:
    """A parameter that the function can do without: it gets None where the parameter has no value."""

    parameter: Parameter

    @property
    def inputs(self) -> tuple["Input", ...]:
        return (self.parameter,)


@dataclass(frozen=True, eq=False)
class Term:
    """An intermediate result that several routes share. It is computed once."""

    function: Callable[..., Any]
    inputs: tuple["Input", ...]


@dataclass(frozen=True, eq=False)
class Either:
    """The first input where it is known, and the second elsewhere."""

    first: "Input"
    second: "Input"

    @property
    def inputs(self) -> tuple["Input", ...]:
        return self.first, self.second


@dataclass(frozen=True, eq=False)
class Fitted:
    """An equation that is fitted to the quantity ``key`` on each isotherm of a binary.

    ``function`` takes x₁, the values, and ``inputs`` as they are on that isotherm, and returns a `Fit`. One
    that is fitted ``over_temperature`` takes each isobar at once, with its inputs at every point.
    ``model`` names the equation in ``MODELS``, and ``parameters`` is the most coefficients that it fits.
    A fit whose ``details["determined"]`` is false raises a note with the code ``undetermined``.
    """

    function: Callable[..., Any]
    key: str
    inputs: tuple["Input", ...]
    model: str
    parameters: int
    over_temperature: bool = False
    undetermined: str = "fit_undetermined"


#: A plain string is a quantity's key, for its best value, or ``key.route``.
Input: TypeAlias = str | Pure | Supplied | Parameter | IfGiven | Term | Either | Fitted


@dataclass(frozen=True)
class KnownError:
    """A correlation's median error over common liquids, and its signed error for water, in percent."""

    median: float
    water: float


@dataclass(frozen=True, eq=False)
class Route:
    """One way to compute a quantity. ``function`` takes ``inputs``, in order, and returns SI values.

    ``equation`` is LaTeX. ``remark`` states the range of validity, and ``needs`` what the route lacks at a
    point where it gives nothing although its inputs are there. Among routes of equal grade the one that is
    listed first wins. ``references`` are keys of the bibliography. Without ``suits_water`` a route is only
    shown beside the best value at the points that hold water, unless it is forced. One that is ``beside``
    is so at every point, as a theory is, whatever its grade. One that few papers use is in the manuscript
    and the figures only ``on_request``. One that is shown only ``if_tested`` has its column in a prediction,
    and in a study that measured the quantity in a mixture. A model that ``feeds`` others competes for the
    best value as an estimate would, and what is derived from it is an estimate.
    """

    quantity: str
    name: str
    title: str
    grade: Grade
    function: Callable[..., Any]
    inputs: tuple[Input, ...]
    equation: str
    remark: str = ""
    references: tuple[str, ...] = ()
    needs: str = ""
    error: KnownError | None = None
    scope: Scope = Scope.ANY
    short: str = ""
    domain: Domain = Domain.ANY
    suits_water: bool = True
    on_request: bool = False
    beside: bool = False
    if_tested: bool = False
    feeds: bool = False

    @cached_property
    def serves_as(self) -> Grade:
        """The grade by which it competes, and which it hands on."""
        return Grade.ESTIMATE if self.feeds else self.grade

    @cached_property
    def is_rival(self) -> bool:
        """Whether it stands beside the study's own value, and fills no gap in that."""
        return self.beside or self.serves_as is Grade.MODEL

    @cached_property
    def label(self) -> str:
        """A word or two, for a heading or a legend."""
        return self.short or self.name.replace("_", " ").capitalize()

    @cached_property
    def kind(self) -> RouteKind:
        return _KINDS.get(self.name, RouteKind.OTHER)

    @cached_property
    def key(self) -> str:
        return f"{self.quantity}.{self.name}"

    def for_component(self, number: int) -> "Route":
        """Turn the route of a quantity that ends in ``#`` into that of one component, counted from 1."""

        def fill(item: Input) -> Input:
            if isinstance(item, Pure | Supplied) and item.component == EACH:
                return replace(item, component=number - 1)
            return item.replace("#", str(number)) if isinstance(item, str) else item

        quantity = self.quantity.replace("#", str(number))
        return replace(self, quantity=quantity, inputs=tuple(map(fill, self.inputs)))


def same(value: Any) -> Any:
    """The function of a route whose one input is already the value."""
    return value
