"""The figures of a comparison: the two studies overlaid, and their difference or ratio."""

from dataclasses import replace
from typing import Literal

import numpy as np

from sonomix import _catalogue as catalogue
from sonomix._analysis.analysis import Analysis
from sonomix._analysis.column import Column
from sonomix._analysis.compare.differences import Contrast, Pair
from sonomix._output.figures.properties import LONGEST_AXIS_NAME, axis_label, is_line, plain_series, x_limits
from sonomix._output.figures.views import MOST_SERIES, View, evenly_chosen, views
from sonomix._output.model import labels
from sonomix._output.model.grades import LOOKS
from sonomix._output.model.plot import Plot, PlotSeries
from sonomix._output.model.rich_text import Text, joined

Kind = Literal["overlay", "difference", "ratio"]

#: With a longer name and a temperature, two entries would not fit in a row of the legend.
_LONGEST_LEGEND_NAME = 20


def heading(key: str, kind: str) -> Text:
    """Return the heading of a property in ``A`` or ``B``, or of its ``difference`` or ``ratio``."""
    name, unit = labels.symbol_of(key), catalogue.quantity(key).unit
    if kind == "ratio":
        return name + "(B) / " + name + "(A)"
    return labels.over_unit(
        "[" + name + "(B) − " + name + "(A)]" if kind == "difference" else name + f"({kind})", unit
    )


def plots_of(contrast: Contrast, pair: Pair, kind: Kind) -> list[Plot]:
    """Return a figure for each axis along which the compared points vary."""
    column = pair.ratio if kind == "ratio" else pair.difference
    found: list[Plot] = []
    for view in views(contrast.a, column.known):
        plot = _overlay(contrast, pair, view) if kind == "overlay" else _change(contrast, pair, view, kind)
        name = pair.key if kind == "overlay" else f"{pair.key}_{kind}"
        if found:
            name += f"_vs_{view.axis}"
        limits = x_limits(view, list(plot.series))
        found.append(replace(plot, name=name, x_limits=limits, caveat=LOOKS[column.grades[-1]].on_figure))
    return found


def _series(analysis: Analysis, view: View, column: Column, scale: float) -> list[PlotSeries]:
    line = is_line(analysis, view)
    return [
        replace(plain_series(analysis, view, column, label, points, scale), joined=line, doubtful=None)
        for label, points in view.series
    ]


def _overlay(contrast: Contrast, pair: Pair, view: View) -> Plot:
    """Draw each study at its own points or, if B does not vary along this axis, B at A's."""
    own, scale = contrast.aligned.columns[pair.key], pair.a.quantity.unit.scale
    ours = next((v for v in views(contrast.a, pair.a.known) if v.axis == view.axis), view)
    theirs = next((v for v in views(contrast.aligned, own.known) if v.axis == view.axis), None)
    sides = [
        _series(contrast.a, ours, pair.a, scale),
        _series(contrast.aligned, theirs, own, scale) if theirs else _series(contrast.a, view, pair.b, scale),
    ]
    places = (ours.where, (theirs or view).where)
    alike = places[0] == places[1]
    common = {series.label for series in sides[0]} & {series.label for series in sides[1]}
    thinned = ours.thinned or (theirs or view).thinned or max(map(len, sides)) > MOST_SERIES // 2
    drawn = []
    for name, side, where in zip(_names(contrast), sides, places, strict=True):
        shown = side if len(side) <= MOST_SERIES // 2 else [s for s in side if s.label in common] or side
        for place, picked in enumerate(evenly_chosen(shown, MOST_SERIES // 2)):
            parts = (name, picked.label, "" if alike else where)
            drawn.append((place, replace(picked, label=joined(filter(None, parts), ", "))))
    series = [each for _, each in sorted(drawn, key=lambda item: item[0])]
    caption = f"{labels.sentence(pair.a.quantity.name)} " + labels.symbol_of(pair.key)
    caption += _setting(contrast, replace(ours, where=ours.where if alike else Text(), thinned=thinned))
    if series[0].joined:
        caption += " The lines only guide the eye."
    mixing = pair.a.quantity.group in catalogue.MIXING_GROUPS
    return Plot("", caption, _axis(contrast, view), labels.heading(pair.key), series, zero_line=mixing)


def _change(contrast: Contrast, pair: Pair, view: View, kind: Kind) -> Plot:
    column, scale = (pair.ratio, 1.0) if kind == "ratio" else (pair.difference, pair.a.quantity.unit.scale)
    lead = "Ratio of B to A" if kind == "ratio" else "Difference B − A"
    caption = f"{lead} in the {pair.a.quantity.name}" + _setting(contrast, view)
    if pair.interpolated.any():
        caption += " B is interpolated to A's points."
    series = _series(contrast.a, view, column, scale)
    drawn = np.concatenate([each.y for each in series])
    crosses = bool(np.nanmin(drawn) <= 0 <= np.nanmax(drawn))
    return Plot("", caption, _axis(contrast, view), heading(pair.key, kind), series, zero_line=crosses)


def _setting(contrast: Contrast, view: View) -> Text:
    first, second = (labels.system(side.study.components) for side in (contrast.a, contrast.aligned))
    text = f" of A, {first}, and B, {second}" + (", at " + view.where if view.where else Text())
    return text + (". A selection of the series is shown." if view.thinned else ".")


def _names(contrast: Contrast) -> list[str]:
    """Name each study in a legend by what sets it apart, if that is short."""
    sides = [[each.name for each in side.study.components] for side in (contrast.a, contrast.aligned)]
    apart = [
        " + ".join(n for n, m in zip(own, other, strict=True) if n != m)
        for own, other in (sides, sides[::-1])
    ]
    short = all(0 < len(name) <= _LONGEST_LEGEND_NAME for name in apart)
    return [f"{letter}: {name}" if short else letter for letter, name in zip("AB", apart, strict=True)]


def _axis(contrast: Contrast, view: View) -> Text:
    first, second = (axis_label(side, view) for side in (contrast.a, contrast.aligned))
    if first == second:
        return first
    both = " or ".join(
        side.study.components[int(view.axis[1:]) - 1].name for side in (contrast.a, contrast.aligned)
    )
    label = labels.heading(view.axis)
    return label + f" ({both})" if len(both) <= LONGEST_AXIS_NAME else label
