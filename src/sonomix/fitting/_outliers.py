"""Points that lie off a smooth surface, found by Gaussian-process regression.

Each point is predicted from all the others, with an error bar that the data themselves set: wide where the
surface bends sharply or the points are sparse, and narrow where they pin it down. Besides its own scatter, a
point shares an error with the others of its sample, and one with the others of its isotherm. A suspect is
judged by a fit that has not seen it, so it cannot widen its own error bar, and its neighbours are not blamed
for it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sonomix._arrays import FloatArray, IntArray
from sonomix.fitting._trial_surface import MOST_TRIED, TINY, Outlier, TrialSurface

#: A suspect this many standard errors off is taken out, and the search goes on. Normal scatter goes so far
#: once in 150,000 points, which leaves room for error bars that are themselves estimated.
SUSPECT = 4.5

# The limits from here on are judgements, between missing an outlier and the time that a fit takes.

#: So many points more than the trend has terms are always kept, to estimate the scatter from.
_LEAST_FREEDOM = 3

#: Among more points than this, one cannot widen the error bars enough to hide. The search then ends when
#: the worst score is below the second number, and tries only points with the third's share of that score.
_MANY_POINTS, _UNREMARKABLE, _RIVAL_SHARE = 40, 2.5, 0.8

#: A whole sample is tried if its score is above this.
_SAMPLE_SCORE = 2

#: Among more points than this, one is taken out on trust, since two bad points can hide each other.
_POINTS_FOR_TRUST = 12

#: Two suspects are taken out at most, and one more for every so many points. Beyond that the fault is in
#: the surface.
_POINTS_PER_REMOVAL = 8


@dataclass(frozen=True, eq=False)
class Screening:
    """``errors`` is the standard error with which each sound point is predicted from the others.

    ``scatter`` is the standard deviation of a sound point's own error, and of the one that it shares with the
    others of its sample; None where the points are too few to tell.
    """

    outliers: Sequence[Outlier]
    errors: FloatArray
    scatter: tuple[float, float] | None = None


def screen(
    views: Sequence[FloatArray],
    conditions: FloatArray,
    samples: IntArray,
    isotherms: IntArray,
    values: FloatArray,
    least_scatter: float,
) -> Screening:
    """Find the outliers among some hundreds of points at most.

    Parameters
    ----------
    views
        The compositions on several scales, each with a row for each point. The smoothest is chosen.
    conditions
        The temperature and the pressure of each point.
    samples, isotherms
        Labels of the points that share a composition, and of those that share the conditions.
    least_scatter
        The scatter is never taken to be less, however well the points happen to agree.
    """
    surface = TrialSurface(views, conditions, samples, isotherms, values, least_scatter)
    kept, spare = np.arange(values.size), max(trend.shape[1] for trend in surface.trends) + _LEAST_FREEDOM
    if kept.size <= spare:
        return Screening([], np.full(values.size, np.nan))
    setting, _, scatter = sound = surface.fit(kept, None)
    removed: list[IntArray] = []
    sure, sure_kept = 0, kept
    while len(removed) < 2 + values.size // _POINTS_PER_REMOVAL:
        on_trust = 1 if kept.size > _POINTS_FOR_TRUST else 0
        if len(removed) > sure + on_trust:
            break
        suspects = [s for s in surface.suspects(setting, kept, scatter) if kept.size - s[1].size >= spare]
        trials = []
        for points in _worth_trying(suspects, kept.size):
            rest = kept[(kept != points[:, None]).all(axis=0)]
            if not surface.determines_trend(rest):
                continue
            fit = surface.fit(rest, setting)
            trials.append((surface.score(fit[0], rest, fit[2], points), points, rest, fit))
        if not trials:
            break
        # Among single points, the culprit is the one without which the rest fit best.
        singles = sorted((trial for trial in trials if trial[1].size == 1), key=lambda trial: trial[3][1])
        finalists = [*singles[:1], *(trial for trial in trials if trial[1].size > 1)]
        score, points, kept, fit = max(finalists, key=lambda trial: trial[0])
        setting, _, scatter = fit
        removed.append(points)
        if score > SUSPECT:
            sure, sure_kept, sound = len(removed), kept, fit
    setting, _, scatter = sound
    errors = np.full(values.size, np.nan)
    errors[sure_kept] = scatter / np.sqrt(np.maximum(np.diag(surface.precision(setting, sure_kept)), TINY))
    judged = (surface.judge(setting, sure_kept, scatter, points) for points in removed[:sure])
    outliers = [outlier for outlier in judged if outlier.score > SUSPECT]
    return Screening(outliers, errors, surface.scatter(setting, sure_kept, scatter))


def _worth_trying(suspects: list[tuple[float, IntArray]], size: int) -> list[IntArray]:
    """Return the points, and one sample at most, to fit without. ``suspects`` has the worst first."""
    if not suspects:
        return []
    worst, many = suspects[0][0], size > _MANY_POINTS
    if many and worst < _UNREMARKABLE:
        return []
    singles = [
        points
        for score, points in suspects[:MOST_TRIED]
        if points.size == 1 and (not many or score > _RIVAL_SHARE * worst)
    ]
    samples = [points for score, points in suspects if points.size > 1 and score > _SAMPLE_SCORE]
    return singles + samples[:1]
