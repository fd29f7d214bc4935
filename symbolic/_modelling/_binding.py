"""A user's expression, read in the names of the model that goes with it."""

from dataclasses import dataclass
from functools import cache
from typing import cast

import sympy
from sympy import Expr, Symbol

from ..._messages import InputError
from .._language import Derivative, derivatives, read_expression
from .._names import MODELS, ModelName, name_of
from ._model import Model

_shipped = cache(Model.named)


def as_model(model: object) -> Model:
    """The `Model` that a `model` argument stands for; by default, printed."""
    name = "printed" if model is None else name_of(model)
    return cast(Model, name.model) if isinstance(name, ModelName) else _shipped(name)


def _common_model(expr: object, model: object) -> Model:
    """The model that the caller and the derivatives in `expr` name. They must all agree."""
    sympy_expr = expr if isinstance(expr, Expr) else sympy.S.Zero
    names = [model, *(node.model for node in derivatives(sympy_expr))]
    models = [as_model(name) for name in names if name is not None]
    if not models:
        return as_model(None)
    first, *others = models
    has_unnamed = any(not node.model for node in sympy_expr.atoms(Derivative))
    if has_unnamed and model is None and first.name not in MODELS:
        others.append(as_model(None))  # A derivative that names no model is the printed model's.
    for other in others:
        if other != first:
            one, two = sorted(map(str, (first.name, other.name)))
            both = f"two models called {one}" if one == two else f"the {one} and the {two} model"
            raise InputError(f"the expression mixes {both}; choose one")
    return first


@dataclass(frozen=True)
class Bound:
    """An expression in the symbols of its `model`."""

    expr: Expr
    model: Model

    @property
    def conditional(self) -> Expr:
        """The expression, made to have no value outside the model's conditions."""
        if not self.model._conditions:
            return self.expr
        if isinstance(node := self.expr, Derivative):
            return Derivative(node.source, node.variables, node.along, self.model.name)
        return Derivative(self.expr, (), None, self.model.name)

    @property
    def dropped(self) -> list[str]:
        """The names in it on which F_R depends in the base, and not in this model."""
        nodes = derivatives(self.expr)
        used = self.expr.atoms(Symbol).union(
            *(node.source.atoms(Symbol) for node in nodes), *(node.variables for node in nodes)
        )
        return sorted(x for x in self.model._dropped if self.model._symbols.get(x) in used)

    @property
    def notes(self) -> list[str]:
        """A sentence for each `dropped` name."""
        return [
            f"Unlike its base's, the {self.model.name} model's F_R does not depend on {name}."
            for name in self.dropped
        ]


def bind(expr: str | float | Expr, model: object = None) -> Bound:
    """Read a text or a SymPy expression in the names of its model."""
    chosen = _common_model(expr, model)
    name = chosen.name
    users_name = name if isinstance(name, ModelName) else None
    return Bound(read_expression(expr, chosen._symbols, users_name), chosen)
