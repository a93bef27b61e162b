"""The sound speed of a binary in which A + B ⇌ AB, with K = [AB]/([A][B]) in m³/mol.

``molar_volumes`` and ``sound_speeds`` are those of pure A and B, on the last axis.
"""

import numpy as np
from numpy.typing import ArrayLike

from sonomix._arrays import FloatArray, floats
from sonomix.physics.ideal import average, weighted_fractions


def concentrations(x1: ArrayLike, molar_volumes: ArrayLike, constant: ArrayLike) -> FloatArray:
    """Return [A], [B] and [AB] in mol/m³, on the last axis, from the nominal concentrations x/ΣxV."""
    x, volumes, k = floats(x1), floats(molar_volumes), floats(constant)
    total = 1.0 / (x * volumes[..., 0] + (1.0 - x) * volumes[..., 1])
    a, b = x * total, (1.0 - x) * total
    # The smaller root of K(a − c)(b − c) = c, in the form that loses no digits at either extreme of K.
    root = np.sqrt(1.0 + 2.0 * k * total + (k * (a - b)) ** 2)
    pairs = 2.0 * k * a * b / (1.0 + k * total + root)
    return np.stack([a - pairs, b - pairs, pairs], axis=-1)


def ramaswamy(
    x1: ArrayLike,
    molar_volumes: ArrayLike,
    sound_speeds: ArrayLike,
    constant: ArrayLike,
    pair_speed: ArrayLike,
) -> FloatArray:
    """Return Ramaswamy and Anbananthan's u = Σxⱼuⱼ over the three species, in m/s."""
    fractions = weighted_fractions(concentrations(x1, molar_volumes, constant), 1.0)
    return average(fractions[..., :2], sound_speeds) + fractions[..., 2] * floats(pair_speed)


def glinski(
    x1: ArrayLike,
    molar_volumes: ArrayLike,
    sound_speeds: ArrayLike,
    constant: ArrayLike,
    pair_speed: ArrayLike,
) -> FloatArray:
    """Return Gliński's u = 1/Σ(φⱼ/uⱼ) over the three species, in m/s, with V_AB = V_A + V_B."""
    species, volumes = concentrations(x1, molar_volumes, constant), floats(molar_volumes)
    paired = species[..., 2] * volumes.sum(axis=-1) / floats(pair_speed)
    return 1.0 / (average(species[..., :2], volumes / floats(sound_speeds)) + paired)
