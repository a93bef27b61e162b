"""Measurements that lie off the smooth surface through the others."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from math import ceil

import numpy as np

from sonomix._analysis.engine.evaluator import Evaluator
from sonomix._analysis.engine.phrases import amount, exclusion, leaving_out, name_state, names
from sonomix._arrays import BoolArray, FloatArray, IntArray, count_distinct, distinct, last_digit, median
from sonomix._catalogue.routes.terms import RHO, U
from sonomix._grouping import combine
from sonomix._liquids.boiling import critical_point
from sonomix._liquids.curves import HIGHEST_PRESSURE
from sonomix._study import Finding, Severity, Study, molar_masses, name_cell, name_points
from sonomix._wording import listing
from sonomix.fitting._outliers import Screening, screen
from sonomix.fitting._trial_surface import Outlier

# The thresholds are judgements. scripts/measure_check.py measures their hits and false alarms.

#: The least relative scatter that is believed of each measurement: that of a good instrument.
_LEAST_SCATTER = {"density": 4e-6, "sound_speed": 1.5e-5, "refractive_index": 1e-5, "heat_capacity": 2e-4}
_USUAL_LEAST_SCATTER = 5e-4

#: A suspect is worth a finding, or an error, from so many standard errors, and so many times the least
#: scatter.
_WARNING, _ERROR = (5.0, 6.0), (9.0, 55.0)

#: From so many times the least scatter, 0.3 % in a density, a deviation is gross in any company.
_GROSS = 750.0

#: Real scatter has tails nearer to exponential than normal, so the largest score among n sound points grows
#: as ln n. Up to this multiple of that, 5.5 among 40 points and 8 among 200, a suspect is only noted.
_HEAVY_TAIL = 1.5

#: A smaller study's standard errors are themselves less sure. So below this score a suspect is only noted in
#: any study, unless it is this many times the least scatter: 0.1 % in a density, 0.4 % in a sound speed.
_UNSURE = (6.0, 250.0)

#: Up to so many units of the last digit, a deviation is one of reading the instrument.
_ROUNDING = 4

#: More suspects than this in one quantity are no longer single slips.
_FEW = 3

#: From so many standard errors a mixture is suspect even at a steep end.
_BEYOND_STEEPNESS = 14.0

#: What a steep end adds to a pure liquid's standard error, in units of the least scatter, where that liquid
#: has no, one, two or more other points of its own.
_STEEP_END = (80.0, 40.0, 15.0, 4.0)

#: The mole fraction over which that fades away, in a study of the whole range.
_END_WIDTH = 0.05

#: Above this fraction of the critical temperature, and below this multiple of the critical pressure,
#: properties bend more sharply than the surface can.
_CRITICAL_TEMPERATURE, _CRITICAL_PRESSURE = 0.9, 3.0

#: Points are screened in batches of at most this size, and only in studies of up to this many.
_BATCH, MOST_POINTS = 160, 20_000


class _Side(Enum):
    VALUE = auto()
    SUGGESTION = auto()
    NEITHER = auto()


@dataclass(frozen=True, eq=False)
class _Doubt:
    """``size`` is in units of an instrument's least scatter, and ``score`` allows for a steep end."""

    outlier: Outlier
    size: float
    score: float
    is_witnessed: bool
    literature: _Side

    @property
    def is_clear(self) -> bool:
        return self.score >= _ERROR[0] and self.size >= _ERROR[1]


@dataclass(frozen=True, eq=False)
class _Suspect:
    """``excuse`` says why one that is only noted needs nothing."""

    key: str
    outlier: Outlier
    severity: Severity
    excuse: str = ""

    @property
    def points(self) -> IntArray:
        return self.outlier.points


