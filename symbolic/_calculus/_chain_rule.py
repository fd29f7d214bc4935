"""The chain rule over named quantities, so that a derivative stays as short as its formula.

A name is never written out. Its derivative in some direction, its *rate*, is found once from its
formula, and gets a name of its own unless it is trivial.
"""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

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
    has_more_parts_than,
    in_order,
    in_pieces,
    op,
    simplified,
)
from ._corners import one_sided
from ._direction import Direction

G = Symbol("G", real=True)  # the first-order condition: it is 0 on the policy line

_MOST_OPERATIONS = 200_000  # in one derivative: a larger one is refused, to bound time and memory
# The names of the paper's fill rate and its complement, plain and scaled. All are stationary at
# the paper's optimum.
_FILL_RATES = ("F_R", "shortfall", "F_hat", "shortfall_hat")

Directions = tuple[Direction, ...]


class Local(Marked):
    """A model's quantity or one of its derivatives, within one `Calculus`.

    `m3_late__S_w` is the derivative by S_w of `late`, which was the fourth quantity to be named.
    """

    @property
    def label(self) -> str:
        return str(self.name).partition("_")[2]


class Definitions(NamedTuple):
    """Names with their formulas, each after those that it uses, and no formula twice."""

    names: dict[Symbol, Expr]
    aliases: dict[Symbol, Symbol]  # each name that was left out, and the one that stands for it


