import numpy as np
import pytest

from sonomix._output.figures.contour_labels import label_places

CORNERS = np.array([[0.5, 0.75**0.5], [0.0, 0.0], [1.0, 0.0]])


def level(height):
    """A contour from one edge to the other, parallel to the base."""
    inset = height / 3**0.5
    return "0.15", np.column_stack([np.linspace(inset, 1 - inset, 60), np.full(60, height)])


def test_labels_keep_off_the_dots_and_the_edges():
    dots = np.column_stack([np.linspace(0.3, 0.85, 20), np.full(20, 0.2)])
    places = label_places([level(0.005), level(0.2), level(0.5)], CORNERS, dots)
    assert [y for _, y in places] == [0.2, 0.5]  # the first runs along the base
    assert 0.17 < places[0][0] < 0.25
    assert places[1][0] == pytest.approx(0.5, abs=0.02)


def test_a_crowded_triangle_still_has_its_scale():
    dots = np.random.default_rng(0).dirichlet(np.ones(3), 3000) @ CORNERS
    assert len(label_places([level(0.2), level(0.3), level(0.4)], CORNERS, dots)) == 2
