"""Measured values carried to the states at which they were not measured."""

import numpy as np

from sonomix._analysis.evaluator import Evaluator
from sonomix._analysis.interpolation import Interpolator, Stencil, states_of
from sonomix._analysis.value import Value, code, nothing
from sonomix._arrays import FloatArray
from sonomix._catalogue.route import Grade, Supplied


def interpolated(evaluator: Evaluator, item: Supplied) -> Value:
    """Interpolate a pure liquid between its own measurements, where those lie close enough on both sides."""
    root = evaluator.parent
    if root is None or item.key not in root.study.measured:
        return nothing(len(evaluator))
    measured: FloatArray = root[f"{item.key}.measured"].values
    values = np.full(len(evaluator), np.nan)
    for point, stencil in evaluator.remember(
        ("stencils", item.key), lambda: _stencils(evaluator, root, item.key)
    ):
        values[point] = stencil.weights @ measured[stencil.points]
    return Value(values, code(Grade.EXACT))


def _stencils(evaluator: Evaluator, root: Evaluator, key: str) -> list[tuple[int, Stencil]]:
    known, lacking = root[f"{key}.measured"].known, ~evaluator[f"{key}.measured"].known
    states, found = states_of(evaluator.layout), []
    for index in range(len(root.study.components)):
        sources = np.flatnonzero(known & (root.layout.pure_component == index))
        targets = np.flatnonzero(lacking & (evaluator.layout.pure_component == index))
        if sources.size > 2 and targets.size:
            interpolator = Interpolator(root.layout, sources)
            found += [(int(point), interpolator.at(tuple(states[point]))) for point in targets]
    return [(point, stencil) for point, stencil in found if stencil and not stencil.coarse]
