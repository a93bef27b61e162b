"""A solute's transfer values against the concentration of the cosolute."""

import numpy as np

from sonomix._analysis.analysis import Analysis
from sonomix._analysis.column import Column
from sonomix._analysis.engine.concentrations import cosolutes
from sonomix._analysis.inputs.fitted_models import FitRecord
from sonomix._arrays import FloatArray, groups
from sonomix._output.figures.views import evenly_chosen, tag_at
from sonomix._output.model import concentrations, labels
from sonomix._output.model.plot import PlotSeries
from sonomix._output.model.rich_text import Text, literal


def transfer_series(analysis: Analysis, column: Column) -> tuple[list[PlotSeries], Text] | None:
    """Return a series for each isotherm, and the end of the caption's first sentence.

    That takes one cosolute, with two concentrations on some isotherm.
    """
    key, layout, scale = column.key, analysis.layout, column.quantity.unit.scale
    limits = [own for own in analysis.solution_series if key in own.limits]
    points = np.array([own.points[0] for own in limits], dtype=np.intp)
    if len(analysis.study.components) != 3 or np.bincount(layout.state[points]).max(initial=0) < 2:
        return None
    (cosolute,) = cosolutes(layout)
    along = concentrations.printed(cosolute)
    values, errors = np.array([own.limits[key][:2] for own in limits]).T / scale
    fits = {layout.state[each.points[0]]: each for each in analysis.fits if each.key == key}
    isotherms = [own for own in groups(layout.state[points]) if own.size]
    shown = evenly_chosen(isotherms)
    one_pressure = labels.is_one_pressure(own.pressure for own in limits)
    series = []
    for own in shown:
        first, record = limits[own[0]], fits.get(layout.state[points[own[0]]])
        label = labels.amount("temperature", first.temperature)
        label += "" if one_pressure else f", {labels.megapascals(first.pressure)}"
        curve = _curve(analysis, record, along, scale) if record else None
        x, y, tag = along[points[own]], values[own], tag_at(first.temperature)
        series.append(PlotSeries(label, x, y, curve, joined=not curve, errors=errors[own], tag=tag))
    solute, added, solvent = (each.name for each in (layout.solute, *layout.medium))
    setting = literal(f" of {solute} from {solvent} to {added} + {solvent}")
    setting += " at " + labels.state(pressure=limits[0].pressure) + "." if one_pressure else "."
    return series, setting + (" A selection of the series is shown." if len(shown) < len(isotherms) else "")


def _curve(
    analysis: Analysis, record: FitRecord, along: FloatArray, scale: float
) -> tuple[FloatArray, FloatArray]:
    """The fit is in the molality, whose ratio to the user's scale changes slowly and smoothly."""
    m = analysis.column(record.along).values[record.points]
    grid = np.linspace(0, m.max(), 101)
    ratio = np.polyfit(m, m / along[record.points], 1)
    return grid / np.polyval(ratio, grid), record.fit(grid) / scale
