"""Look for narrow faults, which samples would miss: scan the code finely, and pick out suspects.

A suspect is only a point worth the reference's time. Nothing here judges it.
"""

import numpy as np
from numpy.typing import NDArray

from ..._inputs import Floats
from .._measured import UNDERFLOW, Criterion, Mask, U
from .._points import Points, Ranges, joined
from .._subjects import Subject
from ._lines import Line, lines
from ._thresholds import thresholds

_SUSPECTS_PER_SAMPLE = 1 / 40  # of each kind
_FEWEST_SUSPECTS, _MOST_SUSPECTS = 2, 100  # of each kind, on one line
_MOST_SCANNED = 2_000_000
_BESIDE = np.array([1e-8, 1e-5, 1e-4, 1e-3])  # relative distances from a threshold that are tried
_STEEPER = 8  # a step is a jump if it is this many times as steep as its neighbour
_NOISE = 64 * U  # a relative step below this may be only rounding
_END_OF_VALUES = 2.0  # the score of a step to NaN or infinity; a jump scores at most 1

Indices = NDArray[np.intp]


def _peaks(scores: Floats, most: int) -> Indices:
    """The top of each run of positive scores, for the `most` highest runs. Longer ones win ties."""
    (flagged,) = np.nonzero(scores > 0)
    runs = np.split(flagged, np.flatnonzero(np.diff(flagged) > 1) + 1) if len(flagged) else []
    runs.sort(key=lambda run: (-scores[run].max(), -len(run)))
    tops = [run[scores[run] == scores[run].max()] for run in runs[:most]]
    return np.array([top[len(top) // 2] for top in tops], dtype=np.intp)


@np.errstate(all="ignore")
def _jumps(along: Floats, values: Floats, most: int) -> Indices:
    """Both ends of each step that is far steeper than those beside it, or that ends the values."""
    rises = np.abs(np.diff(values))
    slopes = np.nan_to_num(rises / np.diff(along), nan=0, posinf=0)
    padded = np.pad(slopes, 1, constant_values=np.inf)
    # A fault one point wide has two steep steps, so the gentler neighbour is the measure.
    is_steep = slopes > _STEEPER * np.minimum(padded[:-2], padded[2:])
    shares = np.nan_to_num(rises / (np.abs(values[:-1]) + np.abs(values[1:])), nan=0)
    scores = np.where(is_steep & (shares > _NOISE), shares, 0)
    steps = _peaks(np.where(np.diff(np.isfinite(values)), _END_OF_VALUES, scores), most // 2)
    return np.concatenate([steps, steps + 1])


@np.errstate(all="ignore")
def _disagreements(
    criterion: Criterion, along: Floats, values: Floats, ours: Floats, most: int
) -> Indices:
    """Where the code differs from our stable forms by more than the tolerance.

    Of κ, only the term for the line's own stock is known here, from differences along the line.
    """
    change = np.abs(along * np.gradient(ours, along)) if len(along) > 1 else 0
    unit = np.abs(ours) + np.nan_to_num(change, nan=0, posinf=0)
    absolute_errors = np.nan_to_num(np.abs(values - ours), nan=np.inf, posinf=np.inf)
    is_off = np.isfinite(ours) & (absolute_errors > max(criterion.tolerance, U) * unit)
    scores = np.where(is_off, np.minimum(absolute_errors / unit, 1e300), 0)
    # Errors that an allowance excuses stay in the figures, and must not crowd out the others.
    floors = {min(criterion.absolute, UNDERFLOW), criterion.absolute}
    return np.concatenate([_peaks(np.where(absolute_errors > x, scores, 0), most) for x in floors])


def _suspects_on_line(
    criterion: Criterion, line: Line, subject: Subject, stable: Subject | None, most: int
) -> Floats:
    along, suspects = line.along, []
    if line.is_direct and len(along):
        crossed = thresholds(criterion.expr, criterion.model, line)
        beside = crossed[:, None] * (1 + np.concatenate([-_BESIDE, _BESIDE]))
        beside = beside[(along[0] <= beside) & (beside <= along[-1])]
        along = np.union1d(along, beside)
        # Our stable forms may fail at a threshold too, so the reference itself visits some.
        stride = len(beside) // (2 * most) | 1  # odd, so that it visits every offset in turn
        suspects.append(beside[::stride])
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
                suspects.append(x[_disagreements(criterion, x, y, ours[part], count)])
    return np.unique(np.concatenate([np.empty(0), *suspects]))


def hunt(
    criterion: Criterion,
    points: Points,
    subject: Subject,
    stable: Subject | None,
    per_sample: int,
    ranges: Ranges,
) -> tuple[Points, Mask]:
    """Suspects on lines through some sampled points, and which lie beyond where samples are drawn.

    `stable` is our own code, to compare with. `per_sample` points are scanned for each sample.
    """
    samples = len(points["N"])
    chosen = list(lines(criterion, points, min(per_sample * samples, _MOST_SCANNED), ranges))
    per_line = int(samples * _SUSPECTS_PER_SAMPLE) // max(len(chosen), 1)
    most = min(max(per_line, _FEWEST_SUSPECTS), _MOST_SUSPECTS)
    found, is_far = [{name: x[:0] for name, x in points.items()}], [np.zeros(0, bool)]
    for line in chosen:
        values = _suspects_on_line(criterion, line, subject, stable, most)
        found.append(line.at(values))
        is_far.append((values < line.sampled[0]) | (values > line.sampled[1]))
    return joined(found), np.concatenate(is_far)
