"""The comparison with each paper, in every output."""

import html
import re

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import sonomix
from sonomix._api.example import EXAMPLE
from sonomix._output.figures.published import MOST_MARKED, deviation_plot
from sonomix._output.manuscript.bibliography import Bibliography
from sonomix._output.model.published import published_deviations
from sonomix._output.model.rich_text import citation
from sonomix._output.tables.published import overview_table, point_deviation_table
from tests.support import BUTANOL_DODECANE, CLEAN, UNKNOWN_PAIR, clean, run

DAI = "10.1021/acs.jced.8b00438"


def compared(table, components):
    (analysis,) = sonomix.analyze(table, components)._analyses
    return analysis, published_deviations(analysis)


def ethanol_water():
    x = np.array([0, 0.05, 0.1, 0.22, 0.4, 0.6, 0.8, 1])
    excess = x * (1 - x) * (-4.25 + 1.0 * (2 * x - 1) - 2.3 * (2 * x - 1) ** 2)
    density = 1e3 * (46.068 * x + 18.015 * (1 - x)) / (58.68 * x + 18.068 * (1 - x) + excess)
    return compared(pd.DataFrame({"temperature": 298.15, "x1": x, "density": density}), ["ethanol", "water"])


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    done = run("analyze", CLEAN, "-o", folder, "--formats", "html,xlsx,docx,tex,svg")
    assert done.status == 0, done.err
    return folder, done.out


def test_a_known_offset_appears_in_the_table_and_with_its_sign_in_the_plot():
    """These are Troncoso's own values, so with an offset they are another study, that far from the paper."""
    table = sonomix.analyze(EXAMPLE).points("temperature", "x1", "density", "sound_speed")
    assert "10.1021/je0497810" not in set(sonomix.analyze(table, BUTANOL_DODECANE).published()["doi"])
    table["sound_speed"] *= 1.005
    table["density"] *= 0.998
    analysis, deviations = compared(table, BUTANOL_DODECANE)
    fields = overview_table(analysis, deviations).fields
    row = [str(cell) for cell in fields[0].cells].index("Troncoso 2004")
    cells = {field.name: field.cells[row] for field in fields}
    assert cells["sound speed"] == pytest.approx(0.5, abs=0.01)
    assert cells["density"] == pytest.approx(0.2, abs=0.005)
    assert cells["points compared"] == table["x1"].between(0, 1, "neither").sum()
    (series,) = (s for s in deviation_plot(analysis, deviations[0]).series if "Troncoso" in str(s.label))
    assert np.median(series.y) == pytest.approx(-0.2, abs=0.01)


def test_a_paper_with_one_composition_is_compared_there_alone():
    analysis, deviations = ethanol_water()
    (shan,) = (paper for paper in deviations[0].papers if paper.label == "Shan 2017")
    assert list(analysis.study.mole_fractions[shan.points, 0]) == [0.22]


def test_a_crowded_plot_names_some_papers_and_draws_them_all():
    analysis, deviations = ethanol_water()
    plot = deviation_plot(analysis, deviations[0])
    assert len(plot.series) == MOST_MARKED + 1
    assert sum(len(each.x) for each in plot.series) == sum(p.points.size for p in deviations[0].counted)


def test_the_terminal_report_figures_and_workbook_have_it(written):
    folder, out = written
    assert "Literature: the" in out
    report = html.unescape((folder / "report.html").read_text(encoding="utf-8"))
    assert "were compared with published data" in report
    assert DAI in report
    assert (folder / "figures" / "published_excess_molar_volume.svg").exists()
    sheet = openpyxl.load_workbook(folder / "tables.xlsx")["Published data"]
    cells = " ".join(str(cell) for row in sheet.values for cell in row)
    assert DAI in cells
    assert "were compared with published data" in cells


def test_a_manuscript_numbers_each_paper_among_its_references(written):
    folder, _ = written
    word = docx.Document(folder / "tables.docx")
    cells = " ".join(cell.text for table in word.tables for cell in table.columns[0].cells)
    number = int(re.search(r"Dai 2018 \[(\d+)\]", cells)[1])
    assert any("were compared with published data" in each.text for each in word.paragraphs)
    assert any(DAI in each.text and re.match(rf"\W?{number}\b", each.text) for each in word.paragraphs)
    latex = (folder / "tables.tex").read_text(encoding="utf-8")
    assert r"Dai 2018 \cite{dai2018}" in latex
    assert re.search(rf"\\bibitem{{dai2018}} \w. .*Dai.*{DAI}", latex)


def test_a_notebook_has_it_or_says_that_there_is_nothing():
    assert DAI in sonomix.analyze(CLEAN)._repr_html_()
    assert "no other paper on this pair" in sonomix.analyze(clean(), UNKNOWN_PAIR)._repr_html_()


def test_a_run_of_references_is_a_range():
    bibliography = Bibliography()
    assert str(bibliography.numbered(citation(list("abcdef")))) == "[1–6]"
    assert str(bibliography.numbered(citation(list("abdf")))) == "[1, 2, 4, 6]"


def test_a_compared_reading_is_listed_at_its_own_composition(tmp_path):
    points = sonomix.analyze(EXAMPLE).points("temperature", "x1", "density", "sound_speed").dropna()
    points = points[(points["temperature"] == 298.15) & points["x1"].between(0.1, 0.9)]
    given = points["x1"].round(4) + 5e-5
    densities = pd.DataFrame(
        {"T/K": 298.15, "x1": points["x1"].round(4), "rho/(kg/m3)": 0.998 * points["density"]}
    )
    speeds = pd.DataFrame({"T/K": 298.15, "x1": given, "u/(m/s)": 1.005 * points["sound_speed"]})
    text = "\n".join(each.to_csv(index=False, lineterminator="\n") for each in (densities, speeds))
    (tmp_path / "in.csv").write_text(text, encoding="utf-8")
    analysis, deviations = compared(tmp_path / "in.csv", BUTANOL_DODECANE)
    assert len(analysis.study) == len(points)
    table = point_deviation_table(analysis, [each for each in deviations if each.key == "sound_speed"])
    assert set(np.round(table.fields[3].cells, 6)) == set(given.round(6))


def test_a_compared_value_that_was_not_measured_says_so():
    analysis, deviations = ethanol_water()
    table = point_deviation_table(analysis, deviations)
    assert str(table.notes[-1]).startswith("Calculated in this work, and not measured: V")
    assert set(table.with_origins_in_words().fields[-1].cells) == {"measured", "derived"}
