"""Least squares with covariance, and the equations that are fitted to mixture data."""

from sonomix.fitting._association import association
from sonomix.fitting._fit import Fit
from sonomix.fitting._flory import flory_interaction
from sonomix.fitting._mcallister import mcallister
from sonomix.fitting._pressure import tait
from sonomix.fitting._redlich_kister import redlich_kister, redlich_kister_over_temperature

__all__ = [
    "Fit",
    "association",
    "flory_interaction",
    "mcallister",
    "redlich_kister",
    "redlich_kister_over_temperature",
    "tait",
]
