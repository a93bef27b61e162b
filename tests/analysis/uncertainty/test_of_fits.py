"""The uncertainties of limits and of fitted equations, against the spread of many analyses of noisy data."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from support import BUTANOL_DODECANE, clean

import sonomix
from sonomix import fitting
from sonomix._output.tables.solutions import limit_table
from sonomix.physics.association import ramaswamy

M = 0.0750666
GLYCINE = ["glycine", "water"]
MOLALITIES = np.array([0, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6])
WATER = {288.15: 999.10, 298.15: 997.05, 308.15: 994.03, 318.15: 990.21}

#: The spread of so many trials is good to 6 %, and three times that is allowed.
TRIALS, WITHIN = 150, 0.18


def series(t=298.15, volume=43.2e-6, heavier=0.0):
    m = MOLALITIES
    total = 1 / (WATER[t] + heavier) + m * (volume + 0.9e-6 * m + 6e-8 * (t - 298.15))
    columns = {"density": (1 + m * M) / total, "sound_speed": 1497 + 50 * m}
    return pd.DataFrame({"temperature": t, "molality": m, **columns, "viscosity": 9e-4 + 1.3e-7 * m / total})


def in_urea():
    table = series(volume=44e-6, heavier=15).rename(columns={"molality": "m(glycine)/(mol/kg)"})
    return table.assign(**{"m(urea)/(mol/kg)": 1.0})


def noisy(study, given, **options):
    """Yield analyses of the study with normal errors added. A pure liquid's composition has none."""
    random = np.random.default_rng(1)
    for _ in range(TRIALS):
        measured = {k: v + random.normal(0, given.get(k, 0), v.size) for k, v in study.measured.items()}
        x = study.mole_fractions.copy()
        shift = random.normal(0, given.get("x", 0), len(x)) * (x[:, 0] % 1 > 0)
        x[:, 0] += shift
        x[:, -1] -= shift
        yield sonomix.analyze(dataclasses.replace(study, measured=measured, mole_fractions=x), **options)


def test_limits_and_their_derivatives_spread_as_stated():
    given = {"density": 0.03, "sound_speed": 0.1, "viscosity": 1e-6, "x": 1e-5}
    (study,) = sonomix.read(pd.concat(map(series, WATER)), GLYCINE)
    keys = ["limiting_molar_volume", "apparent_volume_slope", "limiting_molar_compression"]
    keys += ["limiting_expansibility", "hepler_constant", "jones_dole_b"]
    # The exact data have no term in √c, which noise would now and then bring in.
    stated = sonomix.analyze(study, uncertainties=given, electrolyte=True)
    trials = [[each[key][0] for key in keys] for each in noisy(study, given, electrolyte=True)]
    assert stated.uncertainties(*keys).iloc[0].tolist() == pytest.approx(
        np.std(trials, axis=0), rel=WITHIN, abs=0
    )


def test_the_blank_is_shared_by_its_series():
    """With m as the weight, the fit is one of −(ρ − ρ₀)/ρ² on m and m²."""
    data = series()
    result = sonomix.analyze(data, GLYCINE, uncertainties={"density": 0.3})
    gain = np.linalg.pinv(np.column_stack([MOLALITIES[1:], MOLALITIES[1:] ** 2]))[0]
    own = gain * (1 + MOLALITIES[1:] * M) / data.density[1:] ** 2
    expected = 0.3 * np.hypot(np.linalg.norm(own), gain.sum() / data.density[0] ** 2)
    document = result.to_dict()["studies"][0]
    (limits,) = document["solute_limits"]
    assert limits["uncertainties"]["limiting_molar_volume"] == pytest.approx(expected, rel=1e-3)
    assert document["uncertainties"]["limiting_molar_volume"] == pytest.approx([expected] * 7, rel=1e-3)
    assert document["fits"][0]["uncertainties"][0] == pytest.approx(expected, rel=1e-3)
    volume, error = limit_table(result._only).fields[2:4]
    assert (volume.text_at(0), error.text_at(0)) == ("43.2", "2.5")


def test_a_built_in_solvent_brings_its_own_uncertainty():
    result = sonomix.analyze(series().iloc[1:], GLYCINE, uncertainties={"density": 1e-6})
    assert result._only.errors.variances("limiting_molar_volume")["built-in data"].min() > 0


def test_a_limit_is_never_more_certain_than_its_fit():
    data = series()
    data["density"] += [0, 0.02, -0.03, 0.02, 0.01, -0.03, 0.02]
    tiny = {"density": 1e-4}
    document = sonomix.analyze(data, GLYCINE, uncertainties=tiny, repeatabilities=tiny).to_dict()["studies"][
        0
    ]
    key, (limits,) = "limiting_molar_volume", document["solute_limits"]
    assert limits["uncertainties"][key] == pytest.approx(limits["standard_errors"][key], rel=1e-6, abs=0)
    assert document["repeatabilities"][key][0] == pytest.approx(
        limits["standard_errors"][key], rel=1e-6, abs=0
    )


