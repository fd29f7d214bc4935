"""Which points of a part the claim speaks of: those that meet the hypotheses, and are optimal."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, lru_cache

import sympy
from flint import arb
from sympy import Expr

from ..._messages import InputError
from ...numeric import System
from ...symbolic import _model as m
from ...symbolic._arithmetic import (
    Arithmetic,
    Indefinite,
    Node,
    Span,
    Spans,
    certainly,
    taylor_form,
)
from ...symbolic._calculus import B, q
from ...symbolic._language import Derivative, Free, Sign
from ...symbolic._modelling import as_model
from ...symbolic._names import PARAMETERS
from ._box_model import BoxModel, Enclosures
from ._parts import centre
from ._question import HEIGHT, Box, Point, Question, Range, T, is_bounded

_CLOSE = 1e-9  # a range of fill rates that needs no narrowing
# By the lemmas that `Line` rests on. Each is extreme at an end, though its terms are not.
_MONOTONE_ON_A_LINE = m.S_e, B, m.p, q
PLACES = 8  # the decimals to which a witness gives an optimum


def meets(value: arb | Span, relation: str) -> bool | None:
    """Whether an enclosure has that sign; None if it does not show."""
    if relation in (">", ">="):
        return certainly(value, relation == ">")
    if value > 0 or value < 0:
        return relation == "!="
    return relation == "==" if value >= 0 and value <= 0 else None


@lru_cache(maxsize=1024)
def _best_height(model: str, values: tuple[tuple[str, Fraction], ...]) -> Fraction | None:
    point, own = {name.removeprefix(Free.MARK): x for name, x in values}, as_model(model)
    try:
        changes = {name: point[name] for name in own.parameters if name in point}
        parameters = {name: float(point.get(name, 1)) for name in PARAMETERS}
        system = System(**parameters, model=own.replace(**changes) if changes else model)
        best = system.optimize(float(point["S"]))
    except (InputError, OverflowError):
        return None
    height = best.r_w + system.Q_w
    is_found = height < math.inf and best.status != "unbounded"
    return round(Fraction(max(height, 0)), PLACES) if is_found else None


def suggested(question: Question, point: Point) -> Fraction | None:
    """r_w + Q_w at the kernels' optimum; None if they find none. Nothing is proved by it."""
    return _best_height(question.model, tuple(x for x in point.items() if x[0] != HEIGHT.name))


