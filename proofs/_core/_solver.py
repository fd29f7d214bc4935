"""The second checker: ask z3 whether real numbers can satisfy some formulas together."""

import signal
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import NamedTuple

import sympy
import z3

from ._exact import Formula
from ._translation import Translation


class _Attempt(NamedTuple):
    """One of z3's decision procedures, and the most steps that it may take.

    z3 counts its own steps, so an answer does not depend on the machine's speed or load.
    """

    tactic: str
    step_limit: int


# Each of these two procedures is quick where the other stalls, so they take turns, with rising
# limits. The limits are empirical: a higher one decides more, and wastes more time when it fails.
_QUICK_ATTEMPTS = (_Attempt("smt", 3000), _Attempt("qfnra-nlsat", 10**5))
_ALL_ATTEMPTS = (*_QUICK_ATTEMPTS, _Attempt("smt", 30_000), _Attempt("qfnra-nlsat", 10**7))
# Under `briefly`, where a search tries many possible proofs and most of them fail.
_BRIEF_ATTEMPTS = (_Attempt("smt", 3000), _Attempt("smt", 30_000), _Attempt("qfnra-nlsat", 20_000))
# z3 does not count all of its arithmetic on huge numbers, so under `briefly` a clock also stops
# it. This is far longer than any attempt that ends by its step limit.
_STALLED_SECONDS = 5
_IS_BRIEF = ContextVar("brief", default=False)

# Each thread reuses one `Translation`, until it remembers this many terms. That bounds its memory.
_PER_THREAD = threading.local()
_MOST_REMEMBERED_TERMS = 50_000


class Stalled(Exception):
    """z3 had to be stopped by the clock, which happens only under `briefly`."""


@contextmanager
def briefly() -> Iterator[None]:
    """Let z3 give up sooner inside this block. It accepts nothing that it otherwise would not."""
    token = _IS_BRIEF.set(True)
    try:
        yield
    finally:
        _IS_BRIEF.reset(token)


def satisfiable(formulas: Iterable[Formula]) -> bool | None:
    """Whether real numbers satisfy all the formulas together; None if z3 finds no answer."""
    together = tuple(map(sympy.S, formulas))
    with _interrupts_held():
        if _IS_BRIEF.get():
            # Start afresh: whether a search finds a proof must not depend on earlier searches.
            return _first_answer(together, Translation(), _BRIEF_ATTEMPTS)
        return _settled(together)


def is_contradictory(formulas: Iterable[Formula]) -> bool:
    """Whether z3 shows that the formulas cannot all hold. No answer counts as no."""
    return satisfiable(formulas) is False


def is_consistent(formulas: Iterable[Formula]) -> bool:
    """Whether z3 finds a case in which the formulas all hold. No answer counts as no."""
    return satisfiable(formulas) is True


@lru_cache(4096)
def _settled(formulas: tuple[Formula, ...]) -> bool | None:
    """`satisfiable`, with the full step limits.

    Making a z3 context costs more than most questions do, so a reused one is tried first. Its
    history can change how long z3 takes, but not what it answers. If it gives no answer, a fresh
    one decides.
    """
    answer = _first_answer(formulas, _reused_translation(), _QUICK_ATTEMPTS)
    if answer is None:
        return _first_answer(formulas, Translation(), _ALL_ATTEMPTS)
    return answer


def _reused_translation() -> Translation:
    """This thread's translation, which is replaced if it is empty or has grown too large."""
    translation: Translation | None = getattr(_PER_THREAD, "translation", None)
    if translation is None or not 0 < translation.size < _MOST_REMEMBERED_TERMS:
        translation = _PER_THREAD.translation = Translation()
    return translation


def _first_answer(
    formulas: Sequence[Formula], translation: Translation, attempts: Iterable[_Attempt]
) -> bool | None:
    """Whether the formulas are satisfiable, by the first attempt that can tell."""
    assertions = translation.assertions(formulas)
    for attempt in attempts:
        solver = z3.Tactic(attempt.tactic, translation.context).solver()
        solver.set(rlimit=attempt.step_limit, ctrl_c=False)
        if _IS_BRIEF.get():
            solver.set(timeout=1000 * _STALLED_SECONDS)  # in milliseconds
        started = time.monotonic()
        solver.append(assertions)
        if (answer := solver.check()) != z3.unknown:
            return bool(answer == z3.sat)
        if _IS_BRIEF.get() and time.monotonic() - started > _STALLED_SECONDS:
            raise Stalled
    return None


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Delay Ctrl-C until the block ends. Inside z3's bindings it is lost, or garbled."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    previous_handler = signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous_handler)
        if held:
            signal.raise_signal(signal.SIGINT)
