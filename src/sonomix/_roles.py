"""The roles of a solution's components, which do not depend on their order."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Roles:
    """Which of ``count`` components is the solute and which the main solvent. The rest are cosolutes."""

    solute: int
    solvent: int
    count: int

    @classmethod
    def usual(cls, count: int) -> "Roles":
        """Return those that hold where nothing tells otherwise: the solute first, and the solvent last."""
        return cls(0, count - 1, count)

    @property
    def is_usual(self) -> bool:
        return self == self.usual(self.count)

    @property
    def cosolutes(self) -> list[int]:
        return [index for index in range(self.count) if index not in (self.solute, self.solvent)]

    @property
    def medium(self) -> list[int]:
        """What the solute is dissolved in: the cosolutes, and then the main solvent."""
        return [*self.cosolutes, self.solvent] if self.count > 1 else []

    @property
    def order(self) -> list[int]:
        """The solute, the cosolutes and the main solvent."""
        return [self.solute, *self.medium]

    def among(self, order: Sequence[int]) -> "Roles":
        """Return the roles of the same components, once they are listed in this order."""
        return Roles(order.index(self.solute), order.index(self.solvent), self.count)
