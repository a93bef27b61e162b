"""What is kept of a study's Jacobians."""

import gc
import weakref

import numpy as np
import pytest
from support import INPUTS

import sonomix
from sonomix._analysis.uncertainty.jacobians import Propagation

ERRORS = {"density": 0.05, "sound_speed": 0.5, "x": 1e-4}


def analysed():
    return sonomix.analyze(INPUTS / "clean.csv", ["1-butanol", "dodecane"], uncertainties=ERRORS)


@pytest.fixture
def made(monkeypatch):
    """A weak reference to each propagation. The collector is off, since memory must not wait for it."""
    found, original = [], Propagation.__init__

    def recording(self, *arguments):
        found.append(weakref.ref(self))
        original(self, *arguments)

    monkeypatch.setattr(Propagation, "__init__", recording)
    gc.disable()
    yield found
    gc.enable()


def test_only_the_last_studys_jacobians_are_kept(made):
    results = [analysed() for _ in range(3)]
    for result in results:
        result.uncertainties("excess_molar_volume")
        result.uncertainties("partial_molar_volume_1")
    assert [each() is not None for each in made] == [False, False, True]


def test_none_are_kept_once_the_document_is_made(made):
    result = analysed()
    result.to_dict()
    assert [each() for each in made] == [None]


def test_writing_finds_each_studys_jacobians_once(made, tmp_path):
    both = sonomix.Result([*analysed()._analyses, *analysed()._analyses])
    both.save(tmp_path)
    assert [each() for each in made] == [None, None]


def test_errors_are_right_after_the_jacobians_were_freed():
    result = analysed()
    result.uncertainties("molar_volume")
    analysed().uncertainties("molar_volume")
    expected = np.hypot(result["sound_speed"] * 0.05, result["density"] * 0.5)
    np.testing.assert_allclose(result.uncertainties("acoustic_impedance").iloc[:, 0], expected, rtol=1e-6)
