"""The temperature, pressure and composition at which each reading of a quantity was taken."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from sonomix._arrays import BoolArray, FloatArray, IntArray

#: The keys under which the uncertainties of a state are kept.
STATE_KEYS = ("temperature", "pressure", "x")

#: In Pa. The weather moves the ambient pressure by so much, which no table states point by point.
WEATHER = 3000.0

#: Numbers that agree to this fraction differ only by the noise of a conversion.
_NOISE = 1e-9


@dataclass(frozen=True, eq=False)
class States:
    """A state for each point, in SI, with the standard uncertainties that were stated for it."""

    temperature: FloatArray
    pressure: FloatArray
    mole_fractions: FloatArray
    uncertainties: Mapping[str, FloatArray] = field(default_factory=dict)

    def at(self, points: IntArray) -> "States":
        errors = {key: own[points] for key, own in self.uncertainties.items()}
        return States(self.temperature[points], self.pressure[points], self.mole_fractions[points], errors)

    def differ_from(self, other: "States", pressure_gap: float = 0.0) -> BoolArray:
        """Tell at which points two states are not the same. Pressures within the gap, in Pa, are."""
        if other is self:
            return np.zeros(self.temperature.size, dtype=bool)
        return ~(
            np.isclose(self.temperature, other.temperature, rtol=_NOISE, atol=0)
            & np.isclose(self.pressure, other.pressure, rtol=_NOISE, atol=pressure_gap)
            & np.isclose(self.mole_fractions, other.mole_fractions, rtol=_NOISE, atol=1e-14).all(axis=1)
        )

    def differ_in_anything(self, other: "States") -> BoolArray:
        """Tell at which points two states, or their stated uncertainties, are not the same."""
        found = self.differ_from(other)
        for key in self.uncertainties.keys() & other.uncertainties.keys():
            ours, theirs = self.uncertainties[key], other.uncertainties[key]
            found |= np.abs(ours - theirs) > 1e-3 * theirs
        return found


def concatenated(several: Sequence[States]) -> States:
    keys = dict.fromkeys(key for each in several for key in each.uncertainties)
    return States(
        np.concatenate([each.temperature for each in several]),
        np.concatenate([each.pressure for each in several]),
        np.concatenate([each.mole_fractions for each in several]),
        {
            key: np.concatenate([each.uncertainties.get(key, np.nan * each.pressure) for each in several])
            for key in keys
        },
    )
