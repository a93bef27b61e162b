"""Tables copied from articles, sheets with remarks around them, and captions that change the meaning."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from sonomix import SonomixError

X, TS = (0, 0.2013, 0.5021, 0.7989, 1), (288.15, 298.15, 308.15)
MIXTURE, SOLUTION = ("ethanol", "water"), ("glycine", "water")
HEAD = "x1,rho/(kg/m3),u/(m/s)"


def density(x, t):
    return round(997.05 - 212 * x - 0.5 * (t - 298.15), 2)


def speed(x, t):
    return round(1496.7 - 353 * x - 2 * (t - 298.15), 1)


def isotherm(t):
    return [[x, density(x, t), speed(x, t)] for x in X]


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def blocks(title, separator=",", rows=isotherm):
    return "".join(title.format(t=t, c=round(t - 273.15)) + "\n" + lines(rows(t), separator) for t in TS)


def beside(temperatures):
    return [[cell for t in temperatures for cell in isotherm(t)[row]] for row in range(5)]


def folded(t):
    rows = isotherm(t)
    return [rows[0] + rows[3], rows[1] + rows[4], rows[2]]


def runs(rest):
    return [[*([t] if i == 0 else rest), *row] for t in TS for i, row in enumerate(isotherm(t))]


def workbook(sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def codes(study):
    return {finding.code for finding in study.findings}


LONG = [[t, *row] for t in TS for row in isotherm(t)]
BY_PROPERTY = [[x, *(f(x, t) for f in (density, speed) for t in TS)] for x in X]
BY_TEMPERATURE = [[x, *(f(x, t) for t in TS for f in (density, speed))] for x in X]
NAMES, KELVINS = ["T/K", *HEAD.split(",")], [f"{t} K" for t in TS]
PROPERTIES = (("density", density), ("sound speed", speed))

LAYOUTS = {
    "units with spaces": "x1 ρ/kg m−3 u/m s−1\n" + blocks("T = {t} K", " "),
    "units under the names": "x1 ρ u\nkg·m−3 m·s−1\n" + blocks("T ¼ {t} K", " "),
    "folded in two": "x1 rho u x1 rho u\n" + blocks("T/K = {t}", " ", folded),
    "temperatures under the names": lines([NAMES[1:] * 3, KELVINS, *beside(TS)], "\t"),
    "the same from a PDF": lines([NAMES[1:] * 3, KELVINS, *beside(TS)], " "),
    "two abreast and then one": f"{HEAD},{HEAD}\nT = 288.15 K,,,T = 298.15 K\n{lines(beside(TS[:2]))}"
    f"T = 308.15 K,,,\n{lines(isotherm(308.15))}",
    "spans lost": lines([["x1", *KELVINS], NAMES[2:] * 3, *BY_TEMPERATURE], "\t"),
    "spans lost in a PDF": lines([NAMES[2:], ["x1", *KELVINS * 2], *BY_PROPERTY], " "),
    "centred by eye": lines([["", "", "rho", "", "", "u", ""], ["x1", *KELVINS * 2], *BY_PROPERTY]),
    "temperatures span names": "x1,rho,u,rho,u,rho,u\n,15 °C,,25 °C,,35 °C,\n" + lines(BY_TEMPERATURE),
    "remarks after the temperatures": ",rho,,,u,,\nx1,288.15 k,298.15 k,308.15 k,15 C,25 C,35 C,Remarks\n"
    + lines([*row, "checked"] for row in BY_PROPERTY),
    "composition last": lines([["rho", "", "", "u", "", "", ""], [*KELVINS * 2, "x1"]])
    + lines([*row[1:], row[0]] for row in BY_PROPERTY),
    "one label for a row": "x1,rho,,,u,,\n,t/°C = 15,25,35,t/°C = 15,25,35\n" + lines(BY_PROPERTY),
    "three rows": lines([["x1", "Density", "", "", "u"], ["", "T/K", "", "", "T/K"], ["", *TS, *TS]])
    + lines(BY_PROPERTY),
    "a run's first row is longer": lines([NAMES, *runs([])], " "),
    "the same from a web page": lines([NAMES, *runs([])], "\t"),
    "ditto marks": lines([NAMES, *runs(["〃"])]),
    "ruled": lines([NAMES, ["---"] * 4, *LONG], "|"),
    "label and value in two cells": blocks("T (K),{t}\n" + HEAD),
    "an empty column of temperature": f"T/K,{HEAD}\n"
    + blocks("{t},,,", rows=lambda t: [["", *row] for row in isotherm(t)]),
    "temperature below its block": "".join(f"{HEAD}\n{lines(isotherm(t))}Measured at {t} K\n\n" for t in TS),
    "beside the literature": "T/K,x1,rho/(kg/m3),,u/(m/s),\n,,Exp.,Lit.,this work,Lit.\n"
    + lines([t, x, d, d + 1, u, u + 1] for t, x, d, u in LONG),
    "transposed": lines(zip(NAMES, *LONG, strict=True)),
    "transposed blocks": blocks("{c} Celsius", rows=lambda t: zip(NAMES[1:], *isotherm(t), strict=True)),
    "a column of properties": lines([["x1", "property", *KELVINS]])
    + lines([x, name, *(f(x, t) for t in TS)] for x in X for name, f in PROPERTIES),
    "property and value": "T/K,x1,property,value\n"
    + lines([t, x, name, f(x, t)] for t in TS for x in X for name, f in PROPERTIES),
    "a long preamble": "some words here\n" * 300 + lines([NAMES, *LONG]),
    "remarks beside a point": workbook({"S": [NAMES, *LONG[:6], [*LONG[6], None, *"abcdef"], *LONG[7:]]}),
    "constants beside the header": workbook({"S": [[*NAMES, None, "M1", 46.07], *LONG]}),
    "constants above": workbook({"S": [["liquid", "M", "rho"], ["water", 18.02, 997.05], [], NAMES, *LONG]}),
    "coefficients below": workbook({"S": [NAMES, *LONG, [], ["A0", "A1", "A2", "A3"], [-4.1, 1.1, 0.3, 0]]}),
    "sheets": workbook({f"{t}K".replace(".", "_"): [NAMES[1:], *isotherm(t)] for t in TS}),
    "Russian": ("Т, К;x1;Плотность, кг/м3;Скорость звука, м/с\n" + lines(LONG, ";")).encode("cp1251"),
    "Polish": ("T;Ułamek molowy;Gęstość;Prędkość dźwięku\n" + lines(LONG, ";")).encode("cp1250"),
    "Chinese": ("温度/K,x1,密度/(kg/m3),声速/(m/s)\n" + lines(LONG)).encode("gbk"),
    "marks and words": "T/K,x1ᵃ,Density of mixture (kg/m3),u ± 0.1 (m s -1)\n" + lines(LONG),
}


def assert_is_the_study(study):
    found = (
        study.temperature,
        study.mole_fractions[:, 0],
        *map(study.measured.get, ("density", "sound_speed")),
    )
    assert_allclose(sorted(np.column_stack(found).round(6).tolist()), LONG)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(read, layout):
    assert_is_the_study(read(LAYOUTS[layout], *MIXTURE))


@pytest.mark.parametrize("names", ["ABCD", "1234"])
def test_no_header(read, names):
    columns = dict(zip(names, ("temperature", "x1", "density[kg/m3]", "sound_speed"), strict=True))
    assert_is_the_study(read(lines(LONG), *MIXTURE, columns=columns))


def test_a_repeated_header_is_named_by_its_letter(read):
    text = lines([[*NAMES, NAMES[2]], *([*row, 900] for row in LONG)])
    assert_is_the_study(read(text, *MIXTURE, columns={"column E": "ignore"}))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (blocks("T = {t} K\n" + HEAD).replace("T = 308.15 K", "35 Grad"), "names no temperature"),
        (workbook({name: [NAMES[1:], *isotherm(298.15)] for name in "12"}), "--temperature"),
        ("T/K x1 rho u\n298.15 0 997 1497\n298.15 0.5 1300\n", "3 cells under 4"),
        ("<!DOCTYPE html><html><table></table></html>", "web page"),
    ],
    ids=["label", "numbered sheets", "short row", "web page"],
)
def test_what_is_in_doubt_is_refused(read, content, words):
    with pytest.raises(SonomixError, match=words):
        read(content, *MIXTURE)


def test_an_unknown_system_does_not_pass_for_the_one_above(read_all):
    text = HEAD + "".join(f"\n{name} (1) + water (2)\n{blocks('{t} K')}" for name in ("ethanol", "IL one"))
    with pytest.raises(SonomixError, match="IL one"):
        read_all(text)


@pytest.mark.parametrize(
    "content",
    [
        workbook({name: [NAMES, *LONG] for name in ("ethanol-water", "methanol in water")}),
        ",,ethanol + water,,methanol + water,\nT/K,x1,rho,u,rho,u\n" + lines(row + row[2:] for row in LONG),
    ],
    ids=["sheets", "columns"],
)
def test_systems_are_kept_apart(read_all, content):
    studies = read_all(content)
    assert [study.title for study in studies] == ["ethanol + water", "methanol + water"]
    assert_is_the_study(studies[1])


def test_tables_that_differ_at_the_same_states(read):
    other = [[t, x, d + 20 * x, u] for t, x, d, u in LONG]
    assert "tables_disagree" in codes(
        read(workbook({"IL1": [NAMES, *LONG], "IL2": [NAMES, *other]}), *MIXTURE)
    )
    assert "tables_disagree" not in codes(
        read(workbook({"a": [NAMES, *LONG], "b": [NAMES, *LONG]}), *MIXTURE)
    )


@pytest.mark.parametrize(
    ("caption", "ethanol"),
    [
        ("{(1 - x) water + x ethanol}", 0.2),
        ("water + ethanol (x is the mole fraction of ethanol)", 0.2),
        ("water + ethanol, dried to a low mass fraction of ethanol", 0.8),
    ],
)
def test_a_caption_says_whose_fraction_x_is(read, caption, ethanol):
    assert_allclose(read(f"{caption}\nT/K;x;rho\n298.15;0.2;960\n").mole_fractions[0, 1], ethanol)


@pytest.mark.parametrize(
    "text",
    [
        "water + glycine\nm/(mol/kg),rho\n0.1,1000.2\n",
        "water (1) + glycine (2)\nm2/(mol/kg),rho\n0.1,1000.2\n",
        "Component 1,glycine\nComponent 2,water\nm×10³ (mol/kg),rho\n100,1000.2\n",
        "glycine in water\nm×10⁻³ (mol/kg),rho\n100,1000.2\n",
        "glycine in water\nm = 0.1 mol/kg\nu,rho\n1502,1000.2\n",
    ],
)
def test_molalities(read, text):
    study = read(text, temperature=298.15)
    assert study.title == "glycine + water"
    assert_allclose(study.mole_fractions[0, 0], 0.1 / (0.1 + 1000 / 18.01528))
    assert ("power_of_ten_reversed" in codes(study)) == ("⁻³" in text)


def test_a_zero_row_that_lost_its_empty_cell(read):
    text = "m/(mol/kg) rho/(g/cm3) Vφ/(cm3/mol) u/(m/s)\n0 0.99705 1496.7\n0.1 1.0002 43.3 1502\n"
    study = read(text, *SOLUTION, temperature=298.15)
    assert_allclose(study.measured["sound_speed"], [1496.7, 1502])
    assert "short_row" in codes(study)


def test_a_title_gives_the_mixed_solvent_in_percent(read):
    study = read("w2 = 20 %\nT/K,m/(mol/kg),rho\n298.15,0,966\n", "glycine", *MIXTURE)
    moles = np.array([0, 0.2 / 46.06844, 0.8 / 18.01528])
    assert_allclose(study.mole_fractions[0], moles / moles.sum())


def test_one_columns_temperature_is_not_the_others(read):
    study = read("T = 25 °C\nx1,rho,nD (20 °C)\n0.2,960,1.35\n", *MIXTURE)
    assert_allclose(study.temperature[np.isfinite(study.measured["density"])], [298.15])


def test_a_column_of_solvents_lists_pure_liquids(read_all):
    studies = read_all("Solvent,T/K,rho\nethanol,298.15,785.1\nwater,298.15,997.05\n")
    assert [study.title for study in studies] == list(MIXTURE)


def test_samples_with_the_letters_of_quantities_are_not_transposed(read):
    study = read("Sample,T/K,x1,rho\nC,298.15,0.2,960\nD,298.15,0.5,900\n", *MIXTURE)
    assert_allclose(study.measured["density"], [960, 900])


def test_a_meters_filling_warning(read):
    text = "T/K,x1,rho,Error Message\n298.15,0.2,900,Filling warning\n298.15,0.2,960,\n"
    assert_allclose(read(text, *MIXTURE).measured["density"], [960])


def test_formatting_far_from_the_table_is_no_cell(read):
    book, file = openpyxl.load_workbook(io.BytesIO(workbook({"S": [NAMES, *LONG]}))), io.BytesIO()
    book["S"]["ZZ200000"].number_format = "0.0"
    book.save(file)
    assert_is_the_study(read(file.getvalue(), *MIXTURE))


def test_a_small_ods_that_repeats_one_cell_without_end(read):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
            'table:number-columns-repeated="4000" office:value-type="float"/></table:table-row>',
        )
    with pytest.raises(SonomixError, match="limit"):
        read(file.getvalue())
