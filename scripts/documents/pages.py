"""Opens a Word file, a workbook or a report, and returns what a reader sees in it.

Text keeps its scripts, as ``x_{1}`` and ``m^{−3}``.
"""

import base64
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lxml import etree, html

_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_X = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_HIDDEN = ("style", "script", "nav", "math", "head")


@dataclass
class Heading:
    """``grades`` are the words, such as "measured", that say where a column's values come from."""

    text: str
    lower: str = ""
    grades: tuple[str, ...] = ()


@dataclass(slots=True)
class Cell:
    """``is_set_apart`` is true in italics or in colour. ``exact`` is the number behind a workbook's cell."""

    text: str
    is_set_apart: bool = False
    exact: float | None = None
    tip: str = ""


@dataclass(slots=True)
class Row:
    """``labels`` are the headings of the blocks that the row stands in."""

    labels: tuple[str, ...]
    cells: list[Cell]


@dataclass
class Table:
    """``titles`` are the headings above it, the outermost first."""

    place: str
    titles: tuple[str, ...]
    caption: str
    headings: list[Heading] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class Passage:
    """A paragraph, an item of a list, or a figure's caption with its ``svg``."""

    titles: tuple[str, ...]
    text: str
    svg: bytes = b""
    is_listed: bool = False


@dataclass
class Document:
    name: str
    tables: list[Table] = field(default_factory=list)
    paragraphs: list[Passage] = field(default_factory=list)
    figures: list[Passage] = field(default_factory=list)


def _tidy(text: str) -> str:
    if "}" in text:
        for _ in range(4):
            text = re.sub(r"([_^])\{([^{}]*)\}\1\{", r"\1{\2", text)
    return " ".join(text.split())


def read_word(paths: list[Path]) -> Document:
    """The manuscript and its supporting information are one document."""
    document = Document(paths[0].name)
    for path in paths:
        with zipfile.ZipFile(path) as archive:
            body = etree.fromstring(archive.read("word/document.xml"))[0]
        titles: tuple[str, ...] = ()
        caption = ""
        for element in body:
            if element.tag == f"{_W}tbl":
                number, _, words = caption.partition(". ")
                is_continued = words.startswith("Continued") and document.tables
                table = Table(number, titles, document.tables[-1].caption if is_continued else words)
                document.tables.append(_word_table(element, table))
                continue
            named, text = element.find(f"{_W}pPr/{_W}pStyle"), _word_text(element)
            style = "" if named is None else str(named.get(f"{_W}val"))
            if style.startswith("Heading"):
                titles = (*titles[: int(style[-1]) - 1], text)
            elif style == "Caption":
                caption = text
            elif style == "TableNote":
                for table in document.tables:  # the notes of a split table follow its last part
                    if table.place == document.tables[-1].place:
                        table.notes.append(text)
            elif style in ("Normal", "FigureCaption") and text:
                document.paragraphs.append(Passage(titles, text))
    return document


def _word_text(element: Any) -> str:
    text, script = "", ""
    for each in element.iter(f"{_W}r", f"{_W}vertAlign", f"{_W}t", f"{_W}br"):
        if each.tag == f"{_W}r":
            script = ""
        elif each.tag == f"{_W}vertAlign":
            script = "_" if each.get(f"{_W}val") == "subscript" else "^"
        elif each.tag == f"{_W}br":
            text += " "
        else:
            text += f"{script}{{{each.text or ''}}}" if script else each.text or ""
    return _tidy(text)


def _word_table(element: Any, table: Table) -> Table:
    chapter = block = ""
    heads: list[list[str]] = []
    for row in element.iterfind(f"{_W}tr"):
        cells = row.findall(f"{_W}tc")
        if row.find(f"{_W}trPr/{_W}tblHeader") is not None:
            heads.append([text for cell in cells for text in [_word_text(cell)] * _span(cell)])
        elif len(cells) == 1 and len(heads[0]) > 1:
            is_bold = row.find(f".//{_W}b") is not None
            chapter, block = (_word_text(row), "") if is_bold else (chapter, _word_text(row))
        else:
            entries = [Cell(_word_text(cell), _is_italic(cell)) for cell in cells]
            table.rows.append(Row((chapter, block), entries))
    for texts in zip(*heads, strict=True):
        table.headings.append(Heading(*filter(None, texts)) if any(texts) else Heading(""))
    return table


def _span(cell: Any) -> int:
    span = cell.find(f"{_W}tcPr/{_W}gridSpan")
    return 1 if span is None else int(span.get(f"{_W}val"))


def _is_italic(cell: Any) -> bool:
    first = next(cell.iter(f"{_W}rPr"), None)
    return first is not None and len(first) == 1 and first[0].tag == f"{_W}i"


def read_report(path: Path) -> Document:
    document = Document(path.name)
    parser = html.HTMLParser(encoding="utf-8", huge_tree=True)
    titles: tuple[str, ...] = ()
    for element in html.fromstring(path.read_bytes(), parser=parser).iter(
        "h1", "h2", "h3", "table", "figure", "p", "li"
    ):
        if element.tag[0] == "h":
            titles = (*(*titles, "", "")[: int(element.tag[1]) - 1], _html_text(element))
        elif element.tag == "table":
            document.tables.append(_html_table(element, titles))
        elif element.tag == "figure":
            svg = base64.b64decode(element.find("img").get("src").partition(",")[2])
            document.figures.append(Passage(titles, _html_text(element.find("figcaption")), svg))
        elif element.getparent().get("class") != "table":
            document.paragraphs.append(Passage(titles, _html_text(element), is_listed=element.tag == "li"))
    return document


