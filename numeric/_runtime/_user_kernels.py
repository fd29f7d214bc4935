"""Compile a user's expression or model to the same fast path as the paper's own formulas."""

import hashlib
import sys
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from numbers import Real
from types import ModuleType
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from ..._messages import InputError, brief, one_of
from ...symbolic._names import INPUTS, paper_of, parameters_of, text_of
from .._inputs import Floats, input_values
from ._broadcast import common_shape, evaluate

if TYPE_CHECKING:
    from sympy import Expr

    from ...symbolic import Model

_LEAST_TOLERANCE = 2e-16  # just above the rounding of the result itself
_IN_DOUBT = np.inf  # what a kernel with a tolerance gives where its error bound is too large


@cache
def _module(source: str) -> ModuleType:
    """Generated source as a module that is named after it, so that its machine code is cached."""
    module = ModuleType("fillrate_kernel_" + hashlib.sha256(source.encode()).hexdigest()[:24])
    exec(compile(source, module.__name__, "exec"), module.__dict__)
    return sys.modules.setdefault(module.__name__, module)


@dataclass(frozen=True)
class Code:
    """A kernel's source. It takes the eight inputs, 1 for the printed model, and `parameters`."""

    source: str
    parameters: tuple[str, ...]

    @property
    def module(self) -> ModuleType:
        return _module(self.source)

    def run(self, given: Mapping[str, Floats], model: str) -> Any:
        """Its outputs: a number or a tuple of them at one point, and else stacked arrays."""
        values = dict.fromkeys(INPUTS, 1.0) | parameters_of(model) | {**given}
        inputs = [*(values[x] for x in INPUTS), float(paper_of(model) == "printed")]
        arrays = list(map(np.asarray, (*inputs, *(values[name] for name in self.parameters))))
        if all(array.ndim == 0 for array in arrays):
            return self.module.point(*map(float, arrays))
        return evaluate(self.module, arrays)


@dataclass(frozen=True)
class _Request:
    """All that the code depends on, and so not the parameters' defaults."""

    outputs: tuple[tuple[str, Any], ...]
    conditions: tuple[Any, ...]
    paper: str | None
    tolerance: float | None
    rounded: tuple[Any, ...]
    model: "Model" = field(compare=False)


@lru_cache(maxsize=128)
def _generated(request: _Request) -> Code:
    from ...symbolic._compiler import kernel_source, program
    from ...symbolic._modelling import Bound

    outputs = {
        name: Bound(expr, request.model).conditional if request.conditions else expr
        for name, expr in request.outputs
    }
    code = program(outputs, request.paper, tolerance=request.tolerance, rounded=request.rounded)
    source = kernel_source(code, "A user's kernel.", "fillrate.numeric.")
    return Code(source, tuple(map(str, code.parameters)))


def code_for(
    outputs: Mapping[str, Any],
    model: "Model",
    tolerance: float | None = None,
    *,
    anywhere: bool = False,
) -> Code:
    """For expressions in a model's symbols: NaN outside its conditions, unless `anywhere`."""
    paper = None if tolerance is None else model._paper  # one plain source serves both
    conditions = () if anywhere else model._conditions
    rounded = () if tolerance is None else model._rounded
    return _generated(
        _Request(tuple(outputs.items()), conditions, paper, tolerance, rounded, model)
    )