class Calculus:
    """Differentiates through `names`, and adds to it each derivative that needs a name.

    Attributes
    ----------
    names
        Each name's formula, after those of the names that it uses.
    origins
        For each named derivative, what it is the derivative of, and in which direction.
    history
        Each derivative that `resolve` took: its direction and its value.
    """

    def __init__(self, names: dict[Symbol, Expr]) -> None:
        self.names = dict(names)
        self.origins: dict[Symbol, tuple[Symbol, Direction]] = {}
        self.history: list[tuple[Direction, Expr]] = []
        self._rates: dict[tuple[Symbol, Direction], Expr] = {}
        self._corners: dict[Symbol, Expr] = {}  # each named corner, as a choice of branches
        self._locals: dict[tuple[Quantity, Directions], Symbol] = {}
        self._by_formula: dict[tuple[str, Expr], Symbol] = {}
        self._as_written: dict[Expr, Expr] = {}  # the name that `as_written` gave each quantity

    # Expressions with derivatives in them.

    def resolve(self, expr: Expr, later: Directions = ()) -> Expr:
        """`expr` simplified, with each derivative in it carried out.

        `later` are the derivatives still to be taken of it, in order. They decide which side of a
        corner is taken.
        """
        return self._resolved(self.prepared(simplified(expr)), later)

    def as_written(self, expr: Expr) -> Expr:
        """`expr` with its derivatives carried out, and no other change."""
        named = self._as_written

        def carried_out(part: Expr) -> Expr:
            return part.xreplace(named | {x: self.resolve(x) for x in part.atoms(Derivative)})

        def unnamed(part: Expr) -> list[Quantity]:
            return [quantity for quantity in _quantities_in(part) if quantity not in named]

        for quantity in in_order(unnamed(expr), lambda x: unnamed(x.formula)):
            named[quantity] = self._define(quantity.label, carried_out(quantity.formula))
        return carried_out(expr)

    def _resolved(self, expr: Expr, later: Directions) -> Expr:
        @cache
        def visit(part: Expr) -> Expr:
            if isinstance(part, Quantity):
                return self._local(part, later)
            if isinstance(part, Derivative):
                return self._carried_out(part, later)
            if part.is_Atom:
                return part
            value = applied(part.func, list(map(visit, part.args)))
            is_corner = part.func in (*op.CORNERS, op.when, chosen) and value.func is part.func
            return self._name_corner(value, later) if later and is_corner else value

        return visit(expr)

    def _carried_out(self, node: Derivative, later: Directions) -> Expr:
        objective = self.resolve(node.objective) if node.along == "optimum" else m.F_R
        directions = [Direction(variable, node.along, objective) for variable in node.variables]
        # Only the outermost derivative splits the function into pieces. It does so for all.
        source = in_pieces(node) if directions and not later else node.source
        value = self.resolve(source, (*directions, *later))
        for direction in directions:
            value = self.differentiate(value, direction)
            self.history.append((direction, value))
        return value

    def _local(self, quantity: Quantity, later: Directions) -> Symbol:
        """A quantity's name here. One with corners has a name for each list of derivatives."""

        def key(one: Quantity) -> tuple[Quantity, Directions]:
            return one, later if has_corners(one) else ()

        def unnamed_in(one: Quantity) -> list[Quantity]:
            used = _quantities_in(simplified(one.formula))
            return [x for x in used if key(x) not in self._locals]

        if key(quantity) not in self._locals:
            for each in in_order([quantity], unnamed_in):
                _, relevant = key(each)
                value = self._resolved(simplified(each.formula), relevant)
                self._locals[key(each)] = self._define(each.label, value)
        return self._locals[key(quantity)]

    def _define(self, label: str, formula: Expr) -> Symbol:
        """The `Local` with this label and formula, which is added to `names` if it is new."""
        if (label, formula) not in self._by_formula:
            name = Local(f"m{len(self._by_formula)}_{label}", real=True)
            self._by_formula[label, formula] = name
            if self.is_corner(formula):  # the whole line is a corner, which needs no second name
                self.names[name] = self.names[formula]
                self._corners[name] = self._corners[formula]
            else:
                self.names[name] = formula
        return self._by_formula[label, formula]

    def _name_corner(self, corner: Expr, later: Directions) -> Symbol:
        """A name for a corner, whose derivatives are those of the branch just beside the point."""
        gap, yes, no = cases_of(corner)
        if corner.func is chosen:
            choice = op.when(gap, yes, no)
        else:
            choice = one_sided(gap, yes, no, later, self.differentiate)
        name = Symbol(f"c{len(self._corners) + 1}", real=True)
        # abs, min and max are continuous. `where` may jump, so its value too must be the branch's.
        self.names[name] = corner if corner.func in op.CORNERS else choice
        self._corners[name] = choice
        return name

    def is_corner(self, name: Symbol) -> bool:
        return name in self._corners

    # Derivatives of resolved expressions.

    def differentiate(self, expr: Expr, direction: Direction) -> Expr:
        """The derivative of an expression that `resolve` has returned."""
        rates = {s: self.rate(s, direction) for s in sorted(expr.free_symbols, key=_by_name)}
        value = _derivative(expr, rates)
        # The paper's own branches are exempt: they stay manageable up to the highest order.
        if not expr.is_Piecewise and has_more_parts_than(value, _MOST_OPERATIONS):
            raise InputError(
                f"the derivative has over {_MOST_OPERATIONS:,} operations: lower its order or "
                "shorten it"
            )
        return self.tidy(value)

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
                self._find_rates_under(symbol, direction)
                self._rates[key] = self.named_rate(symbol, direction)
        return self._rates[key]

    def _find_rates_under(self, symbol: Symbol, direction: Direction) -> None:
        """Find the rates that a model's name needs, innermost first, so that no call goes deep."""

        def lacking_rates(name: Symbol) -> list[Symbol]:
            used = sorted(self._differentiable(name).free_symbols, key=_by_name)
            return [x for x in used if x in self.names and (x, direction) not in self._rates]

        if isinstance(symbol, Local):
            *under, _ = in_order([symbol], lacking_rates)
            for name in under:
                self.rate(name, direction)

    def _differentiable(self, name: Symbol) -> Expr:
        """A name's formula; or for a corner, its choice of branches."""
        return self._corners.get(name, self.names[name])

    def named_rate(self, symbol: Symbol, direction: Direction) -> Expr:
        """The derivative of one of the `names`. If it is worth a name, that name is returned."""
        value = self.differentiate(self._differentiable(symbol), direction)
        is_models_step = isinstance(symbol, Local) and not value.is_Atom
        if is_models_step or value.has(sympy.Add, sympy.Piecewise, op.when):
            return self._name_rate(symbol, direction, value)
        return value

    def _name_rate(self, symbol: Symbol, direction: Direction, value: Expr) -> Symbol:
        # Two underscores keep these apart from the model's own names.
        kind = Local if isinstance(symbol, Local) else Symbol
        name = kind(f"{symbol.name}__{direction.tag}", real=True)
        while name in self.names:  # a user's parameter `k_b` has the same tag as `k` on a budget
            name = kind(f"{name.name}_", real=True)
        self.names[name] = value
        self.origins[name] = (symbol, direction)
        return name

    def _input_rate(self, symbol: Symbol, direction: Direction) -> Expr:
        """1 for the variable, and 0 for any other input but a stock that has to follow it."""
        if symbol == direction.variable:
            return sympy.S.One
        if direction.along is None or symbol not in (m.S_w, m.S_R):
            return sympy.S.Zero
        if direction.along == "optimum" and direction.variable == m.S_w:
            # S_w moves along the policy line, so the budget is not held.
            return self._implicit_rate(m.S_R, direction, Direction(m.S_w), Direction(m.S_R))
        if symbol == m.S_w:
            return self._warehouse_stock_rate(direction)
        return self._retailer_stock_rate(direction)

    def _warehouse_stock_rate(self, direction: Direction) -> Expr:
        variable = direction.variable
        if direction.along == "budget":
            return sympy.S.Zero
        if direction.along == "boundary":  # r_w + Q_w = S_w + μ_w + Q_w is held
            return -self.differentiate(m.mu_w + m.Q_w, Direction(variable))
        by_variable, by_stock = Direction(variable, "budget"), Direction(m.S_w, "budget")
        return self._implicit_rate(m.S_w, direction, by_variable, by_stock)

    def _retailer_stock_rate(self, direction: Direction) -> Expr:
        """From S = S_w + N·S_R, by (2): dS_R = (dS − dS_w − S_R·dN)/N."""
        d_budget = 1 if direction.variable == m.S else 0
        d_retailers = 1 if direction.variable == m.N else 0
        slack = d_budget - self.rate(m.S_w, direction) - d_retailers * m.S_R
        return sympy.expand_mul(slack / m.N)

    def _implicit_rate(
        self, stock: Symbol, direction: Direction, by_variable: Direction, by_stock: Direction
    ) -> Expr:
        """How a stock must move to keep G = 0, by the implicit function theorem."""
        if G not in self.names:
            if direction.objective == m.F_R:
                self.names[G] = self.stationarity()
            else:  # for a model's own fill rate, G is its slope along the budget line
                self.names[G] = self.rate(direction.objective, Direction(m.S_w, "budget"))
        value = -self.rate(G, by_variable) / self.rate(G, by_stock)
        return self._name_rate(stock, direction, value)

    # What subclasses change.

    def prepared(self, expr: Expr) -> Expr:
        """A simplified expression, rewritten as it should be before it is differentiated."""
        return expr

    def tidy(self, expr: Expr) -> Expr:
        """A derivative, rewritten as it should be after the chain rule."""
        return expr

    def stationarity(self) -> Expr:
        """G = log(−p F_μ / ((1 − p) F_S)), which is zero on the paper's policy line."""
        by_lead_time = self.rate(m.F_R, Direction(m.L_R))  # λ F_μ
        by_stock = self.rate(m.F_R, Direction(m.S_R))
        return sum_of_logs([-by_lead_time, m.p], [m.lam, by_stock, 1 - m.p])

    # The definitions under a result.

    def needed(self, exprs: Iterable[Expr]) -> dict[Symbol, Expr]:
        """The definitions that `exprs` rest on, each after those that it uses."""
        wanted = symbols_in(exprs)
        for symbol, value in reversed(self.names.items()):
            if symbol in wanted:
                wanted |= value.free_symbols
        return {symbol: value for symbol, value in self.names.items() if symbol in wanted}

    def distinct_definitions(self, exprs: Iterable[Expr]) -> Definitions:
        """Those that are `needed`. Of a model's names that have one formula, the first is kept."""
        found = Definitions(names={}, aliases={})
        first_names: dict[Expr, Symbol] = {}
        for symbol, written in self.needed(exprs).items():
            formula = written.xreplace(found.aliases)
            is_models = isinstance(symbol, Local) or self.is_corner(symbol)
            if is_models and not formula.is_Atom:
                if formula in first_names:
                    found.aliases[symbol] = first_names[formula]
                    continue
                first_names[formula] = symbol
            found.names[symbol] = formula
        return found


