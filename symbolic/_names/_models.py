"""A model's name, by which the code passes it around, and what the name tells of the model."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Protocol, Self

from ..._messages import InputError, brief, one_of
from ._inputs import MODELS, SHIPPED

if TYPE_CHECKING:
    from sympy import Expr, Symbol


class _Model(Protocol):
    """What this file needs of `Model`, which it cannot import. Its `str` is its text."""

    @property
    def parameters(self) -> Mapping[str, float]: ...

    @property
    def _defaults(self) -> "Mapping[Symbol, Expr]": ...

    @property
    def _paper(self) -> str: ...

    @property
    def _is_the_papers(self) -> bool: ...


class ModelName(str):
    """The name of any model but the paper's two. It carries that `model` wherever it is passed."""

    model: _Model

    def __new__(cls, name: str, model: _Model) -> Self:
        self = super().__new__(cls, name)
        self.model = model
        return self

    def __eq__(self, other: object) -> bool:
        """Two models may share a name, and no cache may take one for the other."""
        is_another = isinstance(other, ModelName) and str(other.model) != str(self.model)
        return not is_another and str.__eq__(self, other) is True

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__

    def __reduce__(self) -> tuple[object, ...]:
        return ModelName, (str(self), self.model)


def name_of(model: object) -> str:
    """The name of whatever a `model` argument may be: a `Model`, or a name.

    A shipped name comes back as a plain string, and `as_model` finds its model.
    """
    name = getattr(model, "name", model)
    if isinstance(name, ModelName):
        return name
    if isinstance(name, str) and ("\n" in name or name.endswith(".txt")):
        raise InputError(f"unknown model {brief(name)}: pass Model.read(path) or Model(text)")
    # Any other object that has a `name` is shown whole when it is refused.
    return one_of("model", name if isinstance(model, str) or name in SHIPPED else model, SHIPPED)


def text_of(name: str) -> str | None:
    """The text of a user's model; None for a shipped one."""
    return str(name.model) if isinstance(name, ModelName) and name not in SHIPPED else None


def paper_of(name: str) -> str:
    """Which of the paper's two models gives its meaning to the paper's symbols in this one."""
    return name.model._paper if isinstance(name, ModelName) else name


def is_papers(name: str) -> bool:
    """Whether a model has all the formulas of one of the paper's two, and so its theorems."""
    return name.model._is_the_papers if isinstance(name, ModelName) else name in MODELS


def defaults_of(name: str) -> "dict[Symbol, Expr]":
    """Each parameter's symbol, with its default as an exact expression."""
    return dict(name.model._defaults) if isinstance(name, ModelName) else {}


def parameters_of(name: str) -> dict[str, float]:
    """Each parameter's keyword, with its default as a double."""
    return dict(name.model.parameters) if isinstance(name, ModelName) else {}
