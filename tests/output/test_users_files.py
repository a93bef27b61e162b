"""No command replaces an input, or loses another file of the user's."""

import contextlib
import io
import json
import shutil
import sys

import pytest
from support import BUTANOL_DODECANE, CLEAN, ROOT, run

import sonomix

WORKBOOK = ROOT / "tests" / "data" / "keeping" / "tables.xlsx"
THERMOML = ROOT / "tests" / "data" / "small_thermoml.xml"
PAIR = [ROOT / "examples" / "papers" / name for name in ("h2o_dmso.csv", "d2o_dmso.csv")]
NAMED = ["-c", "1-butanol", "-c", "dodecane"]


def names(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("[!.]*") if path.is_file()}


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_an_input_keeps_its_name_and_content_however_often_the_command_runs(here):
    shutil.copy(WORKBOOK, here)
    for _ in range(2):
        done = run("analyze", "tables.xlsx", *NAMED, "-o", ".", "--formats", "xlsx")
        assert "tables.xlsx is your input" in done.out and "tables.sonomix.xlsx" in done.out
    assert run("analyze", CLEAN, "-o", here, "--formats", "xlsx").status == 0
    assert names(here) == {"tables.xlsx", "tables.sonomix.xlsx"}
    assert (here / "tables.xlsx").read_bytes() == WORKBOOK.read_bytes()


def test_so_does_it_where_the_results_second_name_is_taken_too(here):
    shutil.copy(WORKBOOK, here)
    (here / "tables.sonomix.xlsx").write_text("mine")
    for source in ("tables.xlsx", CLEAN):
        assert run("analyze", source, *NAMED, "-o", ".", "--formats", "xlsx").status == 0
    assert names(here) == {"tables.xlsx", "tables.sonomix.xlsx", "tables.sonomix-2.xlsx"}
    assert (here / "tables.xlsx").read_bytes() == WORKBOOK.read_bytes()


@pytest.mark.parametrize(
    ("source", "name", "arguments"),
    [
        (CLEAN, "report.html", ["analyze", CLEAN, "--literature", "report.html"]),
        (CLEAN, "results.json", ["analyze", "results.json"]),
        (CLEAN, "csv/measurements.csv", ["check", "csv/measurements.csv"]),
        (THERMOML, "thermoml.xml", ["analyze", "thermoml.xml"]),
        (PAIR[1], "results.json", ["compare", PAIR[0], "results.json"]),
        (CLEAN, "results.json", ["predict", *NAMED, "--literature", "results.json"]),
    ],
)
def test_any_input_of_any_command_stays_and_json_alone_is_printed(here, source, name, arguments):
    (here / "csv").mkdir()
    shutil.copy(source, here / name)
    form = {"html": "html", "json": "json", "csv": "csv", "xml": "thermoml"}[name.split(".")[1]]
    done = run(*arguments, "-o", ".", "--formats", form, "--json")
    assert json.loads(done.out)["studies"] and "is your input" in done.err
    assert (here / name).read_bytes() == source.read_bytes()
    assert name.replace(".", ".sonomix.") in names(here)


def test_an_input_through_a_pipe_is_known_by_its_content(here, monkeypatch):
    shutil.copy(WORKBOOK, here)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(WORKBOOK.read_bytes())))
    assert run("analyze", "-", *NAMED, "-o", ".", "--formats", "xlsx").status == 0
    assert (here / "tables.xlsx").read_bytes() == WORKBOOK.read_bytes()


def test_an_input_that_was_edited_after_it_was_read_is_known_by_its_place(here):
    result = sonomix.analyze(shutil.copy(WORKBOOK, "tables.xlsx"), BUTANOL_DODECANE)
    (here / "tables.xlsx").unlink()
    (here / "tables.xlsx").write_bytes(b"edited")
    with pytest.warns(UserWarning, match="is your input") as told:
        assert result.save(here, "xlsx") == [here / "tables.sonomix.xlsx"]
    assert [each.filename for each in told if each.category is UserWarning] == [__file__]
    assert (here / "tables.xlsx").read_bytes() == b"edited"


def test_a_stored_result_is_replaced_only_where_all_of_it_is_redone(here):
    stored = ["-o", ".", "--formats", "json"]
    run("analyze", *PAIR, *stored)
    run("analyze", "results.json", "--terms", 2, *stored)
    both = (here / "results.json").read_bytes()
    assert names(here) == {"results.json"} and json.loads(both)["options"]["terms"] == 2
    assert run("analyze", "results.json", "--system", 2, *stored).status == 0
    assert run("compare", "results.json", *stored).status == 0
    assert (here / "results.json").read_bytes() == both


