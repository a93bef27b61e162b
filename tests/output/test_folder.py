"""A second run into a folder: what is removed, what is kept, and that a failure changes nothing."""

import base64
import json
import shutil
from pathlib import Path

import pytest
from manuscripts import numbers, word_rows
from support import CLEAN, ROOT, run

import sonomix
from sonomix._output.compare.manuscript import comparison_articles
from sonomix._output.exchange import checksum
from sonomix._output.folder import write_files
from sonomix._output.manifest import MANIFEST

EXAMPLES = ROOT / "examples" / "papers"


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


def write(folder, names, formats, content=b"ours"):
    write_files(folder, dict.fromkeys(names.split(), content), formats.split())


def test_only_unchanged_files_of_this_runs_formats_go(tmp_path):
    write(tmp_path, "figures/a.svg figures/b.svg figures/c.svg figures/a.png csv/a.csv", "svg png csv")
    (tmp_path / "figures/b.svg").write_bytes(b"edited")
    (tmp_path / "figures/added.svg").write_bytes(b"ours")
    write(tmp_path, "figures/c.svg", "svg")
    kept = {"figures/b.svg", "figures/c.svg", "figures/added.svg", "figures/a.png"}
    assert files(tmp_path).keys() == kept | {"csv/a.csv"}
    write(tmp_path, "", "csv")
    assert files(tmp_path).keys() == kept
    assert not (tmp_path / "csv").exists()


def test_the_figures_that_latex_reads_go_with_latex(tmp_path):
    write(
        tmp_path, "tables.tex supporting-information.tex figures/figure_1.pdf figures/figure_S1.pdf", "latex"
    )
    write(tmp_path, "figures/density.pdf", "pdf")
    assert len(files(tmp_path)) == 5
    write(tmp_path, "tables.tex figures/figure_1.pdf", "latex")
    assert files(tmp_path).keys() == {"tables.tex", "figures/figure_1.pdf", "figures/density.pdf"}


def test_the_users_version_is_kept_beside_the_new_file(tmp_path):
    (tmp_path / "references.bib").write_bytes(b"my library")
    for edit in (b"first edit", b"second edit"):
        write(tmp_path, "tables.docx references.bib", "docx")
        (tmp_path / "tables.docx").write_bytes(edit)
    write(tmp_path, "tables.docx references.bib", "docx", b"new")
    assert files(tmp_path) == {
        "tables.docx": b"new",
        "tables.yours.docx": b"first edit",
        "tables.yours-2.docx": b"second edit",
        "references.bib": b"new",
        "references.yours.bib": b"my library",
    }


def test_an_input_is_not_removed(tmp_path):
    write(tmp_path, "csv/1-measurements.csv", "csv")
    write_files(tmp_path, {"csv/measurements.csv": b"new"}, ["csv"], [checksum(b"ours")])
    assert len(files(tmp_path)) == 2


@pytest.mark.parametrize(
    "name", ["../x.svg", "figures/../../x.svg", "{}/x.svg", "figures/x.svg", "figures/\0.svg"]
)
def test_a_manifest_does_not_lead_out_of_its_folder(tmp_path, name):
    (tmp_path / "x.svg").write_bytes(b"elsewhere")
    (out := tmp_path / "out").mkdir()
    try:
        (out / "figures").symlink_to(tmp_path, target_is_directory=True)
    except OSError:
        pytest.skip("links cannot be made here")
    (out / MANIFEST).write_text(json.dumps({"files": {name.format(tmp_path): checksum(b"elsewhere")}}))
    write(out, "report.html", "html svg")
    assert (tmp_path / "x.svg").exists()


@pytest.mark.parametrize("damaged", ["", "[]", '{"files": 3}', '{"files": {"figures/a.svg": null}}'])
def test_a_damaged_manifest_removes_nothing(tmp_path, damaged):
    write(tmp_path, "figures/a.svg", "svg")
    (tmp_path / MANIFEST).write_text(damaged)
    write(tmp_path, "figures/b.svg", "svg")
    assert len(files(tmp_path)) == 2


