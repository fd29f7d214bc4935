"""Settle one sign on one part of the box: enclose it, find a witness in it, or cut it smaller."""

from contextlib import suppress
from fractions import Fraction

from ..._messages import InputError
from ...symbolic._arithmetic import (
    Indefinite,
    Span,
)
from ...symbolic._language import Sign
from ._parts import centre, halves, only, share
from ._question import Box, Point, is_bounded
from ._scope import Scope, meets
from ._witness import Trial, glance, trial

_MOST_CONTACT = 4  # the highest order of derivative that the test at a touching point takes


class Search:
    """One sign over the parts of a question's box."""

    def __init__(self, sign: Sign, scope: Scope, whole: Box) -> None:
        self.sign, self.scope, self.question = sign, scope, scope.question
        self.enclosed, self.whole = scope.model(sign), whole
        self.own = self.question.moving(sign)
        self.every = self.question.moving(sign, *self.question.given)
        if self.question.at_optimum:
            self.every = list(self.whole)
        self._may_confirm = True
        self.needs = self.question.domain[: self.question.goals.index(sign)]

    def examine(self, box: Box) -> Trial | list[Box] | None:
        """A witness; or the parts that settle this one, none if it holds; or None if stuck."""
        question, scope = self.question, self.scope
        admitted = scope.met(question.given, box)
        if admitted is False or self._holds(box, self.sign.relation):
            return []
        if question.at_optimum:
            if (optimal := scope.optimal(box)) != box:
                return [optimal] if optimal else []
            admitted = None
        point = centre(box)
        holds_there = self._holds(only(point), self.sign.relation)
        if not holds_there and (found := self._refuted(point)):
            return found
        names = self.own if admitted else self.every
        weights = {n: share(box[n], self.whole[n]) for n in names if box[n][0] < box[n][1]}
        # Slopes look at the whole part, so the claim must have a value outside the hypotheses too.
        if weights and (admitted or scope.met(self.needs, box)):
            with suppress(Indefinite, InputError):
                if (parts := self._by_slopes(box, point, weights, bool(admitted))) is not None:
                    return parts
            if holds_there and self._by_taylor(box):
                return []
        if parts := halves(box, self.whole, weights):
            return parts
        # The cuts close in on an end of a range without ever trying it.
        ends = ({n: box[n][k] for n in box if question.allows(n, box[n][k])} for k in (0, 1))
        corners = (point | {name: Fraction(x) for name, x in end.items()} for end in ends)
        return next(filter(None, map(self._refuted, corners)), None)

    def _holds(self, box: Box, relation: str) -> bool:
        with suppress(Indefinite):
            if meets(self.enclosed.value(self.scope.values(box)), relation):
                return True
        if any(box[name][0] < box[name][1] for name in self.own):
            return False
        point = self.question.exactly(centre(box))
        return bool(meets(self.question.written.enclose(self.sign.expr, point), relation))

    def _refuted(self, point: Point) -> Trial | None:
        if not self._may_confirm:
            return None
        look = glance(self.question, point)
        if look.admitted is False or look.holds:
            return None
        # An optimum that cannot be enclosed costs as much as a hundred parts, so try just one.
        self._may_confirm = not self.question.at_optimum
        found = trial(self.question, point)
        return found if found.refutes else None

    def _by_slopes(
        self, box: Box, point: Point, weights: dict[str, float], admitted: bool
    ) -> list[Box] | None:
        """Monotonicity, then the mean value theorem. It adds to `weights` what it learns."""
        values, relation = self.scope.values(box), self.sign.relation
        self.enclosed.value(values)
        if not self.enclosed.continuous(values):
            return None
        slopes = {n: self.enclosed.derivative(n)(values) for n in weights if n in self.own}
        # Where the margin is monotone, only the face on which it is least matters.
        for name in slopes if relation in (">", ">=") else ():
            for side in (side for side in (0, 1) if isinstance(box[name][side], Fraction)):
                face = box | {name: (box[name][side],) * 2}
                strictly = self._rises(box, face, name, 1 - 2 * side, len(slopes) == 1)
                if strictly is None:
                    continue
                if admitted:
                    return [face]
                left_out = strictly and self.scope.met(self.question.given, face) is False
                if self._holds(face, ">=" if left_out else relation):
                    return []
        if not slopes or not all(is_bounded(box[name]) for name in slopes):
            return None
        changes = {
            n: slope * Span.between(box[n][0] - point[n], box[n][1] - point[n])
            for n, slope in slopes.items()
        }
        at_centre = self.enclosed.value(self.scope.values(only(point)))
        if meets(sum(changes.values(), at_centre), relation):
            return []
        largest = max(abs(change).high for change in changes.values())
        for name, change in changes.items() if admitted and largest > 0 else ():
            weights[name] += float(abs(change).high / largest)
        return None

    def _rises(self, box: Box, face: Box, name: str, way: int, may_touch: bool) -> bool | None:
        """Whether the margin rises strictly, away from a face; None if it may fall somewhere.

        A derivative that is 0 on the face keeps its sign if the next one does.
        """
        values, found = self.scope.values(box), None
        with suppress(Indefinite):
            for order in range(1, _MOST_CONTACT + 1):
                turned = Span.between(Fraction(way**order), Fraction(way**order))
                rate = self.enclosed.derivative(name, order)(values) * turned
                if rate > 0:
                    return True
                found = False if rate >= 0 else found
                if not (may_touch and self.enclosed.continuous(values)):
                    break
                start = self.enclosed.derivative(name, order)(self.scope.values(face)) * turned
                point = self.question.exactly(centre(face))
                if start < 0 or (start > 0 and is_bounded(box[name])):
                    break
                if not (start >= 0 or self.enclosed.is_zero_at(name, order, point)):
                    break
        return found

    def _by_taylor(self, box: Box) -> bool:
        part = only(centre(box)) | {name: box[name] for name in self.own}
        with suppress(Indefinite):
            return bool(meets(self.scope.by_taylor(self.sign.expr, part), self.sign.relation))
        return False
