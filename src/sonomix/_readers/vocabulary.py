"""What a column can hold: the names that it goes by, its units, and the size that a liquid's values have."""

import re
import unicodedata
from dataclasses import dataclass

from sonomix._catalogue.quantities import QUANTITIES

PER_MASS = "specific_heat_capacity"


@dataclass(frozen=True)
class Kind:
    """A quantity as a table gives it. Limits are in SI; lists of names are separated by commas.

    Attributes
    ----------
    key
        The catalogue's key, whose name and symbol need not be repeated in ``names``.
    units
        The SI unit, then those that a column with no unit may be in.
    possible
        No value for a liquid lies outside these.
    usual
        The median of nearly every study lies inside these. They decide between units.
    letters
        Names with other meanings too. They count only with a fitting unit, or with values of the usual size.
    with_unit
        Names that count only with a fitting unit.
    """

    key: str
    units: tuple[str, ...]
    possible: tuple[float, float]
    usual: tuple[float, float]
    names: str = ""
    letters: str = ""
    with_unit: str = ""

    @property
    def quantity(self) -> str:
        """The key of the quantity that the column ends up as."""
        return "heat_capacity" if self.key == PER_MASS else self.key

    @property
    def name(self) -> str:
        """The quantity's name, for messages."""
        return self.quantity.replace("_", " ")


_HEAT_CAPACITY = "isobaric heat capacity, specific heat, specific heat capacity, molar heat capacity, Cp,m"
KINDS = (
    Kind("temperature", ("K", "°C"), (60, 2000), (170, 520), "temp, Temperatur, temperatura", with_unit="θ"),
    Kind("pressure", ("Pa", "kPa", "bar", "MPa"), (500, 2e10), (5e4, 1e9),
         "press, pres, Druck, pression, presión, pressione, pressão"),
    Kind("density", ("kg/m3", "g/cm3"), (50, 20000), (400, 4000),
         "rho, dens, mass density, Dichte, densité, masse volumique, densidad, densità, densidade",
         "d", "p, r"),
    Kind("sound_speed", ("m/s",), (100, 6000), (500, 2500),
         "speed of sound, sound velocity, velocity of sound, ultrasonic velocity, ultrasonic speed, "
         "ultrasound velocity, ultrasound speed, ultrasonic sound velocity, sos, Schallgeschwindigkeit, "
         "vitesse du son, velocidad del sonido, velocità del suono, velocidade do som",
         "c, v, speed, velocity", "w, us, cs, vs"),
    Kind("viscosity", ("Pa s", "mPa s"), (1e-5, 1e5), (1e-4, 0.1),
         "eta, visc, dynamic viscosity, absolute viscosity, Viskosität, viscosité, viscosidad",
         with_unit="μ, mu, n"),
    Kind("refractive_index", ("1",), (1.05, 2.5), (1.2, 1.8),
         "index of refraction, Brechungsindex, Brechzahl, indice de réfraction", "n, RI"),
    Kind("expansivity", ("1/K", "1e-3/K", "1e-4/K"), (-1e-3, 0.05), (2e-5, 5e-3),
         "alpha_p, thermal expansivity, thermal expansion, thermal expansion coefficient, "
         "expansion coefficient, coefficient of thermal expansion, isobaric thermal expansivity",
         "α, alpha"),
    Kind("isothermal_compressibility", ("1/Pa", "1/TPa", "1/GPa", "1/MPa", "1e-10/Pa", "1e-11/Pa"),
         (1e-11, 1e-7), (1e-10, 5e-9), "kappa_T, beta_T, β_T", with_unit="k_T"),
    Kind("heat_capacity", ("J/(K mol)",), (15, 50000), (25, 1000), _HEAT_CAPACITY),
    Kind(PER_MASS, ("J/(K kg)", "J/(K g)"), (100, 15000), (800, 5000), _HEAT_CAPACITY),
    Kind("surface_tension", ("N/m", "mN/m"), (1e-4, 2), (5e-3, 0.15),
         "Oberflächenspannung, tension superficielle", with_unit="σ, sigma, γ, gamma"),
)  # fmt: skip

LIQUID_NAMES = frozenset({"liquid", "pureliquid", "compound", "substance", "fluid"})
# A column under such a name tells several systems apart.
SYSTEM_NAMES = re.compile(
    r"(system|cosolvent|solvent|solute|(first|second|third)?component|liquid|compound)\d?"
)


def squash(name: str) -> str:
    """Reduce a name to what matters in comparing it: no case, accents, spaces or markup."""
    return re.sub(r"[\s_{}$\\.,\-\u0300-\u036f]", "", unicodedata.normalize("NFKD", name).casefold())


def _index() -> dict[str, list[tuple[Kind, str]]]:
    index: dict[str, list[tuple[Kind, str]]] = {}
    for kind in KINDS:
        quantity = QUANTITIES[kind.quantity]
        lists = {
            "names": f"{quantity.key}, {quantity.name}, {quantity.symbol}, {kind.names}",
            "letters": kind.letters,
            "with_unit": kind.with_unit,
        }
        roles = {squash(name): role for role, names in lists.items() for name in names.split(", ") if name}
        for name, role in roles.items():
            index.setdefault(name, []).append((kind, role))
    return index


# Each squashed name, with the kinds that it may mean and the field of each that lists it.
NAMES = _index()