@pytest.mark.parametrize("apart", [False, True])
def test_a_transfer_has_the_uncertainties_of_both_series(tmp_path, apart):
    plain = series().rename(columns={"molality": "m(glycine)/(mol/kg)"})
    tables = {"glycine + urea + water": in_urea(), "glycine + water": plain}
    if not apart:
        tables = {"glycine + urea + water": pd.concat([in_urea(), plain.assign(**{"m(urea)/(mol/kg)": 0})])}
    paths = [tmp_path / f"{index}.csv" for index in range(len(tables))]
    for path, (system, table) in zip(paths, tables.items(), strict=True):
        path.write_text(f"# components: {system}\n{table.to_csv(index=False)}", "utf-8")
    studies = sonomix.analyze(paths, uncertainties={"density": 0.05}).to_dict()["studies"]
    errors = [own["uncertainties"] for study in studies for own in study["solute_limits"]]
    (transfer,) = (own["transfer_volume"] for own in errors if "transfer_volume" in own)
    assert transfer == pytest.approx(np.hypot(*(own["limiting_molar_volume"] for own in errors)), rel=1e-4)


def mixtures():
    table = clean().iloc[:16]
    return table.assign(viscosity=1.3e-3 * np.exp(0.7 * table.x1 - 0.8 * table.x1 * (1 - table.x1)))


def test_fitted_models_spread_as_stated():
    given = {"density": 0.01, "sound_speed": 0.05, "viscosity": 5e-6, "x": 5e-4}
    (study,) = sonomix.read(mixtures(), BUTANOL_DODECANE)
    keys = ["viscosity.grunberg_nissan", "viscosity.mcallister3", "sound_speed.mcallister4"]
    keys += ["excess_molar_volume.flory_fitted"]
    stated = sonomix.analyze(study, uncertainties=given).uncertainties(*keys).to_numpy().T
    trials = [[each[key] for key in keys] for each in noisy(study, given)]
    assert stated == pytest.approx(np.std(trials, axis=0), rel=WITHIN, abs=1e-15)


def test_an_association_model_and_a_fit_over_temperature_spread_as_stated():
    """The data follow both equations, so that no choice of a form is in doubt."""
    x, volumes, speeds = np.linspace(0, 1, 9), np.array([9e-5, 1.2e-4]), np.array([1240.0, 1300.0])
    table = pd.DataFrame({"temperature": 298.15, "x1": x})
    table["density"] = (0.074 * x + 0.1 * (1 - x)) / (volumes[0] * x + volumes[1] * (1 - x))
    table["sound_speed"] = ramaswamy(x, volumes, speeds, 2e-4, 1400.0)
    table["viscosity"] = 1e-3 * np.exp(0.7 * x + x * (1 - x) * (1 + (2 * x - 1) + (2 * x - 1) ** 2))
    given = {"density": 0.5, "sound_speed": 0.05, "viscosity": 2e-6}
    (study,) = sonomix.read(table, ["A=74", "B=100"])
    keys = ["sound_speed.ramaswamy", "viscosity.jouyban_acree"]
    stated = sonomix.analyze(study, uncertainties=given).uncertainties(*keys).to_numpy().T
    trials = [[each[key] for key in keys] for each in noisy(study, given)]
    assert stated == pytest.approx(np.std(trials, axis=0), rel=WITHIN, abs=0)


@pytest.mark.parametrize("weighting", ["plain", "reduced"])
def test_redlich_kister_coefficients_spread_as_stated(weighting):
    table = clean().iloc[:8]
    options = {"terms": 3, "weighting": weighting, "uncertainties": {"density": 0.05, "x": 5e-4}}
    fits = sonomix.analyze(table, BUTANOL_DODECANE, **options).to_dict()["studies"][0]["fits"]
    fit = next(each for each in fits if each["quantity"] == "excess_molar_volume")
    random, trials = np.random.default_rng(2), []
    for _ in range(2000):
        x = table.x1.to_numpy() + random.normal(0, 5e-4, 8) * (table.x1.to_numpy() % 1 > 0)
        volume = (x * 0.0741216 + (1 - x) * 0.1703348) / (
            table.density.to_numpy() + random.normal(0, 0.05, 8)
        )
        excess = volume - x * volume[-1] - (1 - x) * volume[0]
        trials.append(fitting.redlich_kister(x, excess, 3, weighting).coefficients)
    assert fit["uncertainties"] == pytest.approx(np.std(trials, axis=0), rel=0.05, abs=0)


def test_a_pade_form_spreads_as_stated():
    x = np.linspace(0, 1, 21)
    mass, ideal = 0.046 * x + 0.018 * (1 - x), 58e-6 * x + 18e-6 * (1 - x)
    density = mass / (ideal - 4e-6 * x * (1 - x) / (1 + 0.85 * (2 * x - 1)))
    table = pd.DataFrame({"temperature": 298.15, "x1": x, "density": density})
    result = sonomix.analyze(table, ["A=46", "B=18"], uncertainties={"density": 0.05})
    document = result.to_dict()["studies"][0]
    fit = next(each for each in document["fits"] if each["model"] == "pade")
    random, trials = np.random.default_rng(3), []
    for _ in range(TRIALS):
        volume = mass / (density + random.normal(0, 0.05, x.size))
        excess = volume - x * volume[-1] - (1 - x) * volume[0]
        trials.append(fitting.pade(x, excess, (fit["terms"], fit["denominator_terms"])))
    spread = np.std([each.coefficients for each in trials], axis=0)
    assert fit["uncertainties"] == pytest.approx(spread, rel=WITHIN, abs=0)
    spread = np.std([each(x) for each in trials], axis=0)
    assert document["uncertainties"]["excess_molar_volume.pade"] == pytest.approx(spread, rel=WITHIN, abs=0)


def test_with_none_stated_a_fit_has_none():
    document = sonomix.analyze(mixtures(), BUTANOL_DODECANE).to_dict()["studies"][0]
    assert {fit["uncertainties"] for fit in document["fits"]} == {None}
    assert "viscosity.grunberg_nissan" not in document["repeatabilities"]
