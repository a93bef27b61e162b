import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def thermoml():
    """The folder of ThermoML files that SONOMIX_THERMOML names. They are not part of the project."""
    folder = os.environ.get("SONOMIX_THERMOML")
    if not folder or not Path(folder).is_dir():
        pytest.skip("SONOMIX_THERMOML does not name a folder of ThermoML files")
    return Path(folder)
