"""Enclose F_R along a budget line of one system, and with it the global optimum on r_w ≥ −Q_w.

The bounds rest on `premises`: as S_w rises, T_w and h fall; S_e and r_R fall along a budget line;
and F_R moves one way with each of its arguments. So each is extreme at an end of a stretch.
"""

import heapq
import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache

from flint import arb
from sympy import Expr

from ...numeric import System
from ...symbolic import _model as m
from ...symbolic._arithmetic import ArbInterval, Balls, IntervalArithmetic, Node, Walk, ball
from ...symbolic._language import Derivative
from .._core import Lemma, Rejected
from .._lemmas import Hypothesis, Theory, stages, unimodal
from ._kinds import Enclosure, Outcome

Number = Fraction | float  # each taken exactly
SLOPE = Derivative(m.F_R, (m.S_w,), "budget", None)  # of F_R along a budget line
_MOST_STRETCHES = 50_000
_NARROWEST = 1e-9  # of the stretches of S_w that may hold an optimum
_FARTHEST_GUESS = 1e9  # it stands in for S_w = ∞, where the kernels find no optimum


def premises(th: Theory) -> list[Lemma]:
    """The lemmas that the bounds of a `Line` rest on."""
    return [stages.monotone(th), stages.mean_side(th), stages.stock_out_falls(th)]


def on_optima(
    th: Theory,
    name: str,
    run: Callable[[], Outcome],
    lemmas: Sequence[Lemma] = (),
    hypotheses: Sequence[Hypothesis] = (),
) -> Enclosure:
    """Evidence about optima, with all that it rests on.

    Untruncated, an optimum that is interior on r_w ≥ −Q_w is also that of the whole line.
    """
    if th.printed:
        return Enclosure(name, run, [*premises(th), *lemmas], [Hypothesis.IN_RANGE, *hypotheses])
    return Enclosure(name, run, [*premises(th), unimodal.one_peak(th), *lemmas], hypotheses)


@cache
def _compiled(th: Theory) -> tuple[Walk, Node]:
    """The model, and N times F_R's slope along a budget line."""
    # With S_e and μ_R as the retailer's own inputs, that is −(1 − p) F_S − p F_μ.
    fill, walk = th.names[m.F_R].xreplace({m.sigma_R: th.names[m.sigma_R]}), Walk(th.names)
    return walk, walk.node(-(1 - m.p) * fill.diff(m.S_e) - m.p * fill.diff(m.mu_R))


