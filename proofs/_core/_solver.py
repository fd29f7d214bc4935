"""The second checker: z3 over the reals, with each transcendental term as a variable."""

import operator
import signal
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import reduce
from typing import Any

import sympy
import z3

from ._algebra import canonical
from ._terms import Rejected, Statement

_OPERATORS: dict[Any, Any] = {
    **{sympy.Lt: operator.lt, sympy.Le: operator.le, sympy.Gt: operator.gt, sympy.Ge: operator.ge},
    **{sympy.Eq: operator.eq, sympy.Ne: operator.ne, sympy.ITE: z3.If},
    **{sympy.And: z3.And, sympy.Or: z3.Or, sympy.Not: z3.Not, sympy.Implies: z3.Implies},
    sympy.Equivalent: operator.eq,
    sympy.Add: lambda *terms: reduce(operator.add, terms),
    sympy.Mul: lambda *factors: reduce(operator.mul, factors),
}
# Two decision procedures, each quick where the other stalls, in turns of rising work. z3 counts
# its own steps, so the verdicts do not depend on the machine's speed or load.
_ATTEMPTS = (("smt", 3000), ("qfnra-nlsat", 10**5), ("smt", 30_000), ("qfnra-nlsat", 10**7))
# For a search among many possible proofs. z3 does not count all of its arithmetic on huge numbers,
# so there a clock also stops it, long after any attempt that its own count would have ended.
_BRIEF_ATTEMPTS = (("smt", 3000), ("smt", 30_000), ("qfnra-nlsat", 20_000))
_BRIEF, _STALLED_SECONDS = ContextVar("brief", default=False), 5


class Stalled(Exception):
    """z3 had to be stopped by the clock."""


@contextmanager
def briefly() -> Iterator[None]:
    """Let z3 give up sooner. What it accepts is no different."""
    token = _BRIEF.set(True)
    try:
        yield
    finally:
        _BRIEF.reset(token)


class _Translation:
    """Formulas in z3's terms, and the little that is assumed of the variables that stand in."""

    def __init__(self) -> None:
        self.context = z3.Context()
        self.assumed: list[Any] = []
        self._variables: dict[sympy.Basic, Any] = {}

    def _variable(self, term: sympy.Basic) -> Any:
        if term not in self._variables:
            kind = z3.Bool if isinstance(term, Statement) else z3.Real
            x = self._variables[term] = kind(f"v{len(self._variables)}", self.context)
            if isinstance(term, sympy.exp) or (term.is_Symbol and term.is_positive):
                self.assumed.append(x > 0)
            elif term == sympy.pi:
                self.assumed += [x > 3, x < 4]
            elif term.is_Pow:
                square = self(term.base)
                self.assumed.append(z3.Implies(square >= 0, z3.And(x >= 0, x * x == square)))
        return self._variables[term]

    def __call__(self, e: Any) -> Any:
        if e in (sympy.true, sympy.false) and not isinstance(e, sympy.Number):
            return z3.BoolVal(bool(e), self.context)
        if e.is_Rational:
            return z3.Q(e.p, e.q, self.context)
        if e.func in _OPERATORS:
            return _OPERATORS[e.func](*map(self, e.args))
        if isinstance(e, sympy.Piecewise) and e.args[-1].cond is sympy.true:
            pieces = reversed(e.args[:-1])
            return reduce(
                lambda rest, p: z3.If(self(p.cond), self(p.expr), rest),
                pieces,
                self(e.args[-1].expr),
            )
        if e.is_Pow and (2 * e.exp).is_Integer:
            whole = e.exp.is_Integer
            base = self(e.base) if whole else self._variable(sympy.sqrt(e.base, evaluate=False))
            product = reduce(operator.mul, [base] * abs(e.exp.p))
            return product if e.exp > 0 else 1 / product
        if isinstance(e, sympy.Function) and not isinstance(e, sympy.Piecewise):
            return (
                self._variable(canonical(e)) if canonical(e).func == e.func else self(canonical(e))
            )
        if e.is_Symbol or e == sympy.pi or isinstance(e, Statement | sympy.Integral):
            return self._variable(e)
        raise Rejected(f"z3 cannot be given {e}")


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put Ctrl-C off to the end. Inside z3's bindings it is lost, or becomes another error."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    before = signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
        if held:
            signal.raise_signal(signal.SIGINT)


def _solved(formulas: Iterable[Any]) -> bool | None:
    translate = _Translation()
    assertions = [translate(sympy.S(formula)) for formula in formulas]
    for tactic, work in _BRIEF_ATTEMPTS if _BRIEF.get() else _ATTEMPTS:
        solver = z3.Tactic(tactic, translate.context).solver()
        solver.set(rlimit=work, ctrl_c=False)
        if _BRIEF.get():
            solver.set(timeout=1000 * _STALLED_SECONDS)
        started = time.monotonic()
        solver.add(*assertions, *translate.assumed)
        if (answer := solver.check()) != z3.unknown:
            return bool(answer == z3.sat)
        if _BRIEF.get() and time.monotonic() - started > _STALLED_SECONDS:
            raise Stalled
    return None


def satisfiable(formulas: Iterable[Any]) -> bool | None:
    """Whether real numbers satisfy all the formulas together; None if z3 cannot tell."""
    with _interrupts_held():
        return _solved(formulas)
