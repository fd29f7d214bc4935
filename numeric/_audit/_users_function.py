"""Calling a user's function as it stands, whatever it names its arguments and returns."""

import inspect
import warnings
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np
import sympy
from sympy import Expr

from ..._messages import InputError, Kind, Option, Refusal, brief
from ...symbolic import _model as m
from ...symbolic._language import Free, keywords_of, named
from ...symbolic._modelling import as_model
from ...symbolic._names import parameters_of
from .._inputs import Floats
from ._points import Points, in_doubles
from ._subjects import Outcomes, Subject, arguments


class _Fault(Kind):
    KEYWORDS = (
        "the function must take the keywords {names} ({error}); or say what each of its own is, "
        "as in {option}"
    )
    SEVERAL_RESULTS = "the function returns {count} results: pick one, as in {option}"


# What each of a function's arguments is given. A number is a place, counted from 0.
Binding = dict[str | int, Expr]


def _symbol(keyword: str) -> Expr:
    return m.INPUT_SYMBOLS.get(keyword) or Free.called(keyword)


def _signature(function: Callable[..., Any]) -> inspect.Signature | None:
    try:
        return inspect.signature(function)
    except (TypeError, ValueError):
        return None


def _by_name(signature: inspect.Signature | None, expr: Expr, optional: Collection[str]) -> Binding:
    """Our own names, less those that play no part and that the function does not take.

    A function of one argument, audited as an expression of one input, may call it anything.
    """
    offered, needed = arguments(expr), [x for x in keywords_of(expr) if x not in optional]
    takes = dict(signature.parameters) if signature else {}
    kinds = {p.kind for p in takes.values()}
    if signature and inspect.Parameter.VAR_KEYWORD not in kinds:
        offered = tuple(name for name in offered if name in takes or name in needed)
    loose = (inspect.Parameter.VAR_KEYWORD, inspect.Parameter.VAR_POSITIONAL)
    required = [n for n, p in takes.items() if p.default is p.empty and p.kind not in loose]
    one_stranger = (
        len(required) == 1 and required[0] not in offered and required[0] not in m.INPUT_SYMBOLS
    )
    if len(needed) == 1 and (signature is None or one_stranger):
        return {0: _symbol(needed[0])}
    return {name: _symbol(name) for name in offered}


def _split(given: Mapping[str | int, Any]) -> tuple[list[Any], dict[str, Any]]:
    keywords = {name: x for name, x in given.items() if isinstance(name, str)}
    return [given[place] for place in range(len(given) - len(keywords))], keywords


def _argument(given: Any, model: str) -> Expr:
    """An expression, or an infinity, such as the open end of a truncated distribution."""
    text = str(given).strip().lower().removeprefix("+") if isinstance(given, str | float) else ""
    if text.removeprefix("-") in ("inf", "infinity", "oo"):
        return -sympy.oo if text.startswith("-") else sympy.oo
    return named(given, as_model(model)._symbols)


def _binding(
    function: Callable[..., Any],
    expr: Expr,
    model: str,
    chosen: Mapping[Any, Any] | None,
    optional: Collection[str],
) -> Binding:
    signature = _signature(function)
    if chosen:
        binding = {
            int(k) if str(k).isdecimal() else k: _argument(x, model) for k, x in chosen.items()
        }
        places = sorted(key for key in binding if isinstance(key, int))
        if places != list(range(len(places))):
            raise InputError("arguments that go by place must be numbered 0, 1, … without a gap")
        own = list(signature.parameters)[len(places) :] if signature else []
        binding = {n: _symbol(n) for n in arguments(expr) if n in own} | binding
    else:
        binding = _by_name(signature, expr, optional)
    try:
        if signature:
            by_place, keywords = _split(binding)
            signature.bind(*by_place, **keywords)
    except TypeError as error:
        option = Option("--argument z=S_w", "arguments={'z': 'S_w'}")
        fault = _Fault.KEYWORDS(names=(*arguments(expr),), error=str(error), option=option)
        raise Refusal(fault) from None
    return binding


def _picked(returned: Any, result: int | str | None) -> Any:
    if result is None:
        if isinstance(returned, tuple | Mapping):
            first = next(iter(returned), 0) if isinstance(returned, Mapping) else 0
            option = Option(f"--result {first}", f"result={first!r}")
            raise Refusal(_Fault.SEVERAL_RESULTS(count=len(returned), option=option))
        return returned
    try:
        by_key = isinstance(result, int) or isinstance(returned, Mapping)
        return returned[result] if by_key else getattr(returned, str(result))
    except (LookupError, AttributeError, TypeError):
        raise InputError(
            f"the function has no result {brief(result)}: it returns {brief(returned)}"
        ) from None


def users(
    function: Callable[..., Any],
    expr: Expr,
    model: str,
    chosen: Mapping[Any, Any] | None,
    result: int | str | None,
    ranged: Collection[str] = (),
) -> Subject:
    """On whole arrays if it can, and otherwise point by point.

    It need not take a parameter of the model's that keeps its default, as all but the `ranged` do.
    """
    if not callable(function):
        raise InputError(f"the implementation must be a function, not {brief(function)}")
    binding = _binding(function, expr, model, chosen, parameters_of(model).keys() - {*ranged})

    def attempt(given: Mapping[str | int, Any], count: int) -> Floats | str:
        by_place, keywords = _split(given)
        try:
            returned = function(*by_place, **keywords)
        except (Exception, SystemExit) as error:
            return f"{type(error).__name__}: {brief(error)}"
        picked = _picked(returned, result)
        try:
            value = np.asarray(picked)
            if value.size == count and value.dtype.kind in "fiuO" and None not in value.flat:
                return value.astype(float).reshape(count)
        except (TypeError, ValueError, OverflowError):
            pass
        return f"no single real number, but {brief(picked)}"

    def one(columns: Mapping[str | int, Floats], k: int) -> Floats | str:
        whole = {key for key, value in binding.items() if value == m.N or value.is_Integer}
        outcome = attempt({n: (int if n in whole else float)(x[k]) for n, x in columns.items()}, 1)
        wants_arrays = ("TypeError", "AttributeError", "IndexError")
        if isinstance(outcome, str) and outcome.startswith(wants_arrays):
            retry = attempt({name: x[k : k + 1].copy() for name, x in columns.items()}, 1)
            return outcome if isinstance(retry, str) else retry
        return outcome

    def run(points: Points) -> Outcomes:
        count = len(points["N"])
        columns = {
            key: np.full(count, float(x)) if x.is_infinite else in_doubles(x, model)(points)
            for key, x in binding.items()
        }
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            together = attempt({name: x.copy() for name, x in columns.items()}, count)
            if not isinstance(together, str):
                return Outcomes(together, [None] * count)
            each = [one(columns, k) for k in range(count)]
        values = np.array([np.nan if isinstance(x, str) else x[0] for x in each])
        return Outcomes(values, [x if isinstance(x, str) else None for x in each], False)

    return run
