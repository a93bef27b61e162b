"""Takes out of a column the numbers that are struck through, or that only repeat a merged cell."""

import numpy as np

from sonomix._arrays import FloatArray
from sonomix._readers.blocks.accounts import of_sheet
from sonomix._readers.files.grid import Void
from sonomix._readers.language.composition_headers import Share
from sonomix._readers.language.headers import state_kind
from sonomix._readers.language.vocabulary import OF_SOLVENT, STATE_KINDS, Kind
from sonomix._readers.tidy.tidy_table import TidyColumn, TidyTable
from sonomix._study import Finding
from sonomix._wording import name_rows, quote

#: Each cause's code, and its sentence for a column and some rows.
_WORDS = {
    Void.STRUCK: (
        "struck_through",
        "Left out as struck through: {}. To use a value, remove the line from it and from its row's state.",
    ),
    Void.MERGED: (
        "merged_measurement",
        "Taken as missing: {}. A cell that is merged downwards is one measurement, and counts in its first "
        "row. If the value was measured in each row, type it there.",
    ),
}


def without_voids(
    table: TidyTable, column: TidyColumn, kind: Kind, numbers: FloatArray
) -> tuple[FloatArray, list[Finding]]:
    """Return a column's numbers, with NaN for those that are not measurements, and the warnings.

    A state, or the solvent's value, may hold for many rows. A state that is struck through strikes its row.
    """
    if not table.voids or kind.key in STATE_KINDS:
        return numbers, []
    states = [c.letter for c in table.columns if isinstance(c.meaning, Share) or state_kind(c.meaning)]
    places: dict[Void, list[int]] = {}
    for at in np.flatnonzero(~np.isnan(numbers)).tolist():
        row = int(table.rows[at])
        is_struck = any(table.voids.get((row, letter)) is Void.STRUCK for letter in states)
        why = Void.STRUCK if is_struck else table.voids.get((row, column.letter))
        if why is Void.STRUCK or (why and kind not in OF_SOLVENT.values()):
            places.setdefault(why, []).append(at)
    kept, findings = numbers.copy(), []
    for why, own in places.items():
        kept[own] = np.nan
        code, sentence = _WORDS[why]
        where = (
            f"{quote(column.written or column.header)} in {name_rows(table.rows[own])}{of_sheet(table.place)}"
        )
        findings.append(Finding(code, "warning", sentence.format(where)))
    return kept, findings
