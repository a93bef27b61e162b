"""The command that looks a system up among the published mixtures."""

from pathlib import Path

import click

from sonomix._cli import options


@click.command()
@options.components
@options.plain_json
@options.structures
@options.literature
def literature(
    components: tuple[str, ...], as_json: bool, structures: tuple[str, ...], literature: tuple[Path, ...]
) -> None:
    """Who has measured a system, and how well they agree. With one component, its partners."""
    from sonomix._api.literature import literature as search

    found = search(components, structures=options.structure_values(structures), literature=literature)
    if as_json:
        from sonomix._output.writers import result_document

        print(result_document.dumps(found.to_dict()))
        return
    from sonomix._output.writers import terminal

    out = terminal.console()
    for table in found._tables:
        terminal.print_whole(out, table)
        out.print()
    if found.findings:
        terminal.print_findings(out, found.findings)
    out.print(found._scope)
