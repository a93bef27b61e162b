"""Measured values carried to the states at which they were not measured."""

import numpy as np

from sonomix._analysis.evaluator import Evaluator
from sonomix._analysis.interpolation import Interpolator, Stencil, states_of
from sonomix._analysis.value import Value, code, nothing
from sonomix._arrays import BoolArray
from sonomix._catalogue.route import Grade, Supplied


def interpolated(evaluator: Evaluator, item: Supplied) -> Value:
    """Interpolate between measurements that lie close enough on both sides.

    That is done for the pure liquids of an isotherm, and for a study whose quantities came in separate
    tables. An empty cell in one table is the user's way to leave a value out, and stays empty.
    """
    root = evaluator.parent or evaluator
    if item.key not in root.study.measured or not (evaluator.parent or root.study._separate_grids):
        return nothing(len(evaluator))
    measured, values = root[f"{item.key}.measured"].values, np.full(len(evaluator), np.nan)
    for point, stencil in evaluator.remember(
        ("stencils", item.key), lambda: _stencils(evaluator, root, item.key)
    ):
        values[point] = stencil.weights @ measured[stencil.points]
    return Value(values, code(Grade.EXACT))


def _stencils(evaluator: Evaluator, root: Evaluator, key: str) -> list[tuple[int, Stencil]]:
    """A pure liquid is only ever interpolated from its own points."""
    known, lacking = np.isfinite(root.study.measured[key]), ~evaluator[f"{key}.measured"].known
    if not lacking.any():
        return []
    states, found = states_of(evaluator.layout), []
    for index in range(-1, len(root.study.components)):
        own: BoolArray = known & (root.layout.pure_component == index) if index >= 0 else known
        targets = np.flatnonzero(lacking & (evaluator.layout.pure_component == index))
        if own.sum() > 2 and targets.size:
            interpolator = Interpolator(root.layout, np.flatnonzero(own))
            found += [(int(point), interpolator.at(tuple(states[point]))) for point in targets]
    return [(point, stencil) for point, stencil in found if stencil and not stencil.coarse]
