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

from sympy import Expr

from ..._messages import InputError, brief, one_of
from .. import _model as m
from .._arithmetic import enclose
from .._language import Free, Sign, conditions, standard_spelling
from .._names import MODELS, SHIPPED, ModelName
from ._graph import graph
from ._text import read_file

_UNNAMED = "custom"
_BYTE_ORDER_MARK = "\ufeff"


class Model:
    """A model as a text of named formulas, which every ``model`` argument accepts.

    ``str(model)`` gives the text back. Two models are equal if they mean the same, whatever their
    names, comments, spacing and order of lines.

    Parameters
    ----------
    text : str
        One statement on each line, in any order. ``#`` starts a comment.

        - ``name = formula`` defines a name, or replaces the base's formula for it. A new name
          for a constant is a parameter, and the constant is its default.
        - A comparison, such as ``Q_w >= Q_R``, is a condition under which the model applies.
        - ``base: NAME`` names the model that supplies the other formulas: ``printed``, which is
          the default, ``untruncated``, ``repaired`` or ``none``.

        The eight inputs, ``S``, ``r_w``, ``r_R``, ``mu_w`` and ``shortfall`` mean the same in
        every model. A text may have 100,000 characters, 500 formulas, 32 parameters and 32
        conditions. It is never run as code.

    Raises
    ------
    InputError
        If the text is not a valid model. The message gives the line and the cause.

    Examples
    --------
    Give the warehouse's delay a standard deviation of ``cv`` times its mean.

    >>> from fillrate import Model
    >>> mine = Model('''
    ... cv = 1/2
    ... sigma_R = sqrt(mu_R + (cv*lam*T_w)**2)
    ... ''')
    >>> mine
    <Model custom, cv=0.5>
    """

    _symbols: Mapping[str, Expr]
    _conditions: tuple[Sign, ...]

    def __init__(self, text: str) -> None:
        if not isinstance(text, str):
            raise InputError(f"Model takes text, not {brief(text)}; for a file, use Model.read")
        self._load(text, _UNNAMED)

    @classmethod
    def _of(cls, text: str, name: str) -> "Model":
        """The model of a text, under a name other than the default."""
        model = cls.__new__(cls)
        model._load(text, name)
        return model

    def _load(self, text: str, name: str) -> None:
        """Read the text. `Graph` describes the attributes that are taken from it."""
        self._text = re.sub(r"\r\n?", "\n", text.removeprefix(_BYTE_ORDER_MARK))
        self._name = name
        found = graph(self._text, name)
        self._paper, self._symbols, self._lines = found.paper, found.symbols, found.lines
        self._defaults, self._conditions = found.defaults, found.conditions
        self._dropped = found.dropped
        self._doubles = {x.label: self._nearest_double(x) for x in found.defaults}

    def _nearest_double(self, parameter: Free) -> float:
        """A parameter's default as a double. It is refused if there is none."""
        default, line = self._defaults[parameter], self._lines[parameter.label]
        for sign in conditions(default):
            gap = enclose(sign.expr, {})
            is_met = {">=": gap >= 0, ">": gap > 0, "!=": gap != 0}
            if not is_met[sign.relation]:
                raise line.refusal("the constant has no real value")
        value = float(enclose(default, {}))
        if not math.isfinite(value):
            raise line.refusal("the constant does not fit in a double")
        return value

    @property
    def _rounded(self) -> tuple[Free, ...]:
        """The parameters whose defaults a double cannot hold exactly."""
        defaults = self._defaults.items()
        return tuple(x for x, exact in defaults if exact != Fraction(self._doubles[x.label]))

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Model":
        """Read a model from a file.

        Parameters
        ----------
        path : str or os.PathLike
            A text file in UTF-8, UTF-16 or Windows-1252, with any line ending.

        Returns
        -------
        Model
            The model, whose `name` is that of the file.

        Raises
        ------
        InputError
            If the file cannot be read, or its text is not a valid model.

        Examples
        --------
        >>> from fillrate import Model
        >>> Model.read("examples/mine.txt")
        <Model mine.txt, cv=1>
        """
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"Model.read takes the path of a file, not {brief(path)}")
        name = "".join(letter if letter.isprintable() else "?" for letter in Path(path).name)
        if name.lower() in SHIPPED:  # A file must not pass for a shipped model.
            name = f"./{name}"
        return cls._of(read_file(path), name)

    @classmethod
    def named(cls, name: str) -> "Model":
        """Return one of the models that ship with the package.

        Parameters
        ----------
        name : {"printed", "untruncated", "repaired"}
            ``printed`` is the paper's Appendix, with three branches in each formula.
            ``untruncated`` uses each first branch everywhere. ``repaired`` is not the paper's: it
            also accounts for the spread of the warehouse's delay.

        Returns
        -------
        Model
            The model of that name.

        Raises
        ------
        InputError
            If no shipped model has that name.

        Examples
        --------
        >>> from fillrate import Model
        >>> print(Model.named("printed"))
        # The model of Schwarz, Deuermeyer and Badinelli (1985), with the numbers of its equations.
        ...
        """
        return cls._of(m.shipped_text(one_of("model", name, SHIPPED)), name)

    @property
    def name(self) -> str:
        """What results call the model: a shipped name, the name of its file, or ``custom``.

        This string can itself be passed as a ``model`` argument.
        """
        return self._name if self._name in MODELS else ModelName(self._name, self)

    @property
    def parameters(self) -> dict[str, float]:
        """The default of each of the model's own parameters, by name, in the text's order."""
        return dict(self._doubles)

    def replace(self, **changes: str | float | Fraction | Decimal) -> "Model":
        """Return a copy of the model in which some names have other definitions.

        Parameters
        ----------
        **changes : str, float, Fraction or Decimal
            A finite number, or the text of one formula, for each name. A name may be new. A float
            stands for its shortest decimal, so 0.1 is exactly a tenth.

        Returns
        -------
        Model
            The changed model. It keeps its `name`, except that a changed shipped model is called
            ``custom``.

        Raises
        ------
        InputError
            If a value is neither a finite number nor one formula, or the result is not a valid
            model. Also if a new parameter is unused and looks like a misspelling of another name.

        Examples
        --------
        >>> from fillrate import Model
        >>> mine = Model.read("examples/mine.txt")
        >>> mine.replace(cv=2, S_e="S_R").parameters
        {'cv': 2.0}
        >>> mine.parameters
        {'cv': 1.0}
        """
        rows = self._text.removesuffix("\n").split("\n")
        for written, value in changes.items():
            name = standard_spelling(written)
            if not name.isidentifier():
                raise InputError(f"{brief(written)} cannot be a name")
            row, old = f"{name} = {_as_formula(name, value)}", self._lines.get(name)
            if old and old.model == self._name:  # The line is in this text, and not in the base's.
                rows[old.number - 1] = row
            else:
                rows.append(row)
        new_name = _UNNAMED if changes and self._name in SHIPPED else self._name
        changed = self._of("\n".join(rows) + "\n", new_name)
        self._refuse_misspellings(changed)
        return changed

    def _refuse_misspellings(self, changed: "Model") -> None:
        """Refuse a new parameter that no formula uses, if its name is close to one of ours."""
        used = {word for line in changed._lines.values() for word in line.words}
        known = {name.lower(): name for name in self._symbols}
        for name in changed._doubles.keys() - self._doubles.keys() - used:
            if near := get_close_matches(name.lower(), known, n=1):
                raise InputError(f"the model does not use {name}: did you mean {known[near[0]]}?")

    def _keeps(self, *symbols: Expr) -> bool:
        """Whether these symbols of the paper mean here what they do there."""
        return all(self._symbols.get(symbol.name) == symbol for symbol in symbols)

    @property
    def _is_the_papers(self) -> bool:
        """Whether it has all the formulas of one of the paper's models, and no conditions."""
        return not self._conditions and self._keeps(*m.QUANTITIES.values())

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        values = "".join(f", {name}={value:g}" for name, value in self._doubles.items())
        return f"<Model {self._name}{values}>"

    def _meaning(self) -> tuple[object, ...]:
        """All that equal models share. It has no comments, spacing, order of lines or name."""
        parts = self._symbols.items(), self._defaults.items(), self._conditions
        return self._paper, *map(frozenset, parts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._meaning() == other._meaning()

    def __hash__(self) -> int:
        return hash(self._meaning())

    def __reduce__(self) -> tuple[object, ...]:
        return Model._of, (self._text, self._name)


def _as_formula(name: str, value: object) -> str:
    """A value as text. A float is its shortest decimal, since whoever types 0.1 means a tenth."""
    if isinstance(value, Real) and not isinstance(value, Rational | Expr) and math.isfinite(value):
        return repr(float(value))
    is_formula = isinstance(value, str | Rational | Decimal | Expr) and not isinstance(value, bool)
    if not is_formula or re.search("[#\r\n]", str(value)):
        raise InputError(f"{name} must be a finite number or one formula, not {brief(value)}")
    return str(value)
