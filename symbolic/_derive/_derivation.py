"""The public way to ask for a derivative."""

from typing import Any

from .. import _model as m
from .._language import MAX_ORDER, Derivation, model_of, named, variable
from .._names import InputError, one_of


def derive(expr: Any, *wrt: Any, along: str | None = None, model: str | None = None) -> Derivation:
    """Differentiate a model quantity, or an expression in them, by each input in `wrt` in turn.

    `expr` is a SymPy expression or text; `wrt` are symbols or names, each with an optional order.
    `along="budget"` holds the budget S = S_w + N S_R in place of S_R. `along="optimum"` follows the
    optimum as "budget" or a parameter moves, or the policy line as S_w moves.

    >>> print(str(derive("T_w", "S_w")).splitlines()[0])
    dT_w/dS_w = -p/(N*lam)
    """
    source = named(expr)
    if along is not None:
        one_of("value of along", along, ("budget", "optimum"))
    variables: list[Any] = []
    for item in (
        x for group in wrt for x in (group if isinstance(group, list | tuple) else [group])
    ):
        if isinstance(item, int):
            if not (variables and 1 <= item <= MAX_ORDER):
                raise InputError(
                    f"an order follows an input, and is from 1 to at most {MAX_ORDER}, not {item}"
                )
            variables += variables[-1:] * (item - 1)
        elif along is None and str(item) in ("S", "budget"):
            raise InputError("to differentiate by the budget, go along 'budget' or 'optimum'")
        else:
            variables.append(variable(item, budget=along is not None))
    if along is not None and m.S_R in variables:
        raise InputError(f"along the {along}, S_R is no input: use S_w, budget or a parameter")
    return Derivation(source, tuple(variables), along, model and model_of(source, model))
