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

Telling = tuple[Any, ...]  # words and formulas, in the order of a sentence
# Sums that are shown by their names.
ABBREVIATIONS = {m.r_R: m.lam * m.L_R + (m.S - m.S_w) / m.N, m.S_c: m.PAPER.eq12}
_LATEX_NAMES = {"mu_R": r"\mu_R", "NS_R_U": "NS_R^U", "NS_R_L": "NS_R^L", "bend": r"\mathrm{bend}"}
UNTRUNCATED_MARK = "0"  # ends the name of each of that model's functions
_LOOSE = (sympy.Implies, sympy.Equivalent, sympy.Or)


class Unabbreviated(sympy.Function):  # type: ignore[misc]
    """One of those sums, as its own definition shows it."""


class _Reading:
    """What the two printers share."""

    _print: Any

    def words(self, text: str) -> str:
        return text

    def grouped(self, text: str) -> str:
        return f"({text})"

    def _print_Add(self, total: Expr, order: object = None) -> str:
        for name, value in ABBREVIATIONS.items():
            for sign in (1, -1):
                parts = {sign * part for part in value.args}
                if total.is_Add and parts <= {*total.args}:
                    total = sympy.Add(sign * name, *({*total.args} - parts))
        return str(super()._print_Add(total) if total.is_Add else self._print(total))  # type: ignore[misc]

    def _print_Unabbreviated(self, total: Expr) -> str:
        return str(super()._print_Add(*total.args))  # type: ignore[misc]

    def _joined(self, formula: Formula, word: str) -> str:
        parts = formula.args if word == "⇒" else sympy.ordered(formula.args)
        texts = (
            self.grouped(self._print(x)) if isinstance(x, _LOOSE) else self._print(x) for x in parts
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


class _Text(_Reading, StrPrinter):  # type: ignore[misc]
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


class _Latex(_Reading, LatexPrinter):  # type: ignore[misc]
    def words(self, text: str) -> str:
        return rf"\;\text{{{text.strip()}}}\;"

    def grouped(self, text: str) -> str:
        return rf"\left({text}\right)"

    def _print_Defined(self, call: Defined, exp: str | None = None) -> str:
        *partials, function = call.lineage()
        stem = function.__name__.removesuffix(UNTRUNCATED_MARK)
        name = _LATEX_NAMES.get(stem, stem)
        if stem != function.__name__:
            name = f"{{{{{name}}}^{UNTRUNCATED_MARK}}}"
        by = [self._print(call.variables[partial.position]) for partial in reversed(partials)]
        if len(call.variables) == 1:
            name = f"{{{name}}}" + "'" * len(by)
        elif by:
            name += f"_{{{' '.join(by)}}}"
        text = name + self.grouped(", ".join(map(self._print, call.args)))
        return f"{text}^{{{exp}}}" if exp else text

    def _print(self, expr: Any, **options: Any) -> str:
        if isinstance(expr, Defined):
            return self._print_Defined(expr, **options)
        return str(LatexPrinter._print(self, expr, **options))


def spaced(told: Telling) -> Iterator[tuple[str, Any]]:
    """Each part, after what separates it from the last. Formulas that stand together are a list."""
    for k, part in enumerate(told):
        listed = not isinstance(part, str) and not isinstance(told[k - 1], str)
        if k == 0 or (isinstance(part, str) and part.startswith(",")):
            yield "", part
        else:
            yield ", " if listed else " ", part


def written(*parts: Any) -> str:
    return "".join(
        gap + (x if isinstance(x, str) else _Text().doprint(sympy.S(x))) for gap, x in spaced(parts)
    )


def typeset(formula: Any) -> str:
    return str(_Latex().doprint(sympy.S(formula)))