def test_an_extract_that_is_redone_replaces_itself_and_not_the_whole(here):
    stored = ["-o", ".", "--formats", "json"]
    run("analyze", *PAIR, *stored)
    both = (here / "results.json").read_bytes()
    run("analyze", "results.json", "--system", 2, *stored)
    assert "was an input earlier" in run("analyze", "results.sonomix.json", "--terms", 2, *stored).out
    extract = (here / "results.sonomix.json").read_bytes()
    assert (here / "results.json").read_bytes() == both and json.loads(extract)["options"]["terms"] == 2
    run("analyze", "results.json", "--terms", 3, *stored)
    assert json.loads((here / "results.json").read_bytes())["options"]["terms"] == 3
    assert (here / "results.sonomix.json").read_bytes() == extract and len(names(here)) == 2


@pytest.mark.parametrize("has_manifest", [False, True])
def test_every_file_in_the_way_is_kept(here, has_manifest):
    wanted = ["--formats", "html,xlsx,json,csv,svg,thermoml"]
    run("analyze", CLEAN, "-o", "first", *wanted)
    if has_manifest:
        run("predict", *NAMED, "-o", "out", "--formats", "json")
    for name in (theirs := names(here / "first")):
        (here / "out" / name).parent.mkdir(parents=True, exist_ok=True)
        (here / "out" / name).write_text(name)
    assert "kept" in run("analyze", CLEAN, "-o", "out", *wanted).out
    assert {path.read_text() for path in (here / "out").rglob("*.yours.*")} == theirs
    assert "kept" not in run("analyze", CLEAN, "-o", "out", *wanted, "--terms", 2).out


def test_a_link_in_the_way_is_kept_and_what_it_leads_to_is_not_touched(here):
    (here / "out").mkdir()
    (here / "mine").write_text("mine")
    with contextlib.suppress(OSError):
        (here / "out" / "results.json").symlink_to(here / "mine")
    if not (here / "out" / "results.json").is_symlink():
        pytest.skip("links cannot be made here")
    run("analyze", CLEAN, "-o", "out", "--formats", "json")
    assert (here / "out" / "results.yours.json").is_symlink() and (here / "mine").read_text() == "mine"


@pytest.fixture
def inputs(here):
    (here / "in").mkdir()
    for name in "ab":
        shutil.copy(THERMOML, here / "in" / f"{name}.xml")
    return ["batch", "in", "-o", "out", "-j", 1]


def test_a_batch_keeps_the_users_files(here, inputs):
    (here / "out").mkdir()
    theirs = {"summary.csv": "mine", "journal.jsonl": '{"file": "my notes"}\n'}
    for name, text in theirs.items():
        (here / "out" / name).write_text(text)
    shutil.copy(CLEAN, here / "out" / "scores.csv")
    for earlier in ("", "2 done earlier"):
        done = run(*inputs, "--literature", "out/scores.csv")
        assert done.status == 0 and earlier in done.out
    assert {path.name.replace(".yours", ""): path.read_text() for path in here.rglob("*.yours*")} == theirs
    assert (here / "out" / "scores.csv").read_bytes() == CLEAN.read_bytes()


def test_a_batch_fails_where_it_cannot_write_and_tries_that_file_again(here, inputs):
    inputs += ["--formats", "json"]
    run(*inputs)
    blocked = sorted((here / "out" / "reports").glob("*/results.json"))[0]
    blocked.unlink()
    blocked.mkdir()
    failed = run(*inputs, "--terms", 2)
    assert failed.status == 2 and "1 file could not be written" in failed.err
    blocked.rmdir()
    again = run(*inputs, "--terms", 2)
    assert again.status == 0 and "1 done earlier" in again.out and "0 files could not" in again.out
    assert json.loads(blocked.read_bytes())["options"]["terms"] == 2
    assert run(*inputs).status == 0
    assert json.loads(blocked.read_bytes())["options"]["terms"] is None


def test_a_batch_does_not_take_its_own_reports_as_input(here, inputs):
    run(*inputs, "--formats", "thermoml")
    done = run("batch", "out/reports", "-o", "out", "--formats", "thermoml")
    assert done.status == 2 and "among the reports" in done.err
    assert len(list(here.glob("out/reports/*/thermoml.xml"))) == 2


def test_files_of_an_earlier_run_are_named_with_or_without_a_manifest(here):
    for name in ("report.html", "notes.txt"):
        (here / name).write_text("older")
    done = run("analyze", CLEAN, "-o", ".", "--formats", "json")
    assert "left as they were: report.html." in done.out
