"""Which points of a part the claim speaks of: those that meet the hypotheses, and are optimal."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import TypeVar

import sympy
from sympy import Expr

from ....symbolic import _model as m
from ....symbolic._arithmetic import (
    ArbInterval,
    Arithmetic,
    Indefinite,
    IntervalArithmetic,
    Node,
    taylor_form,
)
from ....symbolic._calculus import B, q
from ....symbolic._language import Derivative, Sign
from .._boxes import Box, Range, centre, is_bounded
from .._question import HEIGHT, Question
from .._signs import KnownSign, Truth, known_sign, meets
from ._box_model import BoxModel, SharedNames
from ._suggestion import suggested_height

_Value = TypeVar("_Value")
_BoxKey = tuple[tuple[str, Range], ...]

_NARROW_ENOUGH = 1e-9  # for an enclosure of a fill rate
# These are monotone along a budget line, by the lemmas that `Line` rests on. So each is extreme at
# an end of a stretch, though its terms are not.
_MONOTONE_ON_A_LINE = m.S_e, B, m.p, q


class Scope:
    """Enclosures for one question. It keeps what it finds, since its goals cut a box alike."""

    def __init__(self, question: Question) -> None:
        self.question, self._shared = question, SharedNames(question)
        self._models: dict[Sign, BoxModel] = {}
        self._monotone_spans = lru_cache(maxsize=4)(self._find_monotone_spans)
        self._signs_along_line: dict[tuple[int, _BoxKey], KnownSign] = {}
        self._beaten: dict[_BoxKey, bool] = {}

    def spans(self, box: Box) -> IntervalArithmetic:
        """Interval arithmetic over a part."""
        spans = IntervalArithmetic({name: ArbInterval.between(*ends) for name, ends in box.items()})
        self.question.add_stocks(spans)
        if self.question.at_optimum and box[HEIGHT.name][0] < box[HEIGHT.name][1] < math.inf:
            spans.known.update(self._monotone_spans(tuple(box.items())).items())
        return spans

    def _find_monotone_spans(self, ranges: _BoxKey) -> dict[str, ArbInterval]:
        """The range of each monotone quantity, from the part's least and greatest heights."""
        box, found = dict(ranges), {}
        faces = [self.spans(box | {HEIGHT.name: (end, end)}) for end in box[HEIGHT.name]]
        for name, node in self._monotone_nodes.items():
            with suppress(Indefinite):
                found[name] = ArbInterval.hull(*map(node, faces))
        return found

    @cached_property
    def _monotone_nodes(self) -> dict[str, Node]:
        """The paper's monotone quantities, if the model's F_R is made of them."""
        calculus = self._shared.calculus
        fill_rate = calculus.resolve(self.question.fill_rate)
        used = sympy.Tuple(fill_rate, *calculus.needed([fill_rate]).values()).free_symbols
        if used.isdisjoint({m.F_R, m.S_e, B}):
            return {}
        return {x.name: self._shared.node(x) for x in _MONOTONE_ON_A_LINE}

    def model(self, sign: Sign) -> BoxModel:
        if sign not in self._models:
            self._models[sign] = BoxModel(sign.expr, self._shared)
        return self._models[sign]

    def all_hold(self, signs: Sequence[Sign], box: Box) -> Truth:
        """YES if all hold throughout the part, and NO if one fails throughout."""
        if not signs:
            return Truth.YES
        answer, spans = Truth.YES, self.spans(box)
        for sign in signs:
            try:
                met = meets(self.model(sign).value(spans), sign.relation)
            except Indefinite:
                met = Truth.UNKNOWN
            # A sign for a corner, or with a proviso, may fail where there is still a value.
            if met is Truth.NO and not sign.corner and sign.proviso == 1:
                return Truth.NO
            if met is not Truth.YES:
                answer = Truth.UNKNOWN
        return answer

    def by_taylor(self, expr: Expr, box: Box) -> ArbInterval:
        """An expression's range over a bounded part, by a form in which its terms can cancel."""
        as_written = self.question.as_written.node(expr)

        def node(at: Arithmetic[_Value], /) -> _Value:
            return as_written(self.question.add_stocks(at))

        if not all(map(is_bounded, box.values())):
            raise Indefinite
        return taylor_form(node, {name: ArbInterval.between(*ends) for name, ends in box.items()})

    def _along_line(self, order: int) -> Expr:
        """F_R, or its derivative of that order along a budget line."""
        fill_rate = self.question.fill_rate
        return Derivative(fill_rate, (m.S_w,) * order, "budget", None) if order else fill_rate

    def _model_along_line(self, order: int) -> BoxModel:
        return self.model(Sign(self._along_line(order), "=="))

    def _range_along_line(
        self, order: int, box: Box, is_enough: Callable[[ArbInterval], bool]
    ) -> ArbInterval:
        """The range of F_R or a derivative. Taylor's theorem narrows it if it is not enough."""
        found = ArbInterval.between(-math.inf, math.inf)
        with suppress(Indefinite):
            found = self._model_along_line(order).value(self.spans(box))
        with suppress(Indefinite):
            if not is_enough(found):
                found = found.overlap(self.by_taylor(self._along_line(order), box))
        return found

    def slope(self, box: Box) -> KnownSign:
        """The sign of F_R's slope along the budget line, throughout the part."""
        return self._sign_along_line(1, box)

    def curvature(self, box: Box) -> KnownSign:
        """The sign of its second derivative."""
        return self._sign_along_line(2, box)

    def _sign_along_line(self, order: int, box: Box) -> KnownSign:
        if (key := (order, tuple(box.items()))) not in self._signs_along_line:
            self._signs_along_line[key] = self._find_sign_along_line(order, box)
        return self._signs_along_line[key]

    def _find_sign_along_line(self, order: int, box: Box) -> KnownSign:
        """It is known only if each policy there is feasible, and no lower derivative jumps."""
        with suppress(Indefinite):
            if self._is_feasible(box) is Truth.YES and self._is_continuous_below(order, box):
                return known_sign(
                    self._range_along_line(order, box, lambda span: span > 0 or span < 0)
                )
        return KnownSign.UNKNOWN

    def _is_feasible(self, box: Box) -> Truth:
        return self.all_hold(self.question.feasibility, box)

    def _is_continuous_below(self, order: int, box: Box) -> bool:
        spans = self.spans(box)
        for model in map(self._model_along_line, range(order)):
            model.value(spans)  # which records the joins that the part straddles
            if not model.is_continuous(spans):
                return False
        return True

    def is_beaten(self, box: Box) -> bool:
        """Whether no policy of the part is feasible, or the kernels' optimum beats them all."""
        if (key := tuple(box.items())) not in self._beaten:
            self._beaten[key] = self._is_feasible(box) is Truth.NO or self._has_better_rival(box)
        return self._beaten[key]

    def _has_better_rival(self, box: Box) -> bool:
        if (height := suggested_height(self.question, centre(box))) is None:
            return False
        rival = box | {HEIGHT.name: (height, height)}
        with suppress(Indefinite):
            if self._is_feasible(rival) is Truth.YES:
                reached = self._range_along_line(0, rival, _is_narrow).low
                highest = self._range_along_line(0, box, lambda span: span.high < reached).high
                return bool(highest < reached)
        return False

    def optimal_part(self, box: Box) -> Box | None:
        """The part, or the face of it that may hold a best policy; None if none can be there."""
        slope = self.slope(box)
        falls, is_off_boundary = slope is KnownSign.NEGATIVE, box[HEIGHT.name][0] > 0
        if slope is KnownSign.POSITIVE or (falls and is_off_boundary) or self.is_beaten(box):
            return None
        return box | {HEIGHT.name: (Fraction(0), Fraction(0))} if falls else box


def _is_narrow(span: ArbInterval) -> bool:
    return bool(span.high - span.low < _NARROW_ENOUGH)


scope_of = lru_cache(maxsize=4)(Scope)
