"""Any input to studies, in SI.

Data flows one way through these steps, each a module:

``text``         bytes to text
``grid``         text to rows of cells
``layout``       rows of cells to a long ``table`` (``frame`` makes one of a DataFrame)
``headers``      a header to its meaning, with ``vocabulary`` and ``units``
``columns``      each column to SI values, with ``numbers`` and ``magnitudes``
``composition``  the columns of composition to mole fractions of the ``components``
``studies``      all of these to studies

Another file format makes grids, another layout makes long tables, and the later steps stay as they are.
"""

from sonomix._readers.options import ReadOptions
from sonomix._readers.sources import read_studies

__all__ = ["ReadOptions", "read_studies"]
