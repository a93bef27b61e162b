"""A number that is struck through, or that only continues a merged cell, is not a measurement."""

import io

import numpy as np
import openpyxl
import pytest
import xlwt
from numpy.testing import assert_array_equal
from odf import opendocument, style, table, text

from sonomix import SonomixError
from sonomix._api.preview.edits import edited
from sonomix._readers import Content

ROWS = [
    ["T/K", "x1", "rho/(kg/m3)", "u/(m/s)"],
    [298.15, 0, 997.0, 1497.0],
    [298.15, 0.2, 931.9, 1570.0],
    [298.15, 0.5, 859.0, 1330.0],
    [298.15, 1, 785.1, 1143.0],
]


# Each writer takes the struck cells, and the cells that are merged with the one below, counted from 0.
def xlsx(rows, struck=(), merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for r, c in struck:
        book.active.cell(r + 1, c + 1).font = openpyxl.styles.Font(strike=True)
    for r, c in merged:
        book.active.merge_cells(None, r + 1, c + 1, r + 2, c + 1)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def shown(row, r, merged):
    return [(c, value) for c, value in enumerate(row) if (r - 1, c) not in merged]


def xls(rows, struck=(), merged=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for r, row in enumerate(rows):
        for c, value in shown(row, r, merged):
            look = xlwt.easyxf("font: struck_out on" if (r, c) in struck else "")
            if (r, c) in merged:
                sheet.write_merge(r, r + 1, c, c, value, look)
            else:
                sheet.write(r, c, value, look)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def ods(rows, struck=(), merged=()):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet")
    line = style.Style(name="ce1", family="table-cell")
    line.addElement(style.TextProperties(textlinethroughstyle="solid"))
    book.automaticstyles.addElement(line)
    for r, row in enumerate(rows):
        sheet.addElement(own := table.TableRow())
        for c, value in enumerate(row):
            look = {"stylename": "ce1"} if (r, c) in struck else {}
            look |= {"numberrowsspanned": 2, "numbercolumnsspanned": 1} if (r, c) in merged else {}
            look |= (
                {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
            )
            (cell := table.TableCell(**look)).addElement(text.P(text=str(value)))
            own.addElement(table.CoveredTableCell() if (r - 1, c) in merged else cell)
    book.spreadsheet.addElement(sheet)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def xml(rows, struck=(), merged=()):
    def cell(r, c, value):
        look = f'ss:StyleID="{"s" if (r, c) in struck else "plain"}" ss:MergeDown="{int((r, c) in merged)}"'
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell ss:Index="{c + 1}" {look}><Data ss:Type="{kind}">{value}</Data></Cell>'

    lines = ("".join(cell(r, *each) for each in shown(row, r, merged)) for r, row in enumerate(rows))
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        '<Styles><Style ss:ID="s"><Font ss:StrikeThrough="1"/></Style></Styles>'
        f'<Worksheet ss:Name="Sheet"><Table><Row>{"</Row><Row>".join(lines)}</Row></Table>'
        "</Worksheet></Workbook>"
    )


def html(rows, struck=(), merged=()):
    def cell(r, c, value):
        return f"<td rowspan={1 + ((r, c) in merged)}>" + (
            f"<s>{value}</s>" if (r, c) in struck else str(value)
        )

    lines = ("".join(cell(r, *each) for each in shown(row, r, merged)) for r, row in enumerate(rows))
    return "<html><table><tr>" + "<tr>".join(lines) + "</table></html>"


def edited_copy(rows, **marks):
    return edited(Content("study.xlsx", xlsx(rows, **marks)), 0, 0, 0, rows[0][0])


@pytest.fixture(params=[xlsx, xls, ods, xml, html, edited_copy])
def sheet(request, read):
    return lambda rows, **marks: read(request.param(rows, **marks), "ethanol", "water")


def warning(study, code):
    return next(each.message for each in study.findings if (each.code, each.severity) == (code, "warning"))


def test_a_merged_measurement_counts_once_and_a_merged_state_for_each_row(sheet):
    study = sheet(ROWS, merged=[(1, 0), (2, 3)])
    assert study.temperature.tolist() == [298.15] * 4
    assert_array_equal(study.measured["sound_speed"], [1497, 1570, np.nan, 1143])
    assert "row 4" in warning(study, "merged_measurement")


def test_a_struck_value_is_missing(sheet):
    study = sheet(ROWS, struck=[(2, 2)])
    assert_array_equal(study.measured["density"], [997, np.nan, 859, 785.1])
    assert study.measured["sound_speed"][1] == 1570
    assert "row 3" in warning(study, "struck_through")


@pytest.mark.parametrize("columns", [range(4), [1]])
def test_a_struck_row_is_no_point(sheet, columns):
    study = sheet(ROWS, struck=[(2, c) for c in columns])
    assert study.mole_fractions[:, 0].tolist() == [0, 0.5, 1]
    assert "row 3" in warning(study, "struck_through")


def test_a_struck_table_gives_way_to_another_or_is_refused(read):
    struck = [(r, c) for r in range(1, 5) for c in range(4)]
    study = read(xlsx([*ROWS, [], *ROWS[:2], ROWS[-1]], struck=struck), "ethanol", "water")
    assert study.mole_fractions[:, 0].tolist() == [0, 1]
    assert "table" in warning(study, "struck_through")
    with pytest.raises(SonomixError, match="struck through"):
        read(xlsx(ROWS, struck=struck), "ethanol", "water")


def test_a_struck_point_of_a_turned_table_is_left_out(read):
    turned = list(zip(*ROWS, strict=True))
    study = read(xlsx(turned, struck=[(r, 3) for r in range(4)]), "ethanol", "water")
    assert study.mole_fractions[:, 0].tolist() == [0, 0.2, 1]


def test_the_example_has_no_second_sound_speed(read, inputs):
    study = read((inputs.parent / "faults" / "merged_measurement.xlsx").read_bytes(), "1-butanol", "dodecane")
    assert_array_equal(study.measured["sound_speed"][:4], [1278.2, 1267.38, np.nan, 1251.4])
