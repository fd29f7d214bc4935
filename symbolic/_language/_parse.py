"""Read a user's expression or inequality. Text is matched against a whitelist and never run."""

import ast
import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

import mpmath
import sympy
from sympy import Expr, Symbol

from .. import _model as m
from .._model import NORMAL, Abs
from .._names import InputError, brief, one_of
from ._expression import ELEMENTARY, MAX_ORDER, SYMBOLS, Derivative

MAX_LENGTH, MAX_DEPTH, MAX_POWER, MAX_DIGITS, MAX_MAGNITUDE = 1000, 30, 64, 60, 400

_FUNCTIONS: dict[str, Callable[..., Expr]] = {
    **{function.__name__: function for function in (*ELEMENTARY, *NORMAL)},
    **{"sqrt": sympy.sqrt, "abs": Abs, "min": sympy.Min, "max": sympy.Max},
}
_SPELLINGS = {"^": "**", "−": "-", "≤": "<=", "≥": ">=", "×": "*", "·": "*", "λ": "lam"}
_SPELLINGS |= {"φ": "phi", "Φ": "Phi", "α": "alpha", "β": "beta", "μ": "mu", "σ": "sigma"}
_ALIASES = {"lambda": "lam", "ln": "log", "Abs": "abs", "Min": "min", "Max": "max", "budget": "S"}
_DECIMAL = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?", re.ASCII)


@dataclass(frozen=True)
class Sign:
    """A requirement on the sign of an expression: `relation` is ">", ">=" or "!=", against 0."""

    expr: Expr
    relation: str
    corner: bool = False  # where this fails a derivative may not exist, which decides nothing


@dataclass(frozen=True)
class Inequality:
    """What a claim asserts, and what must hold for its two sides to be defined at all."""

    claims: tuple[Sign, ...]
    domain: tuple[Sign, ...]


def exact_decimal(text: str) -> Fraction:
    """The number that a decimal spells, exactly.

    >>> exact_decimal("0.1")
    Fraction(1, 10)
    """
    text = text.strip().replace("−", "-")
    match = _DECIMAL.fullmatch(text)
    if not match:
        raise InputError(f"{brief(text)} is not a decimal number, such as -60, 0.25 or 1e-6")
    if len(text) > MAX_DIGITS or abs(int(match[1] or 0)) > MAX_MAGNITUDE:
        raise InputError(
            f"the number {brief(text)} is past the limit of {MAX_DIGITS} characters and "
            f"exponents up to {MAX_MAGNITUDE}"
        )
    return Fraction(text)


def variable(name: object, *, budget: bool = False) -> Symbol:
    """The input, or with `budget` also the budget, that a name or symbol stands for."""
    known = m.INPUT_SYMBOLS | ({"budget": m.S} if budget else {})
    text = name.name if isinstance(name, Symbol) else name
    if isinstance(text, str):
        text = {"lambda": "lam", "λ": "lam", "S": "budget" if budget else "S"}.get(text, text)
    return known[one_of("input", text, known)]


def parse_expression(text: str) -> Expr:
    """An expression in the model's names."""
    reader = _Reader(text)
    return reader.expression(reader.root)


def parse_inequality(text: str) -> Inequality:
    """An inequality, or a chain of them such as `0 <= F_R <= 1`."""
    reader = _Reader(text)
    root = reader.root
    if not isinstance(root, ast.Compare):
        raise InputError("a claim must compare with <, <=, > or >=, as in 'diff(T_w, S_w) < 0'")
    sides = [reader.expression(side) for side in (root.left, *root.comparators)]
    claims = []
    for left, operator, right in zip(sides, root.ops, sides[1:], strict=False):
        if not isinstance(operator, ast.Lt | ast.LtE | ast.Gt | ast.GtE):
            raise InputError("compare with <, <=, > or >=; for equality, bound abs(a - b)")
        margin = left - right if isinstance(operator, ast.Gt | ast.GtE) else right - left
        claims.append(Sign(margin, ">" if isinstance(operator, ast.Lt | ast.Gt) else ">="))
    return Inequality(tuple(claims), tuple(reader.domain))


