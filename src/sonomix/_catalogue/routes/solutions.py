"""Routes for solutions: the solute has no pure liquid, and may be any of the components."""

from collections.abc import Callable
from typing import Any

import numpy as np

from sonomix._arrays import FloatArray, IntArray
from sonomix._catalogue.parameters import CRYSTAL_DENSITY, ELECTROSTRICTION
from sonomix._catalogue.route import SOLVENT, Either, Grade, Input, Pure, Route, Scope, Supplied, Term, same
from sonomix._catalogue.routes.terms import KAPPA_S, MOLAR_MASSES, RHO, V, X
from sonomix.physics import solutions
from sonomix.physics.ideal import average

#: The indices of the solute, of the cosolutes and of the main solvent.
_ROLES = Supplied("roles")


def _of_solute(values: FloatArray, roles: IntArray) -> FloatArray:
    return values[..., roles[0]]


_SOLUTE_MASS = Term(_of_solute, (MOLAR_MASSES, _ROLES))
_SOLUTE_FRACTION = Term(_of_solute, (X, _ROLES))


def _molality(x: FloatArray, masses: FloatArray, roles: IntArray) -> FloatArray:
    return solutions.molality(x[..., roles], masses[..., roles])


def _cosolute_molality(x: FloatArray, masses: FloatArray, roles: IntArray) -> FloatArray:
    if len(roles) != 3:
        return np.full(x.shape[:-1], np.nan)
    _, cosolute, main = roles
    return x[..., cosolute] / (np.where(x[..., main] > 0, x[..., main], np.nan) * masses[..., main])


def _solvent_volume(x: FloatArray, masses: FloatArray, roles: IntArray, density: FloatArray) -> FloatArray:
    medium = roles[1:]
    return average(x[..., medium], masses[..., medium]) / x[..., medium].sum(axis=-1) / density


def _in_water(item: Input) -> Term:
    return Term(np.multiply, (item, Supplied("in_water")))


def solvent(key: str) -> Either:
    """The solvent's value: from its own row, else from another study of the input, else as a pure liquid."""
    pure = Term(np.multiply, (Pure(key, SOLVENT), Supplied("in_pure_solvent")))
    return Either(Supplied("solvent", key), Either(Supplied("solvent_elsewhere", key), pure))


SOLVENT_VOLUME = Term(_solvent_volume, (X, MOLAR_MASSES, _ROLES, solvent(RHO)))


def _route(
    key: str, function: Callable[..., Any], inputs: tuple[Input, ...], equation: str, **others: Any
) -> Route:
    usual: dict[str, Any] = {
        "name": "definition",
        "title": "Definition",
        "grade": Grade.EXACT,
        "scope": Scope.SOLUTION,
    }
    return Route(key, function=function, inputs=inputs, equation=equation, **usual | others)


def _limit(key: str, title: str, equation: str, remark: str = "", **others: Any) -> Route:
    inputs = (Supplied("limit", key),)
    return _route(key, same, inputs, equation, name="fit", title=title, remark=remark, **others)


_SOLUTE = "A marks the solute."
_ZERO = "The subscript 0 marks the solvent, and M is the solute's molar mass."
_FITTED = "From the fit of the apparent property"
_OVER_T = "From the limiting volumes over temperature"

_FIXED_SLOPE = "From the Redlich–Meyer equation"
_MILLERO = {"name": "millero", "title": "Millero's model of hydration", "grade": Grade.ESTIMATE}

#: Limits whose one route is linear in its first input, which is a fitted limit.
FROM_A_LIMIT = ("limiting_specific_volume", "volume_hydration_number", "compression_hydration_number")

