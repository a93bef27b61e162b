"""Least squares with covariance, and the equations that are fitted to mixture data."""

from sonomix.fitting._fit import Fit
from sonomix.fitting._redlich_kister import redlich_kister, redlich_kister_over_temperature

__all__ = ["Fit", "redlich_kister", "redlich_kister_over_temperature"]
