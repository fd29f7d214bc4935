"""What a user asks of `check`, as signs to settle over a box of coordinates."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from typing import Any, TypeVar

import sympy
from sympy import Expr, Symbol

from ..._messages import InputError, brief, one_of
from ...numeric import System
from ...numeric._reference import exact
from ...numeric._system import single_system
from ...symbolic import _model as m
from ...symbolic._arithmetic import Arithmetic, AsWritten, Node, Walk
from ...symbolic._language import (
    Derivative,
    Free,
    Names,
    Quantity,
    Sign,
    applying,
    conditions,
    input_symbol,
    inputs_of,
    op,
    order_of,
    parse_inequality,
    ranged,
    simplified,
)
from ...symbolic._modelling import Bound, Model, as_model
from ...symbolic._names import INPUTS, PARAMETERS, ModelName, defaults_of, paper_of
from ._derivatives import following_the_optimum, moving_the_optimum, on_the_boundary, read

T = TypeVar("T")
End = Fraction | float  # a float is ±∞
Range = tuple[End, End]
Box = dict[str, Range]
Point = dict[str, Fraction]
MAX_ORDER = 4
# At an optimum the warehouse's coordinate is r_w + Q_w, which is 0 on the boundary.
HEIGHT = input_symbol(Free.MARK + "(r_w + Q_w)")
_LINEAR = m.written_out({x: m.definitions("printed")[x] for x in (m.mu_w, m.r_w, m.r_R, m.S)})
_PLACES = {
    m.S_w: "warehouse",
    m.r_w: "warehouse",
    m.S_R: "retailer",
    m.r_R: "retailer",
    m.S: "both",
}


@dataclass(frozen=True)
class Question:
    """Do `domain` and `claims` hold at each point of the box where all of `given` hold?

    Where a stock is no coordinate of the box, `stocks` has it in terms of those that are. A
    parameter's range leaves out an end at 0. One of the model's own that has no range has its
    default. `notes` say what was assumed and held fixed, and `meant` is the claim that the user
    probably had in mind, if it is another. `followed` names what a derivative along the
    optimum is taken by.
    """

    claims: tuple[Sign, ...]
    domain: tuple[Sign, ...]
    given: tuple[Sign, ...]
    ranges: tuple[tuple[str, Range], ...]
    stocks: tuple[tuple[Symbol, Expr], ...]
    model: str
    at_optimum: bool
    bounded: bool
    notes: tuple[str, ...] = ()
    followed: tuple[str, ...] = ()
    meant: str | None = None

    @property
    def paper(self) -> str:
        return paper_of(self.model)

    @property
    def defaults(self) -> dict[Symbol, Expr]:
        return {x: value for x, value in defaults_of(self.model).items() if x.name not in self.box}

    @property
    def follows_optimum(self) -> bool:
        return bool(self.followed)

    @property
    def fixed(self) -> dict[Symbol, Expr]:
        """The coordinates whose range is one point."""
        return {input_symbol(n): sympy.Rational(x) for n, (x, high) in self.ranges if x == high}

    @cached_property
    def has_papers_line(self) -> bool:
        """Whether F_R is the paper's on the whole of each budget line."""
        model = as_model(self.model)
        return model._keeps(m.F_R) and model._conditions == applying(model._conditions, ())

    @cached_property
    def fill_rate(self) -> Expr:
        return as_model(self.model)._symbols["F_R"]

    @cached_property
    def on_line(self) -> tuple[Sign, ...]:
        """What a policy must meet to compete for the optimum."""
        return () if self.has_papers_line else _competing(as_model(self.model))

    @cached_property
    def written(self) -> AsWritten:
        return AsWritten(self.model)

    @property
    def box(self) -> Box:
        return dict(self.ranges)

    @property
    def goals(self) -> list[Sign]:
        return list(dict.fromkeys((*self.domain, *self.claims)))

    def allows(self, name: str, x: End) -> bool:
        """Whether a coordinate may take this value."""
        low, high = self.box[name]
        if not isinstance(x, Fraction) or not low <= x <= high:
            return False
        return x.denominator == 1 if name == "N" else x > 0 or name not in PARAMETERS

    def coordinates(self, *signs: Sign) -> set[str]:
        return _coordinates(signs, dict(self.stocks)) - {x.name for x in self.defaults}

    def moving(self, *signs: Sign) -> list[str]:
        """The coordinates that have a range, and that these signs depend on."""
        used = self.coordinates(*signs)
        return [name for name, (low, high) in self.ranges if low < high and name in used]

    def reaches_zero(self, goal: Sign) -> bool:
        """Nothing can be enclosed where a parameter comes arbitrarily near 0."""
        names = self.box if self.at_optimum else self.moving(goal)
        return any(name in PARAMETERS and self.box[name][0] == 0 for name in names)

    @cached_property
    def _stock_nodes(self) -> dict[str, Node]:
        formulas = ((x, y) for x, y in self.stocks if _names(y) <= self.box.keys())
        return {stock.name: Walk({}).node(formula) for stock, formula in formulas}

    def placed(self, at: Arithmetic[T]) -> Arithmetic[T]:
        """The same arithmetic at some coordinates, now knowing the stocks there."""
        for name, node in self._stock_nodes.items():
            at.known[name] = node(at)
        return at

    def exactly(self, point: Point) -> Point:
        """A point with its stocks."""
        values = {input_symbol(name): sympy.Rational(x) for name, x in point.items()}
        stocks = {x.name: y.xreplace(values) for x, y in self.stocks if x.name in self._stock_nodes}
        return point | {name: Fraction(x.p, x.q) for name, x in stocks.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        return Question, tuple(getattr(self, name) for name in self.__dataclass_fields__)


def _names(expr: Expr) -> set[str]:
    return {symbol.name for symbol in expr.free_symbols}


def _coordinates(signs: Sequence[Sign], stocks: Mapping[Symbol, Expr]) -> set[str]:
    inputs = inputs_of(sympy.Tuple(*(sign.expr + sign.proviso for sign in signs)))
    return _names(sympy.Tuple(*map(input_symbol, inputs)).xreplace(stocks))


def is_bounded(ends: Range) -> bool:
    return all(isinstance(end, Fraction) for end in ends)


def is_decimal(x: Fraction) -> bool:
    return pow(10, x.denominator.bit_length(), x.denominator) == 0


def _end(symbol: Symbol, value: object) -> End:
    """A float stands for its shortest decimal: whoever types 0.1 means a tenth."""
    text = repr(float(value)) if isinstance(value, float) else value
    if isinstance(text, str):
        word = text.strip().lower().replace("−", "-").replace("∞", "inf").replace("oo", "inf")
        if word in ("inf", "+inf", "-inf"):
            return float(word)
    try:
        number = exact("S_w", text)
    except InputError as why:
        raise InputError(str(why).replace("S_w", str(symbol), 1)) from None
    if not is_decimal(number):
        raise InputError(f"{symbol} must be a decimal, so that a witness can be written exactly")
    return number


def _range(symbol: Symbol, value: object) -> Range:
    ends = value if isinstance(value, tuple | list) else (value, value)
    if len(ends) != 2:
        raise InputError(f"{symbol} must be one number or a range (low, high), not {brief(value)}")
    low, high = (_end(symbol, end) for end in ends)
    if low > high or low == math.inf or high == -math.inf:
        raise InputError(
            f"the range of {symbol} must run from low to high, not {ends[0]}:{ends[1]}"
        )
    if symbol.name in PARAMETERS:
        if low < 0:
            raise InputError(
                f"{symbol} must be a positive number, so its range starts at 0 or above"
            )
        from_zero = low == 0 < high
        for end in (high,) if from_zero else (low, high):
            if end != math.inf:
                exact(symbol.name, end)
        if from_zero and symbol == m.N:
            low = Fraction(1)
    return low, high


def _everything(symbol: Symbol) -> Range:
    if symbol.name in PARAMETERS or symbol == HEIGHT:
        return Fraction(symbol == m.N), math.inf
    return -math.inf, math.inf


def within(symbol: Symbol, ends: Range) -> Iterator[Sign]:
    """A range, as hypotheses."""
    for end, side in zip(ends, (1, -1), strict=True):
        if isinstance(end, Fraction) and (side == 1 or ends[0] < ends[1]):
            gap = op.plus(op.times(side, symbol), -side * sympy.Rational(end))
            yield Sign(gap, ">=" if ends[0] < ends[1] else "==")


def _stocks(over: Mapping[Symbol, Range], at_optimum: bool) -> dict[Symbol, Expr]:
    """Two of the five names for a stock serve as coordinates; those with one value come first."""
    if at_optimum:
        S_w = HEIGHT - m.Q_w - _LINEAR[m.mu_w]
        return {m.S_w: S_w, m.S_R: (m.S - S_w) / m.N}
    named = sorted((x for x in _PLACES if x in over), key=lambda x: over[x][0] < over[x][1])
    pairs = combinations([*named, m.S_w, m.S_R], 2)
    chosen = next(pair for pair in pairs if _PLACES[pair[0]] != _PLACES[pair[1]])
    equations = [x - _LINEAR[x] for x in chosen if x in _LINEAR]
    unknown = [x for x in (m.S_w, m.S_R) if x not in chosen]
    return dict(sympy.solve(equations, unknown, dict=True)[0]) if unknown else {}


def linear_in(sign: Sign, symbol: Symbol, stocks: Mapping[Symbol, Expr]) -> tuple[Expr, Expr]:
    """The slope in a coordinate and the value at 0, or NaN if the sign is not linear in it."""
    expr = simplified(sign.expr)
    if expr.has(sympy.Function, Quantity) or order_of(expr):
        return sympy.nan, sympy.nan
    expr = expr.xreplace(_LINEAR).xreplace(stocks)
    slope = expr.diff(symbol)
    if slope.has(symbol) or not all(x.is_Rational for x in expr.atoms() - expr.free_symbols):
        return sympy.nan, sympy.nan
    return slope, expr.xreplace({symbol: sympy.S.Zero})


def _narrowed(symbol: Symbol, ends: Range, given: Sequence[Sign], stocks: Any) -> Range:
    """A hypothesis such as x > 0 is also a range."""
    low, high = ends
    for sign in given:
        slope, rest = linear_in(sign, symbol, stocks)
        if slope.is_Rational and rest.is_Rational and slope and sign.relation != "!=":
            edge = Fraction(str(-rest / slope))
            if is_decimal(edge) and (slope > 0 or sign.relation == "=="):
                low = max(low, Fraction(math.ceil(edge)) if symbol == m.N else edge)
            if is_decimal(edge) and (slope < 0 or sign.relation == "=="):
                high = min(high, Fraction(math.floor(edge)) if symbol == m.N else edge)
    if low > high or (symbol.name in PARAMETERS and high <= 0):
        raise InputError(f"no value of {symbol} in its range meets the hypotheses")
    return low, high


def _said(texts: Sequence[object], kind: str, names: Names, model: str) -> list[Sign]:
    said: list[Sign] = []
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"{kind} must be text, such as 'F_R < 0.9', not {brief(text)}")
        said += parse_inequality(text, names, model if isinstance(model, ModelName) else None)
    if (order := order_of(_together(said))) > MAX_ORDER:
        raise InputError(f"check takes derivatives up to order {MAX_ORDER}, not {order}")
    return said


