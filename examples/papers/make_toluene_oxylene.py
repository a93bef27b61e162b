"""Write toluene_oxylene.csv, the input for Pandey and Singh's paper, which prints no ρ or u. Needs CoolProp.

The pure liquids come from their reference equations of state. The mixtures, which are nearly ideal, are
taken to be additive in volume and in V·κS.
"""

from pathlib import Path

import numpy as np
from CoolProp.CoolProp import PropsSI

FLUIDS = ("Toluene", "o-Xylene")
TEMPERATURE = 303.15
PRESSURES_MPA = (0.1, *range(10, 161, 10))
FRACTIONS = (1.0, 0.8, 0.6, 0.4, 0.2, 0.0)

HEAD = """\
# Not measurements: make_toluene_oxylene.py writes this file.
# The pure liquids are CoolProp's, whose o-xylene is an extrapolation above 70 MPa.
# The mixtures are additive in volume and in isentropic compression.
# components: toluene + o-xylene
T/K,p/MPa,x1,rho/(kg/m3),u/(m/s)
"""


def table() -> str:
    """Return the text of the file."""
    rows = []
    for pressure in PRESSURES_MPA:
        masses, densities, speeds = (
            np.array([PropsSI(name, "T", TEMPERATURE, "P", pressure * 1e6, fluid) for fluid in FLUIDS])
            for name in ("M", "D", "A")
        )
        for x1 in FRACTIONS:
            amounts = np.array([x1, 1 - x1]) * masses
            volumes = amounts / densities
            density = amounts.sum() / volumes.sum()
            compressibility = np.average(1 / (densities * speeds**2), weights=volumes)
            speed = (density * compressibility) ** -0.5
            rows.append(f"{TEMPERATURE},{pressure},{x1},{density:.3f},{speed:.3f}\n")
    return HEAD + "".join(rows)


if __name__ == "__main__":
    Path(__file__).with_name("toluene_oxylene.csv").write_text(table(), encoding="utf-8", newline="\n")
