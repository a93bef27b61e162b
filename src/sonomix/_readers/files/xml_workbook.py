"""From a workbook in Excel's XML of 2003, which instruments often name xls, to a grid for each sheet."""

from collections.abc import Iterator
from contextlib import suppress

from lxml import etree

from sonomix._errors import Place, SonomixError
from sonomix._readers.files import limits
from sonomix._readers.files.content import Content
from sonomix._readers.files.grid import Grid
from sonomix._readers.files.sheet_marks import SheetMarks, number_text, percent_factor
from sonomix._readers.files.sheet_rows import FilledRows, place_cells, sheet_grid
from sonomix._readers.files.spreadsheets import shown_sheets
from sonomix._readers.language.numbers import UNCALCULATED

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"


def xml_workbook_grids(content: Content) -> list[Grid]:
    """Return the sheets that are not hidden."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    try:
        book = etree.fromstring(content.data.lstrip(), parser)
        percents = {}
        for style in book.iter(_SS + "Style"):
            for code in (each.get(_SS + "Format", "") for each in style.iter(_SS + "NumberFormat")):
                percents[style.get(_SS + "ID", "")] = 100 if code == "Percent" else percent_factor(code)
        struck_styles = book.iterfind(f".//{_SS}Style/{_SS}Font[@{_SS}StrikeThrough='1']/..")
        struck = {style.get(_SS + "ID", "") for style in struck_styles}
        shown: list[Grid] = []
        hidden: list[Grid] = []
        for sheet in book.iter(_SS + "Worksheet"):
            is_hidden = "Hidden" in (sheet.findtext("{*}WorksheetOptions/{*}Visible") or "")
            (hidden if is_hidden else shown).append(_grid(sheet, content.name, percents, struck))
    except SonomixError:
        raise
    except (etree.XMLSyntaxError, ValueError) as error:
        raise SonomixError(
            f"this workbook is damaged ({str(error)[:80]}).\n"
            "Open it in a spreadsheet program, and save it again as xlsx or CSV.",
            place=Place(content.name),
        ) from None
    return shown_sheets(shown, hidden, content.name)


def _placed(parent: etree._Element, tag: str, more: str) -> Iterator[tuple[int, range, etree._Element]]:
    """Yield each row, column or cell with its position, and all the positions that it covers."""
    position = 0
    for element in parent.iter(_SS + tag):
        position = max(int(element.get(_SS + "Index", "0")) - 1, position)
        covered = range(position, position + 1 + int(element.get(_SS + more, "0")))
        yield position, covered, element
        position = covered.stop


def _grid(sheet: etree._Element, source: str, percents: dict[str, int | None], struck: set[str]) -> Grid:
    marks = SheetMarks()
    texts: list[tuple[range, range, str]] = []
    styles: dict[int, str] = {}
    for _, covered, column in _placed(sheet, "Column", "Span"):
        styles.update(dict.fromkeys(covered[: limits.COLUMNS], column.get(_SS + "StyleID", "")))
        if column.get(_SS + "Hidden") == "1":
            marks.hidden_columns.update(covered[: limits.COLUMNS])
    for index, _, row in _placed(sheet, "Row", "Span"):
        for at, _, cell in _placed(row, "Cell", "MergeAcross"):
            texts.append((range(index, index + 1), range(at, at + 1), _text(cell)))
            if down := int(cell.get(_SS + "MergeDown", "0")):
                marks.merged.append(((index, at), (index + down, at)))
            style = cell.get(_SS + "StyleID") or row.get(_SS + "StyleID") or styles.get(at, "")
            if factor := percents.get(style):
                marks.percents[index, at] = factor
            if style in struck:
                marks.struck.add((index, at))
        if row.get(_SS + "Hidden") == "1":
            marks.hidden_rows.add(index)
    filled: FilledRows = {}
    place_cells(filled, texts, source)
    return sheet_grid(Place(source, sheet.get(_SS + "Name", "Sheet")), filled, marks)


def _text(cell: etree._Element) -> str:
    data = cell.find(_SS + "Data")
    if data is None:
        return UNCALCULATED if cell.get(_SS + "Formula") else ""
    text = "".join(map(str, data.itertext()))
    if data.get(_SS + "Type") == "Number":
        with suppress(ValueError):
            return number_text(float(text))
    return text
