"""Findings on the page, the changes that they lead to, and several kinds of file at once."""

import hashlib
import io
import json

import numpy as np
import openpyxl
import pytest
from support import BUTANOL_DODECANE, INPUTS, ROOT

import sonomix


def post(client, route, files, **fields):
    given = [(io.BytesIO(own.encode() if isinstance(own, str) else own), name) for name, own in files.items()]
    return client.post(route, data={"file": given, "component": BUTANOL_DODECANE, **fields})


def stored(client, files, **fields):
    answer = post(client, "/analyze", files, **fields)
    return client.get(f"{answer.json['url']}/download/json").data


def turned(text):
    return "\n".join(map(",".join, zip(*(line.split(",") for line in text.splitlines()), strict=True)))


def in_grams_with_commas(text):
    head, *rows = (line.split(",") for line in text.replace("kg/m3", "g/cm3").splitlines())
    rows = [[t, x, f"{float(density) / 1e3:.5f}", u] for t, x, density, u in rows]
    return "\n".join(map(";".join, [head, *rows])).replace(".", ",")


@pytest.mark.parametrize(
    ("form", "name", "right"),
    [(str, "C14", "765.09"), (turned, "N3", "765.09"), (in_grams_with_commas, "C14", "0,76509")],
)
def test_a_suggestion_is_written_like_its_column_and_mends_its_cell(client, mistyped, form, name, right):
    files = {"a.csv": form(mistyped)}
    [finding] = post(client, "/check", files).json["findings"]
    [cell] = finding["cells"]
    assert cell["name"] == name
    assert (cell["suggested"][:-1], len(cell["suggested"])) == (right[:-1], len(right))
    place = {"sheet": cell["sheet"], "row": cell["row"] - 1, "column": cell["column"]}
    mended = post(client, "/edit", files, **place, text=right).text
    assert mended.strip() == form(mistyped.replace("756.09", "765.09"))
    # The name holds beside another file, too.
    beside = {"b.csv": "T/K,x1,eta/(mPa s)\n" + "298.15,0.5,1.6\n" * 20, **files}
    answer = post(client, "/check", beside, exclude=finding["leave"][0]["names"]).json
    assert [each["name"] for each in answer["left_out"]] == [name]


def test_an_edited_workbook_keeps_its_hidden_rows(client, mistyped):
    book = openpyxl.Workbook()
    for line in mistyped.splitlines():
        book.active.append(line.split(","))
    book.active.row_dimensions[5].hidden = True
    book.save(out := io.BytesIO())
    mended = post(client, "/edit", {"a.xlsx": out.getvalue()}, sheet=0, row=13, column=2, text="765.09").data
    assert post(client, "/preview", {"a.xlsx": mended}).json["studies"][0]["points"] == 23


def test_the_field_takes_positions_and_names(client, mistyped):
    def excluded(text):
        return json.loads(stored(client, {"a.csv": mistyped}, exclude=text))["studies"][0]["input"][
            "excluded"
        ]

    assert excluded("3, 4 density:12") == excluded("rows 5, 6; cell C14")


def test_a_list_of_samples_is_found_among_the_files():
    export, samples = INPUTS / "meter_export.csv", INPUTS / "meter_samples.csv"
    [told] = sonomix.read(export, BUTANOL_DODECANE, samples=samples)
    [found] = sonomix.read([samples, export], BUTANOL_DODECANE)
    assert found.mole_fractions.tolist() == told.mole_fractions.tolist()
    assert "samples_found" in [each.code for each in found.findings]


def test_two_lists_of_the_same_samples_are_refused(client):
    names = {"a.csv": "meter_export.csv", "b.csv": "meter_samples.csv", "c.csv": "meter_samples.csv"}
    answer = post(client, "/analyze", {name: (INPUTS / own).read_bytes() for name, own in names.items()})
    assert "listed in b.csv and c.csv" in answer.json["refusal"]["message"]


def reopen(client, document):
    """Send what the form shows, as the page does."""
    saved = post(client, "/saved", {"results.json": document}).json["saved"]
    errors = {name: json.dumps(saved[name]) for name in ("uncertainties", "repeatabilities")}
    names = [name for entry in saved["left_out"] for name in entry["names"]]
    fields = {**saved["fields"], **errors, "exclude": names, "component": [], "reopened": "yes"}
    return json.loads(stored(client, {"results.json": document}, **fields))


def test_a_saved_result_gives_the_same_numbers_through_the_form(client, mistyped):
    document = stored(
        client,
        {"a.csv": mistyped},
        exclude="3 density:12",
        use="pandey",
        weighting="reduced",
        parameters="flory_x12=20 MPa; flory_surface_constant=0.25",
        uncertainties='{"rho": "0.05", "p": "500", "w": "0.0001", "u": "0.1 %"}',
        repeatabilities='{"density": "0.01"}',
    )
    [before], [after] = json.loads(document)["studies"], reopen(client, document)["studies"]
    assert after["points"] == before["points"]
    # The errors are added up in the order in which they were given.
    for part in ("uncertainties", "repeatabilities"):
        assert after[part].keys() == before[part].keys()
        for key, own in before[part].items():
            np.testing.assert_allclose(np.array(after[part][key], float), np.array(own, float), rtol=1e-12)


