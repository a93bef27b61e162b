"""The pipeline from files and DataFrames to studies."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from sonomix._errors import SonomixError
from sonomix._readers.columns import check_named_columns
from sonomix._readers.frame import frame_table
from sonomix._readers.grid import split_text
from sonomix._readers.layout import long_table
from sonomix._readers.options import ReadOptions
from sonomix._readers.studies import make_studies
from sonomix._readers.table import Table
from sonomix._readers.text import decode, read_bytes
from sonomix._study import Study

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"


def read_studies(sources: Sequence[Source], options: ReadOptions) -> list[Study]:
    """Read every study of some files or DataFrames, in order."""
    if not sources:
        raise SonomixError("There is nothing to read.\nGive a file or a DataFrame of measurements.")
    tables = [_table(source) for source in sources]
    check_named_columns(tables, options.columns)
    return [study for table in tables for study in make_studies(table, options)]


def _table(source: Source) -> Table:
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
        return long_table(split_text(decode(read_bytes(Path(name)), name), name))
    # Whoever has a DataFrame has imported pandas; nobody else should wait for it.
    if "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame):
        return frame_table(source)
    raise SonomixError(
        f"This {type(source).__name__} cannot be read.\nGive a file's path or a pandas DataFrame."
    )
