"""The second checker: z3 over the reals, with each transcendental term as a variable."""

import operator
import signal
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, reduce
from typing import Any

import sympy
import z3

from ._algebra import canonical
from ._exact import Rejected
from ._terms import Statement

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
_IN_USE, _MOST_TERMS = threading.local(), 50_000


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
        self._variables: dict[sympy.Basic, Any] = {}
        self._assumed: dict[sympy.Basic, list[Any]] = {}  # of each variable
        self._done: dict[sympy.Basic, tuple[Any, dict[sympy.Basic, None]]] = {}
        self._used: dict[sympy.Basic, None] = {}  # the variables in the term at hand, in order

    def __len__(self) -> int:
        return len(self._done)

    def assertions(self, formulas: Iterable[Any]) -> list[Any]:
        self._used = {}
        translated = [self(formula) for formula in formulas]
        return translated + [fact for term in self._used for fact in self._assumed[term]]

    def __call__(self, e: Any) -> Any:
        if e not in self._done:
            outer, self._used = self._used, {}
            self._done[e], self._used = (self._translated(e), self._used), outer
        translated, used = self._done[e]
        self._used |= used
        return translated

    def _variable(self, term: sympy.Basic) -> Any:
        square = self(term.base) if term.is_Pow else None
        if term not in self._variables:
            kind = z3.Bool if isinstance(term, Statement) else z3.Real
            x, facts = kind(f"v{len(self._variables)}", self.context), []
            if isinstance(term, sympy.exp) or (term.is_Symbol and term.is_positive):
                facts = [x > 0]
            elif term == sympy.pi:
                facts = [x > 3, x < 4]
            elif square is not None:
                facts = [z3.Implies(square >= 0, z3.And(x >= 0, x * x == square))]
            self._variables[term], self._assumed[term] = x, facts
        self._used[term] = None
        return self._variables[term]

    def _translated(self, e: Any) -> Any:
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


def _attempt(
    formulas: Sequence[Any], translation: _Translation, attempts: Iterable[tuple[str, int]]
) -> bool | None:
    assertions = translation.assertions(formulas)
    for tactic, work in attempts:
        solver = z3.Tactic(tactic, translation.context).solver()
        solver.set(rlimit=work, ctrl_c=False)
        if _BRIEF.get():
            solver.set(timeout=1000 * _STALLED_SECONDS)
        started = time.monotonic()
        solver.append(assertions)
        if (answer := solver.check()) != z3.unknown:
            return bool(answer == z3.sat)
        if _BRIEF.get() and time.monotonic() - started > _STALLED_SECONDS:
            raise Stalled
    return None


@lru_cache(4096)
def _settled(formulas: tuple[Any, ...]) -> bool | None:
    """Starting z3 afresh costs more than most questions do, so they first try one in use.

    Its past can change how long it takes, but no answer. A fresh one has the last word.
    """
    if not 0 < len(getattr(_IN_USE, "translation", ())) < _MOST_TERMS:
        _IN_USE.translation = _Translation()
    answer = _attempt(formulas, _IN_USE.translation, _ATTEMPTS[:2])
    return _attempt(formulas, _Translation(), _ATTEMPTS) if answer is None else answer


def satisfiable(formulas: Iterable[Any]) -> bool | None:
    """Whether real numbers satisfy all the formulas together; None if z3 cannot tell."""
    together = tuple(map(sympy.S, formulas))
    with _interrupts_held():
        if _BRIEF.get():  # whether a search finds a proof must not depend on earlier searches
            return _attempt(together, _Translation(), _BRIEF_ATTEMPTS)
        return _settled(together)