def outlier_findings(evaluator: Evaluator, explained: Collection[int]) -> Iterator[Finding]:
    if len(evaluator) > MOST_POINTS:
        yield Finding(
            "not_screened", "note", f"Outliers are sought only in studies of up to {MOST_POINTS:,} points."
        )
        return
    if (steep := np.flatnonzero(_near_critical(evaluator.study) & ~evaluator.layout.saturated)).size:
        message = (
            f"Outliers were not sought at {name_points(evaluator.study, steep, 3)}: so near the critical "
            "point, no smooth surface follows the measurements."
        )
        yield Finding("not_screened", "note", message, tuple(steep.tolist()))
    by_points: dict[tuple[int, ...], list[_Suspect]] = {}
    for key in (key for key in evaluator.study.measured if is_screened(evaluator, key)):
        found = [
            replace(outlier, points=points[outlier.points])
            for points, screening in screenings(evaluator, key, explained)
            for outlier in screening.outliers
        ]
        for suspect in _graded(evaluator, key, found):
            # A sample that is off throughout may have been screened in several batches.
            sample = int(evaluator.layout.composition[suspect.points[0]])
            by_points.setdefault(
                (-1, sample) if suspect.points.size > 1 else (int(suspect.points[0]),), []
            ).append(suspect)
    yield from (_finding(evaluator, by_points[own]) for own in sorted(by_points))


def is_screened(evaluator: Evaluator, key: str) -> bool:
    """The expansivity is not, since it may be negative."""
    return key != "expansivity" and len(evaluator) <= MOST_POINTS


def screenings(
    evaluator: Evaluator, key: str, explained: Collection[int] = ()
) -> list[tuple[IntArray, Screening]]:
    """Screen the logarithm of a measurement. A large study is taken in batches of neighbouring points."""
    name = ("screenings", key, frozenset(explained))
    return evaluator.remember(name, lambda: list(_screenings(evaluator, key, explained)))


def _screenings(
    evaluator: Evaluator, key: str, explained: Collection[int]
) -> Iterator[tuple[IntArray, Screening]]:
    study, layout, values = evaluator.study, evaluator.layout, evaluator.study.measured[key]
    usable = np.flatnonzero((values > 0) & ~layout.saturated & ~_near_critical(study))
    known = np.array([point for point in usable if point not in explained], dtype=np.intp)
    if known.size < 6:
        return
    # Isobars are cut apart where each has many compositions; otherwise a sample's points stay together.
    dense = known.size / count_distinct(layout.state[known]) >= 8
    order = (layout.state, layout.composition) if dense else (layout.composition, layout.state)
    known = known[np.argsort(combine(*order)[known], kind="stable")]
    least = least_scatter(evaluator, key)
    for points in _batches(known, order[0][known]):
        conditions = np.column_stack([layout.state_temperature, layout.state_pressure])[layout.state[points]]
        conditions = np.where(
            np.ptp(conditions, axis=0) > [0.5, 5e4],
            np.column_stack([study.temperature, study.pressure])[points],
            0,
        )
        conditions[:, 1] = np.log1p(conditions[:, 1] / 1e8)
        views = _views(study.mole_fractions[points], molar_masses(study.components))
        yield (
            points,
            screen(
                views,
                conditions,
                layout.composition[points],
                layout.state[points],
                np.log(values[points]),
                least,
            ),
        )


def _near_critical(study: Study) -> BoolArray:
    """A mixture's critical point is taken as the average of its components', where all are known."""
    x = study.mole_fractions
    critical = np.array([critical_point(each.inchikey) for each in study.components])
    temperature, pressure = (np.where(x > 0, x * own, 0.0).sum(axis=1) for own in critical.T)
    is_hot = study.temperature > _CRITICAL_TEMPERATURE * temperature
    return np.asarray(is_hot & (study.pressure < _CRITICAL_PRESSURE * pressure))


