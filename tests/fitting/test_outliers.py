import numpy as np
import pytest

from sonomix.fitting._outliers import screen


@pytest.mark.parametrize("seed", range(12))
def test_a_sample_that_nothing_predicts_hides_no_outlier(seed):
    """The pure third liquid alone fixes a direction of the trend, so its score would be 0/0."""
    x1 = np.linspace(0, 1, 9)
    compositions = np.vstack([np.column_stack([x1, 1 - x1, 0 * x1]), [0, 0, 1]])
    samples, isotherms = np.tile(np.arange(10), 5), np.arange(5).repeat(10)
    x, t = compositions[samples], 288.15 + 5 * isotherms
    values = x @ [6.6, 6.9, 6.8] + 0.02 * x[:, 0] * x[:, 1] - 1e-3 * t
    values += np.random.default_rng(seed).normal(0, 1e-5, 50)
    values[24] += 1e-3
    found = screen([x], np.column_stack([t, 0 * t]), samples, isotherms, values, 4e-6).outliers
    assert found[0].points.tolist() == [24]
    assert found[0].deviations == pytest.approx([1e-3], rel=0.05)
