"""Which routes apply to which points."""

from sonomix._analysis.engine.layout import Layout
from sonomix._catalogue.route import Domain, ExtensionError, Scope
from sonomix._study import is_water

#: Those of the pure liquids that a study's mixtures are compared with.
REFERENCE_SCOPES = frozenset({Scope.ANY, Scope.REFERENCE})

#: A study with at least this mole fraction of water throughout is one of water's own structure. A judgement.
_WATERY = 0.85


def scopes_of(layout: Layout) -> frozenset[Scope]:
    """Return the scopes within which a study's own points lie."""
    count, is_liquid = len(layout.study.components), not layout.is_solution
    applies = {
        Scope.ANY: True,
        Scope.MIXTURE: is_liquid and count > 1,
        Scope.BINARY: is_liquid and count == 2,
        Scope.TERNARY: is_liquid and count == 3,
        Scope.MULTICOMPONENT: is_liquid and count > 2,
        Scope.SOLUTION: layout.is_solution,
        Scope.SEVERAL: layout.is_solution or count > 1,
        Scope.LIQUIDS: is_liquid,
        Scope.REFERENCE: False,
    }
    if forgotten := [scope.name for scope in Scope if scope not in applies]:
        raise ExtensionError(f"Say in engine/scopes.py where the scope {forgotten[0]} applies.")
    return frozenset(scope for scope, holds in applies.items() if holds)


def domains_of(layout: Layout) -> frozenset[Domain]:
    """Return the domains whose theories make sense for a study."""
    study = layout.study
    if layout.has_solute or any(map(layout.is_dissolved, range(len(study.components)))):
        return frozenset({Domain.ANY})
    water = study.mole_fractions[:, [is_water(each) for each in study.components]].sum(axis=1)
    return frozenset({Domain.ANY, Domain.LIQUIDS} if water.min() >= _WATERY else Domain)
