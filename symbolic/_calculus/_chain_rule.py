"""The chain rule over named quantities, so that a derivative stays as short as its formula."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice

import sympy
from sympy import Expr, Symbol

from ..._messages import InputError
from .. import _model as m
from .._language import (
    Derivative,
    Free,
    Marked,
    Quantity,
    applied,
    cases_of,
    chosen,
    has_corners,
    in_order,
    in_pieces,
    is_larger,
    op,
    simplified,
)

_MOST_TERMS = 200_000
_MOST_TIES = 40


class Local(Marked):
    """A model's quantity or one of its derivatives, within one `Calculus`: `m3_late__S_w`."""

    @property
    def label(self) -> str:
        return str(self.name).partition("_")[2]


@dataclass(frozen=True)
class Direction:
    """A variable, and what is held while it moves.

    With `along` None, the other inputs. With "budget", the budget S and S_w, so S_R takes up the
    slack. With "optimum", stationarity as well, so both stocks follow the policy line of the
    `objective`. With "boundary", the budget and r_w + Q_w, as an optimum on r_w = −Q_w does.
    """

    variable: Symbol
    along: str | None = None
    objective: Expr = m.F_R

    @property
    def tag(self) -> str:
        endings = {None: "", "budget": "_b", "optimum": "_o", "boundary": "_f"}
        return str(self.variable) + endings[self.along]


