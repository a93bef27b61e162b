"""The papers' printed tables, and the example files from which a user redoes them."""

import numpy as np
import pandas as pd
from support import PAPERS, ROOT

import sonomix

EXAMPLES = ROOT / "examples" / "papers"


def table(name):
    return pd.read_csv(PAPERS / f"{name}.csv")


def redo(name, **options):
    """Analyse an example file with the correlations that the papers use."""
    return sonomix.analyze(EXAMPLES / f"{name}.csv", use="pandey", **options)


def percent(values, reference):
    """The size of each deviation. A missing value stays NaN, and so fails any comparison."""
    return 100 * np.abs(np.asarray(values) / np.asarray(reference) - 1)
