"""Made-up studies whose quantities were measured at different states, from known smooth functions."""

import numpy as np

NAMES = ["1-butanol", "dodecane"]
FRACTIONS = (0.0, 0.2, 0.35, 0.5, 0.65, 0.8, 1.0)
KELVINS = (288.15, 298.15, 308.15, 318.15)

#: The viscometer's bath is colder by so much, and its samples are written with another last digit.
COLDER, RICHER = 0.04, 0.0001


def viscosity(x, kelvin):
    """In mPa·s."""
    return (1.36 + 1.2 * x - 1.5 * x * (1 - x)) * np.exp(-0.02 * (kelvin - 298.15))


def binary(folder):
    """Return the files of a densimeter and of a viscometer, whose states nearly agree."""
    first, second = ["T/K,x1,rho/(kg/m3)"], ["T/K,x1,eta/(mPa s)"]
    for kelvin in KELVINS:
        for x in FRACTIONS:
            t = kelvin - 298.15
            volume = x * 74.1216 / (805.8 - 0.77 * t) + (1 - x) * 170.335 / (745.2 - 0.72 * t)
            density = (x * 74.1216 + (1 - x) * 170.335) / (volume + 1.3e-3 * x * (1 - x))
            first.append(f"{kelvin},{x},{density:.2f}")
            own = x + RICHER if x == 0.5 else x
            second.append(f"{kelvin - COLDER:.2f},{own:.4f},{viscosity(own, kelvin - COLDER):.3f}")
    return [_written(folder / name, rows) for name, rows in (("rho.csv", first), ("eta.csv", second))]


def density(kelvin, megapascals):
    t = kelvin - 298.15
    return (985 - 0.7 * t - 2e-4 * t**2) / (
        1 - 0.083 * np.log((137 - 0.6 * t + megapascals) / (137 - 0.6 * t))
    )


def speed(kelvin, megapascals):
    return 1400 - 3.2 * (kelvin - 298.15) + 4.4 * megapascals - 0.008 * megapascals**2


#: The sound speeds lie beside the densities' isotherms, on one between them, and go to higher pressures.
SPEED_KELVINS = (287.95, 298.45, 303.15, 318.45)


def compressed(folder):
    """Return a table of a liquid under pressure, with density and sound speed in rows of their own."""
    rows = ["T/K,p/MPa,rho/(kg/m3),u/(m/s)"]
    rows += [f"{t},{p},{density(t, p):.2f}," for t in KELVINS for p in (0.1, 10, 20, 30, 40)]
    rows += [f"{t},{p},,{speed(t, p):.1f}" for t in SPEED_KELVINS for p in (0.1, 10, 20, 30, 40, 50, 60)]
    return _written(folder / "ester.csv", rows)


def _written(path, rows):
    path.write_text("\n".join(rows), encoding="utf-8")
    return path
