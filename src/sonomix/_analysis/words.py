"""Phrases for findings."""

from collections.abc import Sequence

import numpy as np

from sonomix import _catalogue as catalogue
from sonomix._analysis.layout import Layout
from sonomix._arrays import IntArray
from sonomix._study import listing


def names(keys: Sequence[str], most: int = 3) -> str:
    return listing([catalogue.quantity(key).name for key in keys], most)


def name_states(layout: Layout, points: IntArray) -> str:
    """Name the isotherms of some points, with the pressure where the study has several."""
    states = np.unique(layout.state[points])
    words = [f"{layout.state_temperature[state]:g} K" for state in states]
    if layout.isobar.max() > 0:
        words = [f"({t}, {layout.state_pressure[s] / 1e6:g} MPa)" for t, s in zip(words, states, strict=True)]
    return listing(words, 4)
