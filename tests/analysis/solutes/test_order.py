"""The order in which a solution's components are named changes their numbers, and nothing else."""

import csv
import json
import re
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from made_solutions import MASSES, MOLALITIES, in_water, limits_of, made
from support import codes, finding

import sonomix

UNCERTAINTIES = {"density": 0.01, "sound_speed": 0.1, "x": 2e-6}
GLYCINE, SALT = "m(glycine)/(mol/kg)", "m(NaCl)/(mol/kg)"


def table(scale, mixed, seed=0):
    """Return glycine in water, or in salt solutions too, with headers that name their components."""
    random = np.random.default_rng(seed)
    volume = random.uniform(42, 45)
    salts = (0, 0.15, 0.3, 0.5) if mixed else (0,)
    data = pd.concat(
        [made("glycine", volume + 2 * salt, t=t, salt=salt) for t in (298.15, 308.15) for salt in salts],
        ignore_index=True,
    )
    m, salt = data.pop(GLYCINE), data.pop(SALT)
    data["density"] += random.normal(0, 0.002, len(data))
    data["viscosity"] = np.where(data.temperature < 300, 0.890e-3, 0.719e-3) * (1 + 0.14 * m + 0.08 * salt)
    water = 1 / (1 + salt * MASSES["NaCl"])
    moles = {"glycine": m, "NaCl": salt * water, "water": water / MASSES["water"]}
    masses = {name: each * MASSES[name] for name, each in moles.items()}
    solutes = ["glycine", "NaCl"][: 1 + mixed]
    columns = {
        "x": {f"x({name})": moles[name] / sum(moles.values()) for name in solutes},
        "w": {f"w({name})": masses[name] / sum(masses.values()) for name in solutes},
        "m": {GLYCINE: m, SALT: salt},
        "c": {"c(glycine)/(mol/L)": m * data.density / sum(masses.values()) / 1e3, SALT: salt},
        "m and w": {GLYCINE: m, "w(NaCl)": 1 - water},
    }[scale]
    return data.assign(**dict(list(columns.items())[: 1 + mixed]))


def by_name(study):
    """Return a study's document with each component's number replaced by its name."""
    names = [each["name"] for each in study["components"]]

    def in_turn(values):
        return dict(sorted(zip(names, values, strict=True)))

    def renamed(key):
        return re.sub(r"(?:^x|(?<=volume_))(\d)$", lambda found: f"({names[int(found[1]) - 1]})", key)

    def walk(value, key=""):
        if isinstance(value, dict) and key != "unavailable":
            return {renamed(name): walk(each, name) for name, each in value.items()}
        if key in ("solute", "solvent", "component") and isinstance(value, int):
            return names[value - 1]
        if key in ("components", "cosolutes") and all(isinstance(each, int) for each in value):
            return sorted(names[each - 1] for each in value)
        if key == "mole_fractions":
            return in_turn(np.array(value).T.tolist())
        if key in ("components", "scales"):
            return in_turn(value)
        if key == "unavailable":
            return {renamed(name): sorted(needs.split("; ")) for name, needs in value.items()}
        if key == "findings":
            return [each for each in value if each["code"] != "solute_first"]
        if key == "literature" and isinstance(value, list):
            return sorted(map(walk, value), key=lambda each: each["component"])
        return [walk(each) for each in value] if isinstance(value, list) else value

    study["input"].pop("roles", None)  # the usual ones are not stored
    study["columns"] = [each | {"key": (each["key"] or "").rstrip("123")} for each in study["columns"]]
    return walk(study)


def differences(first, second, path=""):
    if isinstance(first, dict) and isinstance(second, dict):
        for key in first.keys() | second.keys():
            yield from differences(first.get(key, "absent"), second.get(key, "absent"), f"{path}/{key}")
    elif isinstance(first, list) and isinstance(second, list) and len(first) == len(second):
        if first and all(type(each) is float for each in (*first, *second)):
            if not np.allclose(first, second, rtol=1e-4, atol=1e-6 * np.abs(first).max()):
                yield path, first[:3], second[:3]
        else:
            for one, other in zip(first, second, strict=True):
                yield from differences(one, other, path)
    elif first != (pytest.approx(second, rel=1e-4, abs=0) if isinstance(second, float) else second):
        yield path, first, second


