"""Points to try: round numbers over all scales, and near the ends, joins and tails."""

import math
import random
from contextlib import suppress
from fractions import Fraction

import sympy

from ....symbolic._language import input_symbol
from ....symbolic._names import PARAMETERS
from .._boxes import Point, has_width, is_decimal, round_middle
from .._question import HEIGHT, Question, linear_in
from .._signs import KnownSign, known_sign
from .._trial import ball_evaluator

# Each point has one of these spreads. Its numbers lie within so many powers of ten of 1.
_SPREADS = (1, 1, 2, 2, 3, 3, 6, 12, 120)
_PAST_CONSTANTS = 3  # the widest spread also reaches this power of the claim's own numbers
_FIRST_SPREADS, _DRAWS_PER_SPREAD = (
    4,
    40,
)  # so many are in use at first, and then one more each time
_ATTEMPTS = 20  # at a value that a coordinate may take
_SHARE_NEAR_A_JOIN = 0.7  # of the points, whose stocks are near a mean or a join
_SHARE_OF_ONES = 0.8  # of the coordinates of a plain point
_EDGE_STARTS, _EDGE_STEPS = 8, 40  # draws to find both sides of an edge, and cuts to close in on it


def rounded(x: Fraction | float, digits: int) -> Fraction:
    """To so many significant digits."""
    if x == 0:
        return Fraction(0)
    exact = Fraction(x)
    size = math.log10(abs(exact.numerator)) - math.log10(exact.denominator)
    return round(exact, digits - 1 - math.floor(size))


def drawn_coordinates(question: Question) -> list[str]:
    """Those that can vary and that matter. An optimum's height is found, and not drawn."""
    involved = question.varying(*question.goals, *question.given)
    return [
        name
        for name, ends in question.ranges
        if has_width(ends) and name != HEIGHT.name and (name in involved or question.at_optimum)
    ]


def _spreads(question: Question) -> tuple[int, ...]:
    signs = sympy.Tuple(*(sign.expr for sign in (*question.claims, *question.given)))
    digits = [len(str(max(abs(x.p), x.q))) for x in signs.atoms(sympy.Rational)]
    return *_SPREADS[:-1], max(_SPREADS[-1], _PAST_CONSTANTS * max(digits, default=0))


def _solutions(question: Question, names: list[str]) -> dict[str, sympy.Expr]:
    """Each hypothesis of equality, solved for a coordinate in which it is linear, if it has one."""
    solved: dict[str, sympy.Expr] = {}
    for sign in (sign for sign in question.given if sign.relation == "=="):
        for name in (name for name in names if name not in solved):
            if line := linear_in(sign, input_symbol(name), dict(question.stocks)):
                solved[name] = line.root
                break
    return solved


