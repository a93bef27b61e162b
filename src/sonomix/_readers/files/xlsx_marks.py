"""The marks of the sheets of an xlsx workbook, which the library that reads its values does not give."""

import posixpath
import re
import zipfile
from xml.etree.ElementTree import Element, fromstring
from xml.parsers import expat

from sonomix._readers.files import limits
from sonomix._readers.files.sheet_marks import SheetMarks, percent_factor
from sonomix._readers.language.numbers import UNCALCULATED
from sonomix._wording import column_position

# The numbers of the built-in formats 0% and 0.00%.
_BUILT_IN_PERCENTS = {"9": 100, "10": 100}
_TRUE = ("1", "true")
_HIDES = re.compile(rb"""hidden=["'][1t]""")
_ERROR = re.compile(rb"""t=["']e["']""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_NO_VALUE_NEXT = rb"(?!\s*<(?:\w+:)?v>(?!0?<))"
_BARE_FORMULA = re.compile(rb"<(?:/(?:\w+:)?f>|(?:\w+:)?f\b[^<>]*/>)" + _NO_VALUE_NEXT)


def sheet_members(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return the archive's member for each sheet, under its name and in order. A missing one is ""."""
    book = fromstring(archive.read("xl/workbook.xml"))
    links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    members = {name.lower(): name for name in archive.namelist()}
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    found = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        path = posixpath.normpath(posixpath.join("/xl", targets.get(link, ""))).lstrip("/").lower()
        found[sheet.get("name", "")] = members.get(path) or members.get(targets.get(link, "").lower(), "")
    return found


def xlsx_marks(archive: zipfile.ZipFile) -> dict[str, SheetMarks]:
    """Return the marks of each sheet that has any, under its name."""
    book = fromstring(archive.read("xl/workbook.xml"))
    has_styles = "xl/styles.xml" in map(str.lower, archive.namelist())
    styles = fromstring(archive.read("xl/styles.xml") if has_styles else b"<none/>")
    percents, struck = _percent_styles(styles), _struck_styles(styles)
    is_stale = any(each.get("fullCalcOnLoad") in _TRUE for each in book.iterfind("{*}calcPr"))
    marks = {}
    for name, member in sheet_members(archive).items():
        if member and _may_have_marks(data := archive.read(member), bool(percents or struck)):
            marks[name] = _SheetWalk(percents, struck).marks_of(data, is_stale)
    return marks


def _percent_styles(styles: Element) -> dict[str, int]:
    formats: dict[str, int | None] = dict(_BUILT_IN_PERCENTS)
    for each in styles.iterfind("{*}numFmts/{*}numFmt"):
        formats[each.get("numFmtId", "")] = percent_factor(each.get("formatCode", ""))
    factors = [formats.get(each.get("numFmtId", "")) for each in styles.iterfind("{*}cellXfs/{*}xf")]
    return {str(style): factor for style, factor in enumerate(factors) if factor}


def _struck_styles(styles: Element) -> set[str]:
    lines = (font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font"))
    fonts = {str(at) for at, line in enumerate(lines) if line is not None and line.get("val", "1") in _TRUE}
    return {
        str(at) for at, each in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if each.get("fontId") in fonts
    }


def _may_have_marks(data: bytes, has_marked_styles: bool) -> bool:
    """Most sheets have none, and a search is far quicker than a walk."""
    if has_marked_styles or _HIDES.search(data) or _ERROR.search(data) or b' ht="0"' in data:
        return True
    return bool(_FORMULA.search(data) and _BARE_FORMULA.search(data))


class _SheetWalk:
    """Visits a sheet's elements in order. A row or a cell that has no address follows the one before."""

    def __init__(self, percents: dict[str, int], struck: set[str]) -> None:
        self._percents, self._struck, self._marks = percents, struck, SheetMarks()
        self._row = self._column = -1
        self._type = self._style = self._value = ""
        self._has_formula = self._in_value = False
        self._zeros: list[tuple[int, int]] = []
        self._is_calculated = False

    def marks_of(self, data: bytes, is_stale: bool) -> SheetMarks:
        """A program that cannot calculate may store 0 for every formula, and mark the workbook as stale."""
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.Parse(data, True)
        if is_stale and not self._is_calculated and len(self._zeros) > 1:
            self._marks.errors.update(dict.fromkeys(self._zeros, UNCALCULATED))
        return self._marks

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        if name == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = column_position(letters) if letters else self._column + 1
            self._type, self._value, self._has_formula = attributes.get("t", ""), "", False
            self._style = attributes.get("s", "0")
            if self._style in self._struck:
                self._marks.struck.add((self._row, self._column))
        elif name == "v":
            self._in_value = True
            if self._type in ("", "n") and (factor := self._percents.get(self._style)):
                self._marks.percents[self._row, self._column] = factor
        elif name == "f":
            self._has_formula = True
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in _TRUE or attributes.get("ht") == "0":
                self._marks.hidden_rows.add(self._row)
        elif name == "col" and attributes.get("hidden") in _TRUE:
            last = min(int(attributes["max"]), limits.COLUMNS)
            self._marks.hidden_columns.update(range(int(attributes["min"]) - 1, last))

    def _text(self, text: str) -> None:
        if self._in_value:
            self._value += text

    def _end(self, tag: str) -> None:
        self._in_value = False
        if not (self._has_formula or self._type == "e") or tag.rpartition(":")[2] != "c":
            return
        cell = (self._row, self._column)
        if self._type == "e":
            self._marks.errors[cell] = self._value or UNCALCULATED
        elif not self._value and self._type not in ("str", "inlineStr"):
            self._marks.errors[cell] = UNCALCULATED
        elif self._value == "0":
            self._zeros.append(cell)
        else:
            self._is_calculated = True