class _Reader:
    """Builds a SymPy expression from the syntax tree, one whitelisted node at a time."""

    def __init__(self, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise InputError(f"an expression may have {MAX_LENGTH} characters, not {len(text)}")
        text = " ".join(text.translate(str.maketrans(_SPELLINGS)).split())
        self.text = re.sub(r"[A-Za-z_]\w*", lambda word: _ALIASES.get(word[0], word[0]), text)
        # SymPy cancels x/x and sqrt(x)**2 as it builds them, so their conditions are kept here.
        self.domain: list[Sign] = []
        try:
            if "#" in text:
                raise SyntaxError("'#' is not allowed")
            with warnings.catch_warnings(action="ignore"):
                self.root = ast.parse(self.text, mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
            cause = getattr(error, "msg", "invalid syntax").split(". ")[0]
            raise InputError(
                f"cannot read {brief(text)}: {cause}; write it like 10*T_w + (1 - F_R)"
            ) from None

    def expression(self, node: ast.expr, depth: int = 0, degree: float = 1) -> Expr:
        """`degree` is the product of the exponents that this node lies under."""
        if depth > MAX_DEPTH:
            raise InputError(f"an expression may be nested {MAX_DEPTH} deep at most")
        value = self._build(node, depth + 1, degree)
        if value.has(sympy.I, sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            raise InputError(f"{self._quote(node)} is not a real number")
        if any(x.exp.is_Number and abs(x.exp) > MAX_LENGTH for x in value.atoms(sympy.Pow)):
            raise InputError(f"{self._quote(node)} comes to too high a power")
        for part in (value, *value.args):
            if part.is_number and part != 0:
                self._check_constant(part, node)
        return value

    def _check_constant(self, value: Expr, node: ast.expr) -> None:
        rough = value.evalf(5)
        if not rough.is_Number:
            raise InputError(f"{self._quote(node)} is not a real number")
        bits = max(abs(value.p), value.q).bit_length() if value.is_Rational else 0
        if bits > 20_000 or (rough and abs(mpmath.mag(rough._to_mpmath(20))) > 4 * MAX_MAGNITUDE):
            raise InputError(f"{self._quote(node)} is too large, too small or too long a number")

    def _build(self, node: ast.expr, depth: int, degree: float) -> Expr:
        match node:
            case ast.Constant(value=int() | float()):
                return sympy.Rational(exact_decimal(self._source(node)))
            case ast.Name(id=name):
                known = SYMBOLS | {"pi": sympy.pi}
                return known[one_of("name", name, known)]
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                value = self.expression(operand, depth, degree)
                return -value if isinstance(sign, ast.USub) else value
            case ast.BinOp(op=ast.Pow(), left=base, right=power):
                return self._power(base, power, depth, degree)
            case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult() | ast.Div()):
                return self._chain(node, depth, degree)
            case ast.Call(func=ast.Name(id="diff"), args=[target, *by], keywords=[]) if by:
                source = self.expression(target, depth, degree)
                for corner in source.atoms(Abs, sympy.Min, sympy.Max):
                    gaps = [a - b for a, b in combinations(corner.args, 2)] or corner.args
                    self.domain += [Sign(gap, "!=", corner=True) for gap in gaps]
                return Derivative(source, self._by(by), None, None)
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]):
                return self._call(name, [self.expression(arg, depth, degree) for arg in args])
        raise InputError(
            f"{self._quote(node)} is not allowed here: use numbers, the model's names, "
            f"+ - * / **, diff(expr, name) and {', '.join(_FUNCTIONS)}"
        )

    def _chain(self, node: ast.expr, depth: int, degree: float) -> Expr:
        """a + b − c × d leans left as a tree; walk down it, since length is not nesting."""
        links = []
        while isinstance(node, ast.BinOp) and isinstance(
            node.op, ast.Add | ast.Sub | ast.Mult | ast.Div
        ):
            links.append((node.op, node.right))
            node = node.left
        value = self.expression(node, depth, degree)
        for operator, operand in reversed(links):
            right = self.expression(operand, depth, degree)
            if isinstance(operator, ast.Div):
                self.domain.append(Sign(right, "!="))
                value /= right
            elif isinstance(operator, ast.Mult):
                value *= right
            else:
                value += right if isinstance(operator, ast.Add) else -right
        return value

    def _power(self, left: ast.expr, right: ast.expr, depth: int, degree: float) -> Expr:
        power = self.expression(right, depth)
        # SymPy may multiply out 2**(x + 1e9), so every number in an exponent counts.
        numbers = [power] if power.is_number else power.atoms(sympy.Rational)
        degree *= max([1.0, *(abs(float(number)) for number in numbers)])
        if degree > MAX_POWER or any(x.q > 10**6 for x in power.atoms(sympy.Rational)):
            raise InputError(
                f"exponents may multiply to {MAX_POWER} at most, and have six decimal places; "
                "write a large or small number as 1e100"
            )
        base = self.expression(left, depth, degree)
        if not power.is_number and base.is_number and not base.is_positive:
            raise InputError(f"a power with a varying exponent needs a positive base, not {base}")
        if not power.is_Integer:
            self.domain.append(Sign(base, ">=" if power.is_number and power > 0 else ">"))
        elif power < 0:
            self.domain.append(Sign(base, "!="))
        return base**power

    def _call(self, name: str, args: list[Expr]) -> Expr:
        if one_of("function", name, [*_FUNCTIONS, "diff"]) == "diff":
            raise InputError("diff takes an expression and inputs, as in diff(F_R, S_w, S_R)")
        several = name in ("min", "max")
        if not (2 <= len(args) <= 8 if several else len(args) == 1):
            raise InputError(f"{name} takes {'2 to 8 arguments' if several else 'one argument'}")
        if name in ("log", "sqrt"):
            self.domain.append(Sign(args[0], ">" if name == "log" else ">="))
        if name == "exp":
            # SymPy turns exp(k log x) into x**k, which would slip past the limit on exponents.
            for term in sympy.Add.make_args(args[0]):
                if term.has(sympy.log) and abs(term.as_coeff_Mul()[0]) > MAX_POWER:
                    raise InputError(f"exp(k*log(x)) is a power, so k may be {MAX_POWER} at most")
        grows = not several and name not in ("log", "sqrt", "abs")
        if grows and args[0].is_number and abs(float(args[0])) > 1e6:
            raise InputError(f"{name} of a constant takes numbers up to 1e6 in size")
        return _FUNCTIONS[name](*args)

    def _by(self, nodes: list[ast.expr]) -> tuple[Symbol, ...]:
        """The variables of `diff(f, x, y)` or `diff(f, x, 2)`."""
        by: list[Symbol] = []
        for node in nodes:
            match node:
                case ast.Name(id=name):
                    by.append(variable(name))
                case ast.Constant(value=int(count)) if by and 1 <= count <= MAX_ORDER:
                    by += by[-1:] * (count - 1)
                case _:
                    raise InputError(
                        f"diff takes the names of inputs, each with an optional order from 1 to "
                        f"{MAX_ORDER}, not {self._quote(node)}"
                    )
        return tuple(by)

    def _source(self, node: ast.expr) -> str:
        return ast.get_source_segment(self.text, node) or ""

    def _quote(self, node: ast.expr) -> str:
        return brief(self._source(node))