def _together(signs: Sequence[Sign]) -> Expr:
    return sympy.Tuple(*(sign.expr for sign in signs))


def _at_either_optimum(sign: Sign, fill_rate: Expr) -> Sign:
    """An optimum on the boundary moves with the boundary, and any other stays stationary.

    One that is stationary on the boundary does both, one on each side, and the worse counts.
    """
    if (held := on_the_boundary(free := sign.expr)) == free:
        return sign
    sides = (held, free) if sign.relation in (">", ">=") else (op.Abs(held), op.Abs(free))
    worse = op.Max(*sides) if sign.relation == "==" else op.Min(*sides)
    slope = Derivative(fill_rate, (m.S_w,), "budget", None)
    return replace(sign, expr=op.when(op.times(-1, HEIGHT), op.when(slope, worse, held), free))


def _competing(model: Model) -> tuple[Sign, ...]:
    stated = model._conditions
    return (*conditions(_together(stated)), *stated, *conditions(model._symbols["F_R"]))


def _assumed(
    model: Model, hypotheses: Sequence[Sign], defaulted: Sequence[Symbol]
) -> Iterator[str]:
    supposed = _together([sign for sign in hypotheses if not sign.stated])
    for parameter in defaulted:
        yield f"{parameter} has its default, {model._lines[str(parameter)].text}."
        if supposed.has(parameter):
            yield f"No other value of {parameter} was judged: to vary it, give it a range."
    if texts := dict.fromkeys(sign.stated for sign in hypotheses if sign.stated):
        yield f"The model's conditions are hypotheses: {' and '.join(texts)}."


