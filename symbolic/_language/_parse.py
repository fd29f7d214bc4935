"""Read a user's text as inert operations. Its syntax tree is matched, and it is never run."""

import ast
import warnings
from functools import reduce
from itertools import pairwise

import sympy
from sympy import Expr, Symbol

from ..._messages import InputError, brief, one_of
from . import _operations as op
from ._expression import MAX_ORDER, SYMBOLS, Derivative
from ._sign import Sign
from ._vocabulary import (
    FUNCTIONS,
    Names,
    checked_along,
    derivative_variable,
    exact_decimal,
    standard_spelling,
)

MAX_LENGTH, MAX_DEPTH = 1000, 30
MAX_COMPARISONS = 16  # These are limited in conditions, since each "and" or "or" repeats a branch.
MAX_ARGUMENTS = 8  # of min and max

_RELATIONS = {ast.Lt: "<", ast.Gt: ">", ast.LtE: "<=", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
_MIRRORED = {"<": ">", "<=": ">="}


def parse_expression(text: str, names: Names = SYMBOLS, model: str | None = None) -> Expr:
    """Read an expression in these names. A derivative along the optimum follows that of `model`."""
    reader = _Reader(text, names, model)
    return reader.expression(reader.root)


def parse_inequality(
    text: str, names: Names = SYMBOLS, model: str | None = None
) -> tuple[Sign, ...]:
    """Read each comparison in a chain such as `0 <= F_R <= 1`."""
    reader = _Reader(text, names, model)
    root = reader.root
    if not isinstance(root, ast.Compare):
        raise InputError(
            "a claim must compare with <, <=, ==, !=, >= or >, as in '0 < p < 1', with no "
            "'and' or 'or'; "
            f"{brief(text)} does not"
        )
    sides = [reader.expression(side) for side in (root.left, *root.comparators)]
    if not _has_known_relations(root):
        raise InputError("compare with <, <=, ==, !=, >= or >")
    return tuple(
        _as_sign(left, _RELATIONS[type(operator)], right)
        for operator, (left, right) in zip(root.ops, pairwise(sides), strict=True)
    )


def _has_known_relations(comparison: ast.Compare) -> bool:
    """Python also counts `in` and `is` as comparisons."""
    return all(type(operator) in _RELATIONS for operator in comparison.ops)


def _as_sign(left: Expr, relation: str, right: Expr) -> Sign:
    if relation in _MIRRORED:
        left, relation, right = right, _MIRRORED[relation], left
    return Sign(op.plus(left, _negated(right)), relation)


def _negated(x: Expr) -> Expr:
    return -x if x.is_Rational else op.times(-1, x)


def _reciprocal(x: Expr) -> Expr:
    return op.power(x, -1)


def _syntax_tree(text: str, as_typed: str) -> ast.expr:
    try:
        if "#" in text:
            raise SyntaxError("'#' is not allowed")
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        # After its first sentence, Python's message gives advice that suits only Python.
        cause = getattr(error, "msg", "invalid syntax").split(". ")[0]
        raise InputError(
            f"cannot read {brief(as_typed)}: {cause}; write it like 10*T_w + (1 - F_R)"
        ) from None


class _Reader:
    """Builds an expression from Python's syntax tree, one whitelisted node at a time."""

    def __init__(self, text: str, names: Names, model: str | None) -> None:
        self.names, self.model, self._comparisons = names, model, 0
        if len(text) > MAX_LENGTH:
            raise InputError(f"an expression may have {MAX_LENGTH} characters, not {len(text)}")
        self.text = standard_spelling(text)
        self.root = _syntax_tree(self.text, as_typed=text)

    def expression(self, node: ast.expr, depth: int = 0) -> Expr:
        if depth > MAX_DEPTH:
            raise InputError(f"an expression may be nested {MAX_DEPTH} deep at most")

        def inner(part: ast.expr) -> Expr:
            return self.expression(part, depth + 1)

        match node:
            case ast.Constant(value=int() | float()):
                return sympy.Rational(exact_decimal(self._source(node)))
            case ast.Name(id=name):
                return self._name(name)
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return inner(operand)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return _negated(inner(operand))
            case ast.BinOp(op=ast.Pow(), left=base, right=power):
                return op.power(inner(base), inner(power))
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                terms = _operands(node, ast.Add, ast.Sub)
                return op.plus(*(_negated(inner(x)) if minus else inner(x) for x, minus in terms))
            case ast.BinOp(op=ast.Mult() | ast.Div()):
                factors = _operands(node, ast.Mult, ast.Div)
                return op.times(
                    *(_reciprocal(inner(x)) if divides else inner(x) for x, divides in factors)
                )
            case ast.Call(func=ast.Name(id="diff"), args=[target, *by], keywords=options) if by:
                along = self._along(options)
                variables = self._variables(by, along)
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

    def _name(self, name: str) -> Expr:
        if name in self.names:
            return self.names[name]
        one_of("name", name, [*self.names, "pi"])
        return sympy.pi

    def _choice(self, node: ast.expr, yes: Expr, no: Expr, depth: int) -> Expr:
        """`yes` where the condition `node` holds, and `no` elsewhere.

        A later part of the condition goes inside a branch of the earlier one. So it is evaluated
        only where the outcome is still open, and need not have a value elsewhere.
        """
        if isinstance(node, ast.Compare):
            self._comparisons += len(node.ops)
        if depth > MAX_DEPTH or self._comparisons > MAX_COMPARISONS:
            raise InputError(
                f"conditions may have {MAX_COMPARISONS} comparisons, and nest {MAX_DEPTH} deep"
            )
        match node:
            case ast.BinOp(op=ast.BitAnd(), left=left, right=right):
                return self._choice(ast.BoolOp(ast.And(), [left, right]), yes, no, depth)
            case ast.BinOp(op=ast.BitOr(), left=left, right=right):
                return self._choice(ast.BoolOp(ast.Or(), [left, right]), yes, no, depth)
            case ast.BoolOp(op=ast.And(), values=parts):
                for part in reversed(parts):
                    yes = self._choice(part, yes, no, depth + 1)
                return yes
            case ast.BoolOp(op=ast.Or(), values=parts):
                for part in reversed(parts):
                    no = self._choice(part, yes, no, depth + 1)
                return no
            case ast.UnaryOp(op=ast.Not() | ast.Invert(), operand=operand):
                return self._choice(operand, no, yes, depth + 1)
            case ast.Compare(left=left, ops=tests, comparators=others) if _has_known_relations(
                node
            ):
                sides = [self.expression(side, depth + 1) for side in (left, *others)]
                for k in reversed(range(len(tests))):
                    yes = op.compared(sides[k], _RELATIONS[type(tests[k])], sides[k + 1], yes, no)
                return yes
        raise InputError(
            f"{brief(self._source(node))} is no condition: compare with <, <=, ==, !=, >= or >, "
            "and join comparisons with and, or and not"
        )

    def _along(self, options: list[ast.keyword]) -> str | None:
        """The line that the options of `diff` name. By now "budget" is spelt "S"."""
        match options:
            case []:
                return None
            case [
                ast.keyword(arg="along", value=ast.Name(id=word) | ast.Constant(value=str(word)))
            ]:
                return checked_along("budget" if word == "S" else word, self.names)
        raise InputError("the only option of diff is along=budget or along=optimum")

    def _variables(self, nodes: list[ast.expr], along: str | None) -> tuple[Symbol, ...]:
        """The variables of `diff(f, x, y)` or `diff(f, x, 2)`."""
        by: list[Symbol] = []
        for node in nodes:
            match node:
                case ast.Name(id=name):
                    by.append(derivative_variable(name, self.names, along))
                case ast.Constant(value=int(count)) if by and 1 <= count <= MAX_ORDER:
                    by += [by[-1]] * (count - 1)
                case _:
                    raise InputError(
                        f"diff takes the names of inputs, each with an optional order from 1 to "
                        f"{MAX_ORDER}, not {brief(self._source(node))}"
                    )
        return tuple(by)

    def _source(self, node: ast.expr) -> str:
        return ast.get_source_segment(self.text, node) or ""


def _operands(
    node: ast.expr, forward: type[ast.operator], inverse: type[ast.operator]
) -> list[tuple[ast.expr, bool]]:
    """The operands of a chain such as a + b − c, each with whether the inverse operator takes it.

    Python nests such a chain to the left, but a long one should not count as deeply nested.
    """
    links = []
    while isinstance(node, ast.BinOp) and isinstance(node.op, (forward, inverse)):
        links.append((node.right, isinstance(node.op, inverse)))
        node = node.left
    return [(node, False), *reversed(links)]


def _call(name: str, args: list[Expr]) -> Expr:
    if one_of("function", name, [*FUNCTIONS, "diff", "where"]) == "diff":
        raise InputError("diff takes an expression and inputs, as in diff(F_R, S_w, S_R)")
    if name in ("min", "max"):
        if not 2 <= len(args) <= MAX_ARGUMENTS:
            raise InputError(f"{name} takes 2 to {MAX_ARGUMENTS} arguments")
        return reduce(FUNCTIONS[name], args)
    if len(args) != 1:
        raise InputError(f"{name} takes one argument")
    return FUNCTIONS[name](*args)
