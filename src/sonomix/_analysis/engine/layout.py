"""How a study's points fall into isotherms, isobars and series of one composition."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from sonomix._arrays import BoolArray, FloatArray, IntArray, groups
from sonomix._grouping import (
    cluster,
    combine,
    mean_by,
    pressure_levels,
    solute_free,
    solvent_levels,
    temperature_levels,
)
from sonomix._liquids.curves import may_be_solid
from sonomix._study import Study, is_water, saturated_points
from sonomix.fitting._cibulka import on_a_line

#: Mole fractions this close are one composition. A judgement: it is below any printed digit.
_COMPOSITION_GAP = 1e-7

#: The mole fraction below which a compound that is no known liquid counts as dissolved. A judgement.
_DILUTE = 0.15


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
        self.stencils: dict[object, Any] = {}

    @cached_property
    def temperature_level(self) -> IntArray:
        return temperature_levels(self.study.temperature)

    @cached_property
    def isobar(self) -> IntArray:
        return pressure_levels(self.study.pressure)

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
    def absent(self) -> tuple[IntArray, IntArray, IntArray]:
        """For each component that a point lacks: the point, that component, and the point's main one."""
        x = self.study.mole_fractions
        rows, columns = np.nonzero(x == 0)
        return rows, columns, x[rows].argmax(axis=1)

    @cached_property
    def is_one_line(self) -> bool:
        """Whether the mixtures lie along one line of compositions, as a binary's do."""
        return len(self.study.components) <= 2 or on_a_line(self.study.mole_fractions[self.is_mixture])

    @cached_property
    def is_solution(self) -> bool:
        """A dilute solid that stands first is a solute in a study that no reader made, too."""
        return self.study.is_solution or self.is_dissolved(0)

    def is_dissolved(self, component: int) -> bool:
        """Tell whether a component is a known compound that is no known liquid, and is always dilute."""
        inchikey = self.study.components[component].inchikey
        is_dilute = bool(self.study.mole_fractions[:, component].max() < _DILUTE)
        if (given := self.study._pure.get("density")) is not None and np.isfinite(given[:, component]).any():
            return False
        return is_dilute and bool(inchikey) and may_be_solid(inchikey, self.study.temperature)

    @cached_property
    def solvent_fractions(self) -> FloatArray:
        """The mole fractions of all components but the first, without it."""
        return solute_free(self.study.mole_fractions)

    @cached_property
    def solvent_molalities(self) -> FloatArray:
        """Those of the components between the first and the last, in the last; NaN where it is absent."""
        x = self.study.mole_fractions
        return x[:, 1:-1] / (
            np.where(x[:, -1:] > 0, x[:, -1:], np.nan) * self.study.components[-1].molar_mass
        )

    @cached_property
    def solvent(self) -> IntArray:
        return solvent_levels(self.solvent_fractions)

    @cached_property
    def aqueous(self) -> BoolArray:
        """The points that hold water, light or heavy."""
        waters = [is_water(component) for component in self.study.components]
        return self.study.mole_fractions[:, waters].sum(axis=1) > 0

    @cached_property
    def saturated(self) -> BoolArray:
        """The points that lie along a boiling curve, at pressures that were not measured."""
        return saturated_points(self.study)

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


def _nominal(values: FloatArray, labels: IntArray, decimals: int) -> FloatArray:
    """Return the value that each group shares or, where it wanders, its rounded mean."""
    total = labels.max() + 1
    sample = np.empty(total)
    sample[labels] = values
    wanders = np.bincount(labels, values != sample[labels]) > 0
    return np.where(wanders, np.round(mean_by(labels, values, total), decimals), sample)
