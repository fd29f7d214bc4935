"""A user's expression, read in the names of the model that goes with it."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from sympy import Expr, Symbol

from ..._messages import InputError
from .._language import Derivative, derivatives, named
from .._names import MODELS, ModelName, name_of
from ._model import Model

_shipped = cache(Model.named)


def as_model(model: object) -> Model:
    """The `Model` that a `model` argument stands for; by default, printed."""
    name = MODELS[0] if model is None else name_of(model)
    found: Model = name.model if isinstance(name, ModelName) else _shipped(name)
    return found


def _model_in(expr: Any, model: object = None) -> Model:
    """The one model that the caller and the derivatives in `expr` name."""
    names = [node.model for node in derivatives(expr)] if isinstance(expr, Expr) else []
    first, *others = [as_model(x) for x in (model, *names) if x is not None] or [as_model(None)]
    is_unnamed = isinstance(expr, Expr) and any(not x.model for x in expr.atoms(Derivative))
    if is_unnamed and model is None and first.name not in MODELS:
        others.append(as_model(None))  # on its own, such a derivative is the printed model's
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
        """The same, with no value outside the model's conditions."""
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
        return [
            f"Unlike its base's, the {self.model.name} model's F_R does not depend on {name}."
            for name in self.dropped
        ]


def bound(expr: Any, model: object = None) -> Bound:
    """`expr` is text or a SymPy expression."""
    chosen = _model_in(expr, model)
    own = name if isinstance(name := chosen.name, ModelName) else None
    return Bound(named(expr, chosen._symbols, own), chosen)