def _batches(points: IntArray, labels: IntArray) -> list[IntArray]:
    """Cut sorted points into even batches, between groups where one is near."""
    count = ceil(points.size / _BATCH)
    cuts = np.linspace(0, points.size, count + 1)[1:-1].astype(int)
    edges = np.flatnonzero(np.diff(labels, prepend=-1))
    nearest = edges[np.abs(edges[:, None] - cuts).argmin(axis=0)]
    return np.split(points, np.where(np.abs(nearest - cuts) < _BATCH / 4, nearest, cuts))


def _views(x: FloatArray, masses: FloatArray) -> list[FloatArray]:
    """By moles and by mass, each also with its dilute ends stretched; scaled to the measured range."""
    by_mass = x * masses / (x @ masses)[:, None]
    views = [x, by_mass, np.sqrt(x), np.sqrt(by_mass)] if np.ptp(x, axis=0).any() else [x]
    return [view / (np.linalg.norm(np.ptp(view, axis=0)) or 1.0) for view in views]


def least_scatter(evaluator: Evaluator, key: str) -> float:
    """Return the least relative scatter that a good instrument, and the digits written down, allow."""
    values = evaluator.study.measured[key]
    return max(_of_instrument(key), float(last_digit(values) / np.sqrt(12) / median(values[values > 0])))


def _of_instrument(key: str) -> float:
    return _LEAST_SCATTER.get(key, _USUAL_LEAST_SCATTER)


def _graded(evaluator: Evaluator, key: str, found: Sequence[Outlier]) -> Iterator[_Suspect]:
    doubts = [doubt for outlier in found if (doubt := _doubt(evaluator, key, outlier))]
    # Where many points stray, straying is part of the study's scatter, and only what stands out is an error.
    usual = 4 * float(median([doubt.size for doubt in doubts])) if len(doubts) > _FEW else 0.0
    typical = float(median([doubt.score for doubt in doubts])) if doubts else 0.0
    for doubt in doubts:
        stands_out = doubt.score >= max(2 * typical, _ERROR[0])
        outlier = replace(doubt.outlier, score=doubt.score) if doubt.score >= _WARNING[0] else doubt.outlier
        if doubt.literature is _Side.VALUE:
            yield _Suspect(key, outlier, "note", "The literature sides with the value as it stands.")
        elif doubt.is_witnessed and doubt.is_clear and doubt.size >= min(usual, _GROSS):
            yield _Suspect(key, outlier, "error")
        elif excuse := _excuse(evaluator, key, doubt, 0.0 if stands_out else usual):
            yield _Suspect(key, outlier, "note", excuse)
        else:
            yield _Suspect(key, outlier, "warning")


def _doubt(evaluator: Evaluator, key: str, outlier: Outlier) -> _Doubt | None:
    """Weigh a suspect. A property can change steeply towards a pure liquid, where mixtures witness poorly."""
    layout, known = evaluator.layout, np.isfinite(evaluator.study.measured[key])
    x, first, is_single = evaluator.study.mole_fractions, outlier.points[0], outlier.points.size == 1
    size = float(np.abs(outlier.deviations).mean() / _of_instrument(key))
    if size < (_WARNING[1] if is_single else _ERROR[1]):
        return None
    others = np.count_nonzero(known & (layout.composition == layout.composition[first])) - outlier.points.size
    is_end = (known & layout.is_mixture).any() and not layout.is_mixture[first]
    is_wide = np.ptp(x[known], axis=0).max() > 0.5
    nearness = 1.0 if is_end else is_wide * np.exp((x[first].max() - 1) / _END_WIDTH)
    score = size / np.hypot(size / outlier.score, _STEEP_END[min(int(others), 3)] * nearness)
    literature = _side_of_literature(evaluator, key, outlier)
    is_confirmed = literature is _Side.SUGGESTION if is_end else outlier.score >= _BEYOND_STEEPNESS
    if score < _WARNING[0] and not (is_single and is_confirmed):
        return None
    return _Doubt(outlier, size, float(score), bool(others > 1 or not is_end), literature)