@dataclass(frozen=True, repr=False)
class Kernel:
    """A compiled expression, which `kernel` makes.

    Attributes
    ----------
    inputs : tuple of str
        The names that the expression depends on, and so the keywords of a call.
    model : str
        The name of the model that gives the expression its meaning.
    tolerance : float or None
        The relative error that no value exceeds, if one was asked for.

    Examples
    --------
    >>> from fillrate import kernel
    >>> kernel("S_c").inputs
    ('N', 'Q_R', 'Q_w')
    """

    inputs: tuple[str, ...]
    model: str
    _code: Code
    tolerance: float | None = None
    _expr: Any = None

    @property
    def model_text(self) -> str | None:
        """The text of a user's model."""
        return text_of(self.model)

    def __repr__(self) -> str:
        within = "" if self.tolerance is None else f", to {self.tolerance:g}"
        return f"<kernel of {', '.join(self.inputs) or 'no inputs'}, {self.model} model{within}>"

    @overload
    def __call__(self, **given: float) -> float: ...
    @overload
    def __call__(self, **given: ArrayLike) -> Floats: ...
    def __call__(self, *unnamed: object, **given: ArrayLike) -> float | Floats:
        """The expression's value.

        Parameters
        ----------
        *unnamed
            Refused, since the order of the inputs is easy to mistake.
        **given : float or array_like
            A value for each of `inputs`. Arrays broadcast together. A parameter of the model
            may be left out, and then has its default.

        Returns
        -------
        float or ndarray
            A float if every value given is a scalar. It is NaN outside the model's conditions.

        Raises
        ------
        InputError
            If an input is missing, unknown or out of its range, or if the shapes do not broadcast.

        Examples
        --------
        >>> from fillrate import kernel
        >>> kernel("S_c")(N=2, Q_R=5, Q_w=[20, 40])
        array([-15., -25.])
        """
        defaults = parameters_of(self.model)
        missing = [name for name in self.inputs if name not in given and name not in defaults]
        if unnamed or missing:
            raise InputError(f"this kernel needs {', '.join(missing or self.inputs)} as keywords")
        arrays = {}
        for name, value in given.items():
            arrays[name] = input_values(one_of("input", name, (*INPUTS, *defaults)), value)
        values = self._in_doubles(arrays)
        if self.tolerance is None or not np.any(in_doubt := values == _IN_DOUBT):
            return values
        values = np.array(values)
        points = {name: np.broadcast_to(x, values.shape)[in_doubt] for name, x in arrays.items()}
        some_input = {"N": np.ones(int(np.sum(in_doubt)))}  # it gives even a constant a length
        values[in_doubt] = self._in_high_precision(some_input | points)
        return values if values.ndim else float(values)

    def _in_doubles(self, arrays: Mapping[str, Floats]) -> float | Floats:
        shape = common_shape(list(arrays), [*arrays.values(), np.array(0.0)])
        outputs = self._code.run(arrays, self.model)
        if not shape:
            return float(outputs)
        # A parameter that plays no part may still give the result its shape.
        values: Floats = outputs[0] if isinstance(outputs, np.ndarray) else np.array(outputs)
        return values if values.shape == shape else np.broadcast_to(values, shape).copy()

    def _in_high_precision(self, points: dict[str, Floats]) -> Floats:
        """In as much precision as each needs. An infinite stock is left to a plain kernel."""
        from ...symbolic._modelling import Bound, as_model
        from .._reference import nearest_doubles

        values, model = np.empty(len(points["N"])), as_model(self.model)
        defaults = {name: np.full(len(values), x) for name, x in model.parameters.items()}
        used = {name: (defaults | points)[name] for name in ("N", *self.inputs)}
        is_finite = np.logical_and.reduce([np.isfinite(x) for x in used.values()])
        finite = {name: x[is_finite] for name, x in used.items()}
        conditional = Bound(self._expr, model).conditional
        values[is_finite] = nearest_doubles(conditional, self.model, finite)
        if not is_finite.all():
            others = {name: x[~is_finite] for name, x in used.items()}
            values[~is_finite] = code_for({"value": self._expr}, model).run(others, self.model)[0]
        return values


def kernel_of(expr: Any, model: str, tolerance: float | None = None) -> Kernel:
    """For an expression that is already in the model's symbols."""
    from ...symbolic._language import keywords_of
    from ...symbolic._modelling import Bound, as_model

    given = Bound(expr, as_model(model))
    code = code_for({"value": expr}, given.model, tolerance)
    return Kernel(keywords_of(given.conditional), model, code, tolerance, expr)


def kernel(
    expr: "Expr | str", model: "Model | str | None" = None, *, tolerance: float | None = None
) -> Kernel:
    """Compile an expression to machine code.

    The paper's quantities, and what `derive` made of them, run in their stable forms, and so do
    differences of φ, Φ, α and β. Other arithmetic runs as written.

    Parameters
    ----------
    expr : str or sympy.Expr
        Text, a SymPy expression or a result of `derive`, in the inputs S_w, S_R, N, lam (λ), L_R,
        L_w, Q_R and Q_w, and in the names of the model.
    model : Model or str, optional
        A `Model` or a shipped name. The default is a derivative's own model, or else ``printed``.
    tolerance : float, optional
        The largest relative error, from 2e-16 to below 1. The kernel then bounds its rounding as
        it runs, and computes again, in higher precision, each point where the bound is too large.

    Returns
    -------
    Kernel
        A function of the expression's inputs, as keywords.

    Raises
    ------
    InputError
        If the expression cannot be read, the model is unknown, or the tolerance is out of range.

    Examples
    --------
    >>> from fillrate import kernel
    >>> cost = kernel("10*T_w + (1 - F_R)")
    >>> round(cost(S_w=-20, S_R=10, N=2, lam=100, L_R=0.1, L_w=0.1, Q_R=5, Q_w=20), 6)
    0.55018

    As written, 1 − cos(x) cancels to nothing for a small x. A tolerance keeps its digits.

    >>> kernel("1 - cos(S_w)")(S_w=1e-9)
    0.0
    >>> f"{kernel('1 - cos(S_w)', tolerance=1e-10)(S_w=1e-9):g}"
    '5e-19'
    """
    from ...symbolic._modelling import bind

    if tolerance is not None and not (
        isinstance(tolerance, Real) and _LEAST_TOLERANCE <= tolerance < 1
    ):
        raise InputError(
            f"tolerance must be a relative error from {_LEAST_TOLERANCE:g} to below 1, such as "
            f"1e-10, not {brief(tolerance)}"
        )
    given = bind(expr, model)
    for note in given.notes:
        warnings.warn(note, stacklevel=2)
    return kernel_of(given.expr, given.model.name, None if tolerance is None else float(tolerance))
