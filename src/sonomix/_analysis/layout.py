"""How a study's points fall into isotherms, isobars and series of one composition."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from sonomix._arrays import BoolArray, FloatArray, IntArray, groups
from sonomix._study import Study

#: Neighbouring values this close are one temperature, in K, or one pressure, in Pa and as a fraction.
TEMPERATURE_GAP = 0.06
_PRESSURE_GAP, _PRESSURE_FRACTION = 25e3, 1e-3
_COMPOSITION_GAP = 1e-7


@dataclass(frozen=True, eq=False)
class Isotherm:
    """The points at one temperature and one pressure."""

    index: int
    temperature: float
    pressure: float
    points: IntArray


class Layout:
    """Labels for the points of a study. Each is computed when it is first needed."""

    def __init__(self, study: Study) -> None:
        self.study = study

    @cached_property
    def temperature_level(self) -> IntArray:
        return cluster(self.study.temperature, TEMPERATURE_GAP)

    @cached_property
    def isobar(self) -> IntArray:
        return cluster(np.log(self.study.pressure + _PRESSURE_GAP / _PRESSURE_FRACTION), _PRESSURE_FRACTION)

    @cached_property
    def state(self) -> IntArray:
        """The isotherm of each point, ordered by pressure and then by temperature."""
        return combine(self.isobar, self.temperature_level)

    @cached_property
    def composition(self) -> IntArray:
        columns = self.study.mole_fractions.T
        return combine(*(cluster(column, _COMPOSITION_GAP) for column in columns[: max(1, len(columns) - 1)]))

    @cached_property
    def series(self) -> IntArray:
        """Points of one composition and one pressure share a label."""
        return combine(self.isobar, self.composition)

    @cached_property
    def pure_component(self) -> IntArray:
        """The component that each point consists of, or −1 for a mixture."""
        found = np.full(len(self.study), -1, dtype=np.intp)
        for index, column in enumerate(self.study.mole_fractions.T):
            found[column >= 1.0] = index
        return found

    @cached_property
    def is_mixture(self) -> BoolArray:
        return self.pure_component < 0

    @cached_property
    def state_temperature(self) -> FloatArray:
        return _nominal(self.study.temperature, self.state, 2)

    @cached_property
    def state_pressure(self) -> FloatArray:
        return _nominal(self.study.pressure, self.state, 0)

    @cached_property
    def isotherms(self) -> list[Isotherm]:
        return [
            Isotherm(index, float(self.state_temperature[index]), float(self.state_pressure[index]), points)
            for index, points in enumerate(groups(self.state))
        ]

    @cached_property
    def edges(self) -> dict[tuple[int, int], BoolArray]:
        """For each pair of components that was mixed alone, the points that hold no other component."""
        x = self.study.mole_fractions
        alone = {
            pair: np.delete(x, pair, axis=1).sum(axis=1) == 0 for pair in combinations(range(x.shape[1]), 2)
        }
        return {pair: points for pair, points in alone.items() if (points & self.is_mixture).any()}


def cluster(values: FloatArray, gap: float) -> IntArray:
    """Label values in rising order; neighbours within ``gap`` share a label, unless they form a long ramp."""
    levels, inverse = np.unique(values, return_inverse=True)
    starts = np.diff(levels, prepend=-np.inf) > gap
    chain = np.cumsum(starts) - 1
    first = np.flatnonzero(starts)
    span = levels[np.append(first[1:], levels.size) - 1] - levels[first]
    step = np.where(span[chain] > 3 * gap, (levels - levels[first][chain]) // (gap / 2), 0)
    return (np.cumsum(starts | (np.diff(step, prepend=0) != 0)) - 1)[inverse]


def combine(*labels: IntArray) -> IntArray:
    """Label each combination of labels that occurs, ordered by the first and then by the next."""
    result = labels[0]
    for other in labels[1:]:
        result = np.unique(result * (other.max() + 1) + other, return_inverse=True)[1]
    return result


def mean_by(labels: IntArray, values: FloatArray, total: int) -> FloatArray:
    """Return the mean of the finite values under each of ``total`` labels; NaN where there are none."""
    keep = np.isfinite(values)
    counts = np.bincount(labels[keep], minlength=total)
    return np.bincount(labels[keep], values[keep], minlength=total) / np.where(counts, counts, np.nan)


def _nominal(values: FloatArray, labels: IntArray, decimals: int) -> FloatArray:
    """Return the value that each group shares or, where it wanders, its rounded mean."""
    total = labels.max() + 1
    sample = np.empty(total)
    sample[labels] = values
    wanders = np.bincount(labels, values != sample[labels]) > 0
    return np.where(wanders, np.round(mean_by(labels, values, total), decimals), sample)
