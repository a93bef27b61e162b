"""Tables as CSV."""


def inert(cell: object) -> object:
    """Keep text that a spreadsheet would take for a formula as text."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
