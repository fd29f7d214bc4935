"""Formulas as a reader would write them, in plain text and in LaTeX. Nothing here is trusted."""

from collections.abc import Iterator
from typing import Any

import sympy
from sympy import Expr
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from ...symbolic import _model as m
from ._exact import Formula
from ._terms import Defined

# A sentence as a tuple of its parts, each of them either words (a string) or a formula.
Sentence = tuple[Any, ...]
# Wherever one of these sums occurs, it is shown by its name.
ABBREVIATIONS = {m.r_R: m.lam * m.L_R + (m.S - m.S_w) / m.N, m.S_c: m.PAPER.eq12}
# The name of each function of the untruncated model ends in this, as in T_w0.
UNTRUNCATED_MARK = "0"
_LATEX_NAMES = {"mu_R": r"\mu_R", "NS_R_U": "NS_R^U", "NS_R_L": "NS_R^L", "bend": r"\mathrm{bend}"}
# Inside another connective, these need brackets.
_LOOSELY_BINDING = (sympy.Implies, sympy.Equivalent, sympy.Or)


class Unabbreviated(sympy.Function):  # type: ignore[misc]
    """Wraps a sum in `ABBREVIATIONS` so that it is written out, as its own definition must be."""


class _SharedPrinting:
    """What the text and LaTeX printers share. SymPy calls `_print_X` for a node of class X."""

    _print: Any

    def words(self, text: str) -> str:
        """Words that stand between formulas."""
        return text

    def grouped(self, text: str) -> str:
        """The text in brackets."""
        return f"({text})"

    def _print_Add(self, total: Expr, order: object = None) -> str:
        """A sum, with any abbreviated sum in it, or its negative, replaced by the name."""
        for name, value in ABBREVIATIONS.items():
            for sign in (1, -1):
                parts = {sign * part for part in value.args}
                if total.is_Add and parts <= {*total.args}:
                    total = sympy.Add(sign * name, *({*total.args} - parts))
        return str(super()._print_Add(total) if total.is_Add else self._print(total))  # type: ignore[misc]

    def _print_Unabbreviated(self, total: Expr) -> str:
        return str(super()._print_Add(*total.args))  # type: ignore[misc]

    def _joined(self, formula: Formula, word: str) -> str:
        """The parts of a connective, with `word` between them."""
        # Only in an implication does the order matter. Others are sorted, to print alike each time.
        parts = formula.args if isinstance(formula, sympy.Implies) else sympy.ordered(formula.args)
        texts = (
            self.grouped(self._print(x)) if isinstance(x, _LOOSELY_BINDING) else self._print(x)
            for x in parts
        )
        return self.words(f" {word} ").join(texts)

    def _print_And(self, formula: Formula) -> str:
        return self._joined(formula, "and")

    def _print_Or(self, formula: Formula) -> str:
        return self._joined(formula, "or")

    def _print_Implies(self, formula: Formula) -> str:
        return self._joined(formula, "⇒")

    def _print_Equivalent(self, formula: Formula) -> str:
        return self._joined(formula, "⇔")

    def _sentence(self, *parts: Any) -> str:
        return "".join(self.words(x) if isinstance(x, str) else self._print(x) for x in parts)

    def _print_ITE(self, choice: Formula) -> str:
        test, yes, no = choice.args
        return self.grouped(self._sentence(yes, " if ", test, ", else ", no))

    def _print_Tends(self, limit: Formula) -> str:
        f, side, value = limit.args
        return self._sentence(f, " → ", value, " as t → ", side)

    def _over(self, floor: Expr) -> tuple[Any, ...]:
        """The range of a maximum."""
        return (" over all t",) if floor.is_infinite else (" over t ≥ ", floor)

    def _print_HasMaximum(self, statement: Formula) -> str:
        f, floor = statement.args
        return self._sentence(f, " attains a maximum", *self._over(floor))

    def _print_Maximises(self, statement: Formula) -> str:
        f, floor, point = statement.args
        return self._sentence(point, " maximises ", f, *self._over(floor))

    def _print_Not(self, denial: Formula) -> str:
        return self.words("not ") + self.grouped(self._print(*denial.args))

    def _print_OneCriticalPoint(self, statement: Formula) -> str:
        return self._sentence(*statement.args, " has at most one critical point, its maximum")


class _TextPrinter(_SharedPrinting, StrPrinter):  # type: ignore[misc]
    def _print_Relational(self, relation: Formula) -> str:
        sign = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥"}.get(relation.rel_op, relation.rel_op)
        return self._sentence(relation.lhs, f" {sign} ", relation.rhs)

    def _print_Piecewise(self, cases: Expr) -> str:
        *chosen, (default, _) = cases.args
        branches = "".join(self._sentence(x, " if ", test, "; ") for x, test in chosen)
        return f"{{{branches}{self._print(default)} otherwise}}"

    def _print_Integral(self, integral: Expr) -> str:
        f, (t, start, end) = integral.args
        return self._sentence("∫(", f, ") d", t, " from ", start, " to ", end)

    def _print_Infinity(self, _: Expr) -> str:
        return "∞"

    def _print_NegativeInfinity(self, _: Expr) -> str:
        return "-∞"


class _LatexPrinter(_SharedPrinting, LatexPrinter):  # type: ignore[misc]
    def words(self, text: str) -> str:
        return rf"\;\text{{{text.strip()}}}\;"

    def grouped(self, text: str) -> str:
        return rf"\left({text}\right)"

    def _print_Defined(self, call: Defined, exp: str | None = None) -> str:
        """A call, with primes or subscripts for derivatives. `exp` is a power to raise it to."""
        *partials, function = call.lineage()
        stem = function.__name__.removesuffix(UNTRUNCATED_MARK)
        name = _LATEX_NAMES.get(stem, stem)
        if stem != function.__name__:
            name = f"{{{{{name}}}^{UNTRUNCATED_MARK}}}"
        by_variables = [
            self._print(call.variables[partial.position]) for partial in reversed(partials)
        ]
        if len(call.variables) == 1:
            name = f"{{{name}}}" + "'" * len(by_variables)
        elif by_variables:
            name += f"_{{{' '.join(by_variables)}}}"
        text = name + self.grouped(", ".join(map(self._print, call.args)))
        return f"{text}^{{{exp}}}" if exp else text

    def _print(self, expr: Any, **options: Any) -> str:
        if isinstance(expr, Defined):
            return self._print_Defined(expr, **options)
        return str(LatexPrinter._print(self, expr, **options))


def spaced(told: Sentence) -> Iterator[tuple[str, Any]]:
    """Each part of a sentence, as (the separator that goes before it, the part)."""
    for k, part in enumerate(told):
        is_words = isinstance(part, str)
        if k == 0 or (is_words and part.startswith(",")):
            yield "", part
        elif is_words or isinstance(told[k - 1], str):
            yield " ", part
        else:  # two formulas in a row are items of a list
            yield ", ", part


def written(*parts: Any) -> str:
    """A formula, or a sentence of words and formulas, in plain text."""
    return "".join(
        separator + (x if isinstance(x, str) else _TextPrinter().doprint(sympy.S(x)))
        for separator, x in spaced(parts)
    )


def typeset(formula: Any) -> str:
    """A formula in LaTeX."""
    return str(_LatexPrinter().doprint(sympy.S(formula)))
