"""Pair and triplet interactions of a solute with a cosolute, from its transfer values."""

import numpy as np

from sonomix._analysis.engine.evaluator import Evaluator
from sonomix._analysis.inputs.fitted_models import FitRecord
from sonomix._analysis.solutes.limits import TRANSFERS, SoluteSeries, all_series
from sonomix._arrays import groups
from sonomix.fitting import mcmillan_mayer

KEYS = ("transfer_volume", "transfer_compression")

#: The expansion is one for a dilute cosolute, so the main solvent has at least this mole fraction of the
#: solvent. A judgement.
_MAIN_SOLVENT = 0.8


def interaction_records(evaluator: Evaluator) -> list[FitRecord]:
    """Return a fit for each transfer value and isotherm with two concentrations of one cosolute."""

    def fit_all() -> list[FitRecord]:
        records = []
        for key in KEYS:
            able = [own for own in series if key in own.limits and own.solvent[-1] >= _MAIN_SOLVENT]
            states = evaluator.layout.state[[own.points[0] for own in able]]
            same = (own for own in (groups(states) if able else ()) if own.size > 1)
            records += [_fitted(evaluator, key, [able[index] for index in own]) for own in same]
        return records

    series = all_series(evaluator) if len(evaluator.study.components) == 3 else []
    return evaluator.remember("interactions", fit_all)


def _fitted(evaluator: Evaluator, key: str, same: list[SoluteSeries]) -> FitRecord:
    """Every transfer value has the error of the one limit in the main solvent alone."""
    points = np.array([own.points[0] for own in same])
    m = evaluator.layout.solvent_molalities[points, 0]
    values = np.array([own.limits[key][0] for own in same])
    mixed = np.array([own.limits[TRANSFERS[key]][1] for own in same])
    shared = max(same[0].limits[key][1] ** 2 - mixed[0] ** 2, 0.0)
    fit = mcmillan_mayer(m, values, np.diag(mixed**2) + shared)
    grade = max(own.limits[key][2] for own in same)
    where = same[0].temperature, same[0].pressure, (0, 1, 2)
    return FitRecord(fit, key, *where, points, values - fit(m), grade, "cosolute_molality")