@pytest.mark.parametrize(
    ("scale", "mixed"),
    [*((each, False) for each in "xwmc"), *((each, True) for each in ("w", "m", "m and w"))],
)
def test_any_order_gives_the_same_document(scale, mixed):
    usual = ("glycine", "NaCl", "water") if mixed else ("glycine", "water")
    data, documents = table(scale, mixed, seed=len(scale) + 7 * mixed), {}
    for names in permutations(usual):
        # Of two compounds that could be the solute, the one that is named first is.
        if names[0] == "NaCl" and (scale == "m" or (scale == "m and w" and names[-1] == "water")):
            continue
        if scale == "m and w" and names == ("glycine", "water", "NaCl"):  # the last is the main solvent
            continue
        result = sonomix.analyze(data, names, uncertainties=UNCERTAINTIES)
        (study,) = result.to_dict()["studies"]
        assert tuple(each["name"] for each in study["components"]) == names
        assert ("solute_first" in codes(result)) == (names != usual)
        assert (result["x1"].min() > 0.9) == (names[0] == "water")
        documents[names] = by_name(study)
    assert documents[usual]["roles"] == {
        "solute": "glycine",
        "solvent": "water",
        "cosolutes": ["NaCl"] * mixed,
    }
    for names, document in documents.items():
        assert (names, list(differences(documents[usual], document))) == (names, [])


@pytest.fixture(scope="module")
def water_first():
    data = table("x", mixed=False)
    return sonomix.analyze(data.assign(x1=1 - data.pop("x(glycine)")), ["water", "glycine"])


def test_a_solution_in_fractions_has_the_keys_of_a_mixture_where_there_is_no_solute(water_first):
    is_water = water_first["x1"] == 1
    assert is_water[0]
    nomoto = water_first["sound_speed.nomoto"]
    assert nomoto[is_water] == pytest.approx(water_first["sound_speed"][is_water])
    assert np.isnan(nomoto[~is_water]).all()
    (study,) = water_first.to_dict()["studies"]
    assert list(study["points"]) == water_first.keys()
    assert set(study["grades"]["sound_speed.nomoto"]) == {"model", None}
    assert "sound_speed.nomoto" not in [each["key"] for each in study["ranking"]]
    assert "x1 is the mole fraction of water" in finding(water_first, "solute_first").message


