"""A ternary's excess property as contours over the triangle of compositions."""

import numpy as np

from sonomix._analysis.analysis import Analysis
from sonomix._analysis.column import Column
from sonomix._output.figures.views import AMBIENT
from sonomix._output.model import labels
from sonomix._output.model.plot import Contours, Plot
from sonomix._output.model.rich_text import Text

#: A quadratic surface over the triangle has six coefficients, so fewer mixtures cannot give contours.
_LEAST_POINTS = 6

#: Steps along an edge: about a millimetre each at a column's width.
_STEPS = 60
_GRID = np.array([(i, j, _STEPS - i - j) for i in range(_STEPS + 1) for j in range(_STEPS + 1 - i)]) / _STEPS
_IS_INSIDE = (_GRID > 0).all(axis=1)

#: Contours need an area. Values along the edges alone, or at fewer places of the grid than these, give none.
_LEAST_INSIDE = 100


def triangle(analysis: Analysis, column: Column, caveat: str) -> Plot | None:
    """Return the isotherm nearest to 298.15 K among those whose points span the triangle."""
    study, counted = analysis.study, column.known & analysis.layout.is_mixture
    isotherms = [each for each in analysis.layout.isotherms if counted[each.points].sum() >= _LEAST_POINTS]
    for isotherm in sorted(isotherms, key=lambda each: (abs(each.temperature - AMBIENT), each.pressure)):
        found = analysis.surface(column.key, isotherm, _GRID)
        if (
            found
            and np.isfinite(found[0][_IS_INSIDE]).sum() >= _LEAST_INSIDE
            and np.ptp(found[0][np.isfinite(found[0])]) > 0
        ):
            points = study.mole_fractions[isotherm.points[counted[isotherm.points]]]
            corners = tuple(f"{each.name} ({number})" for number, each in enumerate(study.components, 1))
            caption = f"{labels.sentence(column.quantity.name)} " + labels.symbol_of(column.key)
            caption += f" of {labels.system(study.components)} at " + labels.state(
                isotherm.temperature, isotherm.pressure
            )
            caption += (
                f", over the mole fractions. The contours are {found[1]}; the dots are the measured mixtures."
            )
            contours = Contours(_GRID, found[0] / column.quantity.unit.scale, points, corners)
            return Plot(
                column.key, caption, Text(), labels.heading(column.key), (), caveat=caveat, contours=contours
            )
    return None
