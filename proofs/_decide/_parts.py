"""Parts of a box: a round point inside one, its halves, and neighbours joined again."""

import math
from collections.abc import Mapping
from fractions import Fraction

from ._question import Box, End, Point, Range, is_bounded

_FINEST = Fraction(1, 10**30)  # of a range; a claim that is tight at a point is left at this width


def _log10(x: Fraction) -> float:
    return math.log10(x.numerator) - math.log10(x.denominator)


def inside(name: str, low: End, high: End) -> Fraction:
    """A round number near the middle; near the geometric middle of a range of many magnitudes."""
    if not (isinstance(low, Fraction) and isinstance(high, Fraction)):
        if low < 0 < high:
            return Fraction(0)
        return Fraction(max(4 * low, 1) if high == math.inf else min(4 * high, -1))
    if low == high:
        return low
    if low < 0 < high and name != "N" and min(-low, high) * 8 > high - low:
        return Fraction(0)
    small, large = sorted(max(abs(end), Fraction(low <= 0 <= high)) for end in (low, high))
    if large > 1000 * small:
        power = Fraction(10) ** round((_log10(small) + _log10(large)) / 2)
        return power if high == large else -power
    step = Fraction(10) ** math.floor(_log10((high - low) / 3))
    point = round((low + high) / 2 / step) * step
    return Fraction(math.floor(point)) if name == "N" else point


def centre(box: Box) -> Point:
    return {name: inside(name, *ends) for name, ends in box.items()}


def only(point: Point) -> Box:
    return {name: (x, x) for name, x in point.items()}


def share(ends: Range, whole: Range) -> float:
    """How much of a range a part has. Of an endless one, its width against its size."""
    if not is_bounded(ends):
        return 1.0
    low, high = Fraction(ends[0]), Fraction(ends[1])
    size = whole[1] - whole[0] if is_bounded(whole) else abs(low) + abs(high) + 1
    return float((high - low) / size)


def halves(box: Box, whole: Box, weights: Mapping[str, float]) -> list[Box] | None:
    """Cut across the weightiest coordinate that is not yet too fine, or too far out."""
    for name in sorted(weights, key=weights.__getitem__, reverse=True):
        (low, high), cut = box[name], inside(name, *box[name])
        if is_bounded(box[name]):
            span = whole[name][1] - whole[name][0] if is_bounded(whole[name]) else math.inf
            worth = high - low > _FINEST * min(span, max(-low, high, Fraction(1)))
        else:
            worth = abs(cut) * _FINEST < 1
        if worth:
            return [box | {name: (low, cut)}, box | {name: (cut + (name == "N"), high)}]
    return None


def merged(boxes: list[Box]) -> list[Box]:
    """Neighbours that differ in one range, joined."""
    for name in boxes[0] if boxes else ():
        joined: list[Box] = []
        for box in sorted(boxes, key=lambda b: ([e for n, e in b.items() if n != name], b[name])):
            last = joined[-1] if joined else None
            if (
                last
                and last | {name: box[name]} == box
                and last[name][1] + (name == "N") >= box[name][0]
            ):
                last[name] = (last[name][0], max(last[name][1], box[name][1]))
            else:
                joined.append(dict(box))
        boxes = joined
    return boxes
