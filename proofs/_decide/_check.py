"""`check`, which decides a user's own claim."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Integral
from typing import Any

from sympy import Symbol

from ..._messages import InputError, brief
from ...numeric import System
from ...symbolic._modelling import Model
from ._answer import Check
from ._question import read_question
from ._strategy import answer

Number = float | Fraction | Decimal | str
ValueOrRange = Number | Sequence[Number]

WORK_LIMIT, MAX_WORK_LIMIT = 4000, 10**7


def check(
    claim: str,
    system: System | None = None,
    *,
    over: Mapping[str, ValueOrRange] | Mapping[Symbol, ValueOrRange] | None = None,
    given: str | Sequence[str] = (),
    at: str | None = None,
    model: Model | str | None = None,
    limit: int = WORK_LIMIT,
    progress: Callable[[int, int], object] | None = None,
) -> Check:
    """Prove or refute your own claim, at every point that meets its hypotheses.

    An input with no value or range takes every value: any real one for a stock, any positive one
    for a parameter, and any whole one for N. A claim is refuted where it has no value, and a
    hypothesis is not met where it has none.

    Parameters
    ----------
    claim : str
        Expressions compared with ``<``, ``<=``, ``==``, ``!=``, ``>=`` or ``>``, such as
        ``"0 <= F_R <= 1"``. It may have derivatives up to order 4. ``diff`` is the partial
        derivative, unless it has ``along=budget`` or ``along=optimum``, as in `derive`.
    system : System, optional
        One system, which gives the values of N, λ, L_R, L_w, Q_R and Q_w.
    over : mapping, optional
        For each name, one value or a range ``(low, high)``. It overrides `system`. A number must
        be a finite decimal, and is taken exactly: 0.1 is a tenth. An end may be infinite, and a
        parameter's range may start at 0, which is left out. ``S``, ``r_w`` and ``r_R`` may take
        the place of the safety stocks. A range on any other quantity of the model is a
        hypothesis, and a new name is a free variable.
    given : str or sequence of str, optional
        Hypotheses, written as the claim is.
    at : {None, "optimum"}, optional
        With ``"optimum"``, the points are the best policies with r_w ≥ −Q_w, for each budget S.
        A derivative with ``along=optimum`` implies it.
    model : Model or str, optional
        A `Model`, or the name of one that ships. By default it is that of `system`, or else
        ``"printed"``. Its conditions are hypotheses too. A parameter of its own that is given no
        value or range has its default.
    limit : int, default 4000
        How many parts of the box may be examined, from 1 to 10,000,000. About half as many points
        are tried in the search for a counterexample.
    progress : callable, optional
        Called as ``progress(done, total)``, with counts of parts, while the box is enclosed.

    Returns
    -------
    Check
        The verdict and its evidence, with a witness if the claim is refuted.

    Raises
    ------
    InputError
        If a text cannot be read, an argument is out of range, or it can be shown that no point in
        the ranges meets the hypotheses.

    Examples
    --------
    >>> from fillrate import System, check
    >>> check("diff(T_w, S_w) < 0", System.problem(1), over={"S_w": (-60, 10)}).verdict
    'certified'
    >>> check("diff(F_R, S_R, 2) <= 0").verdict
    'refuted'
    >>> check("diff(F_R, S_R, 2) <= 0", given="S_e >= 0").verdict
    'proved'
    """
    is_whole = isinstance(limit, Integral) and not isinstance(limit, bool)
    if not (is_whole and 1 <= limit <= MAX_WORK_LIMIT):
        raise InputError(
            f"limit must be a whole number from 1 to {MAX_WORK_LIMIT:,}, not {brief(limit)}"
        )
    if not isinstance(over, Mapping | None):
        raise InputError(f"over must map names to ranges, as {{'x': (0, 1)}}, not {brief(over)}")
    hypotheses: Sequence[Any] = given if isinstance(given, list | tuple) else [given]
    question = read_question(claim, system, over or {}, hypotheses, at, model)
    return answer(question, limit, progress)
