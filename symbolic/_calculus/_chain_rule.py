"""The chain rule over named quantities, so that a derivative stays as short as its formula."""

from collections.abc import Iterable
from dataclasses import dataclass

import sympy
from sympy import Expr, Symbol

from .. import _model as m
from .._language import Derivative
from .._model import Abs


@dataclass(frozen=True)
class Direction:
    """A variable, and what is held while it moves.

    With `along` None, the other inputs. With "budget", the budget S and S_w, so S_R takes up the
    slack. With "optimum", stationarity as well, so both stocks follow the policy line.
    """

    variable: Symbol
    along: str | None = None

    @property
    def tag(self) -> str:
        return str(self.variable) + {None: "", "budget": "_b", "optimum": "_o"}[self.along]


class Calculus:
    """Differentiates through `names`, and adds to it each derivative that earns a name."""

    def __init__(self, names: dict[Symbol, Expr]) -> None:
        self.names = dict(names)
        self.origins: dict[Symbol, tuple[Symbol, Direction]] = {}
        self.history: list[tuple[Direction, Expr]] = []  # each derivative that `resolve` took
        self._rates: dict[tuple[Symbol, Direction], Expr] = {}

    def resolve(self, expr: Expr) -> Expr:
        """`expr` with each derivative in it carried out."""
        done = {}
        for node in sorted(expr.atoms(Derivative), key=sympy.default_sort_key):
            value = self.resolve(node.source)
            for variable in node.variables:
                direction = Direction(variable, node.along)
                value = self.differentiate(value, direction)
                self.history.append((direction, value))
            done[node] = value
        return expr.xreplace(done)

    def differentiate(self, expr: Expr, direction: Direction) -> Expr:
        expr = expr.replace(lambda e: isinstance(e, Abs | sympy.Min | sympy.Max), self._by_cases)
        rates = {s: self.rate(s, direction) for s in sorted(expr.free_symbols, key=str)}
        return self.tidy(_derivative(expr, rates))

    def _by_cases(self, corner: Expr) -> Expr:
        """abs, min or max as branches. Each condition is on a name, so that none is nested."""
        first, *rest = corner.args
        other = rest[0] if rest else -first
        if len(rest) > 1:
            other = self._by_cases(corner.func(*rest, evaluate=False))
        gap = other - first if isinstance(corner, sympy.Min) else first - other if rest else first
        name = Symbol(f"corner{len(self.names)}", real=True)
        self.names[name] = gap
        return sympy.Piecewise((first, name >= 0), (other, True))

    def rate(self, symbol: Symbol, direction: Direction) -> Expr:
        """The derivative of one symbol."""
        key = (symbol, direction)
        if key not in self._rates:
            if symbol in m.INPUT_SYMBOLS.values():
                self._rates[key] = self._input_rate(symbol, direction)
            elif symbol in (m.F_R, m.shortfall) and _keeps_stationary(direction):
                # The envelope theorem: at the optimum, moving along the budget line is free.
                self._rates[key] = self.rate(symbol, Direction(direction.variable, "budget"))
            else:
                self._rates[key] = self.named_rate(symbol, direction)
        return self._rates[key]

    def named_rate(self, symbol: Symbol, direction: Direction) -> Expr:
        value = self.differentiate(self.names[symbol], direction)
        if value.has(sympy.Add, sympy.Piecewise):
            return self._name(symbol, direction, value)
        return value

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

    def _name(self, symbol: Symbol, direction: Direction, value: Expr) -> Symbol:
        # Two underscores keep these apart from the model's own names.
        name = Symbol(f"{symbol.name}__{direction.tag}", real=True)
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
            held = Direction(variable, "budget"), Direction(m.S_w, "budget")
            return self._implicit(symbol, direction, *held)
        # S_R = (S − S_w)/N
        slack = int(variable == m.S) - self.rate(m.S_w, direction) - int(variable == m.N) * m.S_R
        return sympy.expand_mul(slack / m.N)

    def _implicit(self, stock: Symbol, direction: Direction, by: Direction, own: Direction) -> Expr:
        """The implicit function theorem, on G = 0."""
        if G not in self.names:
            condition = self.stationarity()
            self.names[G] = condition
        return self._name(stock, direction, -self.rate(G, by) / self.rate(G, own))


G = Symbol("G", real=True)


def sum_of_logs(above: Iterable[Expr], below: Iterable[Expr]) -> Expr:
    """The logarithm of a ratio of products, in the form whose derivative is a sum of ratios."""
    return sympy.Add(*map(sympy.log, above)) - sympy.Add(*map(sympy.log, below))


def _keeps_stationary(direction: Direction) -> bool:
    return direction.along == "optimum" and direction.variable != m.S_w


def _derivative(expr: Expr, rates: dict[Symbol, Expr]) -> Expr:
    """The chain rule in one pass over the tree, which `diff` would walk once for each symbol."""
    if expr.is_Atom:
        return rates.get(expr, sympy.S.Zero)
    if isinstance(expr, sympy.Piecewise):
        return sympy.Piecewise(*((_derivative(value, rates), when) for value, when in expr.args))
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
            terms.append(inner * (expr * sympy.log(base) if k else power * base ** (power - 1)))
        else:
            terms.append(inner * expr.fdiff(k + 1))
    return sympy.Add(*terms)