def test_saved_results_that_were_joined_keep_their_own_uncertainties(client, mistyped):
    files = {
        name: stored(client, {"a.csv": mistyped}, uncertainties=json.dumps({"density": own}))
        for name, own in (("a.json", "0.05"), ("b.json", "0.2"))
    }
    studies = reopen(client, stored(client, files, component=[]))["studies"]
    assert [each["input"]["uncertainties"]["density"][0] for each in studies] == [0.05, 0.2]


def test_what_a_release_stored_reopens(client):
    for path in (ROOT / "tests" / "data" / "format1").glob("*.json"):
        before, after = json.loads(path.read_bytes()), reopen(client, path.read_bytes())
        assert [each["input"]["measured"] for each in after["studies"]] == [
            each["input"]["measured"] for each in before["studies"]
        ]
    assert post(client, "/saved", {"a.csv": "T/K,x1"}).json["saved"] is None


@pytest.mark.parametrize("choices", ["[", '{"digits": {"density": 99}}', '{"colour": 1}'])
def test_malformed_choices_are_refused(client, mistyped, choices):
    url = post(client, "/analyze", {"a.csv": mistyped}).json["url"]
    assert client.get(f"{url}/download/json", query_string={"choices": choices}).status_code == 422


@pytest.mark.parametrize(
    ("form", "name"), [(str, "C14"), (turned, "N3"), (lambda text: text.replace(",", "   "), "C14")]
)
def test_an_edit_lies_over_the_file_whose_checksum_is_recorded(client, mistyped, form, name):
    text = form(mistyped)
    document = json.loads(stored(client, {"a.csv": text}, edits=json.dumps([[0, "", [name, "765.09"]]])))
    [study] = document["studies"]
    assert study["points"]["density"][12] == 765.09
    assert any(f"{name} from 756.09 to 765.09" in each["message"] for each in study["findings"])
    assert document["inputs"][0]["sha256"] == hashlib.sha256(text.encode()).hexdigest()


@pytest.mark.parametrize(
    ("change", "cells"),
    [
        (lambda lines: ["# a title", *lines], ["", "C15"]),
        (lambda lines: [lines[0], *reversed(lines[1:])], ["", "C13"]),
        (lambda lines: [line + "1" if "756.09" in line else line for line in lines], ["", "C14"]),
        (lambda lines: [line.replace("756.09", "765.09") for line in lines], ["", None]),
        (lambda lines: [line for line in lines if "756.09" not in line], ["", None]),
        (
            lambda lines: [line if "756.09" in line else line.replace(",7", ",8") + "1" for line in lines],
            [None, None],
        ),
    ],
    ids=["title", "sorted", "neighbour", "corrected", "deleted", "other data"],
)
def test_a_cell_is_followed_into_a_later_version(client, mistyped, change, cells):
    files = {"a.csv": mistyped, "b.csv": "\n".join(change(mistyped.splitlines()))}
    assert post(client, "/follow", files, sheet=["", ""], cell=["", "C14"]).json["cells"] == cells


def test_a_cell_is_followed_past_a_new_column(client, mistyped):
    table = [line for line in mistyped.splitlines() if not line.startswith("#")]
    files = {"a.csv": "\n".join(table), "b.csv": "\n".join(f"s{at},{line}" for at, line in enumerate(table))}
    assert post(client, "/follow", files, sheet=[""], cell=["C9"]).json["cells"] == ["D9"]


def test_saved_results_of_files_with_one_name_keep_their_own_exclusions(client, mistyped):
    files = {
        "a.json": stored(client, {"a.csv": mistyped}, exclude="cell C14"),
        "b.json": stored(client, {"a.csv": mistyped}),
    }
    documents = json.dumps([[0, "renamed", []], [1, "renamed", ["a.csv", "a.csv (2)"]]])
    again = json.loads(stored(client, files, component=[], documents=documents, exclude="cell C14 of a.csv"))
    assert [each["input"]["measured"]["density"][12] for each in again["studies"]] == [None, 756.09]


@pytest.mark.parametrize(
    ("source", "changes", "name", "right"),
    [
        ("wide.csv", {"0.79594": "0.97594"}, "A8", "0.79594"),
        (
            "clean.csv",
            {"298.15,0.38654": "52,0.38654", "T/K": "t/°C", "288.15": "15", "298.15": "25", "308.15": "35"},
            "A14",
            "25",
        ),
    ],
)
def test_a_wrong_state_is_one_cell_with_its_likely_value(client, source, changes, name, right):
    text = (INPUTS / source).read_text(encoding="utf-8")
    for old, new in changes.items():
        text = text.replace(old, new)
    [finding] = post(client, "/check", {"a.csv": text}).json["findings"]
    assert [(cell["name"], cell["suggested"]) for cell in finding["cells"]] == [(name, right)]
