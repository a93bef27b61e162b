"""Which component of one study stands for which of another."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum

from sonomix._liquids.formula import atoms
from sonomix._study import Component, Study, by_role, identity, roles_of


class MatchBasis(Enum):
    """Why two components were matched."""

    SAME = "the same compound"
    ISOTOPOLOGUE = "isotopologues"
    POSITION = "by position"
    ROLE = "by role"


@dataclass(frozen=True)
class Match:
    """``other`` is the position in the second study, and ``basis`` is why it was chosen."""

    other: int
    basis: MatchBasis

    @property
    def reason(self) -> str:
        """The basis, in words."""
        return self.basis.value


def match_components(first: Sequence[Component], second: Sequence[Component]) -> list[Match]:
    """Return a match for each of the first components. The surest kind of match is made first."""
    tests: list[tuple[MatchBasis, Callable[[Component, Component], bool]]] = [
        (MatchBasis.SAME, lambda one, other: identity(one) == identity(other)),
        (MatchBasis.ISOTOPOLOGUE, _same_skeleton),
        (MatchBasis.ISOTOPOLOGUE, _same_but_for_deuterium),
        (MatchBasis.POSITION, lambda one, other: True),
    ]
    found: dict[int, Match] = {}
    for basis, test in tests:
        for index, one in enumerate(first):
            taken = {match.other for match in found.values()}
            fitting = [j for j, other in enumerate(second) if j not in taken and test(one, other)]
            if fitting and index not in found:
                found[index] = Match(fitting[0], basis)
    return [found[index] for index in range(len(first))]


def match_by_role(first: Study, second: Study) -> list[Match]:
    """Do the same for two solutions, in which what is left over is matched by its role."""
    ours, theirs = roles_of(first).order, roles_of(second).order
    found = {}
    for place, match in zip(ours, match_components(by_role(first), by_role(second)), strict=True):
        is_by_role = match.basis is MatchBasis.POSITION and ours != theirs
        found[place] = Match(theirs[match.other], MatchBasis.ROLE if is_by_role else match.basis)
    return [found[place] for place in sorted(found)]


def _same_skeleton(one: Component, other: Component) -> bool:
    """An InChIKey's first block ignores isotopes, and tells apart the isomers that a formula cannot."""
    blocks = {(each.inchikey or "").partition("-")[0] for each in (one, other)}
    return len(blocks) == 1 and blocks != {""} and one.formula != other.formula


def _same_but_for_deuterium(one: Component, other: Component) -> bool:
    first, second = (atoms(each.formula or "") for each in (one, other))
    if not first or not second or first == second or (one.inchikey and other.inchikey):
        return False
    for counts in (first, second):
        counts["H"] = counts.get("H", 0) + counts.pop("D", 0)
    return first == second
