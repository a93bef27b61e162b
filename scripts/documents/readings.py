"""A measurement as the input gives it, and a state as a document claims it. Numbers are in SI."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

#: Tables of atomic weights differ by this much, and so does all that is converted with molar masses.
BY_MOLAR_MASS = 1e-4

#: What is left of a number after a change of unit.
NOISE = 1e-9

#: In Pa. A pressure that is misstated by no more, as 0.101 for 0.1 MPa, is a fault of its own kind.
_WEATHER = 3000.0
SLIGHTLY = "pressure, slightly,"


@dataclass(frozen=True, slots=True)
class Number:
    """A printed number stands for all within ``slack`` of it: half of its last digit."""

    value: float
    slack: float

    def covers(self, other: float, relative: float = NOISE) -> bool:
        return abs(self.value - other) <= self.slack + relative * abs(other) + 1e-15

    def times(self, factor: float) -> "Number":
        return Number(self.value * factor, self.slack * factor)


@dataclass(frozen=True)
class Share:
    """How much of a compound there is, relative to those ``among``.

    ``scale`` is x, w or φ for a fraction, m for a molality, and c or γ for an amount or a mass in a volume.
    """

    scale: str
    compound: int
    among: frozenset[int]
    number: Number


@dataclass(frozen=True, eq=False)
class Composition:
    """``fractions`` are the mole fractions, or None where they would take a density or a molar mass."""

    present: frozenset[int]
    stated: tuple[Share, ...]
    fractions: Mapping[int, float] | None
    masses: Mapping[int, float]

    def agrees(self, share: Share) -> bool:
        """A share that cannot be had from the input is taken on trust, unless the compound is absent."""
        if share.compound not in self.present:
            return share.number.covers(0.0)
        for own in sorted(self.stated, key=lambda own: own.among != share.among):
            is_by_volume = own.scale in "cγφ" or self.fractions is None
            if (own.scale, own.compound) == (share.scale, share.compound) and is_by_volume:
                return Number(share.number.value, share.number.slack + own.number.slack).covers(
                    own.number.value
                )
        value = self._converted(share)
        if value is None:
            return share.number.value > 0 or share.number.slack > 0
        is_as_given = all(own.scale == share.scale and own.among == share.among for own in self.stated)
        return share.number.covers(value, NOISE if is_as_given else BY_MOLAR_MASS)

    def _converted(self, share: Share) -> float | None:
        x = self.fractions
        if x is None or share.scale not in "xwm":
            return None
        among = share.among & self.present
        if share.scale != "x" and not among | {share.compound} <= self.masses.keys():
            return None
        whole = sum(x[each] * (1 if share.scale == "x" else self.masses[each]) for each in among)
        part = x[share.compound] * (self.masses[share.compound] if share.scale == "w" else 1)
        return part / whole if whole else float("inf")


@dataclass(eq=False)
class Reading:
    """One measured value. It is None where the file gives it only relative to a value that it lacks.

    ``uncertainties`` has the standard ones of the value and the state, by symbol. A reading that
    ``is_needed`` must be printed.
    """

    place: str
    symbol: str
    value: float | None
    temperature: float
    pressure: float | None
    composition: Composition
    system: frozenset[int]
    uncertainties: dict[str, float] = field(default_factory=dict)
    tolerance: float = NOISE
    is_needed: bool = True
    block: int = 0


@dataclass(frozen=True)
class State:
    """What a document says of a value's place. ``system`` is in the order of the components' numbers."""

    system: tuple[int, ...]
    temperature: Number | None = None
    pressure: Number | None = None
    shares: tuple[Share, ...] = ()

    def differences(self, reading: Reading) -> list[str]:
        """Name what is not the reading's own."""
        found = []
        if self.temperature and not self.temperature.covers(reading.temperature):
            found.append("temperature")
        if self.pressure and reading.pressure and not self.pressure.covers(reading.pressure):
            is_slight = abs(self.pressure.value - reading.pressure) <= self.pressure.slack + _WEATHER
            found.append(SLIGHTLY if is_slight else "pressure")
        if not all(map(reading.composition.agrees, self.shares)):
            found.append("composition")
        return found


class Measurements:
    """All that an input holds. ``identities`` has each compound's InChIKey and formula."""

    def __init__(self, names: Mapping[int, list[str]], readings: Iterable[Reading]) -> None:
        self.identities: dict[int, tuple[str, str]] = {}
        self.names, self.readings = names, list(readings)
        self._sorted: dict[tuple[str, frozenset[int]], tuple[list[float], list[Reading], list[Reading]]] = {}

    def of(self, symbol: str, system: Iterable[int]) -> list[Reading]:
        """Return the readings of a system, with those of its pure liquids and its smaller mixtures."""
        _, known, unknown = self._index(symbol, frozenset(system))
        return known + unknown

    def near(self, symbol: str, system: Iterable[int], number: Number) -> list[Reading]:
        """Return those that a number could stand for, at any state."""
        values, known, unknown = self._index(symbol, frozenset(system))
        reach = number.slack + 2 * BY_MOLAR_MASS * abs(number.value)
        close = known[bisect_left(values, number.value - reach) : bisect_right(values, number.value + reach)]
        return [each for each in close if number.covers(each.value or 0.0, each.tolerance)] + unknown

    def _index(self, symbol: str, system: frozenset[int]) -> tuple[list[float], list[Reading], list[Reading]]:
        if (symbol, system) not in self._sorted:
            own = [e for e in self.readings if e.symbol == symbol and e.composition.present <= system]
            known = sorted((e for e in own if e.value is not None), key=lambda each: each.value or 0.0)
            unknown = [each for each in own if each.value is None]
            self._sorted[symbol, system] = [each.value or 0.0 for each in known], known, unknown
        return self._sorted[symbol, system]

    def title(self, system: Iterable[int]) -> str:
        return " + ".join(self.names[each][0] for each in system)

    def described(self, reading: Reading) -> str:
        value = "a relative value" if reading.value is None else f"{reading.value:.9g} (SI)"
        state = [
            f"{reading.temperature:g} K",
            *([f"{reading.pressure / 1e6:g} MPa"] if reading.pressure else []),
        ]
        state += [
            f"{each.scale}({self.names[each.compound][0]}) = {each.number.value:g}"
            for each in reading.composition.stated
        ]
        system = self.title(sorted(reading.system))
        return f"{reading.symbol} = {value} of {system} at {', '.join(state)} ({reading.place})"
