"""Derivatives for a person to read: a short result, its named parts, and its kinks."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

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
from .._model import loss
from .._names import paper_of
from . import _stable as st
from ._chain_rule import Local, symbols_in
from ._direction import Direction
from ._joins import Jump, jumps_at_joins, printed_partial
from ._partials import PARTIALS, RETAILER, WAREHOUSE, B, Partial, Stage, q
from ._stages import D, StageCalculus

APPENDIX_QUANTITIES = (
    m.T_w,
    m.h,
    m.F_R,
)  # printed in the Appendix, so a derivation does not repeat them

# The most operations in one expression. Written out, a model can double in size with every line.
_MOST_WRITTEN_OUT = 20_000
_IN_DELAY = {B: m.N * m.lam * m.T_w, D: m.lam * m.T_w}  # the paper has neither name


@dataclass(frozen=True)
class DerivativeSteps:
    """A derivative in short steps.

    Attributes
    ----------
    result
        The derivative, in terms of the `names`.
    names
        Each name's formula, after those of the names that it uses.
    origins
        For each name that is a derivative, what it is the derivative of, and in which direction.
    kinks
        The two sides of each equation on which there is surely a jump.
    corners
        Expressions that are 0 where branches meet, and there may be a jump.
    domain
        What else must hold for there to be a value.
    """

    result: Expr
    names: dict[Symbol, Expr]
    origins: dict[Symbol, tuple[Symbol, Direction]]
    kinks: tuple[tuple[Expr, Expr], ...]
    corners: tuple[Expr, ...]
    domain: tuple[Sign, ...]

    def shown(self) -> dict[Symbol, Expr]:
        """The definitions that a reader needs, outermost first."""
        stated = (sign.expr for sign in self.domain if not sign.is_summary)
        wanted = symbols_in([self.result, *self.corners, *stated])
        shown = {}
        for symbol, value in reversed(self.names.items()):
            if symbol in wanted and symbol not in APPENDIX_QUANTITIES:
                wanted |= value.free_symbols
                shown[symbol] = value
        if not any(map(_is_models_own, shown)):
            return shown
        derivatives = {symbol: x for symbol, x in shown.items() if symbol in self.origins}
        lines = {symbol: x for symbol, x in shown.items() if symbol not in self.origins}
        return derivatives | lines

    def written_out(self) -> Expr:
        """The result in SymPy's own classes and the eight inputs. It is NaN outside the domain."""
        value = self.result
        for sign in reversed(self.domain):
            value = _where_met(sign.expr, sign.relation, value)
        is_too_long = _size_written_out(value, self.names) > _MOST_WRITTEN_OUT
        if is_too_long and any(map(_is_models_own, self.names)):
            raise InputError(
                f"written out, the derivative has over {_MOST_WRITTEN_OUT:,} operations: use its "
                "named steps, a kernel or an export"
            )
        whole = value.xreplace(m.written_out(self.names))
        return in_sympy(whole.xreplace({x: x.unmarked for x in whole.atoms(Free)}))


@lru_cache(maxsize=64)
def derivative_steps(derivation: Derivative) -> DerivativeSteps:
    """Carry out a derivative, and arrange it for a reader."""
    model, calculus = paper_of(model_of(derivation)), StageCalculus()
    result = calculus.resolve(derivation)
    # The joins come before the conditions, whose derivatives would add to the calculus's history.
    joins = jumps_at_joins(calculus) if model == "printed" else {}
    signs = [replace(sign, expr=calculus.resolve(sign.expr)) for sign in _conditions(derivation)]

    steps, aliases = calculus.distinct_definitions([result, *(sign.expr for sign in signs)])
    result = result.xreplace(aliases)
    signs = _tidied(replace(sign, expr=sign.expr.xreplace(aliases)) for sign in signs)
    names = _all_names(model, steps, [result, *(sign.expr for sign in signs)])

    # A result that is only a name is shown as that name's formula. But a derivative that comes to
    # one of the model's quantities is plainest as it is.
    result = result.xreplace(_IN_DELAY)
    is_models_line = _is_models_own(result) and result not in calculus.origins
    is_quantity = result in m.QUANTITIES.values() or is_models_line
    if result in names and not (derivation.variables and is_quantity):
        result = names[result]

    kinks = [(join.r, join.value) for join, jump in joins.items() if jump is Jump.CERTAIN]
    if (users_jump := sure_jump(derivation)) is not None:
        kinks.append(users_jump)
    corners = [join.r - join.value for join, jump in joins.items() if jump is Jump.POSSIBLE]
    corners += [sign.expr for sign in signs if sign.corner]
    domain = tuple(sign for sign in signs if not sign.corner)
    return DerivativeSteps(result, names, calculus.origins, tuple(kinks), tuple(corners), domain)


def _is_models_own(symbol: Symbol) -> bool:
    """Whether it is a line of a user's model, or a derivative of one."""
    return isinstance(symbol, Local)


# The conditions.


