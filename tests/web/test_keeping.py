"""In a browser, nothing that the user typed or chose is lost, altered, or put on other data."""

import io
import json
import re
import zipfile

import docx
import openpyxl
import pytest
from browsing import downloaded, drop, name_components, press
from playwright.sync_api import expect

HEAD = "T/K,x1,rho/(kg/m3),u/(m/s)\n"
#: 1-butanol + dodecane (doi:10.1021/je0497810).
OURS = HEAD + (
    "288.15,0.00000,752.36,1317.27\n288.15,0.19017,756.50,1306.67\n288.15,0.38654,762.98,1298.07\n"
    "288.15,0.48350,767.14,1293.98\n288.15,0.58849,772.65,1289.78\n"
)


def system(name, density):
    """Invented values of hexane + another liquid."""
    rows = (
        f"298.15,{x},{density + x * (655 - density):.2f},{1200 - 122 * x:.1f}" for x in (0, 0.2, 0.5, 0.7, 1)
    )
    return f"# components: hexane + {name}\n{HEAD}" + "\n".join(rows)


HEPTANE, OCTANE, NONANE = system("heptane", 680), system("octane", 699), system("nonane", 714)


def cell(page, name):
    return page.locator(f"tr[data-row='{name[1:]}'] td").nth(ord(name[0]) - ord("A"))


def edit(page, name, text):
    cell(page, name).dblclick()
    page.keyboard.type(text + "\n")


def paste(page, text):
    page.get_by_label("Or paste cells").fill(text)


def saved(page):
    press(page, "Make the report")
    return downloaded(page, "JSON, to")


def studies(page):
    return json.loads(saved(page))["studies"]


def record(study):
    return " ".join(each["message"] for each in study["findings"] if each["code"] == "cells_changed")


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "hidden" else "visible"
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(out := io.BytesIO())
    return out.getvalue()


def table_of(page, name):
    return page.locator("#analyze-view .tables").get_by_label(re.compile(rf"^\s*Density ρ, sound.* {name} "))


def open_choices(page):
    press(page, "Make the report")
    expect(page.locator("#analyze-view .result")).to_be_visible()
    page.locator("#analyze-view .shape details").evaluate("details => details.open = true")


@pytest.fixture
def ours(page):
    paste(page, OURS)
    name_components(page)
    expect(page.locator("#reading")).to_contain_text("Read 5 points")
    return page


def test_an_answer_leaves_an_open_editor_alone(ours):
    page, held = ours, []
    page.route("**/preview", lambda route: held.append(route), times=1)
    with page.expect_request("**/preview"):
        edit(page, "C2", "752.37")
    cell(page, "C3").dblclick()
    page.keyboard.type("75")
    with page.expect_response("**/check"):
        held[0].continue_()
    expect(page.locator("#findings")).to_have_attribute("aria-busy", "false")
    page.keyboard.type("6.51\n")
    [study] = studies(page)
    assert study["points"]["density"][:2] == [752.37, 756.51]
    assert "C2 from 752.36 to 752.37 and C3 from 756.50 to 756.51" in record(study)


def test_typing_on_a_cell_edits_it_and_a_click_on_the_button_keeps_the_text(ours):
    cell(ours, "C2").click()
    ours.keyboard.type("752.4\n")
    ours.keyboard.press("ArrowDown")
    ours.keyboard.type("756.6")
    assert studies(ours)[0]["points"]["density"][:2] == [752.4, 756.6]


def test_an_answer_leaves_an_open_correction_alone(page, mistyped):
    drop(page, {"run.csv": mistyped.encode()})
    name_components(page)
    press(page, "Correct C14")
    page.keyboard.type("765")
    with page.expect_response("**/check"):
        drop(page, {"more.csv": OURS.replace("288.15", "278.15").encode()})
    expect(page.locator("#findings")).to_have_attribute("aria-busy", "false")
    page.keyboard.type(".09\n")
    expect(page.locator("#changes")).to_contain_text("C14 from 756.09 to 765.09")