class Calculus:
    """Differentiates through `names`, and adds to it each derivative that earns a name."""

    def __init__(self, names: dict[Symbol, Expr]) -> None:
        self.names = dict(names)
        self.origins: dict[Symbol, tuple[Symbol, Direction]] = {}
        self.history: list[tuple[Direction, Expr]] = []  # each derivative that `resolve` took
        self._rates: dict[tuple[Symbol, Direction], Expr] = {}
        self._cases: dict[Symbol, Expr] = {}  # each named corner, as a choice of branches
        self._locals: dict[tuple[Quantity, tuple[Direction, ...]], Symbol] = {}
        self._by_formula: dict[tuple[str, Expr], Symbol] = {}
        self._unchanged: dict[Expr, Expr] = {}  # what `as_written` made of each quantity

    def resolve(self, expr: Expr, later: tuple[Direction, ...] = ()) -> Expr:
        """`expr` simplified, with each derivative in it carried out.

        `later` are the derivatives still to be taken of it, in order.
        """
        return self._resolved(self.prepared(simplified(expr)), later)

    def _resolved(self, expr: Expr, later: tuple[Direction, ...]) -> Expr:
        @cache
        def visit(e: Expr) -> Expr:
            if isinstance(e, Quantity):
                return self._local(e, later)
            if isinstance(e, Derivative):
                return self._carried_out(e, later)
            if e.is_Atom:
                return e
            value = applied(e.func, list(map(visit, e.args)))
            is_corner = e.func in (*op.CORNERS, op.when, chosen) and value.func is e.func
            return self._corner(value, later) if later and is_corner else value

        return visit(expr)

    def _local(self, quantity: Quantity, later: tuple[Direction, ...]) -> Symbol:
        """Its name here. Among corners that depends on the `later` derivatives, as theirs do."""

        def key(one: Quantity) -> tuple[Quantity, tuple[Direction, ...]]:
            return one, later if has_corners(one) else ()

        def unnamed(one: Quantity) -> list[Quantity]:
            return [x for x in _names_in(simplified(one.formula)) if key(x) not in self._locals]

        for each in in_order([quantity] if key(quantity) not in self._locals else [], unnamed):
            value = self._resolved(simplified(each.formula), key(each)[1])
            self._locals[key(each)] = self._defined(each.label, value)
        return self._locals[key(quantity)]

    def _defined(self, label: str, value: Expr) -> Symbol:
        if (label, value) not in self._by_formula:
            name = Local(f"m{len(self._by_formula)}_{label}", real=True)
            self._by_formula[label, value], self.names[name] = name, value
            if value in self._cases:  # the whole line is a corner, which needs no second name
                self.names[name], self._cases[name] = self.names[value], self._cases[value]
        return self._by_formula[label, value]

    def as_written(self, expr: Expr) -> Expr:
        """`expr` with its derivatives carried out, and no other change."""
        done = self._unchanged

        def carried_out(part: Expr) -> Expr:
            return part.xreplace(done | {x: self.resolve(x) for x in part.atoms(Derivative)})

        def new(part: Expr) -> list[Quantity]:
            return [name for name in _names_in(part) if name not in done]

        for name in in_order(new(expr), lambda name: new(name.formula)):
            done[name] = self._defined(name.label, carried_out(name.formula))
        return carried_out(expr)

    def _carried_out(self, node: Derivative, later: tuple[Direction, ...]) -> Expr:
        objective = self.resolve(node.objective) if node.along == "optimum" else m.F_R
        own = [Direction(variable, node.along, objective) for variable in node.variables]
        source = in_pieces(node) if own and not later else node.source
        value = self.resolve(source, (*own, *later))
        for direction in own:
            value = self.differentiate(value, direction)
            self.history.append((direction, value))
        return value

    def differentiate(self, expr: Expr, direction: Direction) -> Expr:
        rates = {s: self.rate(s, direction) for s in sorted(expr.free_symbols, key=_by_name)}
        value = _derivative(expr, rates)
        # The model's own branches stay within reach up to the highest order.
        if not expr.is_Piecewise and is_larger(value, _MOST_TERMS):
            raise InputError(
                f"the derivative has over {_MOST_TERMS:,} operations: lower its order or shorten it"
            )
        return self.tidy(value)

    def _corner(self, corner: Expr, later: tuple[Direction, ...]) -> Symbol:
        """A name for a corner, whose derivatives are those of the branch just beside the point.

        Every corner looks the same way, so together they are one smooth piece of the function.
        """
        gap, yes, no = cases_of(corner)
        cases = (
            op.when(gap, yes, no) if corner.func is chosen else self._beside(gap, yes, no, later)
        )
        name = Symbol(f"c{len(self._cases) + 1}", real=True)
        # A choice may jump, so its value too must be that of the piece.
        self.names[name] = corner if corner.func in op.CORNERS else cases
        self._cases[name] = cases
        return name

    def _beside(self, gap: Expr, yes: Expr, no: Expr, later: tuple[Direction, ...]) -> Expr:
        """The branch that applies just beside the point."""
        # The last derivative moves the point first and furthest.
        moving = [d for d in dict.fromkeys(reversed(later)) if self.differentiate(gap, d) != 0]
        terms = []
        for term in islice(self._expansion(gap, moving, len(later), whole=True), _MOST_TIES):
            terms.append(term)
            if term.is_Number:
                break
        else:  # if they are all zero, so is the gap, as far as these derivatives can tell
            terms.append(sympy.nan if len(terms) == _MOST_TIES else sympy.S.One)
        if len(terms) == 2 and terms[1].is_Rational:
            return op.when(gap, yes, no) if terms[1] > 0 else op.when(-gap, no, yes)
        return op.when(op.first_nonzero(*terms), yes, no)

    def _expansion(
        self, gap: Expr, directions: list[Direction], order: int, *, whole: bool = False
    ) -> Iterator[Expr]:
        """The gap's Taylor coefficients, the weightiest first; NaN where more would be needed."""
        if not directions:
            yield gap
            return
        for degree in range(order + 1):
            yield from self._expansion(gap, directions[:-1], order)
            if (whole and degree == order) or (gap := self.differentiate(gap, directions[-1])) == 0:
                return
        if not whole:
            yield sympy.nan

    def rate(self, symbol: Symbol, direction: Direction) -> Expr:
        """The derivative of one symbol."""
        key = (symbol, direction)
        if key not in self._rates:
            if symbol in m.INPUT_SYMBOLS.values() or isinstance(symbol, Free):
                self._rates[key] = self._input_rate(symbol, direction)
            elif _is_stationary(symbol, direction):
                # The envelope theorem: at the optimum, moving along the budget line is free.
                self._rates[key] = self.rate(symbol, Direction(direction.variable, "budget"))
            else:
                for used in self._without_rates(symbol, direction):
                    self.rate(used, direction)
                self._rates[key] = self.named_rate(symbol, direction)
        return self._rates[key]

    def _without_rates(self, symbol: Symbol, direction: Direction) -> list[Symbol]:
        """The names under one of a model's own, innermost first, so that no call goes deep."""

        def unknown(name: Symbol) -> list[Symbol]:
            used = sorted(self._cases.get(name, self.names[name]).free_symbols, key=_by_name)
            return [x for x in used if x in self.names and (x, direction) not in self._rates]

        return in_order([symbol], unknown)[:-1] if isinstance(symbol, Local) else []

    def named_rate(self, symbol: Symbol, direction: Direction) -> Expr:
        value = self.differentiate(self._cases.get(symbol, self.names[symbol]), direction)
        is_own = isinstance(symbol, Local) and not value.is_Atom
        if is_own or value.has(sympy.Add, sympy.Piecewise, op.when):
            return self._name(symbol, direction, value)
        return value

    def is_corner(self, name: Symbol) -> bool:
        return name in self._cases

    def prepared(self, expr: Expr) -> Expr:
        return expr

    def tidy(self, expr: Expr) -> Expr:
        return expr

    def stationarity(self) -> Expr:
        """G = log(−p F_μ / ((1 − p) F_S)), which is zero on the policy line."""
        by_mean, by_stock = (self.rate(m.F_R, Direction(x)) for x in (m.L_R, m.S_R))
        return sum_of_logs([-by_mean, m.p], [m.lam, by_stock, 1 - m.p])

    def needed(self, exprs: Iterable[Expr]) -> dict[Symbol, Expr]:
        """The definitions that `exprs` rest on, each after those that it uses."""
        wanted = set().union(*(expr.free_symbols for expr in exprs))
        for symbol, value in reversed(self.names.items()):
            if symbol in wanted:
                wanted |= value.free_symbols
        return {symbol: value for symbol, value in self.names.items() if symbol in wanted}

    def shared(self, exprs: Iterable[Expr]) -> tuple[dict[Symbol, Expr], dict[Symbol, Symbol]]:
        """`needed`, with one name for each of a model's values; and the names that it replaces."""
        first, names, same = dict[Expr, Symbol](), dict[Symbol, Expr](), dict[Symbol, Symbol]()
        for symbol, written in self.needed(exprs).items():
            value = written.xreplace(same)
            is_own = isinstance(symbol, Local) or symbol in self._cases
            if is_own and not value.is_Atom and first.setdefault(value, symbol) != symbol:
                same[symbol] = first[value]
            else:
                names[symbol] = value
        return names, same

    def _name(self, symbol: Symbol, direction: Direction, value: Expr) -> Symbol:
        # Two underscores keep these apart from the model's own names.
        kind = Local if isinstance(symbol, Local) else Symbol
        name = kind(f"{symbol.name}__{direction.tag}", real=True)
        while name in self.names:  # a parameter may be called what another's tag is
            name = kind(f"{name.name}_", real=True)
        self.names[name], self.origins[name] = value, (symbol, direction)
        return name

    def _input_rate(self, symbol: Symbol, direction: Direction) -> Expr:
        variable, along = direction.variable, direction.along
        if symbol == variable or along is None or symbol not in (m.S_w, m.S_R):
            return sympy.Integer(symbol == variable)
        if along == "optimum" and variable == m.S_w:
            return self._implicit(symbol, direction, Direction(m.S_w), Direction(m.S_R))
        if symbol == m.S_w:
            if along == "budget":
                return sympy.S.Zero
            if along == "boundary":
                return -self.differentiate(m.mu_w + m.Q_w, Direction(variable))
            held = Direction(variable, "budget"), Direction(m.S_w, "budget")
            return self._implicit(symbol, direction, *held)
        # S_R = (S − S_w)/N
        slack = int(variable == m.S) - self.rate(m.S_w, direction) - int(variable == m.N) * m.S_R
        return sympy.expand_mul(slack / m.N)

    def _implicit(self, stock: Symbol, direction: Direction, by: Direction, own: Direction) -> Expr:
        """The implicit function theorem, on G = 0. For a model's own F_R, G is its slope."""
        if G not in self.names:
            slope = direction.objective, Direction(m.S_w, "budget")
            condition = self.stationarity() if direction.objective == m.F_R else self.rate(*slope)
            self.names[G] = condition
        return self._name(stock, direction, -self.rate(G, by) / self.rate(G, own))


