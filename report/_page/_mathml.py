"""Formulas and our own prose as HTML. MathML needs no script and no font from outside."""

import re
from functools import cache
from typing import Any

import sympy
from latex2mathml.converter import convert
from markupsafe import Markup, escape

from ...proofs._core import Sentence, spaced, typeset


def subscripted(text: object) -> Markup:
    """Prose as escaped HTML, with the R of F_R as a subscript and the U of ^U as a superscript."""
    html = re.sub(r"(?<=\w)_([A-Za-z])(?![A-Za-z])", r"<sub>\1</sub>", str(escape(text)))
    return Markup(re.sub(r"\^([UL])\b", r"<sup>\1</sup>", html))


@cache
def formula(expr: Any) -> Markup:
    """A formula as MathML. A conjunction is split into its parts, so that a line can break."""
    if isinstance(expr, sympy.And):
        needs_brackets = sympy.Implies | sympy.Equivalent | sympy.Or
        parts = (
            Markup("({})" if isinstance(x, needs_brackets) else "{}").format(formula(x))
            for x in sympy.ordered(expr.args)
        )
        return Markup(" and ").join(parts)
    mathml = re.sub(r' (xmlns|display)="[^"]*"', "", convert(typeset(expr)))
    return Markup(f'<span class="math">{mathml}</span>')


def sentence(told: Sentence) -> Markup:
    """A sentence of words and formulas, as HTML."""
    parts = (
        gap + (subscripted(x) if isinstance(x, str) else formula(x)) for gap, x in spaced(told)
    )
    return Markup("").join(parts)
