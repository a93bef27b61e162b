"""The short cuts that keep uncertainties quick, against the long way round."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import csr_array, eye_array
from support import UNKNOWN_PAIR, reference

import sonomix
from sonomix._analysis.uncertainty import error_sources
from sonomix._analysis.uncertainty.error_sources import scaled, total
from sonomix._analysis.uncertainty.factored import Factored

GIVEN = {"density": 0.05, "sound_speed": 0.4, "x": 2e-4, "temperature": 0.01}


def binary(size):
    x, noise = np.linspace(0, 1, size), np.random.default_rng(0).normal(size=(2, size))
    mass, volume = 74.1216 * x + 170.3348 * (1 - x), 92.0 * x + 228.6 * (1 - x) + 1.8 * x * (1 - x)
    speed = 1278 - 39 * x - 15 * x * (1 - x) + 0.05 * noise[1]
    density = 1e3 * mass / volume + 0.01 * noise[0]
    return pd.DataFrame({"temperature": 298.15, "x1": x, "density": density, "sound_speed": speed})


def test_a_product_has_the_squares_of_what_it_stands_for():
    random = np.random.default_rng(0)
    own, left, right, other = (random.normal(size=shape) for shape in ((7, 9), (7, 2), (2, 9), (7, 2)))
    factors, weights, shared = random.normal(size=7), random.normal(size=(9, 4)), csr_array(right)
    first, second = (Factored.of(csr_array(each), shared) for each in (left, other))
    found = total(scaled(first, factors), csr_array(own), second)[np.array([5, 0, 0])]
    whole = (factors[:, None] * left @ right + own + other @ right)[[5, 0, 0]]
    plain, weighted = found.squares(eye_array(9, format="csr"), csr_array(weights))
    assert_allclose(plain, (whole**2).sum(axis=1))
    assert_allclose(weighted, ((whole @ weights) ** 2).sum(axis=1))
    assert_allclose(found.expanded().toarray(), whole)


def test_factors_give_what_the_written_out_jacobian_gives(monkeypatch):
    keys = ["partial_molar_volume_1", "excess_partial_molar_volume_2", "sound_speed.glinski"]

    def errors(most_expanded):
        monkeypatch.setattr(error_sources, "_MOST_EXPANDED", most_expanded)
        scatter = {"density": 0.01, "sound_speed": 0.05}
        result = sonomix.analyze(binary(150), UNKNOWN_PAIR, uncertainties=GIVEN, repeatabilities=scatter)
        return np.hstack([result.uncertainties(*keys), result.repeatabilities(*keys)])

    whole = errors(10**9)
    assert np.isfinite(whole[1:-1]).all()
    assert_allclose(errors(0), whole, rtol=1e-7)


def test_no_partial_volume_is_left_open_for_size():
    key, given = "partial_molar_volume_1", {"density": 0.05}
    result = sonomix.analyze(binary(5001), UNKNOWN_PAIR, uncertainties=given, terms=1)
    x, rho = result["x1"], result["density"]
    # V₁ + A·x₂², where A is fitted to x₁x₂A: each density moves A, and those of the pure liquids every point.
    moves, term = -(0.0741216 * x + 0.1703348 * (1 - x)) / rho**2 * 0.05, x * (1 - x)
    gains = term / (term @ term)
    gains[[0, -1]] = -(gains @ (1 - x)), -(gains @ x)
    expected = np.linalg.norm((0.25 * gains + (x == 1)) * moves)
    variances = result._only.errors.variances(key)
    assert np.sqrt(variances["density"][2500]) == pytest.approx(expected, rel=1e-4)
    assert np.isfinite(result.uncertainties(key)[key]).all()


@pytest.mark.parametrize(
    ("key", "error"), [("density", 0.02), ("sound_speed", 0.2), ("temperature", 0.02), ("pressure", 2e4)]
)
def test_surfaces_over_pressure_respond_as_fitting_anew_does(key, error):
    table = reference("Toluene", [[288.15], [308.15], [328.15]], [1e5, 2e7, 4e7, 6e7])
    table = table[["temperature", "pressure", "density", "sound_speed", "heat_capacity"]]
    table.loc[table.pressure > 1e5, "heat_capacity"] = np.nan
    keys = ["isothermal_compressibility.tait", "expansivity.tait", "expansivity.acoustic", "density.acoustic"]
    (study,) = sonomix.read(table, ["A=92.1384"])
    ours = sonomix.analyze(study, uncertainties={key: error})
    squares = np.zeros((len(keys), len(table)))
    for step in 1e-2 * error * np.eye(len(table)):
        if key in study.measured:
            changes = {"measured": {**study.measured, key: study.measured[key] + step}}
        else:
            changes = {key: getattr(study, key) + step}
        moved = sonomix.analyze(dataclasses.replace(study, **changes))
        squares += [((moved[each] - ours[each]) / 1e-2) ** 2 for each in keys]
    found = ours.uncertainties(*keys).reindex(columns=keys).fillna(0).to_numpy().T
    for name, own, other in zip(keys, found, np.sqrt(squares), strict=True):
        assert_allclose(own, other, rtol=0.02, atol=0.02 * other.max(), err_msg=name)