def _html_text(element: Any) -> str:
    return _tidy("".join(_html_pieces(element))) if len(element) else " ".join((element.text or "").split())


def _html_pieces(element: Any) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        is_aside = str(child.get("class")).startswith(("badge", "name", "grades"))
        if child.tag == "br":
            yield "\x00"
        elif isinstance(child.tag, str) and child.tag not in _HIDDEN and not is_aside:
            inner = "".join(_html_pieces(child))
            yield {"sub": f"_{{{inner}}}", "sup": f"^{{{inner}}}"}.get(child.tag, inner)
        yield child.tail or ""


def _html_table(element: Any, titles: tuple[str, ...]) -> Table:
    frame = element.getparent().getparent()
    texts = [(each.get("class"), _html_text(each)) for each in frame.iterfind("p")]
    caption = next((text for kind, text in texts if kind == "caption"), "")
    table = Table(" > ".join(filter(None, titles)), titles, caption)
    table.notes = [text for kind, text in texts if kind == "note"]
    for cell in element.iterfind("thead/tr/th"):
        grades = tuple(each.text for each in cell.iter("span") if "badge" in each.get("class", ""))
        upper, _, lower = _html_text(cell).partition("\x00")
        table.headings.append(Heading(upper, lower, grades))
    block = ""
    for row in element.iterfind("tbody/tr"):
        if row[0].tag == "th":
            block = _html_text(row[0])
        elif len(row) == len(table.headings):
            cells = [
                Cell(_html_text(cell), _has_grade(cell.get("class")), tip=cell.get("title", ""))
                for cell in row
            ]
            table.rows.append(Row((block,), cells))
    return table


def _has_grade(classes: str | None) -> bool:
    return classes is not None and bool(set(classes.split()) - {"text", "prose"})


def read_workbook(path: Path) -> Document:
    """A sheet holds tables under one another: a caption, words on the columns, headings, rows and notes."""
    document = Document(path.name)
    with zipfile.ZipFile(path) as archive:

        def part(name: str) -> Any:
            return etree.fromstring(archive.read(f"xl/{name}.xml"))

        strings = ["".join(each.itertext()) for each in part("sharedStrings")]
        styles = _styles(part("styles"))
        for number, sheet in enumerate(part("workbook").iter(f"{_X}sheet"), 1):
            lines = _lines(part(f"worksheets/sheet{number}"), strings, styles)
            document.tables += _sheet_tables(sheet.get("name"), lines)
    return document


@dataclass(frozen=True)
class _Style:
    is_bold: bool
    is_set_apart: bool
    is_ruled: bool
    decimals: int | None


def _styles(root: Any) -> list[_Style]:
    formats = {"1": "0", "2": "0.00"} | {
        each.get("numFmtId"): each.get("formatCode") for each in root.iter(f"{_X}numFmt")
    }
    fonts, found = list(root.find(f"{_X}fonts")), []
    for each in root.find(f"{_X}cellXfs"):
        font, code = fonts[int(each.get("fontId"))], formats.get(each.get("numFmtId"))
        is_set_apart = font.find(f"{_X}i") is not None or each.get("fillId") != "0"
        decimals = None if code is None else code.partition(".")[2].partition('"')[0].count("0")
        found.append(
            _Style(font.find(f"{_X}b") is not None, is_set_apart, each.get("borderId") != "0", decimals)
        )
    return found


_Line = tuple[int, _Style, dict[int, Cell]]


def _lines(sheet: Any, strings: list[str], styles: list[_Style]) -> Iterator[_Line]:
    """Yield each row's number, the style of its first cell, and its cells by column."""
    columns: dict[str, int] = {}
    for row in sheet.iter(f"{_X}row"):
        cells = {}
        for cell in (each for each in row if len(each)):
            letters, style = cell.get("r").rstrip("0123456789"), styles[int(cell.get("s", 0))]
            if letters not in columns:
                columns[letters] = sum((ord(c) - 64) * 26**power for power, c in enumerate(letters[::-1])) - 1
            if cell.get("t") == "s":
                entry = Cell(strings[int(cell[0].text)], style.is_set_apart)
            else:
                exact = float(cell[0].text)
                text = f"{exact:.11g}" if style.decimals is None else f"{exact:.{style.decimals}f}"
                entry = Cell(text, style.is_set_apart, exact)
            cells[columns[letters]] = entry
        if cells:
            yield int(row.get("r")), styles[int(row[0].get("s", 0))], cells


def _sheet_tables(name: str, lines: Iterator[_Line]) -> list[Table]:
    tables: list[Table] = []
    words: dict[int, Cell] = {}
    last, has_ended = 0, False
    for number, style, cells in lines:
        if not tables or (style.is_bold and not style.is_ruled):
            tables.append(Table(f'sheet "{name}", row {number}', (name,), cells[min(cells)].text))
            words, has_ended = {}, False
        elif style.is_ruled and style.is_bold:
            for column in range(max(cells) + 1):
                grades = tuple(filter(None, words[column].text.split(", "))) if column in words else ()
                tables[-1].headings.append(Heading(cells.get(column, Cell("")).text, grades=grades))
        elif not tables[-1].headings:
            words = cells
        elif has_ended or (number > last + 1 and list(cells) == [0] and cells[0].exact is None):
            tables[-1].notes.append(cells[min(cells)].text)
            has_ended = True
        else:
            empty = Cell("")
            tables[-1].rows.append(
                Row((), [cells.get(each, empty) for each in range(len(tables[-1].headings))])
            )
        last = number
    return tables
