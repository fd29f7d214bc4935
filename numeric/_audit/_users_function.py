"""Calling a user's function as it stands: on arrays if it takes them, or else point by point."""

import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from sympy import Expr

from ..._messages import InputError, Option, Refusal, brief
from ...symbolic import _model as m
from ...symbolic._names import parameters_of
from .._inputs import Floats
from ._binding import Binding, binding_of, by_place_and_keyword
from ._messages import Fault
from ._points import Points, in_doubles
from ._subjects import Outcomes, Subject

# What code that was written for arrays raises when it is given a Python number.
_RAISED_ON_SCALARS = (TypeError, AttributeError, IndexError)


@dataclass(frozen=True)
class _Failure:
    """A call that gave no number."""

    text: str
    may_need_arrays: bool = False


def _picked(returned: Any, result: int | str | None) -> Any:
    """The one result that is audited, of those that a function returned."""
    if result is None:
        if isinstance(returned, tuple | Mapping):
            first = next(iter(returned), 0) if isinstance(returned, Mapping) else 0
            option = Option(f"--result {first}", f"result={first!r}")
            raise Refusal(Fault.SEVERAL_RESULTS(count=len(returned), option=option))
        return returned
    try:
        by_key = isinstance(result, int) or isinstance(returned, Mapping)
        return returned[result] if by_key else getattr(returned, str(result))
    except (LookupError, AttributeError, TypeError):
        raise InputError(
            f"the function has no result {brief(result)}: it returns {brief(returned)}"
        ) from None


@dataclass(frozen=True)
class _UsersFunction:
    function: Callable[..., Any]
    binding: Binding
    result: int | str | None
    model: str

    def __call__(self, points: Points) -> Outcomes:
        count = len(points["N"])
        columns = {
            key: np.full(count, float(x)) if x.is_infinite else in_doubles(x, self.model)(points)
            for key, x in self.binding.items()
        }
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            together = self._call({key: x.copy() for key, x in columns.items()}, count)
            if not isinstance(together, _Failure):
                return Outcomes.of(together)
            each = [self._call_at(columns, k) for k in range(count)]
        values = np.array([np.nan if isinstance(x, _Failure) else x[0] for x in each])
        exceptions = [x.text if isinstance(x, _Failure) else None for x in each]
        return Outcomes(values, exceptions, takes_arrays=False)

    def _call(self, given: Mapping[str | int, Any], count: int) -> Floats | _Failure:
        """Call it once, for `count` numbers."""
        by_place, keywords = by_place_and_keyword(given)
        try:
            returned = self.function(*by_place, **keywords)
        except (Exception, SystemExit) as error:
            text = f"{type(error).__name__}: {brief(error)}"
            return _Failure(text, may_need_arrays=type(error) in _RAISED_ON_SCALARS)
        picked = _picked(returned, self.result)
        try:
            value = np.asarray(picked)
            if value.size == count and value.dtype.kind in "fiuO" and None not in value.flat:
                return value.astype(float).reshape(count)
        except (TypeError, ValueError, OverflowError):
            pass
        return _Failure(f"no single real number, but {brief(picked)}")

    def _call_at(self, columns: Mapping[str | int, Floats], k: int) -> Floats | _Failure:
        """Call it at one point: with Python numbers, or failing that with arrays of one element."""
        integers = {key for key, x in self.binding.items() if x == m.N or x.is_Integer}
        scalars = {key: int(x[k]) if key in integers else float(x[k]) for key, x in columns.items()}
        outcome = self._call(scalars, 1)
        if isinstance(outcome, _Failure) and outcome.may_need_arrays:
            retry = self._call({key: x[k : k + 1].copy() for key, x in columns.items()}, 1)
            return outcome if isinstance(retry, _Failure) else retry
        return outcome


def users_subject(
    function: Callable[..., Any],
    expr: Expr,
    model: str,
    chosen: Mapping[Any, Any] | None,
    result: int | str | None,
    ranged: Collection[str] = (),
) -> Subject:
    """A user's function as a subject. `chosen` and `result` are `audit`'s `arguments` and `result`.

    Of the model's own parameters it needs to take only the `ranged`: the rest keep their defaults.
    """
    if not callable(function):
        raise InputError(f"the implementation must be a function, not {brief(function)}")
    optional = parameters_of(model).keys() - {*ranged}
    binding = binding_of(function, expr, model, chosen, optional)
    return _UsersFunction(function, binding, result, model)
