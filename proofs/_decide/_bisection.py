"""Settle a sign condition on a box: enclose it, find a witness in it, or cut it smaller."""

import math
from collections.abc import Callable
from fractions import Fraction

from ...symbolic import _model as m
from ...symbolic._arithmetic import Indefinite, Span, Spans, enclose
from ...symbolic._language import Sign, inputs_of
from ._box_model import BoxModel
from ._witness import Point, Refutation, meets

Box = dict[str, tuple[Fraction, Fraction]]
_FINEST = Fraction(1, 10**30)  # of a range; a claim that is tight at a point is left at this width


def _inside(name: str, low: Fraction, high: Fraction) -> Fraction:
    """A round number near the middle; near the geometric middle of a range of many magnitudes."""
    if low == high:
        return low
    if low < 0 < high and name != "N" and min(-low, high) * 8 > high - low:
        return Fraction(0)
    small, large = sorted(
        (max(abs(low), Fraction(low <= 0 <= high)), max(abs(high), Fraction(low <= 0 <= high)))
    )
    if large > 1000 * small:
        power = Fraction(10) ** round((_log10(small) + _log10(large)) / 2)
        return power if high == large else -power
    step = Fraction(10) ** math.floor(_log10((high - low) / 3))
    point = round((low + high) / 2 / step) * step
    return Fraction(math.floor(point)) if name == "N" else point


def _log10(x: Fraction) -> float:
    return math.log10(x.numerator) - math.log10(x.denominator)


class Search:
    """One sign condition over one box. `refute` tries the whole claim at a point."""

    def __init__(
        self, sign: Sign, box: Box, model: str, refute: Callable[[Point], Refutation | None]
    ) -> None:
        self.sign, self.whole, self.model, self.refute = sign, box, model, refute
        self.free = [name for name in inputs_of(sign.expr) if box[name][0] < box[name][1]]
        self.enclosed = BoxModel(sign.expr, [m.INPUT_SYMBOLS[name] for name in self.free], model)

    def _values(self, box: Box) -> Spans:
        return Spans({name: Span.between(*ends) for name, ends in box.items()})

    def examine(self, box: Box) -> Refutation | list[Box] | None:
        """A witness; or the boxes that settle this one, none if it holds; or None if stuck."""
        relation, values = self.sign.relation, self._values(box)
        point = {name: _inside(name, *ends) for name, ends in box.items()}
        wide = [name for name in self.free if box[name][0] < box[name][1]]
        weights = {
            name: float((box[name][1] - box[name][0]) / (self.whole[name][1] - self.whole[name][0]))
            for name in wide
        }
        centre = None
        try:
            centre = self.enclosed.value(self._values({n: (x, x) for n, x in point.items()}))
            if meets(self.enclosed.value(values), relation):
                return []
            continuous = self.enclosed.continuous(values)
        except Indefinite:
            continuous = False
        if centre is None or not meets(centre, relation):
            if found := self.refute(point):
                return found
            if not wide and meets(enclose(self.sign.expr, point, self.model), relation):
                return []
        if continuous and centre is not None and wide:
            try:
                slopes = {
                    n: slope(values)
                    for n, slope in zip(self.free, self.enclosed.slopes, strict=True)
                    if n in wide
                }
            except Indefinite:
                return self._halves(box, point, weights)
            # Where the margin is monotone, only the face on which it is least matters.
            face = {
                n: (box[n][slope <= 0],) * 2
                for n, slope in slopes.items()
                if slope >= 0 or slope <= 0
            }
            if face and relation != "!=":
                return [box | face]
            changes = {
                n: slope * Span.between(box[n][0] - point[n], box[n][1] - point[n])
                for n, slope in slopes.items()
            }
            if meets(sum(changes.values(), centre), relation):  # the mean value theorem
                return []
            largest = max(abs(change).high for change in changes.values())
            if largest > 0:
                weights = {
                    n: float(abs(change).high / largest) + weights[n]
                    for n, change in changes.items()
                }
        return self._halves(box, point, weights)

    def _halves(
        self, box: Box, point: dict[str, Fraction], weights: dict[str, float]
    ) -> Refutation | list[Box] | None:
        for name in sorted(weights, key=weights.__getitem__, reverse=True):
            (low, high), cut = box[name], point[name]
            scale = min(
                self.whole[name][1] - self.whole[name][0], max(abs(low), abs(high), Fraction(1))
            )
            if high - low > _FINEST * scale:
                return [box | {name: (low, cut)}, box | {name: (cut + (name == "N"), high)}]
        # The cuts close in on an end of a range without ever trying it.
        ends = (self.refute({name: box[name][side] for name in box}) for side in (0, 1))
        return next(filter(None, ends), None)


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
