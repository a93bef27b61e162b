"""The work that the benchmark times: each job as sonomix does it, and as its baseline does."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations, islice
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import sonomix
from sonomix.physics import flory as theory

Array = NDArray[np.float64]

PAIR, MASSES = ["1-butanol=74.1216", "dodecane=170.3348"], (0.0741216, 0.1703348)
ERRORS = {"density": 0.05, "sound_speed": 0.5, "x": 1e-4}
_TEMPERATURES = 5

_LIQUIDS = (
    *("hexane", "heptane", "octane", "nonane", "decane", "dodecane", "benzene", "toluene", "cyclohexane"),
    *("ethanol", "1-propanol", "1-butanol", "1-pentanol", "1-hexanol", "1-octanol"),
)

_CLOSED_FORMS = (
    "molar_volume",
    "isentropic_compressibility",
    "molar_isentropic_compression",
    "acoustic_impedance",
    "free_length",
    "rao_constant",
    "wada_constant",
    "available_volume",
    "expansivity.pandey",
    "isothermal_compressibility.pandey",
    "heat_capacity_ratio.pandey",
    "internal_pressure.pandey",
    "surface_tension.pandey",
    "nonlinearity.hartmann",
    "nonlinearity.ballou",
)

#: V, α and κT of benzene, hexane and cyclohexane at 298.15 K.
_PURE = ([89.4e-6, 131.6e-6, 108.7e-6], [1.22e-3, 1.39e-3, 1.22e-3], [968e-12, 1701e-12, 1130e-12])


def binary(size: int) -> pd.DataFrame:
    """A smooth binary on five isotherms, with a little noise."""
    x = np.tile(np.linspace(0, 1, size // _TEMPERATURES), _TEMPERATURES)
    warmer = np.repeat(np.arange(_TEMPERATURES) * 10.0, size // _TEMPERATURES)
    volume = (92.0 * x + 228.6 * (1 - x) + 1.8 * x * (1 - x)) * 1e-6 * np.exp(1e-3 * warmer)
    noise = np.random.default_rng(0).normal(size=(2, size))
    return pd.DataFrame(
        {
            "temperature": 298.15 + warmer,
            "x1": x,
            "density": (MASSES[0] * x + MASSES[1] * (1 - x)) / volume + 0.01 * noise[0],
            "sound_speed": 1278 - 39 * x - 15 * x * (1 - x) - 3.6 * warmer + 0.05 * noise[1],
        }
    )


def ethanol_water() -> pd.DataFrame:
    """A table near the published ones, on three isotherms, with a little noise."""
    own = sonomix.predict(["ethanol", "water"], temperature=[288.15, 298.15, 308.15])
    table = own.points("temperature", "x1", "density.literature", "sound_speed.literature")
    table.columns = ["temperature", "x1", "density", "sound_speed"]
    table[["density", "sound_speed"]] += np.random.default_rng(0).normal(size=(len(table), 2)) * [0.02, 0.1]
    return table


def _measured(
    pair: Sequence[str], x: Array, temperatures: Array, number: int, random: np.random.Generator
) -> pd.DataFrame:
    """Made-up measurements on two built-in liquids. ``number`` sets the size of the excess."""
    liquids = [sonomix.liquid(name, temperatures) for name in pair]
    kelvin, shares, bulge = temperatures[:, None], (x, 1 - x), x * (1 - x)
    masses = [share * each.component.molar_mass for share, each in zip(shares, liquids, strict=True)]
    volume = sum(mass / each["density"][:, None] for mass, each in zip(masses, liquids, strict=True))
    volume += bulge * (0.2 - 0.15 * number - 0.6 * (2 * x - 1) + 0.005 * (kelvin - 298.15)) * 1e-6
    speed = sum(share * each["sound_speed"][:, None] for share, each in zip(shares, liquids, strict=True))
    noise = random.normal(size=(2, *volume.shape))
    columns = {
        "T/K": np.broadcast_to(kelvin, volume.shape),
        "x1": np.broadcast_to(x, volume.shape),
        "rho/(kg/m3)": sum(masses) / volume + 0.01 * noise[0],
        "u/(m/s)": speed - (70 - 8 * number) * bulge + 0.05 * noise[1],
    }
    return pd.DataFrame({name: own.ravel() for name, own in columns.items()}).round(2)


def paper(folder: Path) -> list[Path]:
    """Write a usual paper: toluene with four alkanols, each at eleven compositions and four temperatures."""
    x, kelvin = np.linspace(0, 1, 11), np.array([293.15, 298.15, 303.15, 308.15])
    random, paths = np.random.default_rng(0), []
    for number, alkanol in enumerate(("1-propanol", "1-butanol", "1-pentanol", "1-hexanol")):
        table = _measured((alkanol, "toluene"), x, kelvin, number, random)
        paths.append(folder / f"{alkanol}.csv")
        paths[-1].write_text(f"{alkanol} (1) + toluene (2)\n{table.to_csv(index=False)}", "utf-8", newline="")
    return paths


def systems(folder: Path, count: int) -> Path:
    """Write one table of up to 105 binaries, each at twenty compositions and five temperatures."""
    x, kelvin = np.linspace(0, 1, 20).round(2), 288.15 + 5.0 * np.arange(5)
    random, path = np.random.default_rng(0), folder / f"systems{count}.csv"
    tables = (
        _measured(pair, x, kelvin, number % 4, random).assign(system=" + ".join(pair))
        for number, pair in enumerate(islice(combinations(_LIQUIDS, 2), count))
    )
    pd.concat(tables).to_csv(path, index=False)
    return path


def workbook(folder: Path, has_far_space: bool) -> list[object]:
    """Write a small binary as a workbook, and return the command's arguments for it."""
    path = folder / "table.xlsx"
    with pd.ExcelWriter(path, engine="xlsxwriter") as writer:
        binary(55).to_excel(writer, sheet_name="Data", index=False)
        if has_far_space:
            writer.sheets["Data"].write("XFD1048576", " ")
    return [path, "-c", PAIR[0], "-c", PAIR[1]]


