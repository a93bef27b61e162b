"""Makes expansivity, heat capacity and isothermal compressibility agree with each other."""

from typing import TYPE_CHECKING

import numpy as np

from sonomix import _catalogue as catalogue
from sonomix._analysis.value import NO_GRADE, Value
from sonomix._catalogue.route import Grade
from sonomix._catalogue.thermal import TRIAD

if TYPE_CHECKING:
    from sonomix._analysis.evaluator import Evaluator


def close(evaluator: "Evaluator") -> dict[str, Value]:
    """Keep at each point the two with the best grades, and derive the third from κT = κS + TVα²/Cp.

    A measured or a forced value is never replaced, and nor is one that the identity would make worse.
    """
    own = {
        key: evaluator.best_of(route for route in evaluator.contenders(key) if route.name != "identity")
        for key in TRIAD
    }
    ranks = np.array([own[key].rank for key in TRIAD])
    weakest = len(TRIAD) - 1 - np.argmax(ranks[::-1], axis=0)
    # Pandey's three obey the identity already, and keep his name so that nobody takes them for more.
    settled = np.all([own[key].given_by(catalogue.route(f"{key}.pandey")) for key in TRIAD], axis=0)
    result = dict(own)
    for index, key in enumerate(TRIAD):
        derive = (weakest == index) & ~settled & (ranks[index] != Grade.MEASURED)
        if derive.any() and not evaluator.forced_outright(key):
            derived = _derive(evaluator, key, own)
            better = (derived.rank <= ranks[index]) & (derived.rank != NO_GRADE)
            result[key] = own[key].replaced(derive & better, derived)
    return result


def _derive(evaluator: "Evaluator", key: str, own: dict[str, Value]) -> Value:
    route = catalogue.route(f"{key}.identity")
    inputs = [
        own[item] if isinstance(item, str) and item in own else evaluator[item] for item in route.inputs
    ]
    return evaluator.apply(route, inputs)
