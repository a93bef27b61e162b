from pathlib import Path

import pytest

from sonomix._readers import ReadOptions, read_studies


@pytest.fixture(scope="session")
def inputs():
    return Path(__file__).parents[1] / "data" / "inputs"


@pytest.fixture
def read_all(tmp_path):
    """Read a text, or bytes, as the file study.csv."""

    def read(content, *components, **options):
        path = tmp_path / "study.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_studies([path], ReadOptions(components, **options))

    return read


@pytest.fixture
def read(read_all):
    def only_study(*arguments, **options):
        (study,) = read_all(*arguments, **options)
        return study

    return only_study
