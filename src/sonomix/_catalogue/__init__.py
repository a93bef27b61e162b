"""The one catalogue of quantities and of the routes to them.

Table headings, ``explain``, the report's methods and the reference page of the docs are all made from it.
"""

import re
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from sonomix._catalogue.integrity import catalogue_faults, refuse, unlisted_families
from sonomix._catalogue.quantities import QUANTITIES, Group, Quantity
from sonomix._catalogue.route import Either, Fitted, IfGiven, Input, Parameter, Route, Supplied, Term
from sonomix._catalogue.routes import (
    basic,
    excess,
    flory,
    learned,
    literature,
    multicomponent,
    pressure,
    refraction,
    solutions,
    sound_speed,
    structure,
    thermal,
    transport,
    viscous_flow,
)
from sonomix._errors import SonomixError
from sonomix._messages import command

_FAMILIES = (
    basic,
    pressure,
    thermal,
    excess,
    sound_speed,
    flory,
    structure,
    solutions,
    transport,
    viscous_flow,
    refraction,
    multicomponent,
    learned,
    literature,
)
ROUTES: tuple[Route, ...] = (*(route for family in _FAMILIES for route in family.ROUTES), *basic.REPORTED)

refuse(unlisted_families(_FAMILIES, Path(__file__).with_name("routes")))
refuse(catalogue_faults(ROUTES))

#: The quantities that are zero for a pure liquid.
MIXING_GROUPS = (Group.EXCESS, Group.DEVIATION)

#: The quantities that exist only within a theory.
THEORY_GROUPS = (Group.FLORY, Group.STRUCTURE)


@cache
def _template(key: str) -> tuple[str, int]:
    """Split ``partial_molar_volume_2`` into ``partial_molar_volume_#`` and 2. Other keys get 0."""
    match = re.fullmatch(r"(\D+)([1-9]\d*)", key)
    return (f"{match[1]}#", int(match[2])) if match and f"{match[1]}#" in QUANTITIES else (key, 0)


def component_of_fraction(key: str) -> int | None:
    """Return the component, counted from 0, whose mole fraction has this key; None for any other key."""
    template, number = _template(key)
    return number - 1 if template == "x#" else None


@cache
def quantity(key: str) -> Quantity:
    """Return the quantity of ``key`` or of ``key.route``."""
    key = key.partition(".")[0]
    template, number = _template(key)
    if template not in QUANTITIES:
        near = get_close_matches(key, keys(2), n=3, cutoff=0.5)
        hint = f" Did you mean {' or '.join(near)}?" if near else ""
        raise SonomixError(
            f'There is no quantity "{key}".{hint} For a list of them all, see ' + command("explain") + "."
        )
    found = QUANTITIES[template]
    if not number:
        return found
    symbol, name = (text.replace("#", str(number)) for text in (found.symbol, found.name))
    return replace(found, key=key, symbol=symbol, name=name)


@cache
def routes_of(key: str) -> tuple[Route, ...]:
    """Return the routes to a quantity, in the order that settles a tie."""
    if "." in key:  # routes are compared by identity, so each is made once
        return routes_of(quantity(key).key)
    template, number = _template(quantity(key).key)
    found = (route for route in ROUTES if route.quantity == template)
    return tuple(route.for_component(number) if number else route for route in found)


@cache
def route(key: str) -> Route:
    """Return the route named by ``key.route``."""
    base, _, name = key.partition(".")
    for candidate in routes_of(base):
        if candidate.name == name:
            return candidate
    names = ", ".join(candidate.name for candidate in routes_of(base)) or "none"
    raise SonomixError(f'There is no route "{name}" to {base}. Its routes are: {names}.')


@cache
def index_of(route: Route) -> int:
    """Return a route's place among those of its quantity."""
    return routes_of(route.quantity).index(route)


@cache
def all_inputs(owner: Route | Term | Either | Fitted | IfGiven) -> tuple[Input, ...]:
    """Return a route's inputs, and those of the terms among them."""
    nested = (all_inputs(item) for item in owner.inputs if isinstance(item, Term | Either | Fitted | IfGiven))
    return (*owner.inputs, *(item for inner in nested for item in inner))


def parameters_of(route: Route) -> list[Parameter]:
    """Return the parameters that the user may set for a route."""
    return list(dict.fromkeys(item for item in all_inputs(route) if isinstance(item, Parameter)))


@cache
def measurements_behind(key: str) -> frozenset[str]:
    """Return the measurements that a quantity rests on, by its usual route."""
    if quantity(key).measurable:
        return frozenset([key])
    inputs = (
        all_inputs(routes_of(key)[0]) if routes_of(key) and quantity(key).group is not Group.LIMIT else ()
    )
    named = [
        item.key if isinstance(item, Supplied) else item
        for item in inputs
        if isinstance(item, str | Supplied)
    ]
    others = {each.partition(".")[0] for each in named} & QUANTITIES.keys() - {key}
    return frozenset(each for name in others for each in measurements_behind(name))


@cache
def principal_measurement(key: str) -> str:
    """Return the measurement that tells most about a quantity: the last in the catalogue that it rests on."""
    if quantity(key).measurable:
        return key
    return max(measurements_behind(key), key=list(QUANTITIES).index, default="density")


def keys(components: int) -> list[str]:
    """Return the key of every quantity of a study with so many components, in the catalogue's order."""
    return [
        key.replace("#", str(number + 1))
        for key in QUANTITIES
        for number in range(components if key.endswith("#") else 1)
    ]
