"""The words of the language: how numbers and names are spelt, and what a name may stand for."""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction

import sympy
from sympy import Expr, Symbol

from ..._messages import InputError, brief, one_of
from .. import _model as m
from . import _operations as op
from ._expression import SYMBOLS
from ._quantity import Free

Names = Mapping[str, Expr]  # What each name in a text stands for.

FUNCTIONS: dict[str, Callable[..., Expr]] = {
    "sqrt": lambda x: op.power(x, sympy.S.Half),
    **{function.__name__: function for function in (*op.ELEMENTARY, *m.NORMAL)},
    **{function.__name__.lower(): function for function in op.CORNERS},
}
_SPELLINGS = {"^": "**", "−": "-", "≤": "<=", "≥": ">=", "×": "*", "·": "*", "λ": "lam"}
_SPELLINGS |= {"φ": "phi", "Φ": "Phi", "α": "alpha", "β": "beta", "μ": "mu", "σ": "sigma"}
_ALIASES = {"lambda": "lam", "ln": "log", "Abs": "abs", "Min": "min", "Max": "max", "budget": "S"}
RESERVED = (*FUNCTIONS, *_ALIASES, "diff", "where", "pi")
NAME = re.compile(r"[A-Za-z]\w*", re.ASCII)

MAX_DIGITS, MAX_MAGNITUDE = 60, 400
_DECIMAL = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?", re.ASCII)


def exact_decimal(text: str) -> Fraction:
    """The number that a decimal spells, exactly.

    >>> exact_decimal("0.1")
    Fraction(1, 10)
    """
    text = text.strip().replace("−", "-")
    match = _DECIMAL.fullmatch(text)
    if not match:
        raise InputError(f"{brief(text)} is not a decimal number, such as -60, 0.25 or 1e-6")
    if len(text) > MAX_DIGITS or abs(int(match["exponent"] or 0)) > MAX_MAGNITUDE:
        raise InputError(
            f"the number {brief(text)} is past the limit of {MAX_DIGITS} characters and "
            f"exponents up to {MAX_MAGNITUDE}"
        )
    return Fraction(text)


def standard_spelling(text: str) -> str:
    """A text with single spaces, and with the standard spelling of each name and operator."""
    text = " ".join(text.translate(str.maketrans(_SPELLINGS)).split())
    return re.sub(r"[A-Za-z_]\w*", lambda word: _ALIASES.get(word[0], word[0]), text)


def _standard_name(name: object) -> object:
    """The standard spelling of a string or a symbol. Anything else is left to be refused."""
    return standard_spelling(str(name)) if isinstance(name, str | Symbol) else name


def checked_along(along: object, names: Names) -> str:
    """The value of a derivative's `along`, if a model with these names has such a line."""
    line = one_of("value of along", along, ("budget", "optimum"))
    if line == "optimum" and "F_R" not in names:
        raise InputError("the model has no F_R, so it has no optimum")
    return line


def derivative_variable(name: object, names: Names, along: str | None) -> Symbol:
    """The symbol by which a derivative is taken. Along a line, the budget takes S_R's place."""
    if along is None and str(name) in ("S", "budget"):
        raise InputError("to differentiate by the budget, go along 'budget' or 'optimum'")
    symbol = independent_variable(name, names, or_budget=along is not None)
    if along and symbol == m.S_R:
        raise InputError(f"along the {along}, S_R is no input: use S_w, budget or a parameter")
    return symbol


def independent_variable(name: object, names: Names, *, or_budget: bool = False) -> Symbol:
    """The input or the model's parameter that a name stands for."""
    known = m.INPUT_SYMBOLS | {label: x for label, x in names.items() if isinstance(x, Free)}
    spelling = _standard_name(name)
    if or_budget:
        known["budget"] = m.S
        spelling = "budget" if spelling == "S" else spelling
    return known[one_of("input", spelling, known)]


def ranged_symbol(name: object, names: Names = SYMBOLS) -> Symbol:
    """The symbol for a name that is given a range: the model's own, or else a new variable."""
    spelling = _standard_name(name)
    is_name = isinstance(spelling, str) and NAME.fullmatch(spelling)
    if is_name and spelling not in (*names, *RESERVED):
        return Free.called(str(spelling))
    return names[one_of("input", spelling, names)]
