"""What the properties of a solute can be, judged from its formula or molar mass and from its kind.

Every number here is a judgement, set wide of the published limits of real solutes. The ranges catch slips,
and are no prediction.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sonomix._liquids.formula import atoms
from sonomix._study import Component

_CM3, _LITRE = 1e-6, 1e-3

#: What an atom adds to a molecule's own volume, in cm³/mol, and what the molecule starts from.
_ATOMS = {
    "H": 2.2, "D": 2.2, "B": 12, "C": 10, "N": 8, "O": 6, "F": 5, "Si": 20, "P": 18, "S": 16, "Cl": 14,
    "As": 23, "Se": 21, "Br": 20, "I": 28,
}  # fmt: skip
_START = 6.5

#: What a metal may add, in cm³/mol: the small ones, and the large singly charged ones.
_SMALL_METAL, _LARGE_METAL = 5.0, 15.0
_LARGE = ("K", "Rb", "Cs", "Tl")
_SINGLY_CHARGED = ("Li", "Na", "Ag", *_LARGE)

#: Any other metal is allowed three charges. Ions with no metal are large, and count for less than one.
_MOST_CHARGES, _CHARGES_WITH_NO_METAL = 3.0, 0.45

#: A solute with no formula may be as dense as an iodoalkane or as light as pentane. These are the own
#: volumes of such, in cm³/g. If it may be a salt, it is allowed the charges of Na₃PO₄ and one more.
_DENSEST, _USUAL, _LIGHTEST, _UNKNOWN_CHARGES = 0.25, 0.75, 1.15, 4.0

#: The most, in cm³/mol, by which one charge shrinks water and a more compressible solvent.
_SHRINKS_WATER, _SHRINKS_OTHERS = 35.0, 60.0

#: The most solvent, in cm³/mol, that one charge makes incompressible.
_STIFFENED = 400.0

#: In Pa⁻¹: the compressibility of the softest liquid solutes.
_SOFTEST = 1.5e-9


class Range(NamedTuple):
    low: float
    high: float

    @property
    def width(self) -> float:
        return self.high - self.low

    def excess(self, value: float) -> float:
        """Return how far a value lies outside, in widths; zero within."""
        return max(self.low - value, value - self.high, 0.0) / self.width


@dataclass(frozen=True)
class SoluteRanges:
    """The ranges of one solute in one kind of solvent, in SI.

    ``least``, ``usual`` and ``most`` are its own volume in cm³/mol; they differ where it has no formula.
    """

    least: float
    usual: float
    most: float
    charges: float
    molar_mass: float
    in_water: bool

    @property
    def _room(self) -> float:
        """The most that it takes in any solvent, in cm³/mol. A fluorocarbon or a gas comes near."""
        return 1.7 * self.most + 25

    @property
    def _shrinking(self) -> float:
        return self.charges * (_SHRINKS_WATER if self.in_water else _SHRINKS_OTHERS)

    @property
    def volume(self) -> Range:
        """Glycine in water takes 0.75 of its own volume, and ethanol 1.2."""
        high = 1.35 * self.most + 15 if self.in_water else self._room
        return Range((0.6 * self.least - 10 - self._shrinking) * _CM3, high * _CM3)

    @property
    def volume_change(self) -> float:
        """The most by which concentration or a cosolute changes the volume."""
        return (0.2 * self._room + self._shrinking / 2) * _CM3

    @property
    def expansibility(self) -> Range:
        """Four times what a liquid of that volume has, and more for each charge."""
        most = (0.005 * self._room + 0.4 * self.charges) * _CM3
        return Range(-most, most)

    def compression(self, solvent_compressibility: float) -> Range:
        """From a rigid solute with a rigid shell of solvent to one as soft as any liquid."""
        softest = float(np.fmax(_SOFTEST, 2 * solvent_compressibility))
        rigid = 1.5 * self._room + _STIFFENED * self.charges
        return Range(-rigid * _CM3 * solvent_compressibility, self._room * _CM3 * softest)

    @property
    def jones_dole_b(self) -> Range:
        """A sphere has 2.5 times its volume, and a coil more, the longer it is.

        Only a solute that is thinner than its solvent has much of a negative B, and none is than water.
        """
        low = -0.35 if self.in_water else -0.2 - 0.004 * self._room
        high = 0.5 + 0.006 * self._room * max(1.0, self.molar_mass) + 0.6 * self.charges
        return Range(low * _LITRE, high * _LITRE)

    @property
    def jones_dole_b_slope(self) -> Range:
        """B takes 200 K or more to cross its whole range. A salt's changes fastest."""
        most = self.jones_dole_b.width / 200
        return Range(-most, most)


def solute_ranges(solute: Component, electrolyte: bool | None, in_water: bool) -> SoluteRanges:
    """``electrolyte`` is None where that is not known. A compound of a metal counts as one in any case."""
    counts = atoms(solute.formula) if solute.formula else None
    if not counts:
        least, usual, most = (solute.molar_mass * 1e3 * each for each in (_DENSEST, _USUAL, _LIGHTEST))
        charges = 0.0 if electrolyte is False else _UNKNOWN_CHARGES
        return SoluteRanges(least, usual, most, charges, solute.molar_mass, in_water)
    metals = {element: count for element, count in counts.items() if element not in _ATOMS}
    least = _START + sum(_ATOMS.get(element, 0.0) * count for element, count in counts.items())
    most = least + sum(n * (_LARGE_METAL if each in _LARGE else _SMALL_METAL) for each, n in metals.items())
    charges = sum(n * (1.0 if each in _SINGLY_CHARGED else _MOST_CHARGES) for each, n in metals.items())
    if not metals and electrolyte is not False:
        charges = _CHARGES_WITH_NO_METAL
    return SoluteRanges(least, least, most, charges, solute.molar_mass, in_water)
