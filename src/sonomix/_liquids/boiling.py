"""Critical points, and rough vapour pressures between them and the boiling points."""

from functools import cache
from pathlib import Path

import numpy as np

from sonomix._arrays import FloatArray
from sonomix._study import STANDARD_PRESSURE

TABLE = Path(__file__).parent / "data" / "boiling.tsv"


@cache
def _rows() -> dict[str, list[float]]:
    lines = (line.split("\t") for line in TABLE.read_text(encoding="utf-8").splitlines())
    return {key: list(map(float, rest)) for key, *rest in lines if not key.startswith("#")}


def boiling_point(inchikey: str | None) -> float:
    """Return it in K, at ambient pressure. NaN for an unknown compound."""
    return _rows().get(inchikey or "", [np.nan])[0]


def critical_point(inchikey: str | None) -> tuple[float, float]:
    """Return the temperature in K and the pressure in Pa. NaN for an unknown compound."""
    _, temperature, pressure = _rows().get(inchikey or "", [np.nan] * 3)
    return temperature, pressure


def vapour_pressure(inchikey: str | None, temperature: FloatArray) -> FloatArray:
    """Return it in Pa, with ln p straight in 1/T through the boiling and critical points. NaN if unknown."""
    if inchikey not in _rows():
        return np.full(temperature.shape, np.nan)
    boiling, critical, pressure = _rows()[inchikey]
    share = (1 / boiling - 1 / np.maximum(temperature, 1.0)) / (1 / boiling - 1 / critical)
    return STANDARD_PRESSURE * np.exp(share * np.log(pressure / STANDARD_PRESSURE))