def asked(
    claim: str,
    system: System | None,
    over: Mapping[Any, Any],
    given: Sequence[str],
    at: str | None,
    model: Model | str | None,
) -> Question:
    at_optimum = at is not None and bool(one_of("place", at, ["optimum"]))
    system = system if system is None else single_system(system, "check")
    chosen = as_model(model or (system.model if system else None))
    named = [*(system.parameters if system else {}).items(), *over.items()]
    ranges = {(x := ranged(name, chosen._symbols)): _range(x, value) for name, value in named}
    free = [symbol for symbol in ranges if isinstance(symbol, Free)]
    names = {**chosen._symbols, **{str(symbol): symbol for symbol in free}}
    claims = _said([claim], "a claim", names, chosen.name)
    hypotheses = _said(given, "a hypothesis", names, chosen.name)
    written = _together([*claims, *hypotheses])
    followers = following_the_optimum(written)
    at_optimum |= bool(followers)
    if at_optimum and "F_R" not in names:
        raise InputError(f"the {chosen.name} model has no F_R, so it has no optimum")
    reading = read(claim, given, names, written, {*ranges}, at_optimum)
    domain = [x for node in followers for x in conditions(moving_the_optimum(node))]
    if any(m.S_w in node.variables for node in followers):
        hypotheses.append(Sign(HEIGHT, ">"))
    elif followers:
        claims = [_at_either_optimum(sign, names["F_R"]) for sign in claims]
        hypotheses = [_at_either_optimum(sign, names["F_R"]) for sign in hypotheses]
    followed = {m.S if x == m.S_w else x for node in followers for x in node.variables}
    for symbol in free:
        if symbol.name not in inputs_of(written):  # then it is more likely a misspelling
            one_of("input", str(symbol), [*INPUTS, "S", "r_w", "r_R", *chosen.parameters])
    mentioned = INPUTS if at_optimum else inputs_of(sympy.Tuple(written, *ranges))
    hypotheses += applying(chosen._conditions, mentioned)
    needs = conditions(_together(hypotheses))

    stocks = _stocks(ranges, at_optimum)
    coordinates = {*m.INPUT_SYMBOLS.values(), *free, *sympy.Tuple(*stocks.values()).free_symbols}
    coordinates -= stocks.keys()
    for symbol in [symbol for symbol in ranges if symbol not in coordinates]:
        hypotheses += (*conditions(symbol), *within(symbol, ranges.pop(symbol)))
    involved = [*claims, *hypotheses, *([Sign(names["F_R"], ">")] if at_optimum else [])]
    used = _coordinates(involved, stocks)
    defaulted = [x for x in chosen._defaults if x.name in used and x not in ranges]
    for name in used - {x.name for x in defaulted}:
        ranges.setdefault(symbol := input_symbol(name), _everything(symbol))
    for x in followed & {*defaulted}:  # so that its neighbours can be looked at
        if (default := simplified(chosen._defaults[x])).is_Rational:
            ranges[x] = (Fraction(default.p, default.q),) * 2
    order = ["S", "r_w", "r_R", *INPUTS]
    ranked = sorted(ranges, key=lambda x: (order.index(x.name) if x.name in order else -1, x.name))
    return Question(
        claims=tuple(claims),
        domain=tuple(dict.fromkeys((*conditions(_together(claims)), *domain))),
        given=(*needs, *hypotheses),
        ranges=tuple((x.name, _narrowed(x, ranges[x], hypotheses, stocks)) for x in ranked),
        stocks=tuple(stocks.items()),
        model=chosen.name,
        at_optimum=at_optimum,
        bounded=all(is_bounded(ends) for x, ends in ranges.items() if x != HEIGHT),
        notes=(
            *_assumed(chosen, hypotheses, defaulted),
            *Bound(written, chosen).notes,
            *reading.notes,
        ),
        followed=tuple(sorted(x.name for x in followed)),
        meant=reading.meant,
    )
