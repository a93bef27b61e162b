"""The slope that theory gives the apparent volume of a salt in water."""

import numpy as np

from sonomix._analysis.engine.evaluator import Evaluator
from sonomix._catalogue.routes.terms import RHO, U
from sonomix._liquids.charges import ionic_strength_factor
from sonomix.physics import thermal
from sonomix.physics.electrolytes import debye_hueckel_volume_slope

#: Up to this pressure, in Pa, the slope is within 0.2 % of that at ambient pressure.
_HIGHEST_PRESSURE = 1e6


def limiting_slope(evaluator: Evaluator, temperature: float, pressure: float) -> float | None:
    """Return the slope against √m in the main solvent alone, if that is water and the ions are known."""
    salt, water = evaluator.layout.solute, evaluator.layout.main_solvent
    factor = ionic_strength_factor(salt)
    if factor is None or water.formula != "H2O" or pressure > _HIGHEST_PRESSURE:
        return None
    main, t = evaluator.layout.roles.solvent, np.array([temperature])
    curves = [evaluator.curve(main, key) for key in (RHO, U, "expansivity", "heat_capacity")]
    density, speed, expansivity, capacity = (own(t) if own else np.full(1, np.nan) for own in curves)
    thermal_part = thermal.compressibility_difference(t, water.molar_mass / density, expansivity, capacity)
    slope = debye_hueckel_volume_slope(t, density, 1 / (density * speed**2) + thermal_part)[0]
    return float(factor**1.5 * slope) if np.isfinite(slope) else None
