"""What follows from the B coefficient, on data made from known activation parameters."""

import csv

import numpy as np
import pandas as pd
import pytest
from support import codes, finding

import sonomix

R, PLANCK_AVOGADRO, WATER, GLYCINE = 8.314462618, 3.990312712e-10, 0.01801528, 0.0750666
T, M = np.array([288.15, 298.15, 308.15, 318.15]), np.linspace(0, 0.1, 9)
VOLUME = 43.2e-6

#: The enthalpy and the entropy of activation.
MADE = {"solvent": (16.5e3, 24.6), "solute": (25e3, -22.0)}
ENERGIES = {whose: enthalpy - T * entropy for whose, (enthalpy, entropy) in MADE.items()}
SOLVENT_VOLUME = WATER / np.array([999.10, 997.05, 994.03, 990.21])

#: As Feakins wrote it, and Eyring for the solvent.
B = SOLVENT_VOLUME - VOLUME + SOLVENT_VOLUME * (ENERGIES["solute"] - ENERGIES["solvent"]) / (R * T)
SOLVENT_VISCOSITY = PLANCK_AVOGADRO / SOLVENT_VOLUME * np.exp(ENERGIES["solvent"] / (R * T))


def solutions(scatter=0.0, seed=0):
    random, tables = np.random.default_rng(seed), []
    for t, solvent_volume, viscosity, b in zip(T, SOLVENT_VOLUME, SOLVENT_VISCOSITY, B, strict=True):
        volume = solvent_volume / WATER + M * VOLUME
        relative = 1 + b * M / volume + (M > 0) * random.normal(0, scatter, M.size)
        columns = {"density": (1 + M * GLYCINE) / volume, "viscosity": viscosity * relative}
        tables.append(pd.DataFrame({"temperature": t, "molality": M, **columns}))
    return pd.concat(tables, ignore_index=True)


def analysed(data, **options):
    return sonomix.analyze(data, ["glycine", "water"], **options)


def rows_of(result):
    return result.to_dict()["studies"][0]["solute_limits"]


def test_the_parameters_that_made_the_data_come_back():
    limits = analysed(solutions()).limits()
    assert limits.jones_dole_b_slope.to_numpy() == pytest.approx(np.polyfit(T, B, 1)[0], rel=1e-3)
    assert limits.solvation_ratio.to_numpy() == pytest.approx(B / VOLUME, rel=1e-4)
    for whose, (enthalpy, entropy) in MADE.items():
        for part, expected in (("energy", ENERGIES[whose]), ("enthalpy", enthalpy), ("entropy", entropy)):
            assert limits[f"{whose}_activation_{part}"].to_numpy() == pytest.approx(expected, rel=1e-4)


def test_standard_errors_follow_from_those_of_b():
    # Through two temperatures the line has no scatter of its own.
    cold, warm = rows_of(analysed(solutions(3e-4).query("temperature < 300")))
    of_b = np.array([row["standard_errors"]["jones_dole_b"] for row in (cold, warm)])
    of_energy = R * T[:2] / SOLVENT_VOLUME[:2] * of_b
    expected = {
        "jones_dole_b_slope": np.hypot(*of_b) / 10,
        "solvation_ratio": of_b[0] / VOLUME,
        "solute_activation_energy": of_energy[0],
        "solute_activation_entropy": np.hypot(*of_energy) / 10,
        "solute_activation_enthalpy": np.hypot(T[1] * of_energy[0], T[0] * of_energy[1]) / 10,
    }
    assert {key: cold["standard_errors"][key] for key in expected} == pytest.approx(expected, rel=1e-3)


def test_scatter_about_the_line_counts_where_it_is_larger():
    data = solutions()
    data["viscosity"] *= 1 + 0.02 * data.molality * (data.temperature == T[1])
    rows = rows_of(analysed(data))
    _, covariance = np.polyfit(T, [row["jones_dole_b"] for row in rows], 1, cov=True)
    assert rows[0]["standard_errors"]["jones_dole_b_slope"] == pytest.approx(np.sqrt(covariance[0, 0]))


def test_a_b_that_changes_too_fast_with_temperature_is_a_warning():
    """Each B is plausible, but glycine's dB/dT is some 0.001 dm³/(mol K) at most, and this is 0.02."""
    data = solutions()
    assert "implausible_limit" not in codes(analysed(data))
    data["viscosity"] *= 1 + 0.02 * (data.temperature - T[0]) * data.molality
    found = finding(analysed(data.query("molality < 0.45")), "implausible_limit")
    assert (found.severity, found.key) == ("warning", "jones_dole_b_slope")
    assert "enthalpy and entropy of activation" in found.message


def test_a_stated_uncertainty_is_propagated():
    errors = rows_of(analysed(solutions(), uncertainties={"viscosity": "0.5%"}))[1]["uncertainties"]
    assert errors["solvent_activation_energy"] == pytest.approx(R * T[1] * 0.005, rel=1e-3)
    assert errors["solvent_activation_entropy"] == pytest.approx(
        R * 0.005 * T.mean() / np.sqrt(500), rel=0.01
    )


def test_one_isotherm_has_no_slopes_and_no_viscosity_gives_nothing():
    (row,) = rows_of(analysed(solutions().query("temperature == 298.15")))
    assert [key for key in row if "activation" in key] == [
        "solvent_activation_energy",
        "solute_activation_energy",
    ]
    assert "jones_dole_b_slope" not in row
    points = analysed(solutions().drop(columns="viscosity")).to_dict()["studies"][0]["points"]
    assert not [key for key in points if "activation" in key]


def test_the_tables_are_written_and_the_older_ones_keep_their_names(tmp_path):
    analysed(solutions()).save(tmp_path, formats=["csv", "latex"])
    headings, first, *_ = csv.reader(
        (tmp_path / "csv/activation-of-flow.csv").read_text("utf-8-sig").splitlines()
    )
    assert "kJ" in headings[-4]
    assert [float(cell) for cell in first[-4::2]] == pytest.approx([25, -22], rel=1e-4)
    names = {path.stem for path in (tmp_path / "csv").iterdir()}
    assert {"b-coefficient", "infinite-dilution", "fits-2-fit-jones-dole-relative-viscosity"} <= names
    assert "further-fits-1-fit-arrhenius-viscosity" in names
    assert "Feakins" in "".join(path.read_text("utf-8") for path in tmp_path.rglob("*.tex"))
