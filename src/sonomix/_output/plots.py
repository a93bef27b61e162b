"""The figures of an analysis."""

import numpy as np

from sonomix import _catalogue as catalogue
from sonomix._analysis.analysis import Analysis, Column
from sonomix._analysis.fitted import FitRecord
from sonomix._arrays import FloatArray, IntArray
from sonomix._catalogue.quantities import Group
from sonomix._catalogue.route import Grade
from sonomix._output import labels
from sonomix._output.plot import Plot, Series
from sonomix._output.text import Text
from sonomix._output.views import View, views

#: The figures that are drawn unless all are asked for, most telling first.
_MAIN = (
    "excess_molar_volume",
    "excess_isentropic_compressibility",
    "sound_speed_deviation",
    "viscosity_deviation",
    "refractive_index_deviation",
    "density",
    "sound_speed",
    "isentropic_compressibility",
    "excess_heat_capacity",
    "expansivity",
    "isothermal_compressibility",
    "viscosity",
)
_MOST_MAIN = 8

#: A series is thinned to this many points; more only make the file large.
_MOST_POINTS = 2000

_CAVEATS = {
    Grade.APPROXIMATE: "approximate: rests on ideal mixing",
    Grade.ESTIMATE: "estimate: rests on an empirical correlation",
    Grade.MODEL: "model: a prediction, not a measurement",
}


def main_plots(analysis: Analysis) -> list[Plot]:
    """Return the figures that a paper would have. An estimate gets one only if it is an excess."""
    plots: list[Plot] = []
    for column in (analysis.columns[key] for key in _MAIN if key in analysis.columns):
        central = column.key in _MAIN[:2] and column.grades[0] is not Grade.MODEL
        central |= column.quantity.group is Group.MEASURED or column.key == "isentropic_compressibility"
        central &= column.key not in analysis.unavailable
        central |= any(route.name == "acoustic" for route in column.routes)
        if len(plots) < _MOST_MAIN and (central or column.grades[-1] < Grade.APPROXIMATE):
            plots += plots_of(analysis, column)
    return plots


def all_plots(analysis: Analysis) -> list[Plot]:
    columns = (
        c for c in analysis.columns.values() if c.route is None and c.quantity.group is not Group.STATE
    )
    return [plot for column in columns for plot in plots_of(analysis, column)]


def plots_of(analysis: Analysis, column: Column) -> list[Plot]:
    """Return a figure of a column for each axis along which it varies."""
    found = views(analysis, column.known)
    return [_plot(analysis, column, view, first=view is found[0]) for view in found]


def _plot(analysis: Analysis, column: Column, view: View, first: bool) -> Plot:
    quantity, binary = column.quantity, len(analysis.study.components) == 2
    mixing = quantity.group in catalogue.MIXING_GROUPS
    fits = {
        analysis.layout.state[record.points[0]]: record
        for record in analysis.fits
        if (record.key, record.fit.model) == (column.key, "redlich_kister") and record.temperature is not None
    }
    series, errors = [], analysis.uncertainty(column.key)
    for label, points in view.series:
        record = fits.get(analysis.layout.state[points[0]]) if binary and view.axis == "x1" else None
        x, y = coordinates(analysis, view, points, column.values / quantity.unit.scale)
        curve = _curve(analysis, record, quantity.unit.scale) if record else None
        bars = (
            None if errors is None else coordinates(analysis, view, points, errors / quantity.unit.scale)[1]
        )
        band = _band(record, curve[0]) / quantity.unit.scale if record and curve else None
        series.append(
            Series(label, x, y, curve, joined=not record and is_line(analysis, view), errors=bars, band=band)
        )
    caption = f"{labels.sentence(quantity.name)} " + labels.symbol_of(column.key) + setting(analysis, view)
    if any(each.curve for each in series):
        caption += " The curves are Redlich–Kister fits, with their 95 % confidence bands."
    elif any(each.joined for each in series):
        caption += " The lines only guide the eye."
    if errors is not None:
        caption += " The bars are standard uncertainties."
    return Plot(
        column.key if first else f"{column.key}_vs_{view.axis}",
        caption,
        axis_label(analysis, view),
        labels.heading(column.key),
        series,
        x_limits=x_limits(view, series),
        zero_line=mixing,
        caveat=_CAVEATS.get(column.grades[-1], ""),
    )


def is_line(analysis: Analysis, view: View) -> bool:
    """Tell whether the axis alone tells a series' points apart, so that they may be joined."""
    return view.axis[0] != "x" or len(analysis.study.components) == 2


def coordinates(
    analysis: Analysis, view: View, points: IntArray, values: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return some points' places on the axis, in rising order, and their values."""
    x = analysis.column(view.axis).values[points] / catalogue.quantity(view.axis).unit.scale
    order = np.argsort(x, kind="stable")[:: 1 + points.size // _MOST_POINTS]
    return x[order], values[points][order]


def setting(analysis: Analysis, view: View) -> Text:
    """Return the end of a caption's first sentence: the system, the state, and what is left out."""
    text = f" of {labels.system(analysis.study.components)}" + (" at " + view.where if view.where else Text())
    return text + (". A selection of the series is shown." if view.thinned else ".")


def axis_label(analysis: Analysis, view: View) -> Text:
    label = labels.heading(view.axis)
    if view.axis[0] != "x":
        return label
    name = analysis.study.components[int(view.axis[1:]) - 1].name
    return label + f" ({name})" if len(name) <= 40 else label


def x_limits(view: View, series: list[Series]) -> tuple[float, float] | None:
    wide = view.axis[0] == "x" and max(np.ptp(each.x) for each in series) > 0.5
    return (0.0, 1.0) if wide else None


def _curve(analysis: Analysis, record: FitRecord, scale: float) -> tuple[FloatArray, FloatArray]:
    """Return the fit as far as it is measured, and on to each pure liquid that the points come near."""
    x = analysis.study.mole_fractions[record.points, 0]
    grid = np.linspace(0.0 if x.min() < 0.3 else x.min(), 1.0 if x.max() > 0.7 else x.max(), 201)
    return grid, record.fit(grid) / scale


def _band(record: FitRecord, grid: FloatArray) -> FloatArray:
    from scipy.special import stdtrit

    return stdtrit(record.fit.count - record.fit.coefficients.size, 0.975) * record.fit.standard_error(grid)
