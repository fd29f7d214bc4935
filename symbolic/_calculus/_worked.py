"""A derivative as a person would work it: a short result, named parts, and its kinks."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import product

import sympy
from sympy import Expr, Symbol

from ..._messages import InputError
from .. import _model as m
from .._language import (
    Derivative,
    Free,
    Sign,
    conditions,
    in_order,
    in_sympy,
    model_of,
    moving_gaps,
    op,
    plainly_met,
    sure_jump,
)
from .._model import alpha, beta, loss
from .._names import paper_of
from . import _stable as st
from ._chain_rule import Direction, Local
from ._stages import PARTIALS, RETAILER, WAREHOUSE, B, D, Partial, Stage, StageCalculus, q

_MOST_WRITTEN_OUT = 20_000  # operations
PAPERS = (m.T_w, m.h, m.F_R)  # printed in the Appendix, so a derivation does not repeat them


@dataclass(frozen=True)
class Worked:
    """`names` defines each symbol after those that it uses; `kinks` are equations."""

    result: Expr
    names: dict[Symbol, Expr]
    origins: dict[Symbol, tuple[Symbol, Direction]]
    kinks: tuple[tuple[Expr, Expr], ...]
    corners: tuple[Expr, ...]  # where these are 0, the user's own branches meet
    domain: tuple[Sign, ...]  # what else must hold for there to be a value

    def shown(self) -> dict[Symbol, Expr]:
        """The definitions that a reader needs, outermost first."""
        roots = self.result, *self.corners, *(x.expr for x in self.domain if not x.is_summary)
        wanted, shown = set().union(*(root.free_symbols for root in roots)), {}
        for symbol, value in reversed(self.names.items()):
            if symbol in wanted and symbol not in PAPERS:
                wanted |= value.free_symbols
                shown[symbol] = value
        if any(map(_is_own, shown)):  # the steps, and then the model's own lines
            return dict(sorted(shown.items(), key=lambda item: item[0] not in self.origins))
        return shown

    def written_out(self) -> Expr:
        """In SymPy's own classes and the eight inputs, and with no value outside the domain."""
        value = self.result
        for sign in reversed(self.domain):
            value = _where_met(sign.expr, sign.relation, value)
        if _size(value, self.names) > _MOST_WRITTEN_OUT and any(map(_is_own, self.names)):
            raise InputError(
                f"written out, the derivative has over {_MOST_WRITTEN_OUT:,} operations: use its "
                "named steps, a kernel or an export"
            )
        whole = value.xreplace(m.written_out(self.names))
        return in_sympy(whole.xreplace({x: x.unmarked for x in whole.atoms(Free)}))


def _is_own(symbol: Symbol) -> bool:
    return isinstance(symbol, Local)


def _size(expr: Expr, names: dict[Symbol, Expr]) -> int:
    """How many parts it would have, written out."""
    sizes = dict[Expr, int]()

    def parts(whole: Expr) -> tuple[Expr, ...]:
        return (names[whole],) if whole in names else whole.args

    for each in in_order([expr], parts):
        sizes[each] = int(each not in names) + sum(sizes[part] for part in parts(each))
    return sizes[expr]


def _where_met(expr: Expr, relation: str, value: Expr) -> Expr:
    """Choices go on the outside: in a condition, SymPy would try both of their branches."""
    if isinstance(expr, op.when):
        gap, *sides = expr.args
        return op.when(gap, *(_where_met(side, relation, value) for side in sides))
    if plainly_met(expr, relation):
        return value
    if relation == ">=":
        return op.when(expr, value, sympy.nan)
    return op.when(-(op.Abs(expr) if relation == "!=" else expr), sympy.nan, value)


def _ends(stage: Stage) -> dict[Expr, tuple[Symbol, Expr]]:
    """Names for the window's two ends and for zero demand, in standard deviations."""
    ends = {st.S: ("a", stage.S), st.S + st.Q: ("b", stage.S + stage.Q), -st.v: ("c", -stage.v)}
    return {
        y: (Symbol(f"{letter}_{stage.tag}", real=True), value / stage.sigma)
        for y, (letter, value) in ends.items()
    }


def _branch(partial: Partial, branch: int) -> Expr:
    return st.differentiated(st.printed(partial.family, branch), partial.orders)


def _readable(form: Expr, stage: Stage) -> Expr:
    """A form in φ, Φ, α and β, each with one factored coefficient."""
    ends, sigma = _ends(stage), stage.sigma
    own = {st.S: stage.S, st.Q: stage.Q, st.v: sigma**2}
    polynomial, coefficients = st.split(form)
    collected: dict[Expr, Expr] = {}
    for term, coefficient in coefficients.items():
        k, y, _ = term.args
        x = ends[y][0]
        function = loss(max(int(k), -1), x)
        multiple = loss(int(k), x) / function * sigma**k
        if y == -st.v:  # c = −σ, and the coefficient depends on S only through r
            multiple = multiple.xreplace({x: -sigma})
            coefficient = coefficient.xreplace({st.S: stage.r - st.v})
        else:
            coefficient = coefficient.xreplace({st.S: sympy.solve(y - x * sigma, st.S)[0]})
        collected[function] = collected.get(function, 0) + coefficient.xreplace(own) * multiple
    terms = (sympy.factor(coefficient) * function for function, coefficient in collected.items())
    total = sympy.factor_terms(sympy.factor(polynomial.xreplace(own)) + sympy.Add(*terms))
    even = (x for x in total.atoms(sympy.Pow) if x.base == sigma and x.exp.is_even)
    return total.xreplace({x: stage.v ** (x.exp / 2) for x in even})