def test_a_failure_brings_the_stale_files_back(tmp_path, monkeypatch):
    write(tmp_path, "report.html figures/a.svg", "html svg")
    (tmp_path / "report.html").write_bytes(b"edited")
    before, manifest, replace = files(tmp_path), (tmp_path / MANIFEST).read_bytes(), Path.replace

    def locked(path, target):
        if Path(target).name == MANIFEST:
            raise PermissionError
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(sonomix.SonomixError, match="Nothing was changed"):
        write(tmp_path, "report.html figures/b.svg", "html svg", b"new")
    assert (files(tmp_path), (tmp_path / MANIFEST).read_bytes()) == (before, manifest)


def test_with_no_manifest_only_the_figures_of_the_report_go(tmp_path):
    shown = "".join(
        f'<img src="data:image/svg+xml;base64,{base64.b64encode(n).decode()}">' for n in (b"1", b"2")
    )
    (tmp_path / "figures").mkdir()
    (tmp_path / "report.html").write_text(f"{shown}<footer>Made with sonomix 0.1.0.</footer>")
    theirs = {"density.png": b"1", "viscosity.svg": b"edited", "density_final.svg": b"2"}
    for name, content in {**theirs, "1-a-b-sound_speed_models.svg": b"1"}.items():
        (tmp_path / "figures" / name).write_bytes(content)
    write(tmp_path, "report.html", "html")
    assert len(files(tmp_path)) == 6  # with the old report, which may have been edited
    write(tmp_path, "report.html", "html svg png")
    assert {path.name for path in (tmp_path / "figures").iterdir()} == theirs.keys()


def test_a_comparison_takes_formats_and_replaces_an_analysis(tmp_path):
    assert run("analyze", CLEAN, "-o", tmp_path, "--formats", "csv,json").status == 0
    sides = (EXAMPLES / "h2o_dmso.csv", EXAMPLES / "d2o_dmso.csv")
    done = run("compare", *sides, "-o", tmp_path, "--formats", "csv,thermoml")
    assert "left as they were: results.json." in done.out
    assert {"csv/difference.csv", "csv/ratio.csv", "thermoml.xml"} < files(tmp_path).keys()
    assert "csv/measurements.csv" not in files(tmp_path)
    assert run("compare", *sides, "--formats", "csv").status == 2


def test_a_comparisons_manuscript_tabulates_both_studies():
    comparison = sonomix.compare(
        EXAMPLES / "h2o_dmso.csv", EXAMPLES / "d2o_dmso.csv", sources={"D2O": "Merck"}
    )
    main, further = comparison_articles(comparison._contrast, comparison._contents.main_pairs[:1])
    a, b, difference = numbers(word_rows(main, "density"))[:, 1:4].T
    assert b - a == pytest.approx(difference, abs=0.011)
    assert word_rows(main, "chemicals")[-1][4] == "Merck"
    assert len(further.tables) == len(comparison.keys()) - 1


def test_a_batch_takes_formats_and_its_reports_follow_its_input(tmp_path):
    (tmp_path / "in").mkdir()
    for name in "ab":
        shutil.copy(ROOT / "tests" / "data" / "small_thermoml.xml", tmp_path / "in" / f"{name}.xml")

    def reports():
        done = run(
            "batch", tmp_path / "in", "-o", tmp_path / "out", "-j", 1, "--formats", "thermoml", "--json"
        )
        named = [entry["report"] for entry in json.loads(done.out)["files"]]
        assert sorted(f"reports/{name}" for name in files(tmp_path / "out" / "reports")) == named
        return len(list((tmp_path / "out" / "reports").iterdir()))

    assert reports() == 2
    (tmp_path / "in" / "b.xml").rename(tmp_path / "b.xml")
    assert reports() == 1
    (tmp_path / "b.xml").rename(tmp_path / "in" / "b.xml")
    assert reports() == 2