class Scope:
    def __init__(self, question: Question) -> None:
        self.question, self._shared = question, Enclosures(question)
        self._models: dict[Sign, BoxModel] = {}
        self._between_ends = lru_cache(maxsize=4)(self._find_between_ends)
        self._known: dict[object, int] = {}  # the goals cut a box in much the same way

    def values(self, box: Box) -> Spans:
        spans = Spans({name: Span.between(*ends) for name, ends in box.items()})
        self.question.placed(spans)
        if self.question.at_optimum and box[HEIGHT.name][0] < box[HEIGHT.name][1] < math.inf:
            spans.known.update(self._between_ends(tuple(box.items())).items())
        return spans

    def _find_between_ends(self, ranges: tuple[tuple[str, Range], ...]) -> dict[str, Span]:
        box, found = dict(ranges), {}
        faces = [self.values(box | {HEIGHT.name: (end, end)}) for end in box[HEIGHT.name]]
        for name, node in self._monotone.items():
            with suppress(Indefinite):
                found[name] = Span.hull(*map(node, faces))
        return found

    @cached_property
    def _monotone(self) -> dict[str, Node]:
        """Those that the model's F_R is made of."""
        calculus = self._shared.calculus
        fill_rate = calculus.resolve(self.question.fill_rate)
        used = sympy.Tuple(fill_rate, *calculus.needed([fill_rate]).values()).free_symbols
        has_them = used & {m.F_R, m.S_e, B}
        return {x.name: self._shared.node(x) for x in _MONOTONE_ON_A_LINE if has_them}

    def model(self, sign: Sign) -> BoxModel:
        if sign not in self._models:
            self._models[sign] = BoxModel(sign.expr, self._shared)
        return self._models[sign]

    def met(self, signs: Sequence[Sign], box: Box) -> bool | None:
        """True if all hold throughout the part, and False if one fails throughout."""
        if not signs:
            return True
        answers, values = [], self.values(box)
        for sign in signs:
            try:
                answers.append(meets(self.model(sign).value(values), sign.relation))
            except Indefinite:
                answers.append(None)
            if answers[-1] is False and not sign.corner and sign.proviso == 1:
                return False
        return all(answers) or None

    def _along_line(self, order: int) -> Expr:
        fill_rate = self.question.fill_rate
        return Derivative(fill_rate, (m.S_w,) * order, "budget", None) if order else fill_rate

    def by_taylor(self, expr: Expr, box: Box) -> Span:
        """Its range over a bounded part. This keeps what cancels between its terms."""
        written = self.question.written.node(expr)

        def node(at: Arithmetic[T], /) -> T:
            return written(self.question.placed(at))

        if not all(map(is_bounded, box.values())):
            raise Indefinite
        return taylor_form(node, {name: Span.between(*ends) for name, ends in box.items()})

    def _range(self, order: int, box: Box, is_enough: Callable[[Span], bool]) -> Span:
        """Of F_R or a derivative along the line; with Taylor's theorem only if need be."""
        expr, found = self._along_line(order), Span.between(-math.inf, math.inf)
        with suppress(Indefinite):
            found = self.model(Sign(expr, "==")).value(self.values(box))
        with suppress(Indefinite):
            return found if is_enough(found) else found.overlap(self.by_taylor(expr, box))
        return found

    def _remembered(self, key: object, box: Box, find: Callable[[], int]) -> int:
        if (key := (key, *box.items())) not in self._known:
            self._known[key] = find()
        return self._known[key]

    def sign_along_line(self, order: int, box: Box) -> int:
        """Of F_R's slope or curvature, throughout the part; 0 if it does not show.

        It shows only if every policy there competes, and what it is the slope of has no jump.
        """
        return self._remembered(order, box, lambda: self._sign_along_line(order, box))

    def _sign_along_line(self, order: int, box: Box) -> int:
        with suppress(Indefinite):
            if self.met(self.question.on_line, box):
                values = self.values(box)
                for below in range(order):
                    (model := self.model(Sign(self._along_line(below), "=="))).value(values)
                    if not model.continuous(values):
                        return 0
                found = self._range(order, box, lambda span: span > 0 or span < 0)
                return int(found > 0) - int(found < 0)
        return 0

    def is_beaten(self, box: Box) -> bool:
        """Whether no policy of the part competes, or the kernels' optimum surely beats them all."""
        return bool(self._remembered("beaten", box, lambda: self._is_beaten(box)))

    def _is_beaten(self, box: Box) -> bool:
        if self.met(self.question.on_line, box) is False:
            return True
        if (height := suggested(self.question, centre(box))) is None:
            return False
        rival = box | {HEIGHT.name: (height, height)}
        with suppress(Indefinite):
            if self.met(self.question.on_line, rival):
                reached = self._range(0, rival, lambda span: span.high - span.low < _CLOSE).low
                return bool(self._range(0, box, lambda span: span.high < reached).high < reached)
        return False

    def optimal(self, box: Box) -> Box | None:
        """The part, or the face of it that may hold a best policy; None if none can be there."""
        slope = self.sign_along_line(1, box)
        if slope > 0 or (slope < 0 and box[HEIGHT.name][0] > 0) or self.is_beaten(box):
            return None
        return box | {HEIGHT.name: (Fraction(0), Fraction(0))} if slope < 0 else box


scope_of = lru_cache(maxsize=4)(Scope)