def test_a_correction_outlasts_typing_in_the_paste_box(ours):
    page, box = ours, ours.get_by_label("Or paste cells")
    edit(page, "C3", "756.51")
    box.press("Control+Home")
    page.keyboard.type("# my run\n")
    expect(page.locator("#changes")).to_contain_text("Changed C4 from 756.50 to 756.51")
    expect(box).to_have_value("# my run\n" + OURS)
    [study] = studies(page)
    assert study["points"]["density"][1] == 756.51 and "C4 from 756.50 to 756.51" in record(study)

    paste(page, OURS.replace("756.50", "756.49"))
    expect(page.locator("#changes")).to_contain_text("Not used")
    [study] = studies(page)
    assert (study["points"]["density"][1], record(study)) == (756.49, "")
    paste(page, OURS)
    press(page, "Undo: Changed C3")
    expect(cell(page, "C3")).to_have_text("756.50")


def test_the_old_value_is_always_the_files_own(ours):
    edit(ours, "C3", "756.6")
    expect(ours.locator("#reading")).to_contain_text("to 756.6")
    edit(ours, "C3", "756.7")
    expect(ours.locator("#changes li")).to_have_text(["Changed C3 from 756.50 to 756.7Undo"])
    assert record(studies(ours)[0]).endswith("C3 from 756.50 to 756.7.")
    press(ours, "Undo")
    edit(ours, "C3", "756.8")
    expect(ours.locator("#changes li")).to_have_text(["Changed C3 from 756.50 to 756.8Undo"])
    edit(ours, "C3", "756.50")
    assert record(studies(ours)[0]) == ""


def test_changes_to_a_reopened_result_hold_beside_an_added_table(ours):
    page, form = ours, ours.locator("#settings")
    for summary in ("Uncertainties", "More options"):
        form.locator("summary", has_text=summary).click()
    errors = page.locator("#uncertainties")
    for field, text in (("Density", "0.05"), ("Sound speed", "0.4")):
        errors.get_by_label(field).fill(text)
    form.get_by_label("Terms").fill("2")
    form.get_by_label("Leave out").fill("cell D4; cell D5")
    document = saved(page)
    press(page, "Start again")
    drop(page, {"results.json": document})
    expect(errors.get_by_label("Density")).to_have_value("0.05")
    errors.get_by_label("Density").fill("0.2")
    form.get_by_label("Terms").fill("1")
    press(page, "Undo: Left out: row 5")
    paste(page, HEPTANE)  # called "pasted cells", as the saved table was
    document = json.loads(saved(page))
    assert document["options"]["terms"] == 1
    first, second = (each["input"] for each in document["studies"])
    for own in (first, second):
        assert (own["uncertainties"]["density"][0], own["uncertainties"]["sound_speed"][0]) == (0.2, 0.4)
    assert first["measured"]["sound_speed"][2:4] == [None, 1293.98]
    assert None not in second["measured"]["sound_speed"]


def test_a_saved_result_offers_back_the_entries_that_it_replaces(ours):
    document = saved(ours)
    paste(ours, "")
    ours.locator("summary", has_text="Uncertainties").click()
    density = ours.locator("#uncertainties").get_by_label("Density")
    density.fill("0.3")
    drop(ours, {"results.json": document})
    expect(density).to_have_value("")
    press(ours, "Use mine")
    expect(density).to_have_value("0.3")


@pytest.mark.parametrize("as_released", [False, True])
def test_an_unticked_table_stays_that_systems(page, as_released):
    drop(page, {"a.csv": OCTANE.encode(), "b.csv": NONANE.encode()})
    open_choices(page)
    table_of(page, "nonane").uncheck()
    document = json.loads(downloaded(page, "JSON, to"))
    if as_released:
        document["options"]["presentation"] = {"leave_out": ["points-2"]}
    press(page, "Start again")
    drop(page, {"results.json": json.dumps(document).encode(), "c.csv": HEPTANE.encode()})
    open_choices(page)
    expect(table_of(page, "nonane")).not_to_be_checked()
    files = zipfile.ZipFile(io.BytesIO(downloaded(page, "Word")))
    captions = [each.text for each in docx.Document(io.BytesIO(files.read("tables.docx"))).paragraphs]
    tables = " ".join(each for each in captions if re.match(r"Table.\d+\..Density", each))
    assert ["heptane" in tables, "octane" in tables, "nonane" in tables] == [True, True, False]


