"""Look for narrow faults, which samples would miss: scan the code finely, and pick out suspects.

A suspect is only a point worth the reference's time. Nothing here judges it.
"""

import numpy as np
from numpy.typing import NDArray

from ..._inputs import Floats
from .._measured import UNDERFLOW, Bar, Mask, U
from .._points import Points, Ranges, joined
from .._subjects import Subject
from ._lines import Line, lines
from ._thresholds import thresholds

_SUSPECTS = 1 / 40  # of each kind, for each sample that the audit was asked for
_BESIDE = np.array([1e-8, 1e-5, 1e-4, 1e-3])  # a threshold, as shares of it
_STEEPER = 8  # than its neighbours, for a step to count as a jump
_NOISE = 64 * U

Places = NDArray[np.intp]


def _peaks(scores: Floats, most: int) -> Places:
    """The top of each run of positive scores: first of the runs that are highest, then longest."""
    (flagged,) = np.nonzero(scores > 0)
    runs = np.split(flagged, np.flatnonzero(np.diff(flagged) > 1) + 1) if len(flagged) else []
    runs.sort(key=lambda run: (-scores[run].max(), -len(run)))
    tops = [run[scores[run] == scores[run].max()] for run in runs[:most]]
    return np.array([top[len(top) // 2] for top in tops], dtype=np.intp)


@np.errstate(all="ignore")
def _jumps(along: Floats, values: Floats, most: int) -> Places:
    """Both ends of each step that is far steeper than those beside it, or that ends the values."""
    rises = np.abs(np.diff(values))
    slopes = np.nan_to_num(rises / np.diff(along), nan=0, posinf=0)
    padded = np.pad(slopes, 1, constant_values=np.inf)
    # A fault one point wide has two steep steps, so the gentler neighbour is the measure.
    is_steep = slopes > _STEEPER * np.minimum(padded[:-2], padded[2:])
    shares = np.nan_to_num(rises / (np.abs(values[:-1]) + np.abs(values[1:])), nan=0)
    scores = np.where(is_steep & (shares > _NOISE), shares, 0)
    steps = _peaks(np.where(np.diff(np.isfinite(values)), 2.0, scores), most // 2)
    return np.concatenate([steps, steps + 1])


@np.errstate(all="ignore")
def _disagreements(bar: Bar, along: Floats, values: Floats, ours: Floats, most: int) -> Places:
    """Where the code is further from our stable forms than the bar, by the line's share of κ."""
    change = np.abs(along * np.gradient(ours, along)) if len(along) > 1 else 0
    unit = np.abs(ours) + np.nan_to_num(change, nan=0, posinf=0)
    gaps = np.nan_to_num(np.abs(values - ours), nan=np.inf, posinf=np.inf)
    is_off = np.isfinite(ours) & (gaps > max(bar.tolerance, U) * unit)
    scores = np.where(is_off, np.minimum(gaps / unit, 1e300), 0)
    # Errors that an allowance excuses stay in the figures, and must not crowd out the others.
    floors = {min(bar.absolute, UNDERFLOW), bar.absolute}
    return np.concatenate([_peaks(np.where(gaps > x, scores, 0), most) for x in floors])


def _on_line(bar: Bar, line: Line, subject: Subject, stable: Subject | None, most: int) -> Floats:
    along, suspects = line.along, []
    if line.is_direct and len(along):
        crossed = thresholds(bar.expr, bar.model, line)
        beside = crossed[:, None] * (1 + np.concatenate([-_BESIDE, _BESIDE]))
        beside = beside[(along[0] <= beside) & (beside <= along[-1])]
        along = np.union1d(along, beside)
        # Our stable forms may fail at a threshold too, so the reference itself visits some.
        suspects.append(beside[:: len(beside) // (2 * most) | 1])
    if len(along) > 2:
        values = subject(line.at(along)).values
        ours = stable(line.at(along)).values if stable else None
        is_near = (line.sampled[0] <= along) & (along <= line.sampled[1])
        # Far out much code fails, which must not crowd out a fault where it is used.
        for part, count in ((is_near, most), (~is_near, most // 2)):
            x, y = along[part], values[part]
            if len(x) > 2:
                suspects.append(x[_jumps(x, y, count)])
            if len(x) > 2 and ours is not None:
                suspects.append(x[_disagreements(bar, x, y, ours[part], count)])
    return np.unique(np.concatenate([np.empty(0), *suspects]))


def hunt(
    bar: Bar, points: Points, subject: Subject, stable: Subject | None, scanned: int, ranges: Ranges
) -> tuple[Points, Mask]:
    """Suspects on lines through some sampled points, and which lie beyond where samples are drawn.

    `stable` is our own code, to compare with. `scanned` is the points to scan for each sample.
    """
    samples = len(points["N"])
    chosen = list(lines(bar, points, min(scanned * samples, 2_000_000), ranges))
    most = min(max(int(samples * _SUSPECTS) // max(len(chosen), 1), 2), 100)
    found, is_far = [{name: x[:0] for name, x in points.items()}], [np.zeros(0, bool)]
    for line in chosen:
        values = _on_line(bar, line, subject, stable, most)
        found.append(line.at(values))
        is_far.append((values < line.sampled[0]) | (values > line.sampled[1]))
    return joined(found), np.concatenate(is_far)
