"""The ThermoML format: ``document`` parses, ``blocks`` converts, ``studies`` joins."""

from sonomix._readers.thermoml.studies import NothingOfOurs, thermoml_studies

__all__ = ["NothingOfOurs", "thermoml_studies"]
