"""Points to try: round numbers over all scales, and near the ends, joins and tails."""

import math
import random
from contextlib import suppress
from fractions import Fraction

import sympy

from ....symbolic._language import input_symbol
from ....symbolic._names import PARAMETERS
from .._question import HEIGHT, Point, Question, is_decimal, linear_in

_STOCKS = ("S_w", "r_w", "S_R", "r_R", "S")
_REACHES = (1, 1, 2, 2, 3, 3, 6, 12, 120)  # in powers of ten, one for each point
_PAST_CONSTANTS = 3  # the farthest reach is also this power of the claim's own numbers


def rounded(x: Fraction | float, digits: int) -> Fraction:
    """To so many significant digits."""
    if x == 0:
        return Fraction(0)
    exact = Fraction(x)
    size = math.log10(abs(exact.numerator)) - math.log10(exact.denominator)
    return round(exact, digits - 1 - math.floor(size))


class Draws:
    """A seeded source, so that a verdict is the same on every run."""

    def __init__(self, question: Question) -> None:
        self.question, self.box, self.random = question, question.box, random.Random(0)
        self._reach, self._drawn = _REACHES[0], 0
        signs = sympy.Tuple(*(sign.expr for sign in (*question.claims, *question.given)))
        digits = [len(str(max(abs(x.p), x.q))) for x in signs.atoms(sympy.Rational)]
        self._reaches = (
            *_REACHES[:-1],
            max(_REACHES[-1], _PAST_CONSTANTS * max(digits, default=0)),
        )
        involved = question.moving(*question.goals, *question.given)
        self.moving = [
            name
            for name, (low, high) in self.box.items()
            if low < high and name != HEIGHT.name and (name in involved or question.at_optimum)
        ]
        self._solved: dict[str, sympy.Expr] = {}  # a coordinate that a hypothesis of equality fixes
        for sign in (sign for sign in question.given if sign.relation == "=="):
            for name in (name for name in self.moving if name not in self._solved):
                slope, rest = linear_in(sign, input_symbol(name), dict(question.stocks))
                if slope not in (0, sympy.nan):
                    self._solved[name] = -rest / slope
                    break

    def _size(self) -> Fraction:
        whole, rest = divmod(self.random.uniform(-self._reach, self._reach), 1)
        return rounded(10**rest, 2) * Fraction(10) ** int(whole)

    def anywhere(self, name: str) -> Fraction:
        choose, (low, high) = self.random.choice, self.box[name]
        ends = [end for end in (low, high) if isinstance(end, Fraction)]
        for _ in range(20):
            offset = choose((-1, 1)) * self._size()
            options = [offset, offset, choose([*ends, Fraction(0)]) + choose((0, offset))]
            if len(ends) == 2:
                width = ends[1] - ends[0]
                options += [ends[0] + width * self.random.randint(0, 1000) / 1000] * 3
                options.append(choose(ends) + rounded(width * offset / 1000, 2))
            x = choose(options)
            x = Fraction(round(x)) if name == "N" else x
            if self.question.allows(name, x):
                return x
        return next(x for x in (*ends[::-1], Fraction(1)) if self.question.allows(name, x))

    def _near(self, marks: list[Fraction], variance: Fraction) -> Fraction:
        deviations = self.random.gauss(0, self.random.choice((0, 0.1, 1, 1, 3, 10)))
        root = Fraction(math.isqrt(int(variance * 10**60)), 10**30)
        return self.random.choice(marks) + rounded(Fraction(deviations) * root, 2)

    def _policy(self, point: Point) -> Point:
        """Each stage near its mean, or near a join. Those lie anywhere, as the parameters vary."""
        N, lam, L_R, L_w, Q_R, Q_w = (point.get(name, Fraction(1)) for name in PARAMETERS)
        mu_w, lead = N * lam * L_w, lam * L_R
        S_w = self._near([Fraction(0), -Q_w / 2, -Q_w, -mu_w, -mu_w - Q_w], mu_w)
        delayed = rounded(max(-S_w - Q_w / 2, Fraction(0)) / N, 3)
        S_R = self._near([delayed, delayed - Q_R / 2, -lead, -lead - Q_R], lead + delayed)
        values = S_w, S_w + mu_w, S_R, S_R + lead, S_w + N * S_R
        return dict(zip(_STOCKS, values, strict=True))

    def _settled(self, point: Point) -> Point:
        for name, formula in self._solved.items():
            x = formula.xreplace({input_symbol(n): sympy.Rational(y) for n, y in point.items()})
            with suppress(ValueError):  # it is no number
                value = Fraction(str(x))
                if is_decimal(value) and self.question.allows(name, value):
                    point[name] = value
        return point

    def fresh(self) -> Point:
        """The first points are of ordinary size, so that a witness is too if it can be."""
        self._drawn += 1
        self._reach = self.random.choice(self._reaches[: 4 + self._drawn // 40])
        point = {name: self.anywhere(name) for name in self.box}
        if self.random.random() < 0.7:
            policy = self._policy(point)
            point |= {
                n: x for n, x in policy.items() if n in self.box and self.question.allows(n, x)
            }
        return self._settled(point)

    def plain(self) -> Point:
        """With most coordinates at 1, so that the edge of a hypothesis is often a short decimal."""
        point = self.fresh()
        ones = (n for n in self.moving if self.question.allows(n, Fraction(1)))
        return point | {name: Fraction(1) for name in ones if self.random.random() < 0.8}

    def beside(self, point: Point) -> Point:
        """One coordinate moved, by a share of its size."""
        name = self.random.choice(self.moving)
        share = self.random.choice((-1, 1)) * 10 ** self.random.uniform(-4, 0)
        x = point[name] + rounded((abs(point[name]) or 1) * Fraction(share), 1)
        x = Fraction(round(x)) if name == "N" else x
        return self._settled(point | {name: x}) if self.question.allows(name, x) else self.fresh()
