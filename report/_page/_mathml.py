"""Formulas and our own prose as HTML. MathML needs no script and no font from outside."""

import re
from functools import cache
from typing import Any

import sympy
from latex2mathml.converter import convert
from markupsafe import Markup, escape

from ...proofs._core import Telling, spaced, typeset


def subscripted(text: object) -> Markup:
    """Prose, with F_R as F and a subscript. It is escaped first."""
    safe = re.sub(r"(?<=\w)_([A-Za-z])(?![A-Za-z])", r"<sub>\1</sub>", str(escape(text)))
    return Markup(re.sub(r"\^([UL])\b", r"<sup>\1</sup>", safe))


@cache
def formula(expr: Any) -> Markup:
    """Each part of a conjunction is its own element, so that a line can break between them."""
    if isinstance(expr, sympy.And):
        loose = sympy.Implies | sympy.Equivalent | sympy.Or
        parts = (
            Markup("({})" if isinstance(x, loose) else "{}").format(formula(x))
            for x in sympy.ordered(expr.args)
        )
        return Markup(" and ").join(parts)
    mathml = re.sub(r' (xmlns|display)="[^"]*"', "", convert(typeset(expr)))
    return Markup(f'<span class="math">{mathml}</span>')


def sentence(told: Telling) -> Markup:
    parts = (
        gap + (subscripted(x) if isinstance(x, str) else formula(x)) for gap, x in spaced(told)
    )
    return Markup("").join(parts)
