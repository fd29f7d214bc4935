"""Settle one sign on one part of the box: enclose it, find a witness in it, or cut it smaller."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction

from ...._messages import InputError
from ....symbolic._arithmetic import ArbInterval, Indefinite
from ....symbolic._language import Sign
from .._boxes import Box, Point, box_at, centre, halves, has_width, is_bounded, relative_width
from .._enclosing import Scope
from .._signs import Truth, meets
from .._trial import quick_trial, rigorous_trial

_HIGHEST_ORDER = 4  # of the derivatives that are tested where the two sides of a claim touch


@dataclass(frozen=True)
class Holds:
    """The sign holds at each point of the part that the claim speaks of, if there is any."""


@dataclass(frozen=True)
class Refuted:
    witness: Point


@dataclass(frozen=True)
class Reduced:
    """The sign holds on the part if it holds on this face of it."""

    face: Box


@dataclass(frozen=True)
class Split:
    halves: tuple[Box, Box]


@dataclass(frozen=True)
class Stuck:
    """Nothing settles the part, and it can be cut no further."""


Outcome = Holds | Refuted | Reduced | Split | Stuck


class _Rise(Enum):
    """What is known of how an expression changes, going away from a face of a part."""

    STRICT = auto()
    WEAK = auto()  # it never falls
    UNKNOWN = auto()


def _changes(slopes: Mapping[str, ArbInterval], box: Box, point: Point) -> dict[str, ArbInterval]:
    """How far each coordinate can move the expression from its value at a point of the part."""
    return {
        name: slope * ArbInterval.between(box[name][0] - point[name], box[name][1] - point[name])
        for name, slope in slopes.items()
    }


def _favouring(weights: dict[str, float], changes: Mapping[str, ArbInterval]) -> dict[str, float]:
    """The weights for a cut, raised for the coordinates that move the expression most."""
    sizes = {name: abs(change).high for name, change in changes.items()}
    if not (largest := max(sizes.values())) > 0:
        return weights
    return weights | {name: weights[name] + float(size / largest) for name, size in sizes.items()}


class Examiner:
    """For one sign, over the parts of the box `whole`."""

    def __init__(self, sign: Sign, scope: Scope, whole: Box) -> None:
        question = scope.question
        self.sign, self.scope, self.question, self.whole = sign, scope, question, whole
        self._model = scope.model(sign)
        self._domain = question.domain[: question.goals.index(sign)]
        self._sign_coordinates = question.varying(sign)
        self._all_coordinates = (
            list(whole) if question.at_optimum else question.varying(sign, *question.given)
        )
        self._may_seek_witness = True

    def examine(self, box: Box) -> Outcome:
        admitted = self.scope.all_hold(self.question.given, box)
        if admitted is Truth.NO or self._holds(box, self.sign.relation):
            return Holds()
        if self.question.at_optimum:
            if (optimal := self.scope.optimal_part(box)) is None:
                return Holds()
            if optimal != box:
                return Reduced(optimal)
        all_count = admitted is Truth.YES and not self.question.at_optimum
        return self._examine_closely(box, all_count)

    def _examine_closely(self, box: Box, all_count: bool) -> Outcome:
        """Try its centre, its slopes and Taylor's theorem, and then cut it.

        `all_count` says that the claim speaks of every point of the part.
        """
        point = centre(box)
        holds_at_centre = self._holds(box_at(point), self.sign.relation)
        if not holds_at_centre and (refuted := self._refuted_at(point)):
            return refuted
        names = self._sign_coordinates if all_count else self._all_coordinates
        weights = {n: relative_width(box[n], self.whole[n]) for n in names if has_width(box[n])}
        # Slopes look at the whole part, so the claim must have a value outside the hypotheses too.
        if weights and (all_count or self.scope.all_hold(self._domain, box) is Truth.YES):
            with suppress(Indefinite, InputError):
                slopes = self._slopes(box, [n for n in weights if n in self._sign_coordinates])
                if outcome := self._by_monotonicity(box, list(slopes), all_count):
                    return outcome
                if slopes and all(is_bounded(box[name]) for name in slopes):
                    changes = _changes(slopes, box, point)
                    if self._holds_by_mean_value(point, changes):
                        return Holds()
                    if all_count:
                        weights = _favouring(weights, changes)
            if holds_at_centre and self._holds_by_taylor(box):
                return Holds()
        if parts := halves(box, self.whole, weights):
            return Split(parts)
        return self._refuted_at_an_end(box, point) or Stuck()

    def _holds(self, box: Box, relation: str) -> bool:
        """By one enclosure; or by exact evaluation, if the expression is constant on the part."""
        with suppress(Indefinite):
            if meets(self._model.value(self.scope.spans(box)), relation) is Truth.YES:
                return True
        if any(has_width(box[name]) for name in self._sign_coordinates):
            return False
        point = self.question.with_stocks(centre(box))
        return meets(self.question.as_written.enclose(self.sign.expr, point), relation) is Truth.YES

    def _refuted_at(self, point: Point) -> Refuted | None:
        if not self._may_seek_witness:
            return None
        quick = quick_trial(self.question, point)
        if quick.admitted is Truth.NO or quick.holds is Truth.YES:
            return None
        # An optimum that cannot be enclosed costs as much as a hundred parts, so try just one.
        self._may_seek_witness = not self.question.at_optimum
        found = rigorous_trial(self.question, point)
        return Refuted(found.point) if found.refutes else None

    def _refuted_at_an_end(self, box: Box, point: Point) -> Refuted | None:
        """Try the lowest and highest corners, which the cuts close in on but never reach."""
        for side in (0, 1):
            ends = {name: box[name][side] for name in box}
            corner = {n: Fraction(x) for n, x in ends.items() if self.question.allows(n, x)}
            if refuted := self._refuted_at(point | corner):
                return refuted
        return None

    def _slopes(self, box: Box, names: list[str]) -> dict[str, ArbInterval]:
        """The range of the slope in each of them. There are none if the expression may jump."""
        spans = self.scope.spans(box)
        self._model.value(spans)  # which records the joins that the part straddles
        if not self._model.is_continuous(spans):
            return {}
        return {name: self._model.derivative(name)(spans) for name in names}

    def _by_monotonicity(
        self, box: Box, names: list[str], all_count: bool
    ) -> Holds | Reduced | None:
        """If an inequality's margin is monotone, only the face on which it is least matters."""
        if self.sign.relation not in (">", ">="):
            return None
        for name in names:
            for end, inwards in zip(box[name], (1, -1), strict=True):
                if not isinstance(end, Fraction):
                    continue
                face = box | {name: (end, end)}
                rise = self._rise(box, face, name, inwards, use_higher_orders=len(names) == 1)
                if rise is _Rise.UNKNOWN:
                    continue
                if all_count:
                    return Reduced(face)
                # A margin that rises strictly may be 0 on a face that the hypotheses leave out.
                may_be_zero = (
                    rise is _Rise.STRICT
                    and self.scope.all_hold(self.question.given, face) is Truth.NO
                )
                if self._holds(face, ">=" if may_be_zero else self.sign.relation):
                    return Holds()
        return None

    def _rise(self, box: Box, face: Box, name: str, inwards: int, use_higher_orders: bool) -> _Rise:
        """How the margin changes as one coordinate leaves a face, in the direction `inwards`.

        A derivative that is not negative on the face is positive inside, if the next one is.
        """
        spans, found = self.scope.spans(box), _Rise.UNKNOWN
        with suppress(Indefinite):
            for order in range(1, _HIGHEST_ORDER + 1):
                derivative = self._model.derivative(name, order)
                direction = ArbInterval.between(Fraction(inwards**order), Fraction(inwards**order))
                throughout = derivative(spans) * direction
                if throughout > 0:
                    return _Rise.STRICT
                if throughout >= 0:
                    found = _Rise.WEAK
                if not (use_higher_orders and self._model.is_continuous(spans)):
                    break
                on_face = derivative(self.scope.spans(face)) * direction
                # If it is positive there, cutting a bounded range will show the rise for less.
                if on_face < 0 or (on_face > 0 and is_bounded(box[name])):
                    break
                point = self.question.with_stocks(centre(face))
                if not (on_face >= 0 or self._model.is_zero_at(name, order, point)):
                    break
        return found

    def _holds_by_mean_value(self, point: Point, changes: Mapping[str, ArbInterval]) -> bool:
        at_point = self._model.value(self.scope.spans(box_at(point)))
        return meets(sum(changes.values(), at_point), self.sign.relation) is Truth.YES

    def _holds_by_taylor(self, box: Box) -> bool:
        part = box_at(centre(box)) | {name: box[name] for name in self._sign_coordinates}
        with suppress(Indefinite):
            found = self.scope.by_taylor(self.sign.expr, part)
            return meets(found, self.sign.relation) is Truth.YES
        return False
