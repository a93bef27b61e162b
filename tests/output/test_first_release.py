"""The names of the figures and CSV files that release 0.1.0 wrote, as recorded from that release."""

import csv
import io
import json
import shutil

import openpyxl
import pytest
from support import CLEAN, ROOT, run

import sonomix
from sonomix._api.example import EXAMPLE
from sonomix._output.figures import drawing

WRITTEN = json.loads((ROOT / "tests" / "data" / "first_release_files.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("source", WRITTEN)
def test_every_name_is_still_written(source, monkeypatch):
    monkeypatch.setattr(drawing, "pictures", lambda plot, kinds: dict.fromkeys(kinds, b""))
    path = EXAMPLE if source.startswith("src/") else ROOT / source
    assert set(WRITTEN[source]) - sonomix.analyze(path)._files(["csv", "svg"]).keys() == set()


def test_a_copy_of_the_example_gets_the_same_files(tmp_path):
    copy = shutil.copy(EXAMPLE, tmp_path / "mine.csv")
    names = sonomix.analyze(copy)._files("csv").keys()
    assert names == sonomix.analyze(EXAMPLE)._files("csv").keys()
    assert {f"csv/fits-{n}-fit-redlich-kister-sound-speed-deviation.csv" for n in (11, 13)} < names


DEBYE = ["analyze", ROOT / "examples" / "papers" / "debye_liquids.csv", "--use", "pandey", "--system"]
PREDICTED = ["predict", "-c", "benzene", "-c", "hexane"]
SOLUTION = ["analyze", ROOT / "tests" / "data" / "format1" / "solution.json"]


@pytest.mark.parametrize(
    ("arguments", "written"),
    [
        (PREDICTED, {"figures/viscosity.svg": "", "csv/uncertainties-1-predictions.csv": "u(V_f) / "}),
        ([*DEBYE, 1], {"figures/expansivity_models.svg": "", "csv/theory-deviations.csv": "δα_p (Thiele) /"}),
        ([*DEBYE, 3], {"figures/expansivity_models.svg": ""}),
        (SOLUTION, {"csv/ranking-2-ranking-internal-pressure.csv": "", "csv/ranking.csv": ""}),
        (["analyze", CLEAN], {"csv/pure-liquids.csv": "α_p / (10⁻³ K⁻¹), literature"}),
    ],
)
def test_what_one_release_wrote_and_the_next_lost_is_back(arguments, written, tmp_path):
    assert run(*arguments, "-o", tmp_path, "--formats", "csv,svg").status == 0
    for name, header in written.items():
        assert header in (tmp_path / name).read_text(encoding="utf-8").splitlines()[0]


def test_the_uncertainties_keep_their_plain_name_when_their_sheet_gains_tables():
    files = sonomix.analyze(CLEAN, uncertainties={"sound_speed": 0.6})._files("csv")
    rows = csv.DictReader(io.StringIO(files["csv/uncertainties.csv"].decode("utf-8-sig")))
    assert {round(float(row["u(u) / (m·s⁻¹)"]), 6) for row in rows} == {0.6}
    assert "csv/uncertainties-2-uncertainty.csv" in files


def test_a_dilute_liquid_keeps_its_sheet_of_rankings():
    result = sonomix.analyze(
        ROOT / "tests" / "data" / "keeping" / "dilute_liquid.csv", ["toluene", "E=202.25"]
    )
    assert "Ranking" in openpyxl.load_workbook(io.BytesIO(result._files("xlsx")["tables.xlsx"])).sheetnames