def test_only_the_files_for_programs_hold_the_mixtures_columns(water_first, tmp_path):
    water_first.save(tmp_path, ["csv", "html", "latex"])
    with (tmp_path / "csv" / "theories.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert float(rows[0]["x_1"]) == 1
    assert float(rows[1]["x_1"]) + float(rows[1]["x_2"]) == pytest.approx(1)
    assert float(rows[1]["m / (mol·kg⁻¹)"]) == pytest.approx(0.05)
    assert float(rows[0]["u (Nomoto) / (m·s⁻¹) [model]"]) == pytest.approx(1496.7, abs=0.1)
    assert (tmp_path / "csv" / "flory-parameters.csv").exists()
    for path in (tmp_path / "report.html", *tmp_path.rglob("*.tex")):
        assert "Nomoto" not in path.read_text(encoding="utf-8")


@pytest.mark.parametrize(("scale", "mixed"), [("x", False), ("m", False), ("w", True), ("m", True)])
@pytest.mark.parametrize("name", ["results.json", "thermoml.xml"])
def test_a_stored_result_keeps_its_order_and_its_roles(tmp_path, scale, mixed, name):
    names = ["water", "NaCl", "glycine"] if mixed else ["water", "glycine"]
    result = sonomix.analyze(table(scale, mixed), names)
    result.save(tmp_path, ["json", "thermoml"])
    (study,) = sonomix.read(tmp_path / name)
    assert [each.name for each in study.components] == names
    assert (study.solute.name, study.solvent.name) == ("glycine", "water")
    assert study.mole_fractions[:, 0] == pytest.approx(result["x1"], abs=1e-12)
    if name == "thermoml.xml":
        (study,) = sonomix.read(tmp_path / name, names[::-1])
        assert [each.name for each in study.components] == names[::-1]
        assert sonomix.analyze(study)["molality"] == pytest.approx(result["molality"])


@pytest.mark.parametrize(
    "roles", [{"solute": 3, "solvent": 1}, {"solute": 1, "solvent": 1}, {"solute": 2}, 2]
)
def test_impossible_roles_in_a_document_are_refused(water_first, tmp_path, roles):
    document = water_first.to_dict()
    document["studies"][0]["input"]["roles"] = roles
    (tmp_path / "results.json").write_text(json.dumps(document))
    with pytest.raises(sonomix.SonomixError, match="damaged"):
        sonomix.read(tmp_path / "results.json")


def written(path, system, data):
    path.write_text(f"# components: {system}\n" + data.to_csv(index=False, lineterminator="\n"))
    return path


def test_tables_that_name_one_solution_in_two_orders_are_joined(tmp_path):
    data = table("c", mixed=False)
    densities = written(
        tmp_path / "a.csv", "water + glycine", data.drop(columns=["sound_speed", "viscosity"])
    )
    speeds = written(tmp_path / "b.csv", "glycine + water", data.drop(columns=["density", "viscosity"]))
    result = sonomix.analyze([densities, speeds])
    assert [each.name for each in result.components] == ["water", "glycine"]
    assert limits_of(result).limiting_molar_compression.to_numpy() * 1e15 == pytest.approx(
        [-25, -25], abs=0.1
    )


def test_a_transfer_takes_the_limit_in_water_from_a_table_in_another_order(tmp_path):
    data = table("m", mixed=True)
    plain = written(tmp_path / "a.csv", "water + glycine", data[data[SALT] == 0].drop(columns=SALT))
    saline = written(tmp_path / "b.csv", "glycine + water + NaCl", data[data[SALT] > 0])
    found = limits_of(sonomix.analyze([plain, saline]).studies[1])
    assert found.transfer_volume.to_numpy() * 1e6 == pytest.approx([0.3, 0.3, 0.6, 0.6, 1, 1], abs=0.05)


@pytest.mark.parametrize("names", list(permutations(["glycine", "NaCl", "water"])))
def test_a_title_shows_which_component_is_the_cosolute(tmp_path, names):
    data = made("glycine", 43.5, salt=0.15).drop(columns=SALT)
    (tmp_path / "a.csv").write_text(
        "In 0.15 mol/kg aqueous NaCl\n" + data.to_csv(index=False, lineterminator="\n")
    )
    result = sonomix.analyze(tmp_path / "a.csv", names)
    assert tuple(each.name for each in result.components) == names
    assert result["cosolute_molality"] == pytest.approx(0.15)
    assert result["limiting_molar_volume"] * 1e6 == pytest.approx(43.5)


def test_two_solutes_are_compared_with_each_other_whatever_their_places():
    first = sonomix.analyze(in_water("glycine", 43.2), ["water", "glycine"])
    second = sonomix.analyze(in_water("L-alanine", 60.4), ["L-alanine", "water"])
    found = sonomix.compare(first, second).to_dict()["comparison"]
    assert found["difference"]["apparent_molar_volume"][1] * 1e6 == pytest.approx(17.2)


def test_published_molalities_are_those_of_the_solute_wherever_it_stands(tmp_path):
    theirs = in_water("glycine", 43.0, m=MOLALITIES * 1.1).rename(columns={GLYCINE: "m/(mol/kg)"})
    theirs.assign(reference="Other 2001").to_csv(tmp_path / "other.csv", index=False)
    result = sonomix.analyze(
        in_water("glycine", 43.2), ["water", "glycine"], literature=tmp_path / "other.csv"
    )
    limit = result.to_dict()["studies"][0]["published_limits"][0]
    assert (limit["solvent"], limit["published"][0]["citation"]) == (1, "Other 2001")
    assert limit["published"][0]["value"] * 1e6 == pytest.approx(43.0, abs=0.02)


@pytest.mark.parametrize(
    ("caption", "solute"),
    [("glycine in water", "glycine"), ("Densities at molality m of glycine", "glycine"), ("Run 4", "water")],
)
def test_a_bare_molality_is_the_first_components_unless_a_caption_shows_the_solute(tmp_path, caption, solute):
    (tmp_path / "a.csv").write_text(f"{caption}\nT/K,m/(mol/kg),rho\n298.15,0.1,1000.2\n")
    (study,) = sonomix.read(tmp_path / "a.csv", ["water", "glycine"])
    assert (study.title, study.solute.name) == ("water + glycine", solute)
    assert ("components_differ" in codes(study)) == (solute == "water")
