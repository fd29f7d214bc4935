"""What to pass for each argument of a user's function, whatever it calls them."""

import inspect
from collections.abc import Callable, Collection, Mapping
from typing import Any

import sympy
from sympy import Expr

from ..._messages import InputError, Option, Refusal
from ...symbolic import _model as m
from ...symbolic._language import Free, keywords_of, read_expression
from ...symbolic._modelling import as_model
from ._messages import Fault
from ._subjects import arguments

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
    """Pass our own keywords, but leave out any that plays no part and that it does not take.

    A function of one argument, audited as an expression of one input, may call it anything.
    """
    offered, needed = arguments(expr), [x for x in keywords_of(expr) if x not in optional]
    takes = dict(signature.parameters) if signature else {}
    kinds = {p.kind for p in takes.values()}
    if signature and inspect.Parameter.VAR_KEYWORD not in kinds:
        offered = tuple(name for name in offered if name in takes or name in needed)
    variadic = (inspect.Parameter.VAR_KEYWORD, inspect.Parameter.VAR_POSITIONAL)
    required = [n for n, p in takes.items() if p.default is p.empty and p.kind not in variadic]
    has_one_unknown_name = (
        len(required) == 1 and required[0] not in offered and required[0] not in m.INPUT_SYMBOLS
    )
    if len(needed) == 1 and (signature is None or has_one_unknown_name):
        return {0: _symbol(needed[0])}
    return {name: _symbol(name) for name in offered}


def by_place_and_keyword(given: Mapping[str | int, Any]) -> tuple[list[Any], dict[str, Any]]:
    keywords = {name: x for name, x in given.items() if isinstance(name, str)}
    return [given[place] for place in range(len(given) - len(keywords))], keywords


def _argument(given: Any, model: str) -> Expr:
    """An expression, or an infinity, such as the open end of a truncated distribution."""
    text = str(given).strip().lower().removeprefix("+") if isinstance(given, str | float) else ""
    if text.removeprefix("-") in ("inf", "infinity", "oo"):
        return -sympy.oo if text.startswith("-") else sympy.oo
    return read_expression(given, as_model(model)._symbols)


def _as_chosen(
    signature: inspect.Signature | None, expr: Expr, model: str, chosen: Mapping[Any, Any]
) -> Binding:
    """Pass what the user chose, and our own keywords for any other arguments with those names."""
    binding = {
        int(key) if str(key).isdecimal() else key: _argument(given, model)
        for key, given in chosen.items()
    }
    places = sorted(key for key in binding if isinstance(key, int))
    if places != list(range(len(places))):
        raise InputError("arguments that go by place must be numbered 0, 1, … without a gap")
    others = list(signature.parameters)[len(places) :] if signature else []
    return {name: _symbol(name) for name in arguments(expr) if name in others} | binding


def binding_of(
    function: Callable[..., Any],
    expr: Expr,
    model: str,
    chosen: Mapping[Any, Any] | None,
    optional: Collection[str],
) -> Binding:
    """The binding, checked against the function's signature. `optional` keywords may be absent."""
    signature = _signature(function)
    if chosen:
        binding = _as_chosen(signature, expr, model, chosen)
    else:
        binding = _by_name(signature, expr, optional)
    try:
        if signature:
            by_place, keywords = by_place_and_keyword(binding)
            signature.bind(*by_place, **keywords)
    except TypeError as error:
        option = Option("--argument z=S_w", "arguments={'z': 'S_w'}")
        fault = Fault.KEYWORDS(names=(*arguments(expr),), error=str(error), option=option)
        raise Refusal(fault) from None
    return binding