def symbols_in(exprs: Iterable[Expr]) -> set[Symbol]:
    return {symbol for expr in exprs for symbol in expr.free_symbols}


def sum_of_logs(above: Iterable[Expr], below: Iterable[Expr]) -> Expr:
    """The logarithm of a ratio of products, in the form whose derivative is a sum of ratios."""
    return sympy.Add(*map(op.log, above)) - sympy.Add(*map(op.log, below))


def _is_stationary(symbol: Symbol, direction: Direction) -> bool:
    """Whether the symbol is the fill rate, and the direction keeps that at its optimum."""
    is_papers = direction.objective == m.F_R and symbol.name in _FILL_RATES
    is_objective = is_papers or symbol == direction.objective
    return is_objective and direction.along == "optimum" and direction.variable != m.S_w


def _by_name(symbol: Symbol) -> str:
    return str(symbol.name)


def _quantities_in(expr: Expr) -> list[Quantity]:
    """In a fixed order, so that the names that they are given are the same in every run."""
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
    inner_rates = enumerate(_derivative(arg, rates) for arg in expr.args)
    return sympy.Add(*(_through_operand(expr, k, inner) for k, inner in inner_rates if inner != 0))


def _through_operand(expr: Expr, k: int, inner: Expr) -> Expr:
    """The term that operand k, whose derivative is `inner`, adds to the derivative of `expr`."""
    if expr.is_Add:
        return inner
    if expr.is_Mul:
        return sympy.Mul(*expr.args[:k], inner, *expr.args[k + 1 :])
    if expr.is_Pow:  # its exponent is a constant, since any other power is an `op.power`
        base, power = expr.args
        return inner * power * base ** (power - 1)
    slope = expr.fdiff(k + 1)
    return inner * (simplified(slope) if isinstance(expr, op.Inert) else slope)
