"""Formulas as a reader would write them: =, and, ⇒, in place of SymPy's Eq, &, Implies."""

from typing import Any

import sympy
from sympy.printing.str import StrPrinter


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Relational(self, relation: Any) -> str:
        sign = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥"}.get(relation.rel_op, relation.rel_op)
        return f"{self._print(relation.lhs)} {sign} {self._print(relation.rhs)}"

    def _joined(self, formula: Any, word: str, looser: Any) -> str:
        parts = sympy.ordered(formula.args) if word != "⇒" else formula.args
        texts = (f"({self._print(x)})" if isinstance(x, looser) else self._print(x) for x in parts)
        return f" {word} ".join(texts)

    def _print_And(self, formula: Any) -> str:
        return self._joined(formula, "and", sympy.Implies | sympy.Equivalent | sympy.Or)

    def _print_Implies(self, formula: Any) -> str:
        return self._joined(formula, "⇒", sympy.Implies | sympy.Equivalent)

    def _print_Equivalent(self, formula: Any) -> str:
        return self._joined(formula, "⇔", sympy.Implies | sympy.Equivalent)


def written(formula: Any) -> str:
    return str(_Printer().doprint(formula))