def _side_of_literature(evaluator: Evaluator, key: str, outlier: Outlier) -> _Side:
    """Tell whether the literature is nearer to a pure liquid's value, or to what the other points suggest."""
    point, study = outlier.points[0], evaluator.study
    component = int(evaluator.layout.pure_component[point])
    if component < 0 or study.pressure[point] > HIGHEST_PRESSURE:
        return _Side.NEITHER
    if (own := evaluator.curve(component, key)) is None:
        return _Side.NEITHER
    temperature, value = study.temperature[[point]], study.measured[key][point]
    usual, margin = own(temperature)[0], own.uncertainty(temperature)[0]
    lead = abs(value * np.exp(-outlier.deviations[0]) - usual) - abs(value - usual)
    if lead > margin:
        return _Side.VALUE
    return _Side.SUGGESTION if lead < -margin else _Side.NEITHER


def _excuse(evaluator: Evaluator, key: str, doubt: _Doubt, usual: float) -> str:
    """Say why a suspect needs nothing of the user, if there is a reason."""
    values = evaluator.study.measured[key]
    distance = doubt.size * _of_instrument(key) * values[doubt.outlier.points[0]]
    if distance < _ROUNDING * last_digit(values):
        return "That is only a few units of the last digit."
    if key not in (RHO, U) and doubt.size < _ERROR[1]:
        return "That is too little to change a result."
    if doubt.is_clear or doubt.size >= _GROSS:
        return ""
    if doubt.size < usual:
        return "Several other points stray as far, so that is part of this study's scatter."
    count = np.count_nonzero(np.isfinite(values))
    if doubt.outlier.score < _HEAVY_TAIL * np.log(count):
        return f"Among {count} values, ordinary scatter can reach so far."
    if doubt.outlier.score < _UNSURE[0] and doubt.size < _UNSURE[1]:
        return "Ordinary scatter sometimes reaches so far."
    return ""


def _finding(evaluator: Evaluator, suspects: Sequence[_Suspect]) -> Finding:
    study, points = evaluator.study, distinct(np.concatenate([suspect.points for suspect in suspects]))
    first = int(suspects[0].points[0])
    severities = {suspect.severity for suspect in suspects}
    suspects = [suspect for suspect in suspects if first in suspect.points]
    evidence, suggested = [], []
    for suspect in suspects:
        key, value = suspect.key, study.measured[suspect.key][first]
        likely = value * np.exp(-suspect.outlier.deviations[np.argmax(suspect.points == first)])
        suggested += [(key, float(likely))] if points.size == 1 else []
        evidence.append(
            f"the {names([key])} is {amount(key, value)} where the other points suggest "
            f"{amount(key, likely)} ({suspect.outlier.score:.0f} standard errors away)"
        )
    if points.size > 1:
        place = (
            f"{name_points(study, points)} hold one sample, which is off throughout. At "
            f"{name_state(evaluator.layout, first)}"
        )
        cause = "Its composition may be wrong, or the sample impure."
    else:
        place = f"{name_cell(study, first, suspects[0].key)}, at {name_state(evaluator.layout, first)}"
        cause = (
            "With more than one quantity off, the composition or the temperature is the likely fault."
            if len(suspects) > 1
            else "It may be a typing error, or a bubble in the cell."
        )
    key = suspects[0].key if len(suspects) == 1 else ""
    message = f"{place[0].upper()}{place[1:]}: {listing(evidence)}. "
    if severities == {"note"}:
        return Finding("outlier", "note", message + suspects[0].excuse, tuple(points.tolist()), key)
    message += cause + leaving_out("it out", exclusion(study, points, key))
    severity: Severity = "error" if "error" in severities else "warning"
    offsets = tuple((each.key, float(np.abs(each.outlier.deviations).max())) for each in suspects)
    return Finding("outlier", severity, message, tuple(points.tolist()), key, tuple(suggested), offsets)
