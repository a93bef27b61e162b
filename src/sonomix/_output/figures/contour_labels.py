"""Places for the contours' labels, clear of the triangle's edges, of the dots and of each other."""

from collections.abc import Sequence

import numpy as np

from sonomix._arrays import FloatArray

#: In lengths of an edge: half a label's height, half the width of one of its characters, and a dot's radius.
_HALF_HEIGHT, _HALF_CHARACTER, _DOT = 0.014, 0.0105, 0.005

#: More room than this makes a place no better.
_AMPLE = 0.04

#: With the values of so many contours, those of the others can be counted off.
_LEAST_LABELS = 2


def label_places(
    contours: Sequence[tuple[str, FloatArray]], corners: FloatArray, dots: FloatArray
) -> list[tuple[float, float]]:
    """Return a place on each contour that has room for its text. A contour is that text and its vertices."""
    places, crowded, taken = [], [], np.empty((0, 2))
    for index, (text, line) in enumerate(contours):
        half = _HALF_CHARACTER * len(text)
        steps = np.gradient(line, axis=0) if len(line) > 2 else np.zeros_like(line)
        lengths = np.linalg.norm(steps, axis=1, keepdims=True)
        if lengths.sum() < 5 * half:  # the label would leave little of it
            continue
        along = np.linspace(-half, half, 5)[:, None, None] * steps / np.maximum(lengths, 1e-12)
        spots = line + along
        room = np.minimum(_inside(spots, corners), _distance(spots, dots) - _DOT)
        room = np.minimum(room, _distance(spots, taken) - _HALF_HEIGHT)
        others = np.vstack([taken, *(own[::2] for i, (_, own) in enumerate(contours) if i != index)])
        merit = np.minimum(np.minimum(room, _distance(spots, others)), _AMPLE) + (room > _HALF_HEIGHT)
        best = int(np.argmax(merit + 1e-3 * _inside(spots, corners)))
        place = float(line[best, 0]), float(line[best, 1])
        if room[best] > _HALF_HEIGHT:
            places.append(place)
            taken = np.vstack([taken, spots[:, best]])
        else:
            crowded.append((room[best], place))
    lacking = max(_LEAST_LABELS - len(places), 0)
    return places + [place for _, place in sorted(crowded, reverse=True)[:lacking]]


def _inside(spots: FloatArray, corners: FloatArray) -> FloatArray:
    """Return each label's least distance within the edges. The corners run anticlockwise."""
    edges = np.roll(corners, -1, axis=0) - corners
    inward = np.column_stack([-edges[:, 1], edges[:, 0]])
    return np.vecdot(spots[..., None, :] - corners, inward).min(axis=(0, 2))


def _distance(spots: FloatArray, things: FloatArray) -> FloatArray:
    across, up = (np.subtract.outer(spots[..., axis], things[:, axis]) for axis in (0, 1))
    return np.sqrt((across**2 + up**2).min(axis=(0, 2), initial=np.inf))