_FILL_RATES = ("F_R", "shortfall", "F_hat", "shortfall_hat")  # the paper's
G = Symbol("G", real=True)


def sum_of_logs(above: Iterable[Expr], below: Iterable[Expr]) -> Expr:
    """The logarithm of a ratio of products, in the form whose derivative is a sum of ratios."""
    return sympy.Add(*map(op.log, above)) - sympy.Add(*map(op.log, below))


def _is_stationary(symbol: Symbol, direction: Direction) -> bool:
    """Whether it is the fill rate, and the direction keeps that at its optimum."""
    is_papers = direction.objective == m.F_R and symbol.name in _FILL_RATES
    is_objective = is_papers or symbol == direction.objective
    return is_objective and direction.along == "optimum" and direction.variable != m.S_w


def _by_name(symbol: Symbol) -> str:
    return str(symbol.name)


def _names_in(expr: Expr) -> list[Quantity]:
    return sorted(expr.atoms(Quantity), key=lambda name: (name.height, name.label))


def _derivative(expr: Expr, rates: dict[Symbol, Expr]) -> Expr:
    """The chain rule in one pass over the tree, which `diff` would walk once for each symbol."""
    if expr.is_Atom:
        return rates.get(expr, sympy.S.Zero)
    if isinstance(expr, sympy.Piecewise):
        return sympy.Piecewise(*((_derivative(value, rates), when) for value, when in expr.args))
    if isinstance(expr, op.when):
        gap, *branches = expr.args
        return applied(expr.func, [gap, *(_derivative(branch, rates) for branch in branches)])
    args = expr.args
    terms = []
    for k, arg in enumerate(args):
        if (inner := _derivative(arg, rates)) == 0:
            continue
        if expr.is_Add:
            terms.append(inner)
        elif expr.is_Mul:
            terms.append(sympy.Mul(*args[:k], inner, *args[k + 1 :]))
        elif expr.is_Pow:
            base, power = args
            terms.append(inner * power * base ** (power - 1))
        else:
            slope = expr.fdiff(k + 1)
            terms.append(inner * (simplified(slope) if isinstance(expr, op.Inert) else slope))
    return sympy.Add(*terms)
