"""The finished documents of a sample of inputs, held against those inputs by scripts/check_documents.py."""

import io
import json
import os
import subprocess
import sys
import tarfile

import check_documents
import pytest
import xlsxwriter
from compare_releases import RELEASES
from documents.checks import DOCUMENTS, REPORT, WORD
from documents.verdict import Kind
from support import ROOT


def two_instruments():
    """A binary whose sound speeds are of other samples, at other temperatures, than its densities."""
    yield ["# components: 1-butanol + dodecane"]
    yield ["T/K", "p/kPa", "x1", "rho/(kg/m3)", "u/(m/s)", "u(rho)/(kg/m3)", "u(u)/(m/s)"]
    for heat in (0, 10):
        for x in (0, 0.1503, 0.3011, 0.4498, 0.6002, 0.7507, 0.9001, 1):
            volume = 228.54 - 136.55 * x + 1.2 * x * (1 - x)
            density = 1e3 * (170.3348 - 96.2132 * x) / volume - 0.75 * heat
            yield [298.15 + heat, 101, x, round(density, 2), "", 0.05, ""]
        for x in (0, 0.2, 0.30115, 0.5, 0.7, 0.85, 1):
            yield [298.2 + heat, 101, x, "", round(1279 - 39 * x - 40 * x * (1 - x) - 3.6 * heat, 1), "", 0.6]


def solution():
    yield ["# components: glycine + water"]
    yield ["T/K", "p/kPa", "m/(mol/kg)", "rho/(g/cm3)", "u/(m/s)", "u(u)/(m/s)"]
    for m in (0, 0.0512, 0.1007, 0.2034, 0.3001, 0.4123):
        density = (1e3 + 75.067 * m) / (1e3 / 0.997047 + m * (43.2 + 0.86 * m))
        speed = ["", ""] if m == 0.2034 else [round(1496.7 + 52 * m, 2), 0.25]
        yield [298.15, 101, m, round(density, 6), *speed]


def under_pressure():
    """A liquid with densities to 40 MPa, and sound speeds to 60 MPa on other isotherms."""
    yield ["# components: dodecane"]
    yield ["T/K", "p/MPa", "rho/(kg/m3)", "u/(m/s)", "u(rho)/(kg/m3)", "u(u)/(m/s)"]
    for heat in (0, 20, 40):
        for p in (0.1, 10, 20, 30, 40):
            density = 749 - 0.73 * heat + (0.71 + 0.005 * heat) * p - 0.003 * p**2
            yield [293.15 + heat, p, round(density, 1), "", 0.5, ""]
    for heat in (-0.1, 10.3, 20.2, 41.1):
        for p in (0.1, 10, 20, 30, 40, 50, 60):
            speed = 1298 - 3.8 * heat + (5.6 + 0.018 * heat) * p - 0.016 * p**2
            yield [round(293.15 + heat, 2), p, "", round(speed, 1), "", 0.6]


def written(rows, path):
    if path.suffix == ".csv":
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
        return path
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return path


def assert_sound(path, work):
    verdict = check_documents.verdict_of(path, work)
    assert verdict.faults == []
    assert len({verdict.checked[f"{name}: input values found"] for name in DOCUMENTS} - {0}) == 1


@pytest.mark.parametrize(
    ("rows", "suffix"), [(two_instruments, ".csv"), (solution, ".xlsx"), (under_pressure, ".csv")]
)
def test_made_up_studies(rows, suffix, tmp_path):
    assert_sound(written(rows(), tmp_path / f"study{suffix}"), tmp_path)


@pytest.mark.parametrize("name", ["je800908h", "je500265v", "je700714m"])
def test_published_studies(thermoml, name, tmp_path):
    assert_sound(thermoml / f"{name}.xml", tmp_path)


def faults_of_release(path, folder):
    """Release 0.2.0 showed interpolated values as measured. Return the words of its faults, by kind."""
    try:
        archive = subprocess.check_output(["git", "archive", RELEASES["0.2.0"], "src"], cwd=ROOT)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("the release is not in this copy's history")
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    command = [sys.executable, check_documents.__file__, path, "--work", folder / "work"]
    settings = os.environ | {"PYTHONPATH": str(folder / "src"), "PYTHONUTF8": "1"}
    assert subprocess.run(command, env=settings, capture_output=True, check=False).returncode == 1
    (result,) = (folder / "work").glob("*/*.json")
    faults = json.loads(result.read_text(encoding="utf-8"))["faults"]
    return lambda kind, name: [words for own, document, _, words in faults if (own, document) == (kind, name)]


def test_the_faults_of_an_old_release_are_found(tmp_path):
    found = faults_of_release(written(under_pressure(), tmp_path / "study.csv"), tmp_path)
    assert any("this work" in each for each in found(Kind.NOT_MEASURED, WORD))
    assert any("303.45 K" in each for each in found(Kind.PLOTTED, REPORT))
    assert any("u(u)" in each for each in found(Kind.UNCERTAINTY, WORD))


def test_the_faults_of_an_old_release_in_a_published_paper_are_found(thermoml, tmp_path):
    """The paper has eight densities at ambient pressure, and none above 140 MPa or at 374.25 K."""
    if not (path := thermoml / "acs.jced.7b00162.xml").exists():
        pytest.skip(f"SONOMIX_THERMOML has no {path.name}")
    found = faults_of_release(path, tmp_path)
    assert sum("this work" in each for each in found(Kind.NOT_MEASURED, WORD)) == 15
    assert any("374.25 K" in each for each in found(Kind.PLOTTED, REPORT))
    assert any(", 200." in each for each in found(Kind.PLOTTED, REPORT))
    assert found(Kind.MOVED, REPORT)
    assert any("u(ρ)" in each for each in found(Kind.UNCERTAINTY, WORD))
