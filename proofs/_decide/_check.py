"""Decide a user's inequality over a box, by enclosure and bisection."""

import math
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from numbers import Integral
from typing import Any

import sympy

from ...numeric import System
from ...numeric._reference import exact
from ...numeric._system import single_system
from ...symbolic._arithmetic import precision
from ...symbolic._language import (
    conditions,
    inputs_of,
    model_of,
    order_of,
    parse_inequality,
    variable,
)
from ...symbolic._names import INPUTS, InputError, brief
from .._evidence import decimal
from ._bisection import Box, Search, merged
from ._witness import Refutation, refutation

WORK_LIMIT, MAX_WORK_LIMIT, MAX_ORDER = 4000, 10**7, 4


@dataclass(frozen=True)
class Check:
    """The verdict on a claim: "certified", "refuted" or "undecided".

    A witness gives every input exactly, as an integer or a decimal in text. `remaining` holds the
    parts of the box that are undecided, and `boxes` counts the parts examined.
    """

    verdict: str
    model: str
    evidence: str
    witness: dict[str, int | str] | None
    remaining: tuple[dict[str, tuple[int | str, int | str]], ...]
    boxes: int


def _as_written(name: str, value: object) -> Fraction:
    """A float stands for its shortest decimal: whoever types 0.1 means a tenth."""
    finite = isinstance(value, float) and math.isfinite(value)
    number = exact(name, repr(float(value)) if finite else value)  # type: ignore[arg-type]
    if 10 ** number.denominator.bit_length() % number.denominator:
        raise InputError(f"{name} must be a decimal, so that a witness can be written exactly")
    return number


def _box(names: tuple[str, ...], system: System | None, over: Mapping[Any, Any]) -> Box:
    given = system.parameters if system else {}
    box: Box = {}
    for name, value in (given | {variable(key).name: x for key, x in over.items()}).items():
        ends = value if isinstance(value, tuple | list) else (value, value)
        if len(ends) != 2:
            raise InputError(
                f"{name} must be one number or a range (low, high), not {brief(value)}"
            )
        low, high = box[name] = _as_written(name, ends[0]), _as_written(name, ends[1])
        if low > high:
            raise InputError(
                f"the range of {name} must run from low to high, not {ends[0]}:{ends[1]}"
            )
    if missing := [name for name in names if name not in box]:
        raise InputError(
            f"the claim needs a value or a range for {', '.join(missing)}: give a system, and "
            f"ranges such as {missing[0]}=1:10"
        )
    return {name: box[name] for name in INPUTS if name in box}


def check(
    claim: str,
    system: System | None = None,
    *,
    over: Mapping[Any, Any] | None = None,
    model: str | None = None,
    limit: int = WORK_LIMIT,
    progress: Callable[[int, int], object] | None = None,
) -> Check:
    """Decide an inequality for every point of a box, examining at most `limit` parts of it.

    `over` maps inputs to a (low, high) range or to one value, and `system` supplies the rest.
    N ranges over whole numbers. A claim is refuted at a point where it has no value, too.

    >>> check("diff(T_w, S_w) < 0", System.problem(1), over={"S_w": (-60, 10)}).verdict
    'certified'
    """
    if not isinstance(claim, str):
        raise InputError(f"a claim must be text, such as 'F_R < 0.9', not {brief(claim)}")
    if not isinstance(limit, Integral) or not 1 <= limit <= MAX_WORK_LIMIT:
        raise InputError(
            f"limit must be a whole number from 1 to {MAX_WORK_LIMIT:,}, not {brief(limit)}"
        )
    system = system if system is None else single_system(system, "check")
    claims = parse_inequality(claim)
    domain = conditions(sympy.Tuple(*(sign.expr for sign in claims)))
    signs = list(dict.fromkeys((*domain, *claims)))
    everything = sympy.Tuple(*(sign.expr for sign in signs))
    if order_of(everything) > MAX_ORDER:
        raise InputError(
            f"check takes derivatives up to order {MAX_ORDER}, not {order_of(everything)}"
        )
    model = model_of(everything, model or (system.model if system else None))
    whole = _box(inputs_of(everything), system, over or {})

    examined, stuck = 0, list[Box]()
    refute = partial(refutation, domain, claims, model=model)
    # Beside each part go the ranges that monotonicity shrank to a face, which it also stands for.
    queue = deque((Search(sign, whole, model, refute), whole, Box()) for sign in signs)
    with precision(192):
        while queue and examined < limit:
            search, box, shrunk = queue.popleft()
            outcome, examined = search.examine(box), examined + 1
            if progress:
                progress(examined, limit)
            if isinstance(outcome, Refutation):
                witness = {name: decimal(x) for name, x in outcome.point.items()}
                return Check("refuted", model, outcome.evidence, witness, (), examined)
            if outcome is None:
                stuck.append(box | shrunk)
            elif len(outcome) == 1:
                shrunk = shrunk | {name: box[name] for name in box if box[name] != outcome[0][name]}
            queue.extend((search, part, shrunk) for part in outcome or ())
    left = merged(stuck + [box | shrunk for _, box, shrunk in queue])
    if not left:
        parts = f"{examined} part{'s' * (examined > 1)}"
        return Check(
            "certified", model, f"Arb encloses it on the whole box, in {parts}.", None, (), examined
        )
    cause = (
        f"The work limit of {limit} parts ran out: raise it, or narrow the box."
        if queue
        else "In what is left the two sides may be equal, or lack a value or a derivative: "
        "allow a small margin, or narrow the box."
    )
    ranging = [name for name, (low, high) in whole.items() if low < high]
    remaining = tuple(
        {n: (decimal(box[n][0]), decimal(box[n][1])) for n in ranging} for box in left
    )
    return Check("undecided", model, cause, None, remaining, examined)
