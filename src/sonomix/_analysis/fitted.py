"""Equations that are fitted on each isotherm of a binary, and then stand beside the measured values."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from sonomix._analysis.layout import Isotherm
from sonomix._analysis.value import Value, code, nothing
from sonomix._arrays import FloatArray, IntArray
from sonomix._catalogue.route import Fitted, Grade, Pure
from sonomix._catalogue.terms import MOLAR_MASSES
from sonomix._errors import SonomixError
from sonomix.fitting import Fit

if TYPE_CHECKING:
    from sonomix._analysis.evaluator import Evaluator


@dataclass(frozen=True, eq=False)
class FitRecord:
    """A fit, and what it was fitted to. ``temperature`` is None for a fit over all temperatures.

    ``mole_fractions`` is set where the fit holds for one composition.
    """

    fit: Fit
    key: str
    temperature: float | None
    pressure: float
    components: tuple[int, ...]
    points: IntArray
    residuals: FloatArray
    grade: Grade
    axis: str = ""
    mole_fractions: tuple[float, ...] = ()

    @property
    def along(self) -> str:
        """The key of the variable along which the residuals are best seen."""
        return self.axis or f"x{self.components[0] + 1}"


def fitted_records(evaluator: "Evaluator", item: Fitted) -> list[FitRecord]:
    def fit_all() -> list[FitRecord]:
        if not all(evaluator[each].exists for each in (item.key, *item.inputs)):
            return []
        return [record for each in evaluator.layout.isotherms if (record := _fit(evaluator, item, each))]

    return evaluator.remember(("records", item), fit_all)


def fitted_values(evaluator: "Evaluator", item: Fitted) -> Value:
    """Return each isotherm's fitted equation at all of its points."""
    records = fitted_records(evaluator, item)
    if not records:
        return nothing(len(evaluator))
    values, layout = np.full(len(evaluator), np.nan), evaluator.layout
    for record in records:
        points = layout.isotherms[layout.state[record.points[0]]].points
        values[points] = record.fit(evaluator.study.mole_fractions[points, 0])
    return Value(values, code(Grade.MODEL))


def _fit(evaluator: "Evaluator", item: Fitted, isotherm: Isotherm) -> FitRecord | None:
    layout, observed = evaluator.layout, evaluator[item.key]
    usable = evaluator.remember(
        ("usable", item.key),
        lambda: layout.is_mixture & (observed.rank < Grade.MODEL) & evaluator.is_independent(item.key),
    )
    points = isotherm.points[usable[isotherm.points]]
    if points.size <= item.parameters or np.unique(layout.composition[points]).size <= item.parameters:
        return None
    inputs: list[Any] = [
        evaluator[each].values if each == MOLAR_MASSES else evaluator[each].values[points[0]]
        for each in item.inputs
    ]
    if not all(np.isfinite(each).all() for each in inputs):
        return None
    x, y = evaluator.study.mole_fractions[points, 0], observed.values[points]
    try:
        with np.errstate(all="ignore"):
            fit = item.function(x, y, *inputs)
    except SonomixError:
        return None
    sources = [observed, *(evaluator[each] for each in item.inputs if isinstance(each, Pure))]
    grade = Grade(max(source.rank[points].max() for source in sources))
    return FitRecord(
        fit, item.key, isotherm.temperature, isotherm.pressure, (0, 1), points, y - fit(x), grade
    )
