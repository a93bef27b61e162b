"""The Jacobians of what follows from surfaces over pressure. Each surface is linearised once.

A Gibbs energy comes with its gradients. Every field of the other surfaces is a function of a few numbers: the
coefficients of its fit and, for the acoustic method, the values that start the integration. Only those are
moved, however many points were fitted.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations_with_replacement

import numpy as np
from numpy.polynomial import polynomial

from sonomix._analysis.engine.evaluator import Evaluator
from sonomix._analysis.inputs.pressure import gibbs
from sonomix._analysis.inputs.pressure.classical import (
    Builder,
    Field,
    Integration,
    Start,
    Surfaces,
    served,
    surfaces,
)
from sonomix._analysis.uncertainty.error_sources import (
    SURFACE,
    SURFACE_SCATTER,
    Matrix,
    Submatrix,
    scaled,
    total,
)
from sonomix._analysis.uncertainty.jacobians import Jacobian, Propagation, Undefined
from sonomix._arrays import FloatArray, IntArray
from sonomix._catalogue.route import Supplied
from sonomix._catalogue.routes.terms import ALPHA, CP, RHO, P, T
from sonomix.fitting._gibbs.energy import TERMS
from sonomix.fitting._sensitivity import gradient

#: The step of a central difference, as a fraction of the values: far below a measurement's scatter, and far
#: above the rounding of a field that is itself a difference.
_STEP = 1e-6

#: In K and in Pa. Over so small a step the slope of a field does not change.
_STATE_STEPS = {T: np.array([1e-2, 0.0]), P: np.array([0.0, 1e3])}


@dataclass(frozen=True, eq=False)
class _Moves:
    """The fields with each of a surface's ``count`` numbers moved up by a step, and then each moved down.

    Each field has a row for each move. ``steps`` says by how many steps the measurements under each key move
    the numbers, and ``tabulated`` does so for the errors of built-in curves.
    """

    count: int
    fields: Mapping[str, Field]
    steps: Sequence[tuple[str, Submatrix]]
    tabulated: Sequence[Submatrix] = ()

    def slopes(self, key: str, t: FloatArray, p: FloatArray) -> FloatArray:
        up, down = np.split(self.fields[key](t, p), 2)
        return (up - down).T / 2


def of_gibbs(propagation: Propagation, evaluator: Evaluator, item: Supplied) -> list[Matrix]:
    """The fit has weighed the stated uncertainties already, so its covariance is a source of its own."""
    sources, labels = propagation.sources, list((evaluator.parent or evaluator).layout.compressed)
    blocks = [
        Submatrix(
            field.points,
            sources.columns[kind].start + TERMS * labels.index(own.composition) + np.arange(root.shape[1]),
            field.gradient @ root,
        )
        for own, field in gibbs.fields(evaluator, item.key)
        for kind, root in ((SURFACE_SCATTER, own.fit.from_scatter), (SURFACE, own.fit.from_rest))
    ]
    return [sources.direct(len(evaluator), blocks)]


def jacobian(build: Builder) -> Jacobian:
    """Go with the supplier of the same kind of surface."""

    def of_field(propagation: Propagation, evaluator: Evaluator, item: Supplied) -> list[Matrix]:
        root, size = evaluator.parent or evaluator, len(evaluator)
        every, numbers = propagation.remember(
            (id(root), build), lambda: _linearised(propagation, root, surfaces(root, build))
        )
        blocks, slopes = [], {key: np.zeros(size) for key in _STATE_STEPS}
        for own, moves, places in every:
            if item.key in own.fields and (points := served(evaluator, own)).size:
                t, p = evaluator.study.temperature[points], evaluator.study.pressure[points]
                blocks.append(Submatrix(points, places, moves.slopes(item.key, t, p)))
                for key, step in _STATE_STEPS.items():
                    slopes[key][points] = _slope(own.fields[item.key], t, p, step)
        own_state = (scaled(propagation.of(evaluator, key)[0], each) for key, each in slopes.items())
        return [total(propagation.sources.spread(size, blocks, numbers), *own_state)]

    return of_field


def _linearised(
    propagation: Propagation, evaluator: Evaluator, every: Sequence[Surfaces]
) -> tuple[list[tuple[Surfaces, _Moves, IntArray]], Matrix]:
    """Return each surface with its moves and their rows in the Jacobian of all the numbers, and that."""
    sources, size = propagation.sources, 0
    found, tabulated = [], []
    measured: dict[str, list[Submatrix]] = {}
    for own in every:
        if own.integration is None:
            moves = _of_fit(evaluator, own)
        else:
            moves = _of_integration(propagation, evaluator, own.integration)
        for key, block in moves.steps:
            measured.setdefault(key, []).append(replace(block, rows=size + block.rows))
        tabulated += [replace(block, rows=size + block.rows) for block in moves.tabulated]
        found.append((own, moves, size + np.arange(moves.count)))
        size += moves.count
    parts = (sources.gathered(size, blocks, sources.measured(key)) for key, blocks in measured.items())
    return found, total(*parts, sources.direct(size, tabulated))


def _of_fit(evaluator: Evaluator, own: Surfaces) -> _Moves:
    moved, steps = _coefficients(evaluator, own)
    assert own.fit is not None and own.fields_of is not None
    fields = [own.fields_of(replace(own.fit, coefficients=each)) for each in moved]

    def stacked(key: str, t: FloatArray, p: FloatArray) -> FloatArray:
        return np.array([each[key](t, p) for each in fields])

    return _Moves(len(moved) // 2, {key: partial(stacked, key) for key in own.fields}, steps)


def _coefficients(evaluator: Evaluator, own: Surfaces) -> tuple[FloatArray, list[tuple[str, Submatrix]]]:
    """Return a fit's coefficients after each move, and how the measurements make those moves.

    The coefficients themselves are too strongly correlated to be moved one by one. Each move takes them all,
    so that the fitted values change by the same amount each time, and independently.
    """
    fit, points = own.fit, own.points
    assert fit is not None
    t, p = evaluator.study.temperature[points], evaluator.study.pressure[points]
    values, is_free = fit(t, p), ~np.isin(np.arange(fit.coefficients.size), fit._held)
    moves = np.zeros((is_free.sum(), is_free.size))
    try:
        triangle = np.linalg.qr(gradient(fit, [t, p])[:, is_free], mode="r")
        moves[:, is_free] = np.linalg.inv(triangle).T * _STEP * np.linalg.norm(values)
        moved = fit.coefficients + np.vstack([moves, -moves])
        up, down = np.split(np.array([fit._equation(each, t, p) for each in moved]), 2)
        slopes = (up - down) / 2
        normal = slopes @ slopes.T
        if own.key == RHO:  # the other surface is linear in its coefficients
            residuals = evaluator.study.measured[RHO][points] - values
            normal -= _bends(
                lambda c: float(residuals @ (fit._equation(c, t, p) - values)), fit.coefficients, moves
            )
        gain = np.linalg.solve(normal, slopes)
    except np.linalg.LinAlgError:
        raise Undefined from None
    rows = np.arange(len(moves))
    # An error in a point's state counts only as far as it moves the point off the surface.
    gains = {own.key: gain} | {key: -gain * _slope(fit, t, p, step) for key, step in _STATE_STEPS.items()}
    return moved, [(key, Submatrix(rows, points, each)) for key, each in gains.items()]


def _bends(function: Callable[[FloatArray], float], at: FloatArray, moves: FloatArray) -> FloatArray:
    """Return the second differences of a function that is zero ``at`` some coefficients."""
    singles, found = [function(at + move) for move in moves], np.empty((len(moves), len(moves)))
    for i, j in combinations_with_replacement(range(len(moves)), 2):
        found[i, j] = found[j, i] = function(at + moves[i] + moves[j]) - singles[i] - singles[j]
    return found


def _of_integration(propagation: Propagation, evaluator: Evaluator, integration: Integration) -> _Moves:
    """The numbers are the sound speed's, then the density at each node, then the heat capacity."""
    fit, nodes = integration.speeds.fit, integration.nodes
    assert fit is not None
    moved, steps = _coefficients(evaluator, integration.speeds)
    first, tabulated = len(moved) // 2, []
    count = first + 2 * nodes.size
    signs = np.vstack([np.eye(count), -np.eye(count)])
    coefficients = fit.coefficients + signs[:, :first] @ (moved[:first] - fit.coefficients)
    starts = []
    for index, (key, start) in enumerate(zip((RHO, CP), integration.starts, strict=True)):
        rows, values = first + index * nodes.size + np.arange(nodes.size), start(nodes)
        starts.append(values * (1 + _STEP * signs[:, rows]))
        in_steps = partial(_in_steps, rows, _STEP * values)
        steps += [(name, in_steps(at, own)) for name, at, own in _of_measured(evaluator, key, start, nodes)]
        tabulated += [in_steps(*each) for each in _of_tabulated(propagation, evaluator, key, start, nodes)]
    fields = integration.fields(lambda t, p: fit._equation(coefficients.T, t, p).T, *starts)
    return _Moves(count, fields, steps, tabulated)


