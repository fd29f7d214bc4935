"""The textbook theorems that proofs may rest on. The machine checks the premises of each use."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy
from sympy import And, Eq, Expr, Ge, Gt, Implies, Le, Lt, Ne, oo

from ...symbolic._model import Phi, phi
from ._algebra import canonical, is_zero, unfolded
from ._exact import Formula, Rejected, compare, substitute
from ._lemma import Identity, Known, Step
from ._terms import HasMaximum, Maximises, OneCriticalPoint, Tends, t
from ._values import needs
from ._wording import Telling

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


def _require_fixed(known: Known, *points: Expr) -> None:
    if sympy.Tuple(*points).has(t):
        raise Rejected("the ends of an interval may not depend on t")
    known.require_values(*points)


def _at(f: Expr, value: Expr) -> Expr:
    return substitute(f, {t: value})


def _from(floor: Expr, point: Expr, relation: Any = Ge) -> Formula:
    """That a point is not below a floor, which may be −∞."""
    return sympy.true if floor == -oo else compare(relation, point, floor)


def _require_fixed_floor(known: Known, floor: Expr) -> None:
    if floor != -oo:
        _require_fixed(known, floor)


@dataclass(frozen=True)
class Rises(Step):
    """f(start) < f(end) if start < end, because f′(t) > 0 between them; or ≤ throughout."""

    f: Expr
    start: Expr
    end: Expr
    strictly: bool = True
    checker = "mean value theorem"

    def establish(self, known: Known) -> Formula:
        a, b, slope = sympy.S(self.start), sympy.S(self.end), self.f.diff(t)
        _require_fixed(known, a, b)
        below = Lt if self.strictly else Le
        known.plus(compare(Le, a, t), compare(Le, t, b)).require_smooth(self.f, slope)
        known.plus(compare(Lt, a, t), compare(Lt, t, b)).require(compare(below, 0, slope))
        low, high = _at(self.f, a), _at(self.f, b)
        return And(
            Implies(compare(Lt, a, b), compare(below, low, high)),
            Implies(compare(Eq, a, b), compare(Eq, low, high)),
        )

    @property
    def told(self) -> Telling:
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


def _grows(x: Expr, known: Known) -> bool:
    """Whether a linear function of t tends to +∞ and not to −∞."""
    slope = sympy.expand(x.diff(t))
    for sign in () if slope.has(t) else (1, -1):
        if known.implies(compare(Gt, sign * slope, 0)):
            return sign > 0
    raise Rejected(f"{x} is not known to tend to either infinity")


def _leading(f: Expr, known: Known) -> tuple[int, Expr]:
    """The power of t, and its coefficient, that f approaches as t → ∞. Tails count as 0."""
    tails = {}
    for term in (term for term in f.atoms(phi, Phi) if term.has(t)):
        tail = sympy.Dummy()
        tails[term] = (tail, tail if _grows(term.args[0], known) or term.func == phi else 1 - tail)
    ratio = sympy.together(substitute(f, {term: value for term, (_, value) in tails.items()}))
    vanishing = [tail for tail, _ in tails.values()]
    leading = []
    for part in map(sympy.expand, ratio.as_numer_denom()):
        if not part.is_polynomial(t, *vanishing):
            raise Rejected(f"{part} is no polynomial in t and Gaussian terms")
        rest = sympy.Poly(part.xreplace(dict.fromkeys(vanishing, sympy.S.Zero)), t)
        terms = [(n, c) for (n,), c in rest.terms() if not is_zero(c)]
        leading.append(terms[0] if terms else (-1, sympy.S.Zero))
    (above, top), (below, bottom) = leading
    known.require(compare(Ne, bottom, 0))
    return above - below, top / bottom


def _limit(f: Expr, side: Expr, known: Known) -> Expr:
    """The limit of f as t → ±∞, where each φ and Φ in it has an argument linear in t."""
    if side not in (oo, -oo) or f.has(sympy.Integral):
        raise Rejected("a limit must be of a plain term, at ∞ or −∞")

    def far_out(expr: Expr) -> Expr:
        expr = _at(unfolded(expr), t if side == oo else -t)
        tests = (test for test in expr.atoms(sympy.Rel) if test.has(t))
        if any(test.rel_op in ("==", "!=") for test in expr.atoms(sympy.Rel)):
            raise Rejected("a limit's branches must be chosen by inequalities")
        eventually = {test: sympy.S(_grows(_margin(test), known)) for test in tests}
        branch, *others = known.cases(substitute(expr, eventually))
        if others:
            raise Rejected("a limit must lie on one branch")
        return canonical(branch)

    # Far enough out, f must have a value: each divisor's leading term must not vanish.
    for need in And.make_args(needs(f)):
        if need.has(t):
            _, weight = _leading(far_out(_margin(need)), known)
            need = compare(Ne if isinstance(need, Ne) else Gt, weight, 0)
        known.require(need)
    power, weight = _leading(far_out(f), known)
    if power <= 0:
        return weight if power == 0 else sympy.S.Zero
    return oo if _grows(t * weight, known) else -oo


def _margin(test: Formula) -> Expr:
    return test.lhs - test.rhs if test.rel_op in ("==", "!=") else test.gts - test.lts


@dataclass(frozen=True)
class Limit(Step):
    """f(t) → value as t → side, which is ∞ or −∞."""

    f: Expr
    side: Expr
    value: Expr
    checker = "Gaussian decay"

    def establish(self, known: Known) -> Formula:
        found, value = _limit(self.f, self.side, known), sympy.S(self.value)
        if value not in (oo, -oo):
            _require_fixed(known, value)
        if found != value and (
            found.is_infinite
            or value.is_infinite
            or not all(map(is_zero, known.cases(found - value)))
        ):
            raise Rejected(f"the limit of {self.f} is {found}, not {value}")
        return self.told[0]

    @property
    def told(self) -> Telling:
        return (Tends(self.f, self.side, self.value),)


@dataclass(frozen=True)
class Decays(Step):
    """f(start) > 0, because f falls from there on and tends to 0."""

    f: Expr
    start: Expr
    checker = "positive integrand"

    def establish(self, known: Known) -> Formula:
        _require_fixed(known, self.start)
        Limit(self.name, self.f, oo, 0).establish(known)
        slope = self.f.diff(t)
        known.plus(compare(Ge, t, self.start)).require_smooth(self.f, slope)
        known.plus(compare(Gt, t, self.start)).require(compare(Lt, slope, 0))
        return self.told[-1]

    @property
    def told(self) -> Telling:
        return (
            self.f,
            "tends to 0 and has the negative slope",
            self.f.diff(t),
            ", so",
            compare(Gt, _at(self.f, self.start), 0),
        )


@dataclass(frozen=True)
class Integrates(Step):
    """value = the sum of some integrals, each as (integrand, start, end, antiderivative)."""

    value: Expr
    pieces: Sequence[tuple[Expr, Expr, Expr, Expr]]
    checker = "fundamental theorem of calculus"

    @property
    def fact(self) -> Formula:
        integrals = (sympy.Integral(f, (t, start, end)) for f, start, end, _ in self.pieces)
        return Eq(self.value, sympy.Add(*integrals), evaluate=False)

    def establish(self, known: Known) -> Formula:
        change = sympy.S.Zero
        for integrand, start, end, primitive in self.pieces:
            _require_fixed(known, start, *([] if end == oo else [end]))
            Identity(self.name, primitive.diff(t), integrand).establish(known)
            known.require_smooth(primitive)
            change += _limit(primitive, oo, known) if end == oo else _at(primitive, end)
            change -= _at(primitive, start)
        Identity(self.name, self.value, change).establish(known)
        return self.fact

    @property
    def told(self) -> Telling:
        return self.fact, ", with antiderivative", *(primitive for *_, primitive in self.pieces)


@dataclass(frozen=True)
class Attained(Step):
    """f has a maximum on t ≥ floor, because outside [start, end] it is at most f(anchor)."""

    f: Expr
    floor: Expr
    start: Expr
    end: Expr
    anchor: Expr
    checker = "extreme value theorem"

    def establish(self, known: Known) -> Formula:
        _require_fixed_floor(known, self.floor)
        _require_fixed(known, self.start, self.end, self.anchor)
        known.require_smooth(self.f)
        known.require(_from(self.floor, self.anchor))
        for outside in self._outside:
            known.plus(_from(self.floor, t), outside).require(self._no_higher)
        return HasMaximum(self.f, self.floor)

    @property
    def _outside(self) -> list[Formula]:
        left = [] if self.start == self.floor else [compare(Lt, t, self.start)]
        return [*left, compare(Gt, t, self.end)]

    @property
    def _no_higher(self) -> Formula:
        return compare(Le, self.f, _at(self.f, self.anchor))

    @property
    def told(self) -> Telling:
        where = sympy.Or(*self._outside)
        return self._no_higher, "wherever", where, ", so", HasMaximum(self.f, self.floor)


def _require_optimum(known: Known, optimum: Maximises) -> tuple[Expr, Expr, Expr]:
    """The function, floor and point of an optimum that is known to hold."""
    if not isinstance(optimum, Maximises):
        raise Rejected(f"{optimum} does not state an optimum")
    f, floor, point = optimum.args
    _require_fixed_floor(known, floor)
    _require_fixed(known, point)
    known.require_smooth(f)
    known.require(optimum)
    return f, floor, point


@dataclass(frozen=True)
class Fermat(Step):
    """If `optimum` holds and its point is above its floor, the slope there is zero."""

    optimum: Maximises
    checker = "Fermat's theorem"

    def establish(self, known: Known) -> Formula:
        f, floor, point = _require_optimum(known, self.optimum)
        known.require_smooth(f.diff(t))
        known.require(_from(floor, point, Gt))
        return self.told[0]

    @property
    def told(self) -> Telling:
        f, _, point = self.optimum.args
        return (compare(Eq, _at(f.diff(t), point), 0),)


@dataclass(frozen=True)
class Beats(Step):
    """If `optimum` holds, f is no lower there than at `rival`, which is not below the floor."""

    optimum: Maximises
    rival: Expr
    checker = "definition"

    def establish(self, known: Known) -> Formula:
        _, floor, _ = _require_optimum(known, self.optimum)
        _require_fixed(known, self.rival)
        known.require(_from(floor, self.rival))
        return self.told[0]

    @property
    def told(self) -> Telling:
        f, _, point = self.optimum.args
        return (compare(Ge, _at(f, point), _at(f, self.rival)),)


@dataclass(frozen=True)
class Unique(Step):
    """f has at most one critical point, because f″ < 0 wherever f′ = 0."""

    f: Expr
    checker = "second-derivative test"

    def establish(self, known: Known) -> Formula:
        slope, curvature = self.f.diff(t), self.f.diff(t, 2)
        known.require_smooth(self.f, slope, curvature)
        known.plus(compare(Eq, slope, 0)).require(compare(Lt, curvature, 0))
        return OneCriticalPoint(self.f)

    @property
    def told(self) -> Telling:
        return (OneCriticalPoint(self.f),)