# fmt: off
ROUTES = [
    _route("molality", _molality, (X, MOLAR_MASSES, _ROLES),
     r"m = \frac{x_{\mathrm{A}}}{M_0 (1 - x_{\mathrm{A}})}",
     remark="A marks the solute, and M₀ is the mean molar mass of the solvent."),
    _route("molarity", np.divide, (_SOLUTE_FRACTION, V), r"c = x_{\mathrm{A}} / V", remark=_SOLUTE),
    _route("cosolute_molality", _cosolute_molality, (X, MOLAR_MASSES, _ROLES),
     r"m_{\mathrm{B}} = \frac{x_{\mathrm{B}}}{x_{\mathrm{S}} M_{\mathrm{S}}}",
     remark="B marks the cosolute, and S the main solvent.", needs="a solvent of two components"),
    _route(
        "apparent_molar_volume", solutions.apparent_molar_volume, ("molality", _SOLUTE_MASS, RHO,
         solvent(RHO)),
        r"V_\varphi = \frac{M}{\rho} - \frac{\rho - \rho_0}{m \rho \rho_0}", remark=_ZERO,
        needs="some solute",
    ),
    _route(
        "apparent_molar_compression", solutions.apparent_molar_compression,
        ("molality", _SOLUTE_MASS, RHO, solvent(RHO), KAPPA_S, solvent(KAPPA_S)),
        r"K_{S,\varphi} = \frac{M \kappa_S}{\rho}"
        r" - \frac{\kappa_{S,0} \rho - \kappa_S \rho_0}{m \rho \rho_0}",
        remark=_ZERO, needs="some solute",
    ),
    _route(
        "apparent_molar_expansibility", same, (Supplied("over_temperature", "apparent_molar_volume"),),
        r"E_\varphi = \left(\frac{\partial V_\varphi}{\partial T}\right)_m",
        name="slope", title="From the apparent volumes over temperature",
        remark="The slope of a line through two or three temperatures, and of a parabola through the nearest "
        "four or five.",
    ),
    _route("apparent_specific_volume", np.divide, ("apparent_molar_volume", _SOLUTE_MASS),
     r"v_\varphi = V_\varphi / M"),
    _route(
        "hydration_number", solutions.hydration_number, (_SOLUTE_FRACTION, KAPPA_S, solvent(KAPPA_S)),
        r"n_h = \frac{1 - x_{\mathrm{A}}}{x_{\mathrm{A}}} \left(1 - \frac{\kappa_S}{\kappa_{S,0}}\right)",
        name="pasynski", title="Pasynski's relation", grade=Grade.ESTIMATE, needs="some solute",
        remark="Empirical only: it takes the solute, A, and its bound solvent as incompressible.",
        references=("pasynski",),
    ),
    _route("relative_viscosity", np.divide, ("viscosity", solvent("viscosity")), r"\eta_r = \eta / \eta_0"),
    _limit("limiting_molar_volume", _FITTED, r"V^0 = \lim_{m \to 0} V_\varphi"),
    _limit("apparent_volume_slope", _FITTED, "", "Per mol/kg or, for an electrolyte, per its square root."),
    _limit("limiting_molar_compression", _FITTED, r"K_S^0 = \lim_{m \to 0} K_{S,\varphi}"),
    _limit("apparent_compression_slope", _FITTED, "",
     "Per mol/kg or, for an electrolyte, per its square root."),
    _limit(
        "limiting_expansibility", _OVER_T, r"E^0 = \frac{d V^0}{d T}",
        "The slope of a line through two or three temperatures, and of a parabola through more.",
    ),
    _limit("hepler_constant", _OVER_T, r"\frac{d^2 V^0}{d T^2}",
     "From the parabola, with four temperatures or more.", references=("hepler",)),
    _limit("redlich_meyer_volume", _FIXED_SLOPE, "", "The limit with the Debye–Hückel slope held fixed.",
     references=("redlich_meyer",)),
    _limit("redlich_meyer_b", _FIXED_SLOPE, "", references=("redlich_meyer",)),
    _route("limiting_specific_volume", np.divide, ("limiting_molar_volume", _SOLUTE_MASS), r"v^0 = V^0 / M"),
    _route(
        "volume_hydration_number", solutions.hydration_number_from_volume,
        ("limiting_molar_volume", _SOLUTE_MASS,
         _in_water(Either(CRYSTAL_DENSITY, Supplied("crystal_density"))), ELECTROSTRICTION),
        r"n_{h,V} = \frac{V_{\mathrm{int}} - V^0}{\Delta V_{\mathrm{e}}}, \quad "
        r"V_{\mathrm{int}} = \frac{0.7}{0.634} \frac{M}{\rho_{\mathrm{cr}}}",
        remark="Both volumes are conventions. The intrinsic one is that of the crystal, repacked as random "
        "spheres; unless given, its density is 1598 kg/m³ for glycine, 1371 for L-alanine, 1267 for L-valine "
        "and 1167 for L-leucine. Bound water shrinks by 3.3 cm³/mol at every temperature, unless another "
        "value is given.",
        needs="a limiting volume below the intrinsic one", references=("millero", "berlin_pallansch"),
        **_MILLERO,
    ),
    _route(
        "compression_hydration_number", solutions.hydration_number_from_compression,
        ("limiting_molar_compression", _in_water(solvent(KAPPA_S)),
         SOLVENT_VOLUME),
        r"n_{h,K} = -\frac{K_S^0}{\kappa_{S,0} V_0}",
        remark="It takes the solute and its bound water as incompressible; 0 marks the solvent.",
        needs="a negative limiting compression", references=("millero",), **_MILLERO,
    ),
    _limit("jones_dole_a", "From the Jones–Dole equation", "", references=("jones_dole",)),
    _limit("jones_dole_b", "From the Jones–Dole equation", "", references=("jones_dole",)),
    *(
        _limit(
            key, "Definition", rf"\Delta_{{\mathrm{{tr}}}} {symbol} = {symbol} - {symbol}(\mathrm{{water}})",
            "From the main solvent alone to the mixed solvent. Both limits come from the same equation, "
            "with a free slope.",
        )
        for key, symbol in (
            ("transfer_volume", "V^0"), ("transfer_compression", "K_S^0"), ("transfer_jones_dole_b", "B")
        )
    ),
]
# fmt: on