class Draws:
    """A seeded source, so that a verdict is the same on every run."""

    def __init__(self, question: Question) -> None:
        self.question, self.box, self._random = question, question.box, random.Random(0)
        self.varying = drawn_coordinates(question)
        self._spreads, self._spread, self._drawn = _spreads(question), _SPREADS[0], 0
        self._solutions = _solutions(question, self.varying)

    def _magnitude(self) -> Fraction:
        """A log-uniform number of two digits."""
        whole, rest = divmod(self._random.uniform(-self._spread, self._spread), 1)
        return rounded(10**rest, 2) * Fraction(10) ** int(whole)

    def _anywhere(self, name: str) -> Fraction:
        """A value of one coordinate: of any magnitude, at or near an end or 0, or uniform."""
        choose = self._random.choice
        ends = [end for end in self.box[name] if isinstance(end, Fraction)]
        for _ in range(_ATTEMPTS):
            offset = choose((-1, 1)) * self._magnitude()
            options = [offset, offset, choose([*ends, Fraction(0)]) + choose((0, offset))]
            if len(ends) == 2:
                width = ends[1] - ends[0]
                options += [ends[0] + width * self._random.randint(0, 1000) / 1000] * 3
                options.append(choose(ends) + rounded(width * offset / 1000, 2))
            x = choose(options)
            x = Fraction(round(x)) if name == "N" else x
            if self.question.allows(name, x):
                return x
        return next(x for x in (*ends[::-1], Fraction(1)) if self.question.allows(name, x))

    def _near(self, marks: list[Fraction], variance: Fraction) -> Fraction:
        """A value some standard deviations from one of the marks."""
        deviations = self._random.gauss(0, self._random.choice((0, 0.1, 1, 1, 3, 10)))
        sigma = Fraction(math.isqrt(int(variance * 10**60)), 10**30)
        return self._random.choice(marks) + rounded(Fraction(deviations) * sigma, 2)

    def _policy(self, point: Point) -> Point:
        """Stocks near each stage's mean or one of its joins, which move with the parameters."""
        N, lam, L_R, L_w, Q_R, Q_w = (point.get(name, Fraction(1)) for name in PARAMETERS)
        mu_w, lead_demand = N * lam * L_w, lam * L_R
        S_w = self._near([Fraction(0), -Q_w / 2, -Q_w, -mu_w, -mu_w - Q_w], mu_w)
        delay_demand = rounded(max(-S_w - Q_w / 2, Fraction(0)) / N, 3)  # roughly λT_w
        marks = [delay_demand, delay_demand - Q_R / 2, -lead_demand, -lead_demand - Q_R]
        S_R = self._near(marks, lead_demand + delay_demand)
        r_w, r_R = S_w + mu_w, S_R + lead_demand
        return {"S_w": S_w, "r_w": r_w, "S_R": S_R, "r_R": r_R, "S": S_w + N * S_R}

    def _meeting_equalities(self, point: Point) -> Point:
        """Change the coordinates that hypotheses of equality fix, where that gives a decimal."""
        for name, formula in self._solutions.items():
            x = formula.xreplace({input_symbol(n): sympy.Rational(y) for n, y in point.items()})
            with suppress(ValueError):  # it is no number
                value = Fraction(str(x))
                if is_decimal(value) and self.question.allows(name, value):
                    point[name] = value
        return point

    def fresh(self) -> Point:
        """The first points are of ordinary size, so that a witness is too if it can be."""
        self._drawn += 1
        in_use = _FIRST_SPREADS + self._drawn // _DRAWS_PER_SPREAD
        self._spread = self._random.choice(self._spreads[:in_use])
        point = {name: self._anywhere(name) for name in self.box}
        if self._random.random() < _SHARE_NEAR_A_JOIN:
            for name, x in self._policy(point).items():
                if name in self.box and self.question.allows(name, x):
                    point[name] = x
        return self._meeting_equalities(point)

    def beside(self, point: Point) -> Point:
        """The same with one coordinate moved, by a share of its size."""
        name = self._random.choice(self.varying)
        share = self._random.choice((-1, 1)) * 10 ** self._random.uniform(-4, 0)
        x = point[name] + rounded((abs(point[name]) or 1) * Fraction(share), 1)
        x = Fraction(round(x)) if name == "N" else x
        if not self.question.allows(name, x):
            return self.fresh()
        return self._meeting_equalities(point | {name: x})

    def _plain(self) -> Point:
        """With most coordinates at 1, so that the edge of a hypothesis is often a short decimal."""
        point = self.fresh()
        for name in self.varying:
            if self.question.allows(name, Fraction(1)) and self._random.random() < _SHARE_OF_ONES:
                point[name] = Fraction(1)
        return point

    def on_an_edge(self) -> Point:
        """A point at which a hypothesis only just holds, by bisecting one coordinate."""
        point, sign = self._plain(), self._random.choice(self.question.given)
        if not (names := self.question.varying(sign)):
            return point
        name = self._random.choice(names)
        inside, outside = KnownSign.POSITIVE, KnownSign.NEGATIVE

        def side_of(x: Fraction) -> KnownSign:
            return known_sign(ball_evaluator(self.question, point | {name: x})(sign.expr))

        latest = {side_of(x): x for x in (self._anywhere(name) for _ in range(_EDGE_STARTS))}
        if inside in latest and outside in latest:
            for _ in range(_EDGE_STEPS):
                x = round_middle(name, *sorted((latest[inside], latest[outside])))
                if x in latest.values():
                    break
                if (side := side_of(x)) is KnownSign.UNKNOWN and sign.relation != ">":
                    return point | {name: x}  # it may be exactly on the edge
                latest[inside if side is inside else outside] = x
        return point | {name: latest.get(inside, point[name])}
