"""The public `Model`."""

import math
import os
import re
from collections.abc import Mapping
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from numbers import Rational, Real
from pathlib import Path
from typing import Any

from sympy import Expr

from ..._messages import InputError, brief, one_of
from .. import _model as m
from .._arithmetic import enclose
from .._language import Free, Sign, conditions, standard
from .._names import MODELS, SHIPPED, ModelName
from ._graph import graph
from ._text import read_file

_UNNAMED = "custom"


class Model:
    """Named formulas, laid over a shipped model. `str(model)` is its text.

    Parameters
    ----------
    text
        Lines of `name = formula`, comparisons under which it applies, and `base: NAME`. A new name
        for a constant is a parameter.

    Raises
    ------
    InputError
        If the text is no model. The message gives the line and the cause.

    Examples
    --------
    >>> mine = Model("cv = 1/2\\nsigma_R = sqrt(mu_R + (cv*lam*T_w)**2)")
    >>> mine.parameters, mine.replace(cv=2).parameters
    ({'cv': 0.5}, {'cv': 2.0})
    """

    _symbols: Mapping[str, Expr]
    _conditions: tuple[Sign, ...]

    def __init__(self, text: str) -> None:
        if not isinstance(text, str):
            raise InputError(f"Model takes text, not {brief(text)}; for a file, use Model.read")
        self._load(text, _UNNAMED)

    def _load(self, text: str, name: str) -> "Model":
        self._text, self._name = re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff")), name
        found = graph(self._text, name)
        self._paper, self._symbols, self._lines = found.paper, found.symbols, found.lines
        self._defaults, self._conditions = found.defaults, found.conditions
        self._dropped = found.dropped
        self._values = {x.label: self._nearest_double(x) for x in found.defaults}
        return self

    def _nearest_double(self, parameter: Free) -> float:
        default = self._defaults[parameter]
        for sign in conditions(default):
            margin = enclose(sign.expr, {})
            if not {">=": margin >= 0, ">": margin > 0, "!=": margin != 0}[sign.relation]:
                raise self._lines[parameter.label].refusal("the constant has no real value")
        if not math.isfinite(value := float(enclose(default, {}))):
            raise self._lines[parameter.label].refusal("the constant does not fit in a double")
        return value

    @property
    def _rounded(self) -> tuple[Free, ...]:
        """The parameters whose defaults are no doubles."""
        doubles = {x: Fraction(self._values[x.label]) for x in self._defaults}
        return tuple(x for x, default in self._defaults.items() if default != doubles[x])

    @classmethod
    def _of(cls, text: str, name: str) -> "Model":
        return cls.__new__(cls)._load(text, name)

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Model":
        """The model in a file, which goes by that file's name."""
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"Model.read takes the path of a file, not {brief(path)}")
        name = "".join(letter if letter.isprintable() else "?" for letter in Path(path).name)
        return cls._of(read_file(path), f"./{name}" if name.lower() in SHIPPED else name)

    @classmethod
    def named(cls, name: str) -> "Model":
        """A model that ships: "printed", "untruncated" or "repaired"."""
        return cls._of(m.shipped_text(one_of("model", name, SHIPPED)), name)

    @property
    def name(self) -> str:
        """What results call it: a shipped name, the name of its file, or "custom"."""
        return self._name if self._name in MODELS else ModelName(self._name, self)

    @property
    def parameters(self) -> dict[str, float]:
        """Each parameter's default, in the order of the text."""
        return dict(self._values)

    def replace(self, **changes: str | float | Fraction | Decimal) -> "Model":
        """The same model, with a number or a formula for each of these names."""
        rows = self._text.removesuffix("\n").split("\n")
        for written, value in changes.items():
            if not (name := standard(written)).isidentifier():
                raise InputError(f"{brief(written)} cannot be a name")
            row, old = f"{name} = {_as_formula(name, value)}", self._lines.get(name)
            if old and old.model == self._name:
                rows[old.number - 1] = row
            else:
                rows.append(row)
        kept_name = _UNNAMED if changes and self._name in SHIPPED else self._name
        changed = self._of("\n".join(rows) + "\n", kept_name)
        used = {word for line in changed._lines.values() for word in line.words}
        known = {name.lower(): name for name in self._symbols}
        for name in changed._values.keys() - self._values.keys() - used:
            if near := get_close_matches(name.lower(), known, n=1):
                raise InputError(f"the model does not use {name}: did you mean {known[near[0]]}?")
        return changed

    def _keeps(self, *symbols: Expr) -> bool:
        """Whether these symbols of the paper mean here what they do there."""
        return all(self._symbols.get(symbol.name) == symbol for symbol in symbols)

    @property
    def _is_the_papers(self) -> bool:
        return not self._conditions and self._keeps(*m.QUANTITIES.values())

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        values = "".join(f", {name}={value:g}" for name, value in self._values.items())
        return f"<Model {self._name}{values}>"

    def _meaning(self) -> tuple[object, ...]:
        parts = self._symbols.items(), self._defaults.items(), self._conditions
        return self._paper, *map(frozenset, parts)

    def __eq__(self, other: object) -> bool:
        """Comments, spacing, the order of lines and the name make no difference."""
        return isinstance(other, Model) and self._meaning() == other._meaning()

    def __hash__(self) -> int:
        return hash(self._meaning())

    def __reduce__(self) -> tuple[Any, ...]:
        return Model._of, (self._text, self._name)


def _as_formula(name: str, value: object) -> str:
    """A float stands for its shortest decimal: whoever types 0.1 means a tenth."""
    if isinstance(value, Real) and not isinstance(value, Rational | Expr) and math.isfinite(value):
        return repr(float(value))
    is_formula = isinstance(value, str | Rational | Decimal | Expr) and not isinstance(value, bool)
    if not is_formula or re.search("[#\r\n]", str(value)):
        raise InputError(f"{name} must be a finite number or one formula, not {brief(value)}")
    return str(value)
