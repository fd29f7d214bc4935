"""Read a user's text into operations that nothing evaluates. It is matched, and never run."""

import ast
import re
import warnings
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce

import sympy
from sympy import Expr, Symbol

from ..._messages import InputError, brief, one_of
from .. import _model as m
from .._model import NORMAL
from . import _operations as op
from ._expression import MAX_ORDER, SYMBOLS, Derivative, Sign
from ._quantity import Free

Names = Mapping[str, Expr]  # what each name in a text stands for

MAX_LENGTH, MAX_DEPTH, MAX_DIGITS, MAX_MAGNITUDE = 1000, 30, 60, 400
MAX_COMPARISONS = 16  # in conditions; each "and" or "or" repeats one branch

FUNCTIONS: dict[str, Callable[..., Expr]] = {
    "sqrt": lambda x: op.power(x, sympy.S.Half),
    **{function.__name__: function for function in (*op.ELEMENTARY, *NORMAL)},
    **{function.__name__.lower(): function for function in op.CORNERS},
}
_SPELLINGS = {"^": "**", "−": "-", "≤": "<=", "≥": ">=", "×": "*", "·": "*", "λ": "lam"}
_SPELLINGS |= {"φ": "phi", "Φ": "Phi", "α": "alpha", "β": "beta", "μ": "mu", "σ": "sigma"}
_ALIASES = {"lambda": "lam", "ln": "log", "Abs": "abs", "Min": "min", "Max": "max", "budget": "S"}
RESERVED = (*FUNCTIONS, *_ALIASES, "diff", "where", "pi")
_RELATIONS = {ast.Lt: ">", ast.Gt: ">", ast.LtE: ">=", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
_SIGNS = _RELATIONS | {ast.Lt: "<", ast.LtE: "<="}
_DECIMAL = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?", re.ASCII)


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


def standard(text: str) -> str:
    """A text in our own spelling of each name and sign."""
    text = " ".join(text.translate(str.maketrans(_SPELLINGS)).split())
    return re.sub(r"[A-Za-z_]\w*", lambda word: _ALIASES.get(word[0], word[0]), text)


def line_followed(along: object, names: Names) -> str:
    """The value of a derivative's `along`."""
    if (
        line := one_of("value of along", along, ("budget", "optimum"))
    ) == "optimum" and "F_R" not in names:
        raise InputError("the model has no F_R, so it has no optimum")
    return line


def varied(name: object, names: Names, along: str | None) -> Symbol:
    """What a derivative is taken by. Along a line the budget is an input, in place of S_R."""
    if along is None and str(name) in ("S", "budget"):
        raise InputError("to differentiate by the budget, go along 'budget' or 'optimum'")
    if (symbol := variable(name, names, budget=along is not None)) == m.S_R and along:
        raise InputError(f"along the {along}, S_R is no input: use S_w, budget or a parameter")
    return symbol


def variable(name: object, names: Names = SYMBOLS, *, budget: bool = False) -> Symbol:
    """The input or parameter, or with `budget` also the budget, that a name stands for."""
    known = m.INPUT_SYMBOLS | {label: x for label, x in names.items() if isinstance(x, Free)}
    known |= {"budget": m.S} if budget else {}
    text = standard(str(name)) if isinstance(name, str | Symbol) else name
    text = "budget" if budget and text == "S" else text
    return known[one_of("input", text, known)]


def parse_expression(text: str, names: Names = SYMBOLS, model: str | None = None) -> Expr:
    """An expression in the names of a model, whose optimum a derivative may follow."""
    reader = _Reader(text, names, model)
    return reader.expression(reader.root)


def ranged(name: object, names: Names = SYMBOLS) -> Symbol:
    """What a name that is given a range stands for: one of the model's, or a free variable."""
    text = standard(str(name)) if isinstance(name, str | Symbol) else name
    is_name = isinstance(text, str) and re.fullmatch(r"[A-Za-z]\w*", text, re.ASCII)
    if is_name and text not in (*names, *RESERVED):
        return Free.called(str(text))
    return names[one_of("input", text, names)]


def parse_inequality(
    text: str, names: Names = SYMBOLS, model: str | None = None
) -> tuple[Sign, ...]:
    """Each comparison in a chain such as `0 <= F_R <= 1`."""
    reader = _Reader(text, names, model)
    root = reader.root
    if not isinstance(root, ast.Compare):
        raise InputError(
            "a claim must compare with <, <=, ==, !=, >= or >, as in '0 < p < 1', with no "
            "'and' or 'or'; "
            f"{brief(text)} does not"
        )
    sides = [reader.expression(side) for side in (root.left, *root.comparators)]
    claims = []
    for left, operator, right in zip(sides, root.ops, sides[1:], strict=False):
        if type(operator) not in _RELATIONS:
            raise InputError("compare with <, <=, ==, !=, >= or >")
        first, second = (right, left) if isinstance(operator, ast.Lt | ast.LtE) else (left, right)
        claims.append(Sign(op.plus(first, _negated(second)), _RELATIONS[type(operator)]))
    return tuple(claims)


def _negated(x: Expr) -> Expr:
    return -x if x.is_Rational else op.times(-1, x)


class _Reader:
    """Builds an expression from Python's syntax tree, one whitelisted node at a time."""

    def __init__(self, text: str, names: Names, model: str | None) -> None:
        self.names, self.model, self._comparisons = names, model, 0
        if len(text) > MAX_LENGTH:
            raise InputError(f"an expression may have {MAX_LENGTH} characters, not {len(text)}")
        self.text = standard(text)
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

    def expression(self, node: ast.expr, depth: int = 0) -> Expr:
        if depth > MAX_DEPTH:
            raise InputError(f"an expression may be nested {MAX_DEPTH} deep at most")

        def inner(part: ast.expr) -> Expr:
            return self.expression(part, depth + 1)

        match node:
            case ast.Constant(value=int() | float()):
                return sympy.Rational(exact_decimal(self._source(node)))
            case ast.Name(id=name):
                if name in self.names:
                    return self.names[name]
                one_of("name", name, [*self.names, "pi"])
                return sympy.pi
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                return _negated(inner(operand)) if isinstance(sign, ast.USub) else inner(operand)
            case ast.BinOp(op=ast.Pow(), left=base, right=power):
                return op.power(inner(base), inner(power))
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                terms = _chain(node, ast.Add, ast.Sub)
                return op.plus(*(_negated(inner(x)) if minus else inner(x) for x, minus in terms))
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                factors = _chain(node, ast.Mult, ast.Div)
                return op.times(
                    *(op.power(inner(x), -1) if over else inner(x) for x, over in factors)
                )
            case ast.Call(func=ast.Name(id="diff"), args=[target, *by], keywords=options) if by:
                along = self._along(options)
                variables = self._by(by, along)
                model = self.model if along == "optimum" else None
                return Derivative(inner(target), variables, along, model)
            case ast.Call(func=ast.Name(id="where"), args=[condition, yes, no], keywords=[]):
                return self._choice(condition, inner(yes), inner(no), depth + 1)
            case ast.Call(func=ast.Name(id="where")):
                raise InputError(
                    "where takes a condition and two values, as in where(S_w > 0, S_w, 0)"
                )
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]):
                return _call(name, list(map(inner, args)))
        raise InputError(
            f"{brief(self._source(node))} is not allowed here: use numbers, the model's names, "
            f"+ - * / **, diff(expr, name), where(condition, a, b) and {', '.join(FUNCTIONS)}"
        )

    def _choice(self, node: ast.expr, yes: Expr, no: Expr, depth: int) -> Expr:
        """A condition is read from left to right, and no further than settles it."""
        self._comparisons += len(node.ops) if isinstance(node, ast.Compare) else 0
        if depth > MAX_DEPTH or self._comparisons > MAX_COMPARISONS:
            raise InputError(
                f"conditions may have {MAX_COMPARISONS} comparisons, and nest {MAX_DEPTH} deep"
            )
        match node:
            case ast.BinOp(op=ast.BitAnd() | ast.BitOr() as joint, left=left, right=right):
                both = ast.And() if isinstance(joint, ast.BitAnd) else ast.Or()
                return self._choice(ast.BoolOp(both, [left, right]), yes, no, depth)
            case ast.BoolOp(op=joint, values=parts):
                for part in reversed(parts[1:]):
                    rest = self._choice(part, yes, no, depth + 1)
                    yes, no = (rest, no) if isinstance(joint, ast.And) else (yes, rest)
                return self._choice(parts[0], yes, no, depth + 1)
            case ast.UnaryOp(op=ast.Not() | ast.Invert(), operand=operand):
                return self._choice(operand, no, yes, depth + 1)
            case ast.Compare(left=left, ops=tests, comparators=others) if all(
                type(test) in _SIGNS for test in tests
            ):
                sides = [self.expression(side, depth + 1) for side in (left, *others)]
                for k in reversed(range(len(tests))):
                    yes = op.compared(sides[k], _SIGNS[type(tests[k])], sides[k + 1], yes, no)
                return yes
        raise InputError(
            f"{brief(self._source(node))} is no condition: compare with <, <=, ==, !=, >= or >, "
            "and join comparisons with and, or and not"
        )

    def _along(self, options: list[ast.keyword]) -> str | None:
        match options:
            case []:
                return None
            case [
                ast.keyword(arg="along", value=ast.Name(id=word) | ast.Constant(value=str(word)))
            ]:
                return line_followed("budget" if word == "S" else word, self.names)
        raise InputError("the only option of diff is along=budget or along=optimum")

    def _by(self, nodes: list[ast.expr], along: str | None) -> tuple[Symbol, ...]:
        """The variables of `diff(f, x, y)` or `diff(f, x, 2)`."""
        by: list[Symbol] = []
        for node in nodes:
            match node:
                case ast.Name(id=name):
                    by.append(varied(name, self.names, along))
                case ast.Constant(value=int(count)) if by and 1 <= count <= MAX_ORDER:
                    by += by[-1:] * (count - 1)
                case _:
                    raise InputError(
                        f"diff takes the names of inputs, each with an optional order from 1 to "
                        f"{MAX_ORDER}, not {brief(self._source(node))}"
                    )
        return tuple(by)

    def _source(self, node: ast.expr) -> str:
        return ast.get_source_segment(self.text, node) or ""


def _chain(
    node: ast.expr, forward: type[ast.operator], inverse: type[ast.operator]
) -> list[tuple[ast.expr, bool]]:
    """The operands of a + b − c, and which are inverted. A long chain is not a deep nesting."""
    links = []
    while isinstance(node, ast.BinOp) and isinstance(node.op, (forward, inverse)):
        links.append((node.right, isinstance(node.op, inverse)))
        node = node.left
    return [(node, False), *reversed(links)]


def _call(name: str, args: list[Expr]) -> Expr:
    if one_of("function", name, [*FUNCTIONS, "diff", "where"]) == "diff":
        raise InputError("diff takes an expression and inputs, as in diff(F_R, S_w, S_R)")
    several = name in ("min", "max")
    if not (2 <= len(args) <= 8 if several else len(args) == 1):
        raise InputError(f"{name} takes {'2 to 8 arguments' if several else 'one argument'}")
    return reduce(FUNCTIONS[name], args) if several else FUNCTIONS[name](*args)
