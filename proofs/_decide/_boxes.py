"""Boxes, which give each coordinate a range: their centres, their halves and their unions."""

import math
from collections.abc import Mapping
from fractions import Fraction

End = Fraction | float  # a float is ±∞
Range = tuple[End, End]
Box = dict[str, Range]
Point = dict[str, Fraction]

# Cutting stops at this share of a range, so a claim that is tight at a point leaves a sliver.
_FINEST = Fraction(1, 10**30)


def is_bounded(ends: Range) -> bool:
    return all(isinstance(end, Fraction) for end in ends)


def has_width(ends: Range) -> bool:
    return ends[0] < ends[1]


def is_decimal(x: Fraction) -> bool:
    """Whether its decimal expansion is finite: whether its denominator divides a power of ten."""
    return pow(10, x.denominator.bit_length(), x.denominator) == 0


def _log10(x: Fraction) -> float:
    return math.log10(x.numerator) - math.log10(x.denominator)


def round_middle(name: str, low: End, high: End) -> Fraction:
    """A round number near the middle of a range, or its geometric middle if the range is vast.

    Zero is preferred, since claims are often tight there. For N the number is whole.
    """
    if not (isinstance(low, Fraction) and isinstance(high, Fraction)):
        if low < 0 < high:
            return Fraction(0)
        return Fraction(max(4 * low, 1) if high == math.inf else min(4 * high, -1))
    if low == high:
        return low
    if low < 0 < high and name != "N" and min(-low, high) * 8 > high - low:
        return Fraction(0)
    small, large = sorted((abs(low), abs(high)))
    if low <= 0 <= high:  # then magnitudes are counted from 1
        small, large = max(small, Fraction(1)), max(large, Fraction(1))
    if large > 1000 * small:
        power = Fraction(10) ** round((_log10(small) + _log10(large)) / 2)
        return power if high == large else -power
    step = Fraction(10) ** math.floor(_log10((high - low) / 3))
    middle = round((low + high) / 2 / step) * step
    return Fraction(math.floor(middle)) if name == "N" else middle


def centre(box: Box) -> Point:
    return {name: round_middle(name, *ends) for name, ends in box.items()}


def box_at(point: Point) -> Box:
    """The box that holds only this point."""
    return {name: (x, x) for name, x in point.items()}


def relative_width(ends: Range, whole: Range) -> float:
    """A range's width as a share of the whole; or of its own magnitude, if the whole is endless."""
    if not is_bounded(ends):
        return 1.0
    low, high = Fraction(ends[0]), Fraction(ends[1])
    size = whole[1] - whole[0] if is_bounded(whole) else abs(low) + abs(high) + 1
    return float((high - low) / size)


def _gap(name: str) -> int:
    """The distance between two adjacent ranges of a coordinate. N takes only whole values."""
    return 1 if name == "N" else 0


def _is_worth_cutting(ends: Range, whole: Range, cut: Fraction) -> bool:
    """Whether a range is neither too narrow nor, if it is endless, too far out."""
    if not is_bounded(ends):
        return abs(cut) * _FINEST < 1
    low, high = ends
    span = whole[1] - whole[0] if is_bounded(whole) else math.inf
    return high - low > _FINEST * min(span, max(-low, high, Fraction(1)))


def halves(box: Box, whole: Box, weights: Mapping[str, float]) -> tuple[Box, Box] | None:
    """Cut across the coordinate of greatest weight that is worth cutting, if any is."""
    for name in sorted(weights, key=weights.__getitem__, reverse=True):
        low, high = box[name]
        cut = round_middle(name, low, high)
        if _is_worth_cutting(box[name], whole[name], cut):
            return box | {name: (low, cut)}, box | {name: (cut + _gap(name), high)}
    return None


def _joined_along(name: str, boxes: list[Box]) -> list[Box]:
    """Join the boxes that touch in this coordinate and agree in every other."""

    def other_ranges(box: Box) -> list[Range]:
        return [ends for other, ends in box.items() if other != name]

    joined: list[Box] = []
    for box in sorted(boxes, key=lambda box: (other_ranges(box), box[name])):
        low, high = box[name]
        if joined and other_ranges(joined[-1]) == other_ranges(box):
            last_low, last_high = joined[-1][name]
            if last_high + _gap(name) >= low:
                joined[-1][name] = last_low, max(last_high, high)
                continue
        joined.append(dict(box))
    return joined


def merged(boxes: list[Box]) -> list[Box]:
    """The same points in fewer boxes. All must have the same coordinates, in the same order."""
    if not boxes:
        return []
    for name in boxes[0]:
        boxes = _joined_along(name, boxes)
    return boxes
