"""Which points of a part the claim speaks of: those that meet the hypotheses, and are optimal."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property

from ...symbolic import _model as m
from ...symbolic._arithmetic import Indefinite, Span, Spans
from ...symbolic._language import Sign
from .._evidence import SLOPE
from ._box_model import BoxModel, Enclosures
from ._optimum import suggested
from ._parts import centre
from ._question import HEIGHT, Box, Question
from ._witness import meets


class Scope:
    def __init__(self, question: Question) -> None:
        self.question, self._shared = question, Enclosures(question)
        self._models: dict[Sign, BoxModel] = {}

    def values(self, box: Box) -> Spans:
        spans = Spans({name: Span.between(*ends) for name, ends in box.items()})
        self.question.placed(spans)
        return spans

    def model(self, sign: Sign) -> BoxModel:
        if sign not in self._models:
            self._models[sign] = BoxModel(sign.expr, self._shared)
        return self._models[sign]

    def met(self, signs: Sequence[Sign], box: Box) -> bool | None:
        """True if all hold throughout the part, and False if one fails throughout."""
        answers, values = [], self.values(box)
        for sign in signs:
            try:
                answers.append(meets(self.model(sign).value(values), sign.relation))
            except Indefinite:
                answers.append(None)
            if answers[-1] is False and not sign.corner and sign.proviso == 1:
                return False
        return all(answers) or None

    @cached_property
    def _fill(self) -> BoxModel:
        return BoxModel(m.F_R, self._shared)

    def optimal(self, box: Box) -> Box | None:
        """The part, or the face of it that may hold a best policy; None if none can be there."""
        with suppress(Indefinite):
            if (height := suggested(self.question, centre(box))) is not None:
                rival = self._fill.value(self.values(box | {HEIGHT.name: (height, height)}))
                if self._fill.value(self.values(box)).high < rival.low:
                    return None
        with suppress(Indefinite):
            slope = self.model(Sign(SLOPE, "==")).value(self.values(box))
            if slope > 0 or (slope < 0 and box[HEIGHT.name][0] > 0):
                return None
            if slope < 0:
                return box | {HEIGHT.name: (Fraction(0), Fraction(0))}
        return box