def _conditions(derivation: Derivative) -> tuple[Sign, ...]:
    """The conditions for a value, with each corner on its own, since a reader wants the places."""
    signs = conditions(derivation)
    if not any(sign.corner and sign.is_summary for sign in signs):
        return tuple(signs)
    corners = (Sign(gap, "!=", corner=True) for gap in moving_gaps(derivation))
    return (*(sign for sign in signs if not sign.corner), *corners)


def _tidied(signs: Iterable[Sign]) -> list[Sign]:
    """Each condition once, in its plainest form: x ≥ 0 and |x| ≠ 0 come to x > 0."""
    found: dict[Expr, Sign] = {}
    for sign in signs:
        x = sign.expr
        if sign.relation == "!=":  # x, −x and |x| are then one condition
            if x.func is op.Abs:
                (x,) = x.args
            if -x in found or (x not in found and x.could_extract_minus_sign()):
                x = -x
        earlier = found.get(x)
        if earlier is None or earlier.corner:
            found[x] = replace(sign, expr=x)
        elif not sign.corner and sign.relation != earlier.relation:
            found[x] = replace(earlier, relation=">", stated="")
    return [sign for sign in found.values() if not plainly_met(sign.expr, sign.relation)]


def _where_met(expr: Expr, relation: str, value: Expr) -> Expr:
    """`value` where `expr` has this relation to 0, and NaN elsewhere.

    Choices go on the outside: in a condition, SymPy would try both of their branches.
    """
    if isinstance(expr, op.when):
        gap, *sides = expr.args
        return op.when(gap, *(_where_met(side, relation, value) for side in sides))
    if plainly_met(expr, relation):
        return value
    if relation == ">=":
        return op.when(expr, value, sympy.nan)
    must_be_positive = op.Abs(expr) if relation == "!=" else expr
    return op.when(-must_be_positive, sympy.nan, value)


# The names.


def _all_names(model: str, steps: dict[Symbol, Expr], roots: list[Expr]) -> dict[Symbol, Expr]:
    """The paper's names; the windows' ends; the partials that are used; and then the `steps`."""
    names = m.definitions(model) | _IN_DELAY | {q: 1 - m.p}
    for stage in (WAREHOUSE, RETAILER):
        names |= {symbol: y / stage.sigma for symbol, y in _named_positions(stage).values()}
    used = symbols_in([*roots, *steps.values()])
    for symbol, partial in reversed(PARTIALS.among(used - names.keys()).items()):
        names[symbol] = _definition(partial, model)
    return names | {s: value.xreplace(_IN_DELAY) for s, value in steps.items() if s not in names}


def _size_written_out(expr: Expr, names: dict[Symbol, Expr]) -> int:
    """How many parts an expression would have, with its names written out."""
    sizes: dict[Expr, int] = {}

    def parts(whole: Expr) -> tuple[Expr, ...]:
        return (names[whole],) if whole in names else whole.args

    for each in in_order([expr], parts):
        own_size = 0 if each in names else 1
        sizes[each] = own_size + sum(sizes[part] for part in parts(each))
    return sizes[expr]


def _named_positions(stage: Stage) -> dict[Expr, tuple[Symbol, Expr]]:
    """For the window's two ends and zero demand: a name for position/σ, and the position."""
    a, b, c = (Symbol(f"{letter}_{stage.tag}", real=True) for letter in "abc")
    return {st.S: (a, stage.S), st.S + st.Q: (b, stage.S + stage.Q), -st.v: (c, -stage.v)}


def _definition(partial: Partial, model: str) -> Expr:
    """A partial's formula on each of the model's branches."""
    stage = partial.stage
    first, second, third = (_readable(printed_partial(partial, k), stage) for k in st.Branch)
    return m.by_branch((first, second, third), stage.r, stage.Q, model)


def _readable(form: Expr, stage: Stage) -> Expr:
    """A form in φ, Φ, α and β of a, b and c, each with one factored coefficient."""
    positions, sigma = _named_positions(stage), stage.sigma
    in_stage = {st.S: stage.S, st.Q: stage.Q, st.v: sigma**2}
    polynomial, coefficients = st.split(form)
    collected: dict[Expr, Expr] = {}
    for term, coefficient in coefficients.items():
        x, _ = positions[term.position]
        # Each order below φ is a Hermite polynomial times φ, and is collected with φ.
        function = loss(max(term.order, -1), x)
        multiple = st.losses_written_out(st.Loss(term.order, x * sigma, st.v), sigma) / function
        if term.position == -st.v:  # c = −σ, and the coefficient depends on S only through r
            multiple = multiple.xreplace({x: -sigma})
            stock = stage.r - st.v
        else:
            (stock,) = sympy.solve(term.position - x * sigma, st.S)
        coefficient = coefficient.xreplace({st.S: stock}).xreplace(in_stage)
        collected[function] = collected.get(function, 0) + coefficient * multiple
    terms = (sympy.factor(coefficient) * function for function, coefficient in collected.items())
    total = sympy.factor_terms(sympy.factor(polynomial.xreplace(in_stage)) + sympy.Add(*terms))
    even_powers = (x for x in total.atoms(sympy.Pow) if x.base == sigma and x.exp.is_even)
    return total.xreplace({x: stage.v ** (x.exp / 2) for x in even_powers})