def closed_forms(table: pd.DataFrame) -> list[Array]:
    result = sonomix.analyze(table, PAIR)
    return [result[key] for key in _CLOSED_FORMS]


def bare_closed_forms(table: pd.DataFrame) -> list[Array]:
    t, x, rho, u = (table[name].to_numpy() for name in table)
    volume, kappa = (x * MASSES[0] + (1 - x) * MASSES[1]) / rho, 1 / (rho * u**2)
    return [
        volume,
        kappa,
        volume * kappa,
        rho * u,
        (93.875 + 0.375 * t) * 1e-8 * np.sqrt(kappa),
        volume * u ** (1 / 3),
        volume * kappa ** (-1 / 7),
        volume * (1 - u / 1600),
        0.756 / (t ** (1 / 9) * u**0.5 * rho ** (1 / 3)),
        171 / (t ** (4 / 9) * u**2 * rho ** (4 / 3)),
        171 / (t ** (4 / 9) * rho ** (1 / 3)),
        4.42e-3 * t ** (4 / 3) * u**1.5 * rho,
        1e-10 * t ** (1 / 3) * rho * u**1.5,
        2 + 9800 / u,
        12000 / u - 0.5,
    ]


def ternary(size: int) -> Array:
    return np.random.default_rng(0).dirichlet(np.ones(3), size)


def flory(x: Array) -> list[Array]:
    mixed = theory.mixture(298.15, 1e5, x, theory.pure_liquid(298.15, 1e5, *_PURE))
    return [theory.molar_volume(mixed), theory.expansivity(mixed)]


def looped_flory(x: Array) -> list[Array]:
    """The same in plain floats, which are quicker than NumPy for one point."""
    from scipy.optimize import brentq

    def state(v: float, t: float, p: float) -> float:
        return (p * v + 1 / v) * (1 - v ** (-1 / 3)) - t

    pure = theory.pure_liquid(298.15, 1e5, *_PURE)
    cores, pressures, temperatures = pure.v_star.tolist(), pure.p_star.tolist(), pure.t_star.tolist()
    pairs = [(i, j, float(theory.interaction(pure, i, j))) for i, j in combinations(range(3), 2)]
    found = []
    for point in x.tolist():
        v_star = sum(a * b for a, b in zip(point, cores, strict=True))
        segments = [a * b / v_star for a, b in zip(point, cores, strict=True)]
        sites = [a * b ** (-1 / 3) for a, b in zip(segments, cores, strict=True)]
        p_star = sum(a * b for a, b in zip(segments, pressures, strict=True))
        p_star -= sum(segments[i] * sites[j] * exchange for i, j, exchange in pairs) / sum(sites)
        t_star = p_star / sum(a * b / c for a, b, c in zip(segments, pressures, temperatures, strict=True))
        v = brentq(state, 1.0001, 2.3, (298.15 / t_star, 1e5 / p_star))
        load = 1e5 / p_star * v**2
        found.append((v * v_star, 1 / (298.15 * (1 / (3 * (v ** (1 / 3) - 1)) - 1 + 2 * load / (1 + load)))))
    return list(np.array(found).T)


def errors(table: pd.DataFrame) -> list[Array]:
    result = sonomix.analyze(table, PAIR, uncertainties=ERRORS)
    return list(result.uncertainties("isentropic_compressibility", "excess_molar_volume").to_numpy().T)


def unumpy_errors(table: pd.DataFrame) -> list[Array]:
    from uncertainties import unumpy

    x1 = table.x1.to_numpy().reshape(_TEMPERATURES, -1)
    rho, u = (unumpy.uarray(table[key].to_numpy().reshape(x1.shape), ERRORS[key]) for key in list(ERRORS)[:2])
    x = unumpy.uarray(x1, np.where((x1 > 0) & (x1 < 1), ERRORS["x"], 1e-30))
    first, second = x * MASSES[0], (1 - x) * MASSES[1]
    excess = (first + second) / rho - first / rho[:, -1:] - second / rho[:, :1]
    return [unumpy.std_devs(1 / (rho * u**2)).ravel(), unumpy.std_devs(excess).ravel()]


def read_all(files: Sequence[Path]) -> None:
    for path in files:
        with suppress(sonomix.SonomixError):  # some hold nothing of ours
            sonomix.read(path)
