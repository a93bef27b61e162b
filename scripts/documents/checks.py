"""Holds a folder of finished documents against the input that they were made from."""

import re
from pathlib import Path

from documents import measured, uncertainties
from documents.exported import check_thermoml, other_names
from documents.figures import check_figure
from documents.inputs import read_input, read_thermoml
from documents.notation import Names
from documents.pages import Document, read_report, read_word, read_workbook
from documents.readings import Measurements, Reading
from documents.sentences import Tables, check_sentences
from documents.tables import values_of
from documents.verdict import Kind, Log, Verdict

WORD, WORKBOOK, REPORT, THERMOML = DOCUMENTS = ("tables.docx", "tables.xlsx", "report.html", "thermoml.xml")
_SUPPLEMENT = "supporting-information.docx"


def check(source: Path, folder: Path, documents: tuple[str, ...] = DOCUMENTS) -> Verdict:
    report = read_report(folder / REPORT) if (folder / REPORT).exists() else Document(REPORT)
    given, verdict = read_input(source, _corrected_formulas(report)), Verdict()
    written = read_thermoml(folder / THERMOML) if (folder / THERMOML).exists() else Measurements({}, [])
    names = Names(given.names, other_names(written, given))
    excused = _unused_blocks(report)
    for name in documents:
        log, path = Log(verdict, name), folder / name
        if not path.exists():
            if name != THERMOML or any(each.is_needed for each in given.readings):
                log.fault(Kind.MISSING, "", "the file was not written")
            continue
        if name == THERMOML:
            printed = check_thermoml(written, given, names, log)
        elif name == WORD:
            files = [each for each in (path, folder / _SUPPLEMENT) if each.exists()]
            printed = _check_document(read_word(files), given, names, log)
        else:
            printed = _check_document(report if name == REPORT else read_workbook(path), given, names, log)
        if name != REPORT or not _is_cut_short(report):
            measured.check_complete(printed, given, excused, log)
    return verdict


def _check_document(document: Document, given: Measurements, names: Names, log: Log) -> set[Reading]:
    """Return the readings that it prints."""
    found: list[measured.Match] = []
    tables = values_of(document, names)
    for values in tables:
        matches = measured.check_table(values, given, names, log)
        found += matches
        uncertainties.check_notes(values, matches, given, names, log)
        uncertainties.check_cells(matches, log)
        uncertainties.check_columns(values, given, log)
    for table in document.tables:
        measured.check_summary(table, given, names, log)
    for figure in document.figures:
        own = (table for table in document.tables if table.titles[:1] == figure.titles[:1])
        check_figure(
            figure, " ".join(names.replaced(note) for table in own for note in table.notes), given, names, log
        )
    check_sentences(document, Tables(tables, found, names), names, log)
    return {reading for each in found for reading in each.readings}


def _unused_blocks(report: Document) -> set[int]:
    """Return the blocks of a ThermoML file that the report's findings say were skipped, whole or in part."""
    texts = (each.text for each in report.paragraphs if re.search("[Ll]eft out", each.text))
    lists = (
        own for text in texts for own in re.findall(r"\b[Bb]locks? ((?:\d+(?:, | and | to |–)?)+)", text)
    )
    spans = (each for own in lists for each in re.findall(r"(\d+)(?:(?: to |–)(\d+))?", own))
    return {block for first, last in spans for block in range(int(first), int(last or first) + 1)}


def _corrected_formulas(report: Document) -> dict[tuple[str, str], str]:
    """A formula may differ from the input's only if a finding says so."""
    pattern = r"The file gives (.+?) the formula (\w+), which does not fit that name\. It was read as (\w+)"
    found = (own for each in report.paragraphs for own in re.findall(pattern, each.text))
    return {(name, wrong): right for name, wrong, right in found}


def _is_cut_short(report: Document) -> bool:
    return any(re.match(r"The first \d+ of \d+ rows", note) for each in report.tables for note in each.notes)
