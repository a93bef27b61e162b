"""The ThermoML format: ``document`` parses, ``blocks`` converts, ``studies`` joins.

``exported`` takes the place of the joining for a file that sonomix wrote.
"""

from sonomix._readers.thermoml.studies import NothingOfOurs, thermoml_studies

__all__ = ["NothingOfOurs", "thermoml_studies"]