class Line:
    """The budget lines of one system in one theory. Call its methods under `precision`.

    A policy on a line is named by its S_w, and a *stretch* is a range of those. `floor` is the S_w
    at which r_w = −Q_w, and `exact` has the parameters.
    """

    def __init__(self, th: Theory, parameters: Mapping[str, Number]) -> None:
        self.th, (self._walk, self._slope) = th, _compiled(th)
        self.exact = {name: Fraction(str(x)) for name, x in parameters.items()}
        self.system: System = System(
            **{name: float(x) for name, x in parameters.items()}, model=th.model
        )
        self._fixed = {name: ball(x) for name, x in self.exact.items()}
        self._warehouses: dict[Number, dict[str, arb]] = {}
        self.floor = -self.exact["N"] * self.exact["lam"] * self.exact["L_w"] - self.exact["Q_w"]

    def at(self, expr: Expr, S_w: arb, budget: Number = 0) -> arb:
        """An expression in the model's names, at a point of a budget line."""
        S_R = (ball(budget) - S_w) / self._fixed["N"]
        return self._walk.node(expr)(Balls(self._fixed | {"S_w": S_w, "S_R": S_R}))

    def _warehouse(self, S_w: Number) -> dict[str, arb]:
        """T_w, p and μ_R, which do not depend on the budget."""
        if S_w not in self._warehouses:
            given = {"T_w": arb(0), "p": arb(0)} if S_w == math.inf else {"S_w": ball(S_w)}
            at = Balls(self._fixed | given)
            self._warehouses[S_w] = {x.name: self._walk.node(x)(at) for x in (m.T_w, m.p, m.mu_R)}
        return self._warehouses[S_w]

    def _retailer(self, S_w: Number, budget: Number) -> tuple[arb, arb]:
        """r_R and S_e at a point of a budget line."""
        S_R = ball(Fraction(budget) - Fraction(S_w)) / self._fixed["N"]
        r_R = S_R + self._fixed["lam"] * self._fixed["L_R"]
        return r_R, r_R - self._warehouse(S_w)["mu_R"]

    def _fill(self, r_R: arb, S_e: arb, mu_R: arb) -> arb:
        values = {"Q_R": self._fixed["Q_R"], "r_R": r_R, "S_e": S_e, "mu_R": mu_R}
        return self._walk.node(m.F_R)(Balls(values))

    def fill(self, S_w: Number, budget: Number) -> arb:
        """F_R at a point of a budget line."""
        return self._fill(*self._retailer(S_w, budget), self._warehouse(S_w)["mu_R"])

    def _upper_bound(self, low: Number, high: Number, budget: Number) -> arb:
        """No F_R on this stretch of the line is higher."""
        (r_R, S_e), least_mean = self._retailer(low, budget), self._warehouse(high)["mu_R"]
        if self.th.printed and (high == math.inf or not self._retailer(high, budget)[0] >= 0):
            return self._fill(r_R, r_R - least_mean, least_mean).upper()
        # On the first branch, at a given S_e, more variance draws F_R towards 1/2. So the least
        # μ_R is best if the window's middle is above the mean, and the greatest if it is below.
        middle, greatest_mean = S_e + self._fixed["Q_R"] / 2, self._warehouse(low)["mu_R"]
        if middle > 0:
            means = [least_mean]
        elif middle < 0:
            means = [greatest_mean]
        else:
            means = [least_mean, greatest_mean]
        return max(self._fill(arb(0), S_e, mean).upper() for mean in means)

    def slope(
        self, low: Number, high: Number, r_R: ArbInterval, S_e: ArbInterval | None = None
    ) -> ArbInterval:
        """N times F_R's slope along budget lines, for S_w in a stretch and r_R in a span."""
        ends = self._warehouse(low), self._warehouse(high)
        values = {name: ArbInterval.around(*(end[name] for end in ends)) for name in ("p", "mu_R")}
        S_e = S_e or r_R + values["mu_R"] * ArbInterval.around(arb(-1))
        values |= {"Q_R": ArbInterval.around(self._fixed["Q_R"]), "r_R": r_R, "S_e": S_e}
        return self._slope(IntervalArithmetic(values))

    def slope_on(self, low: Number, high: Number, budget: Number) -> ArbInterval:
        """The same, on a stretch of one budget line."""
        ends = zip(self._retailer(low, budget), self._retailer(high, budget), strict=True)
        return self.slope(low, high, *(ArbInterval.around(*pair) for pair in ends))

    def halves(self, low: Number, high: Number) -> tuple[tuple[Number, Number], ...]:
        """A stretch cut in two. An endless one is cut about twice as far out as it starts."""
        cut = 2 * abs(float(low)) + 64 if high == math.inf else (float(low) + float(high)) / 2
        if not low < cut < high:
            raise Rejected(f"bisection stalls at S_w = {float(low):g}")
        return (low, cut), (cut, high)

    def _incumbent(self, budget: Number) -> arb:
        """A value that some policy reaches. The kernels only suggest where to look."""
        guess = self.system.optimize(float(budget)).S_w
        guess = max(min(guess, _FARTHEST_GUESS), self.floor)
        return max(self.fill(x, budget).lower() for x in (guess, self.floor))

    def best(self, budget: Number, slack: arb | float, above: float = 0.0) -> ArbInterval:
        """F_R* for a budget, to within `slack` times its distance from `above`."""
        reached = self._incumbent(budget)
        goal = reached + abs(reached - above) * slack
        parts: list[tuple[Number, Number]] = [(self.floor, 0.0), (0.0, math.inf)]
        # The bounds are negated, so that the heap gives the highest first.
        heap = [(-self._upper_bound(*part, budget), *part) for part in parts]
        heapq.heapify(heap)
        for _ in range(_MOST_STRETCHES):
            negated, low, high = heapq.heappop(heap)
            if -negated < goal:
                return ArbInterval.around(reached, -negated)
            for part in self.halves(low, high):
                heapq.heappush(heap, (-self._upper_bound(*part, budget), *part))
        raise Rejected(f"the optimum at budget {float(budget):g} is not enclosed closely enough")

    def optima(
        self, budget: Number, work: int = _MOST_STRETCHES, narrowest: float = _NARROWEST
    ) -> tuple[Number, Number]:
        """A stretch that holds every best policy. If it returns, some policy is best."""
        reached = self._incumbent(budget)
        stack: list[tuple[Number, Number]] = [(self.floor, 0.0), (0.0, math.inf)]
        kept: list[Number] = []
        for _ in range(work):
            if not stack:
                return min(kept), max(kept)
            low, high = stack.pop()
            if self._upper_bound(low, high, budget) < reached:
                continue
            if high < math.inf and ((slope := self.slope_on(low, high, budget)) > 0 or slope < 0):
                # F_R is monotone here, so only the boundary can be best.
                if low == self.floor and slope < 0 and not self.fill(low, budget) < reached:
                    kept.append(low)
            elif high - low < narrowest:
                kept += [low, high]
            else:
                stack += self.halves(low, high)
        raise Rejected(f"the optimum at budget {float(budget):g} is not isolated")

    def argmax(self, budget: Number, narrowest: float = _NARROWEST) -> arb:
        """A ball around the optima, if they are interior."""
        low, high = self.optima(budget, narrowest=narrowest)
        if low == self.floor:
            raise Rejected(f"the optimum at budget {float(budget):g} may be on the boundary")
        return ball(low).union(ball(high))
