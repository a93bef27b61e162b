"""What the smooth surface says is held against the lines along which the points were measured."""

import numpy as np
import pandas as pd
import pytest
from support import reference

import sonomix
from sonomix._analysis import repeatability
from sonomix._analysis.screening import outliers, surfaces
from sonomix.fitting._outliers import Screening
from sonomix.fitting._trial_surface import Outlier


def test_an_estimate_of_scatter_that_the_points_contradict_is_not_used(monkeypatch):
    """The points scatter by 0.1 kg/m³, and the surface takes their bend for 1.4 kg/m³ in each sample."""
    t, m = (each.ravel() for each in np.meshgrid([298.15, 308.15, 318.15], np.linspace(0, 1.4, 8)))
    noise = np.random.default_rng(1).normal(0, 0.1, t.size)
    density = 997 - 0.3 * (t - 298.15) + 32 * m - 3 * m**2 + noise
    table = pd.DataFrame({"T/K": t, "m/(mol/kg)": m, "rho/(kg/m3)": density.round(3)})
    (analysis,) = sonomix.analyze(table, ["glycine", "water"])._analyses
    found = [(np.arange(t.size), Screening([], np.zeros(t.size), (4e-5, 1.4e-3)))]
    monkeypatch.setattr(surfaces, "screenings", lambda *_: found)
    monkeypatch.setattr(repeatability, "_about_redlich_kister", lambda *_: np.inf)
    total = repeatability.repeatabilities(analysis.evaluator)["density"].total
    assert np.median(total) == pytest.approx(0.1, rel=0.5)


@pytest.mark.parametrize(("slip", "severity"), [(0.0, "note"), (0.15, "warning")])
def test_a_corner_that_continues_its_isobar_is_no_outlier(slip, severity):
    rows = [(t, p) for t in np.arange(288.15, 330, 5) for p in (0.1, 10, 20, 30)]
    table = pd.DataFrame(rows, columns=["T/K", "p/MPa"])
    table["rho/(kg/m3)"] = [round(reference("Toluene", t, p * 1e6).iloc[0]["density"], 3) for t, p in rows]
    corner = len(rows) - 4
    table.loc[corner, "rho/(kg/m3)"] += slip
    (analysis,) = sonomix.analyze(table, ["A=92.14"])._analyses
    suspect = Outlier(points=np.array([corner]), deviations=np.array([0.15 / 835]), score=8.0)
    (graded,) = outliers._graded(analysis.evaluator, "density", [suspect])
    assert graded.severity == severity
