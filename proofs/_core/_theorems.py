"""The textbook theorems that proofs may rest on, and the steps that apply those of calculus.

A theorem itself is assumed. The step that applies it checks its premises, at every use. In each
step, `f` is a function of t.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy
from sympy import And, Eq, Expr, Ge, Gt, Implies, Le, Lt, oo

from ._algebra import is_zero
from ._exact import Formula, Rejected, compare
from ._known import Known
from ._lemma import Identity, Step
from ._limits import limit_of
from ._terms import Tends, at, t
from ._wording import Sentence

# All that the proofs assume, by name. A step that applies one has that name as its `checker`.
AXIOMS = {
    "mean value theorem": "A differentiable function with a positive slope rises.",
    "positive integrand": "A function that falls towards the limit 0 is positive.",
    "fundamental theorem of calculus": "An integral is the change in an antiderivative.",
    "Gaussian decay": "φ(x) and Φ(x) vanish faster than any power as x → ∞, so what remains of a "
    "ratio of polynomials in t has the limit of its leading terms.",
    "extreme value theorem": "A continuous function has a maximum on a closed, bounded interval.",
    "second-derivative test": "If every critical point is a strict local maximum there is at most "
    "one, since two would have a minimum between them.",
    "Fermat's theorem": "An optimum that is not on a boundary is stationary.",
    "elementary facts": "exp is positive, and 3 < π < 4.",
    # These lead from lemmas to a claim, in its argument. The core does not check their use.
    "intermediate value theorem": "A continuous function that changes sign has a zero. So each S_w "
    "has a stationary point in the untruncated model, and two peaks that trade places must tie.",
    "squeeze theorem": "What lies beyond a function that tends to ∞, or within one that tends to "
    "0, does the same.",
}


@dataclass(frozen=True)
class Rises(Step):
    """f(start) < f(end) if start < end, because f′(t) > 0 between them.

    If not `strictly`, then f′(t) ≥ 0 is enough, and gives f(start) ≤ f(end). The step also gives
    f(start) = f(end) if start = end. It says nothing if start > end.
    """

    f: Expr
    start: Expr
    end: Expr
    strictly: bool = True
    checker = "mean value theorem"

    def establish(self, known: Known) -> Formula:
        a, b, slope = sympy.S(self.start), sympy.S(self.end), self.f.diff(t)
        known.require_fixed(a, b)
        below = Lt if self.strictly else Le
        on_closed_interval = known.plus(compare(Le, a, t), compare(Le, t, b))
        on_closed_interval.require_smooth(self.f, slope)
        on_open_interval = known.plus(compare(Lt, a, t), compare(Lt, t, b))
        on_open_interval.require(compare(below, 0, slope))
        f_a, f_b = at(self.f, a), at(self.f, b)
        return And(
            Implies(compare(Lt, a, b), compare(below, f_a, f_b)),
            Implies(compare(Eq, a, b), compare(Eq, f_a, f_b)),
        )

    @property
    def told(self) -> Sentence:
        rises = "rises" if self.strictly else "does not fall"
        return (
            self.f,
            f"{rises} as t goes from",
            self.start,
            "up to",
            self.end,
            ", since its slope is",
            self.f.diff(t),
        )


@dataclass(frozen=True)
class Limit(Step):
    """f(t) → value as t → side, which is ∞ or −∞."""

    f: Expr
    side: Expr
    value: Expr
    checker = "Gaussian decay"

    def establish(self, known: Known) -> Formula:
        found, value = limit_of(self.f, self.side, known), sympy.S(self.value)
        if value not in (oo, -oo):
            known.require_fixed(value)
        if not _same_limit(found, value, known):
            raise Rejected(f"the limit of {self.f} is {found}, not {value}")
        return self.fact

    @property
    def fact(self) -> Formula:
        return Tends(self.f, self.side, self.value)

    @property
    def told(self) -> Sentence:
        return (self.fact,)


def _same_limit(found: Expr, claimed: Expr, known: Known) -> bool:
    """Whether they are written alike, or are finite and equal on every branch that can apply."""
    if found == claimed:
        return True
    if found.is_infinite or claimed.is_infinite:
        return False
    return all(map(is_zero, known.cases(found - claimed)))


@dataclass(frozen=True)
class Decays(Step):
    """f(start) > 0, because f falls from there on and tends to 0."""

    f: Expr
    start: Expr
    checker = "positive integrand"

    def establish(self, known: Known) -> Formula:
        known.require_fixed(self.start)
        Limit(self.name, self.f, oo, 0).establish(known)
        slope = self.f.diff(t)
        known.plus(compare(Ge, t, self.start)).require_smooth(self.f, slope)
        known.plus(compare(Gt, t, self.start)).require(compare(Lt, slope, 0))
        return self.fact

    @property
    def fact(self) -> Formula:
        return compare(Gt, at(self.f, self.start), 0)

    @property
    def told(self) -> Sentence:
        return self.f, "tends to 0 and has the negative slope", self.f.diff(t), ", so", self.fact


class Piece(NamedTuple):
    """The integral of a function of t from `start` to `end`, which may be ∞."""

    integrand: Expr
    start: Expr
    end: Expr
    antiderivative: Expr


@dataclass(frozen=True)
class Integrates(Step):
    """`value` is the sum of the integrals in `pieces`. Each is a `Piece`, or a tuple like one."""

    value: Expr
    pieces: Sequence[tuple[Expr, Expr, Expr, Expr]]
    checker = "fundamental theorem of calculus"

    @property
    def fact(self) -> Formula:
        integrals = (sympy.Integral(f, (t, start, end)) for f, start, end, _ in self.pieces)
        return Eq(self.value, sympy.Add(*integrals), evaluate=False)

    def establish(self, known: Known) -> Formula:
        change = sympy.S.Zero
        for integrand, start, end, antiderivative in self.pieces:
            finite_ends = [start] if end == oo else [start, end]
            known.require_fixed(*finite_ends)
            Identity(self.name, antiderivative.diff(t), integrand).establish(known)
            known.require_smooth(antiderivative)
            change += limit_of(antiderivative, oo, known) if end == oo else at(antiderivative, end)
            change -= at(antiderivative, start)
        Identity(self.name, self.value, change).establish(known)
        return self.fact

    @property
    def told(self) -> Sentence:
        antiderivatives = (antiderivative for *_, antiderivative in self.pieces)
        return self.fact, ", with antiderivative", *antiderivatives
