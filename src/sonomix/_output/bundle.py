"""The files of an output folder."""

from collections.abc import Sequence

from sonomix._analysis.analysis import Analysis
from sonomix._output import document, drawing, report, workbook
from sonomix._output.contents import Contents


def contents_of(analyses: Sequence[Analysis], all_figures: bool = False) -> list[Contents]:
    several = len(analyses) > 1
    return [Contents(each, number * several, all_figures) for number, each in enumerate(analyses, 1)]


def files_of(analyses: Sequence[Analysis], all_figures: bool = False) -> dict[str, bytes]:
    """Return each file's content under its path in the folder."""
    studies = contents_of(analyses, all_figures)
    figures: dict[str, bytes] = {}
    svgs = {}
    for contents in studies:
        for plot in contents.plots:
            pictures = drawing.pictures(plot, ("svg", "png"))
            svgs[plot] = pictures["svg"]
            figures |= {
                f"figures/{contents.prefix}{plot.name}.{kind}": data for kind, data in pictures.items()
            }
    return {
        "report.html": report.render("report.html", svgs, studies=studies).encode(),
        "tables.xlsx": workbook.workbook([sheet for each in studies for sheet in workbook.sheets_of(each)]),
        "results.json": (document.dumps(document.document(analyses)) + "\n").encode(),
        **figures,
    }
