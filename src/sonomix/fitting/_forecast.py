"""What the surface of the search for outliers expects at states that it has not seen."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sonomix._arrays import FloatArray, IntArray, floats
from sonomix.fitting._trial_surface import (
    SAMPLE_DRIFT,
    WEAKEST_TREND,
    TrialSurface,
    over_compositions,
    over_conditions,
)


class Sites(NamedTuple):
    """Where some points lie. The fields are the first arguments of `screen`, and may have a leading axis."""

    views: Sequence[FloatArray]
    conditions: FloatArray
    samples: IntArray
    isotherms: IntArray


class Forecast:
    """A Gaussian process that is fitted to some sound points."""

    def __init__(self, sites: Sites, values: FloatArray, least_scatter: float) -> None:
        surface = TrialSurface(*sites, values, least_scatter)
        self._setting, _, self._scatter = surface.fit(np.arange(values.size), None)
        self._sites, self._mean = sites, values.mean()
        self._lowest, self._range = sites.conditions.min(axis=0), np.ptp(sites.conditions, axis=0)
        trend = surface.trends[self._setting.view]
        #: The points to spare, from which the scatter was estimated.
        self.freedom = values.size - trend.shape[1]
        self._to_trend = np.linalg.pinv(self._terms(sites), WEAKEST_TREND) @ trend
        self._whiten = np.linalg.inv(np.linalg.cholesky(surface.covariance(self._setting))).T
        self._trend, whitened = self._whiten.T @ trend, surface.values @ self._whiten
        self._of_trend = np.linalg.inv(self._trend.T @ self._trend)
        self._coefficients = self._of_trend @ self._trend.T @ whitened
        self._left = whitened - self._trend @ self._coefficients

    def __call__(self, sites: Sites) -> tuple[FloatArray, FloatArray]:
        """Return the expected values and their covariance, for each of several sets of points."""
        across = self._covariance(sites, self._sites) @ self._whiten
        trend = self._terms(sites) @ self._to_trend
        open_trend = trend - across @ self._trend
        covariance = self._covariance(sites, sites) + np.eye(trend.shape[-2]) - across @ across.mT
        covariance += open_trend @ self._of_trend @ open_trend.mT
        return self._mean + trend @ self._coefficients + across @ self._left, covariance * self._scatter**2

    def _reduced(self, sites: Sites) -> FloatArray:
        varied = self._range > 0
        return floats(2 * (sites.conditions - self._lowest)[..., varied] / self._range[varied] - 1)

    def _terms(self, sites: Sites) -> FloatArray:
        view = sites.views[self._setting.view]
        return np.concatenate([np.ones((*view.shape[:-1], 1)), self._reduced(sites), view], axis=-1)

    def _covariance(self, some: Sites, others: Sites) -> FloatArray:
        """Return that of all but the points' own scatter, in units of it."""
        (smooth, sample, isotherm, length, fall), view = self._setting
        distances = np.linalg.norm(
            some.views[view][..., None, :] - others.views[view][..., None, :, :], axis=-1
        )
        products = self._reduced(some) @ self._reduced(others).mT
        same_sample = some.samples[..., None] == others.samples[..., None, :]
        same_isotherm = some.isotherms[..., None] == others.isotherms[..., None, :]
        found = 100.0**smooth * over_compositions(distances, length) * over_conditions(products, fall)
        found += 100.0**sample * same_sample * (1 + SAMPLE_DRIFT * products)
        return floats(found + 100.0**isotherm * same_isotherm)
