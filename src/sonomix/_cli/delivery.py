"""Hands a result over, as files and as printed text."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sonomix._api.result import Result


def deliver(
    result: "Result", output: Path | None, as_json: bool, all_figures: bool, findings_only: bool = False
) -> None:
    """Write the files if there is a folder for them, and print the document or the summary."""
    written = result.save(output, all_figures=all_figures) if output else []
    if as_json:
        from sonomix._output.document import dumps

        print(dumps(result.to_dict()))
        return
    from sonomix._output import bundle, terminal

    out = terminal.console()
    for contents in bundle.contents_of(result._analyses):
        (terminal.print_check if findings_only else terminal.print_summary)(out, contents)
    if output or not findings_only:
        terminal.print_written(out, output, written)