def test_choices_do_not_carry_over_to_other_data(page):
    paste(page, HEPTANE)
    page.get_by_label("Quantity in column D").select_option("ignore")
    open_choices(page)
    fits = page.locator("#analyze-view .tables").get_by_label("Coefficients of the Redlich").first
    fits.uncheck()
    page.locator("#analyze-view .quantity input[type=checkbox]").first.check()
    paste(page, "# components: 1-butanol + dodecane\n" + OURS)
    expect(page.locator("#changes")).to_contain_text('no longer the same. The column "u/(m/s)"')
    document = json.loads(saved(page))
    assert (
        "presentation" not in document["options"]
        and "sound_speed" in document["studies"][0]["input"]["measured"]
    )
    expect(fits).to_be_checked()
    press(page, "Use them here")
    expect(fits).not_to_be_checked()


def test_too_many_decimals_are_refused_in_sight(ours):
    open_choices(ours)
    decimals = ours.locator("#analyze-view").get_by_label("Decimals of the density")
    decimals.fill("12")
    ours.locator("#analyze-view summary", has_text="For the manuscript").click()
    press(ours, "Excel workbook")
    expect(ours.locator("#analyze-view .result .refusal")).to_contain_text(
        '"12" cannot be the number of decimals'
    )
    expect(decimals).to_be_focused()
    decimals.fill("3")
    assert json.loads(downloaded(ours, "JSON, to"))["options"]["presentation"] == {"digits": {"density": 3}}


def test_predictions_leave_the_analysis_on_screen(ours):
    before = saved(ours)
    for _ in range(8):
        assert ours.evaluate("""async () => {
          const body = new URLSearchParams("component=benzene&component=hexane");
          return (await fetch("/predict", { method: "POST", body })).ok;
        }""")
    assert downloaded(ours, "JSON, to") == before


def test_an_edit_keeps_the_warning_of_a_hidden_sheet(page):
    drop(page, {"run.xlsx": workbook(shown=HEPTANE, hidden=OCTANE)})
    edit(page, "C4", "675.01")
    expect(page.locator("#reading")).to_contain_text("C4 from 675.00 to 675.01")
    expect(page.locator("#reading")).to_contain_text("Left out as hidden")


def test_two_hundred_files_are_read_and_one_more_is_refused(page):
    def point(number):
        return f"# components: hexane + heptane\n{HEAD}298.15,{number / 200},{680 - number / 8},1100".encode()

    drop(page, {f"{number}.csv": point(number) for number in range(200)})
    expect(page.locator("#reading")).to_contain_text("Read 200 points")
    drop(page, {"more.csv": point(200)})
    expect(page.locator("#notices")).to_contain_text("up to 200 files")
    expect(page.locator("#sources li")).to_have_count(200)


def test_a_column_has_its_meaning_on_its_own_sheet(page):
    first, second = (each.replace("u/(m/s)", "reading") for each in (HEPTANE, OCTANE))
    drop(page, {"run.xlsx": workbook(first=first, second=second)})
    page.get_by_label("Quantity in column D").first.select_option("sound_speed")
    assert ["sound_speed" in each["input"]["measured"] for each in studies(page)] == [True, False]
    press(page, "Use on the other sheet too")
    assert ["sound_speed" in each["input"]["measured"] for each in studies(page)] == [True, True]


def test_percent_cells_and_a_skipped_system_are_told_in_the_pages_words(page):
    percents = re.sub(r"(?m)^298.15,([\d.]+)", lambda row: f"298.15,{100 * float(row[1]):g}%", HEPTANE)
    drop(page, {"a.csv": percents.encode(), "b.csv": OURS.encode()})
    expect(page.locator(".reading").nth(1)).to_have_text("mole fraction of hexane, %")
    expect(page.locator("#reading")).to_contain_text("Name them all in order with the list of components")