def _in_steps(rows: IntArray, steps: FloatArray, columns: IntArray, values: FloatArray) -> Submatrix:
    return Submatrix(rows, columns, values / steps[:, np.newaxis])


def _of_measured(
    evaluator: Evaluator, key: str, start: Start, nodes: FloatArray
) -> Iterator[tuple[str, IntArray, FloatArray]]:
    """Yield how some points' values and temperatures move a start. Repeated points count as one."""
    for share, points, fit in start.measured:
        t = evaluator.study.temperature[points]
        _, level, counts = np.unique(
            evaluator.layout.temperature_level[points], return_inverse=True, return_counts=True
        )
        at, fitted = (
            polynomial.polyvander((each - fit.centre[0]) / fit.half_span[0], fit.degree[0])
            for each in (nodes, np.bincount(level, t) / counts)
        )
        weights = share * (at @ np.linalg.pinv(fitted) / counts)[:, level]
        yield key, points, weights
        yield T, points, -weights * fit.slope(np.zeros(t.size, np.intp), t)


def _of_tabulated(
    propagation: Propagation, evaluator: Evaluator, key: str, start: Start, nodes: FloatArray
) -> Iterator[tuple[IntArray, FloatArray]]:
    """Yield the column of each error of a built-in curve, and how far it moves a start."""
    for share, component, curve in start.tabulated:
        shifts = {key: (1.0, 0.0)}
        if key == RHO and evaluator.curve(component, ALPHA):  # the one is the slope of the other
            shifts[ALPHA] = (0.0, 1.0)
        for name, (level, tilt) in shifts.items():
            change = curve.shifted(level, tilt)(nodes) - curve.shifted(-level, -tilt)(nodes)
            column = propagation.sources.table_column(name, np.array([component]))
            yield column, share * change[:, np.newaxis] / 2


def _slope(field: Field, t: FloatArray, p: FloatArray, step: FloatArray) -> FloatArray:
    return (field(t + step[0], p + step[1]) - field(t - step[0], p - step[1])) / (2 * step.sum())
