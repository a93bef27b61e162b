"""An expansivity or a heat capacity for the points that lack one, from the study's points around them.

Without it, a row with a gap would take a correlation's value, between rows that have the true one.
"""

from collections.abc import Iterator

import numpy as np

from sonomix._analysis.engine.evaluator import Evaluator
from sonomix._analysis.engine.value import Value, code, nothing
from sonomix._analysis.inputs.gaps import Weights
from sonomix._arrays import BoolArray, FloatArray, IntArray, groups
from sonomix._catalogue.route import Either, Grade, Supplied
from sonomix._catalogue.routes.terms import ALPHA, CP
from sonomix._grouping import combine

#: The values that are passed on.
OWN = {
    ALPHA: Either(f"{ALPHA}.measured", Either(f"{ALPHA}.temperature_series", f"{ALPHA}.tabulated")),
    CP: Either(f"{CP}.measured", f"{CP}.tabulated"),
}

#: The widest gap that a line bridges, in mole fraction and in K. Judgements: a few steps of a usual table.
_WIDEST_IN_COMPOSITION, _WIDEST_IN_TEMPERATURE = 0.35, 40.0

#: In K. A liquid's heat capacity changes by about 0.2 % for each, so by far less than a correlation errs.
_REACH = 40.0

#: A point, one that it takes a value from, and that one's weight.
_Entry = tuple[int, int, float]


def supply(evaluator: Evaluator, item: Supplied) -> Value:
    found = weights(evaluator, item)
    if not found.rows.size:
        return nothing(len(evaluator))
    return Value(found.apply(evaluator[OWN[item.key]].values), code(Grade.APPROXIMATE))


def weights(evaluator: Evaluator, item: Supplied) -> Weights:
    """Return those of the points ``between`` others, or else those of the ``nearest`` temperature."""

    def find() -> Weights:
        own = evaluator[OWN[item.key]]
        entries: list[_Entry] = []
        if (own.rank <= Grade.EXACT).any() and not own.known.all():
            entries = list((_between if item.name == "between" else _nearest)(evaluator, own.known))
        rows, points, shares = np.array(entries).reshape(-1, 3).T
        return Weights(len(evaluator), rows.astype(np.intp), points.astype(np.intp), shares)

    return evaluator.remember(("nearby", item), find)


def _between(evaluator: Evaluator, known: BoolArray) -> Iterator[_Entry]:
    """Bridge a gap in temperature, or else one along a line of compositions."""
    study, layout = evaluator.study, evaluator.layout
    lines = [(layout.series, study.temperature, _WIDEST_IN_TEMPERATURE)]
    if len(study.components) > 1:
        lines.append((combine(layout.state, layout.solvent), layout.solute_fraction, _WIDEST_IN_COMPOSITION))
    wanted = ~known
    for labels, position, widest in lines:
        for point, others in _gaps(labels, known, wanted):
            offsets: FloatArray = position[others] - position[point]
            below, above = np.where(offsets <= 0, -offsets, np.inf), np.where(offsets >= 0, offsets, np.inf)
            if (gap := below.min() + above.min()) <= widest:
                share = above.min() / gap if gap else 0.5
                yield point, others[below.argmin()], share
                yield point, others[above.argmin()], 1 - share
                wanted[point] = False


def _nearest(evaluator: Evaluator, known: BoolArray) -> Iterator[_Entry]:
    temperature = evaluator.study.temperature
    for point, others in _gaps(evaluator.layout.series, known, ~known):
        distance = np.abs(temperature[others] - temperature[point])
        if distance.min() <= _REACH:
            yield point, others[distance.argmin()], 1.0


def _gaps(labels: IntArray, known: BoolArray, wanted: BoolArray) -> Iterator[tuple[int, IntArray]]:
    """Yield each wanted point with the known ones that share its label, where there are any."""
    for members in groups(labels):
        if (others := members[known[members]]).size:
            yield from ((int(point), others) for point in members[wanted[members]])