def _definition(partial: Partial, model: str) -> Expr:
    stage = partial.stage
    first, second, third = (_readable(_branch(partial, k), stage) for k in range(3))
    return m.by_branch((first, second, third), stage.r, stage.Q, model)


@cache
def at_join(partial: Partial, branch: int) -> tuple[Expr, Expr]:
    """A partial on each side of the join after `branch`, in φ and Φ alone so that equals match."""
    sigma = sympy.sqrt(st.v)

    def side(k: int) -> Expr:
        form = _branch(partial, k).xreplace({st.S: -st.v - branch * st.Q})
        form = form.replace(
            st.Loss, lambda k, y, _: sigma**k * loss(int(k), sympy.expand(y / sigma))
        )
        return sympy.expand(form.replace(alpha, alpha.definition).replace(beta, beta.definition))

    return side(branch), side(branch + 1)


def _jumps(calculus: StageCalculus, value: Expr, stage: Stage, branch: int) -> bool | None:
    """Whether `value` differs on the two sides of the join after `branch`.

    None if it may: a part of it does, under a model's own names, which are never written out.
    """
    names = calculus.needed([value])
    used = value.free_symbols.union(*(e.free_symbols for e in names.values()))
    sides = {
        symbol: at_join(partial, branch)
        for symbol, partial in PARTIALS.among(used).items()
        if partial.stage == stage
    }
    if all(left == right for left, right in sides.values()):
        return False
    if any(map(_is_own, names)):
        return None
    own = {st.Q: stage.Q, st.v: Symbol("variance", positive=True)}
    rates = m.written_out({s: e for s, e in names.items() if s in calculus.origins})
    left, right = (
        value.xreplace(rates).xreplace({s: pair[k].xreplace(own) for s, pair in sides.items()})
        for k in (0, 1)
    )
    return bool(sympy.expand(sympy.together(left - right).as_numer_denom()[0]) != 0)


def _joins(calculus: StageCalculus) -> dict[tuple[Expr, Expr], bool]:
    """The joins at which one of the derivatives taken may jump, and whether it surely does."""
    found = {}
    for stage, branch in product((WAREHOUSE, RETAILER), (0, 1)):
        jumps = {
            _jumps(calculus, value, stage, branch)
            for direction, value in calculus.history
            if calculus.differentiate(stage.r + branch * stage.Q, direction) != 0
        }
        if jumps - {False}:
            found[stage.r, -branch * stage.Q] = True in jumps
    return found


def _tidied(signs: Iterable[Sign]) -> list[Sign]:
    """Each condition once, in its plainest form: x ≥ 0 and |x| ≠ 0 come to x > 0."""
    found: dict[Expr, Sign] = {}
    for sign in signs:
        x = sign.expr
        if sign.relation == "!=":
            x = x.args[0] if x.func is op.Abs else x
            x = -x if -x in found or (x not in found and x.could_extract_minus_sign()) else x
        old = found.get(x)
        if old is None or old.corner:
            found[x] = replace(sign, expr=x)
        elif not sign.corner and sign.relation != old.relation:
            found[x] = replace(old, relation=">", stated="")
    return [sign for sign in found.values() if not plainly_met(sign.expr, sign.relation)]


@lru_cache(maxsize=64)
def worked(derivation: Derivative) -> Worked:
    model, calculus = paper_of(model_of(derivation)), StageCalculus()
    result = calculus.resolve(derivation)
    joins = _joins(calculus) if model == "printed" else {}
    needs = conditions(derivation)
    if any(sign.corner and sign.is_summary for sign in needs):  # a reader wants the places
        gaps = (Sign(gap, "!=", corner=True) for gap in moving_gaps(derivation))
        needs = (*(sign for sign in needs if not sign.corner), *gaps)
    signs = [replace(sign, expr=calculus.resolve(sign.expr)) for sign in needs]
    chain, same = calculus.shared([result, *(sign.expr for sign in signs)])
    result = result.xreplace(same)
    signs = _tidied(replace(sign, expr=sign.expr.xreplace(same)) for sign in signs)
    roots = [result, *(sign.expr for sign in signs)]
    names = m.definitions(model) | {B: m.N * m.lam * m.T_w, D: m.lam * m.T_w, q: 1 - m.p}
    names |= dict(end for stage in (WAREHOUSE, RETAILER) for end in _ends(stage).values())
    used = set().union(*(value.free_symbols for value in (*roots, *chain.values())))
    for symbol, partial in reversed(PARTIALS.among(used - names.keys()).items()):
        names[symbol] = _definition(partial, model)
    plain = {B: names[B], D: names[D]}
    names |= {s: value.xreplace(plain) for s, value in chain.items() if s not in names}
    result = result.xreplace(plain)
    # A result that is only another name is shown as that name's definition.
    is_quantity = result in m.QUANTITIES.values() or (
        _is_own(result) and result not in calculus.origins
    )
    if result in names and not (derivation.variables and is_quantity):
        result = names[result]
    return Worked(
        result=result,
        names=names,
        origins=calculus.origins,
        kinks=(*filter(joins.get, joins), *filter(None, [sure_jump(derivation)])),
        corners=(
            *(left - right for (left, right), is_sure in joins.items() if not is_sure),
            *(sign.expr for sign in signs if sign.corner),
        ),
        domain=tuple(sign for sign in signs if not sign.corner),
    )
