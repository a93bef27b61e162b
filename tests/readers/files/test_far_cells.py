"""Cells far from a table, in each format of workbook."""

import datetime
import io
import re
import zipfile
from itertools import groupby

import pytest
import xlsxwriter
import xlwt
from readers.made_up_study import LONG, MIXTURE, NAMES, assert_is_the_study, codes

from sonomix._readers import Content
from sonomix._readers.files.packing import packed
from sonomix._readers.formats import format_of

TABLE = {(r, c): value for r, row in enumerate([NAMES, *LONG]) for c, value in enumerate(row)}


def by_row(cells):
    return [(row, list(own)) for row, own in groupby(sorted(cells.items()), lambda cell: cell[0][0])]


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def xlsx(cells):
    with xlsxwriter.Workbook(file := io.BytesIO(), {"default_date_format": "yyyy-mm-dd"}) as book:
        book.add_worksheet("Empty")
        sheet, bold = book.add_worksheet("S"), book.add_format({"bold": True})
        for (row, column), value in cells.items():
            sheet.write(row, column, value, bold if value is None else None)
    return file.getvalue()


def xls(cells):
    book = xlwt.Workbook()
    sheet, date = book.add_sheet("S"), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for (row, column), value in cells.items():
        sheet.write(row, column, value, *[date] * isinstance(value, datetime.date))
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods_of(rows):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    sheets = f'<table:table table:name="Empty"></table:table><table:table table:name="S">{rows}</table:table>'
    body = f"<office:body><office:spreadsheet>{sheets}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {names}>{body}</office:document-content>",
        }
    )


def ods_cell(value, repeats=1):
    start = f'<table:table-cell table:number-columns-repeated="{repeats}"'
    if isinstance(value, str):
        return f'{start} office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
    return start + ("/>" if value is None else f' office:value-type="float" office:value="{value}"/>')


def ods_row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def ods(cells):
    rows, height = "", 0
    for row, own in by_row(cells):
        line, width = "", 0
        for (_, column), value in own:
            line += ods_cell(None, column - width) * (column > width) + ods_cell(value)
            width = column + 1
        rows += ods_row(ods_cell(None), row - height) * (row > height) + ods_row(line)
        height = row + 1
    return ods_of(rows)


def xml(cells):
    def cell(column, value):
        data = f'<Data ss:Type="{"String" if isinstance(value, str) else "Number"}">{value}</Data>'
        return f'<Cell ss:Index="{column + 1}">{"" if value is None else data}</Cell>'

    rows = "".join(
        f'<Row ss:Index="{row + 1}">{"".join(cell(at[1], value) for at, value in own)}</Row>'
        for row, own in by_row(cells)
    )
    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    sheet = f'<Worksheet ss:Name="S"><Table>{rows}</Table></Worksheet>'
    return f"<Workbook xmlns={space} xmlns:ss={space}>{sheet}</Workbook>".encode()


#: The last cell of each format.
CORNERS = dict.fromkeys((xlsx, ods, xml), (1048575, 16383, "XFD1048576")) | {xls: (65535, 255, "IV65536")}

every_format = pytest.mark.parametrize("make", CORNERS)


def rows_of(data):
    content = Content("book", data)
    return format_of(content).read(content)[-1].rows


@every_format
@pytest.mark.parametrize("blank", [" ", "\u00a0", None])
def test_blank_cells_at_the_edges_change_nothing(make, blank):
    bottom, right, _ = CORNERS[make]
    blanks = dict.fromkeys([(bottom, right), (bottom, 0), (3, right), (40, 9)], blank)
    assert rows_of(make(TABLE | blanks)) == rows_of(make(TABLE))


@every_format
@pytest.mark.parametrize("value", ["ask Anna", 42])
def test_a_far_note_or_number_is_named(read, make, value):
    bottom, right, name = CORNERS[make]
    study = read(make(TABLE | {(bottom, right): value}), *MIXTURE)
    assert_is_the_study(study)
    (finding,) = (each for each in study.findings if each.code == "far_cells")
    assert finding.severity == "warning" and f'{name} ("{value}")' in finding.message


def test_a_far_cell_in_a_row_of_the_table_leaves_that_row(read):
    study = read(xlsx(TABLE | {(3, 16383): 42}), *MIXTURE)
    assert_is_the_study(study)
    assert any('XFD4 ("42")' in each.message for each in study.findings)


@every_format
def test_a_far_table_is_read_where_it_stands(read, make):
    far = {(row + 20_000, column + 100): value for (row, column), value in TABLE.items()}
    study = read(make({(0, 0): "Measured in May"} | far), *MIXTURE)
    assert_is_the_study(study)
    assert "far_cells" not in codes(study)
    assert rows_of(make(far))[20_000] == [""] * 100 + NAMES


@pytest.mark.parametrize("make", [xlsx, xls])
def test_a_far_cell_leaves_dates_and_truth_values_as_they_are(make):
    cells = {(0, 0): datetime.date(2020, 5, 17), (0, 2): True, (1, 1): 1.234, (65535, 255): " "}
    assert rows_of(make(cells)) == [["2020-05-17", "", "True"], ["", "1.2340", ""]]


def test_a_far_cell_leaves_percentages_and_merged_cells_as_they_are():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.merge_range("B2:B3", "25 C")
        sheet.write_column("D2", [0.05, 0.1], book.add_format({"num_format": "0%"}))
        sheet.write("XFD1048576", " ")
    assert rows_of(file.getvalue()) == [[], ["", "25 C", "", "5%"], ["", "25 C", "", "10%"]]


def test_cells_without_addresses_follow_each_other():
    archive = zipfile.ZipFile(io.BytesIO(xlsx(TABLE | {(1048575, 0): " "})))
    members = {name: re.sub(rb'<c r="\w+"', b"<c", archive.read(name)) for name in archive.namelist()}
    assert rows_of(zipped(members)) == rows_of(xlsx(TABLE))


def test_the_repeats_of_an_ods_file_are_written_out_unless_they_are_blank():
    rows = ods_row(ods_cell(None, 2) + ods_cell(7, 2) + ods_cell(" ", 16000), 2)
    assert rows_of(ods_of(rows + ods_row(ods_cell(" ", 16384), 1048574))) == [["", "", "7", "7"]] * 2


@pytest.mark.parametrize("make", [xlsx, ods])
def test_the_library_is_handed_no_far_cell(make):
    from python_calamine import CalamineWorkbook

    data, _ = packed(make(TABLE | {(9_999, 99): 1}), "book")
    assert CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name("S").end == (16, 3)