def test_what_a_new_user_types_is_understood_or_explained(page):
    form = page.locator("#settings")
    paste(page, re.sub("T/K,|288.15,", "", OURS))
    form.get_by_label("Add a component").press_sequentially("CCCCO\ndodecane\n")
    expect(page.locator("#review .refusal")).to_contain_text("the SMILES of 1-butanol")
    for name in ("CCCCO", "dodecane"):
        press(page, f"Remove {name}")
    name_components(page)
    form.locator("[name=temperature]").fill("298.15, 308.15")
    expect(page.locator(".refusal")).to_contain_text("these are 2 temperatures")
    form.locator("[name=temperature]").fill("288.15")
    form.locator("summary", has_text="Uncertainties").click()
    for field, text in {"Density": "±0.05", "Temperature": "10 mK", "Pressure": "± 5×10^-1"}.items():
        page.locator("#uncertainties").get_by_label(field).fill(text)
    errors = studies(page)[0]["input"]["uncertainties"]
    assert [errors[key][0] for key in ("density", "temperature", "pressure")] == pytest.approx(
        [0.05, 0.01, 500]
    )

    page.get_by_role("link", name="Look up a liquid").click()
    page.locator("#liquid-view").get_by_label("Temperature").fill("298.15, 500")
    page.get_by_label("Liquid", exact=True).press_sequentially("water\n")
    expect(page.locator("#liquid-table h2")).to_contain_text(["at 298.15 K", "only from 273 to 373 K"])


def test_the_example_is_not_given_the_users_components(page):
    page.locator("#settings").get_by_label("Add a component").press_sequentially("ethanol\nwater\n")
    press(page, "Try the example")
    expect(page.locator("#reading")).to_contain_text("points of 1-butanol")


def test_a_reload_keeps_everything(page):
    paste(page, "# components: 1-butanol + dodecane\n" + OURS)
    drop(page, {"more.xlsx": workbook(own=HEPTANE)})
    expect(page.locator(".sheet")).to_have_count(2)
    page.locator("#settings").get_by_label("Pressure", exact=True).fill("1bar")
    page.locator(".sheet").last.locator("tr[data-row='4'] td").nth(2).dblclick()
    page.keyboard.type("756.51")
    page.reload()
    expect(page.locator("#changes")).to_contain_text("C4 from 756.50 to 756.51")
    before = saved(page)
    points = [each["points"] for each in json.loads(before)["studies"]]
    assert (points[1]["density"][1], points[0]["pressure"][0]) == (756.51, 1e5)
    page.reload()
    assert downloaded(page, "JSON, to") == before


def test_what_is_removed_or_replaced_can_come_back(page):
    drop(page, {"run.csv": HEPTANE.encode()})
    edit(page, "C4", "675.01")
    for remove, undo in (("Remove run.csv", "Undo: Removed"), ("Start again", "Undo: What was")):
        press(page, remove)
        expect(page.locator(".sheet")).to_have_count(0)
        press(page, undo)
        expect(cell(page, "C4")).to_have_text("675.01")
    press(page, "Remove run.csv")
    drop(page, {"run.csv": HEPTANE.encode()})
    expect(page.locator("#changes")).to_have_text("Changed C4 from 675.00 to 675.01Undo")
    drop(page, {"run.csv": OURS.replace("762.98", "675.00").encode()})
    expect(page.locator("#changes")).to_contain_text("Not used")
    expect(cell(page, "C4")).to_have_text("675.00")
    press(page, "Undo: run.csv took")
    expect(cell(page, "C4")).to_have_text("675.01")


def test_an_edit_outlasts_a_server_that_fails(ours):
    ours.route("**/preview", lambda route: route.fulfill(status=502, body="no"))
    edit(ours, "C3", "756.51")
    expect(ours.locator("#review .refusal")).to_contain_text("could not answer")
    expect(cell(ours, "C3")).to_have_text("756.51")
    ours.unroute("**/preview")
    assert studies(ours)[0]["points"]["density"][1] == 756.51


def test_a_typed_exclusion_is_doubted_when_the_table_changes(ours):
    ours.locator("[name=exclude]").evaluate("field => field.closest('details').open = true")
    ours.locator("[name=exclude]").fill("row 3")
    paste(ours, "\n" + OURS)
    expect(ours.get_by_text('after you typed "row 3"')).to_be_visible()
    press(ours, "Clear it")
    assert None not in studies(ours)[0]["points"]["density"]


def test_a_typed_source_says_what_it_replaces(ours):
    ours.locator("#chemicals").evaluate("box => (box.closest('details') ?? box).open = true")
    source = ours.locator("#chemical-rows input").first
    source.fill("Fluka")
    document = saved(ours)
    paste(ours, "")
    drop(ours, {"results.json": document})
    source.fill("Merck")
    expect(ours.get_by_text("This replaces what the file has: Fluka.")).to_be_visible()
