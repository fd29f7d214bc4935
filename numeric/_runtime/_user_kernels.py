"""Compile a user's expression or model to the same fast path as the paper's own formulas."""

import hashlib
import sys
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from numbers import Real
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._messages import InputError, brief, one_of
from ...symbolic._names import INPUTS, paper_of, parameters_of, text_of
from .._inputs import Floats, input_values
from ._broadcast import common_shape, evaluate

if TYPE_CHECKING:
    from ...symbolic import Model

_FINEST = 2e-16  # just above the rounding of the result itself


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
    """A compiled expression. Call it with `inputs` as keywords; arrays broadcast.

    A parameter of the model may be left out, and then has its default.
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

    def __call__(self, *unnamed: Any, **given: Any) -> Any:
        defaults = parameters_of(self.model)
        missing = [name for name in self.inputs if name not in given and name not in defaults]
        if unnamed or missing:
            raise InputError(f"this kernel needs {', '.join(missing or self.inputs)} as keywords")
        arrays = {}
        for name, value in given.items():
            arrays[name] = input_values(one_of("input", name, (*INPUTS, *defaults)), value)
        shape = common_shape(list(arrays), [*arrays.values(), np.array(0.0)])
        values = self._code.run(arrays, self.model)
        if shape:  # a parameter that plays no part may still give the result its shape
            values = values[0] if isinstance(values, np.ndarray) else np.array(values)
            values = values if values.shape == shape else np.broadcast_to(values, shape).copy()
        if self.tolerance is None or not np.any(doubtful := values == np.inf):
            return values
        values = np.array(values)
        points = {name: np.broadcast_to(x, shape)[doubtful] for name, x in arrays.items()}
        values[doubtful] = self._again({"N": np.ones(int(np.sum(doubtful)))} | points)
        return values if values.ndim else float(values)

    def _again(self, points: dict[str, Floats]) -> Floats:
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
    expr: Any, model: "Model | str | None" = None, *, tolerance: float | None = None
) -> Kernel:
    """Compile a SymPy expression, a result of `derive`, or text, in a `Model` or a shipped one.

    The paper's quantities, and what `derive` made of them, run in their stable forms, and so do
    differences of φ, Φ, α and β. Other arithmetic runs as written.

    With a `tolerance`, every value has at most that relative error. The kernel bounds its rounding
    as it runs, and works out again, in higher precision, each point where the bound is too large.

    >>> cost = kernel("10*T_w + (1 - F_R)")
    >>> round(cost(S_w=-20, S_R=10, N=2, lam=100, L_R=0.1, L_w=0.1, Q_R=5, Q_w=20), 6)
    0.55018
    >>> kernel("1 - cos(S_w)")(S_w=1e-9), f"{kernel('1 - cos(S_w)', tolerance=1e-10)(S_w=1e-9):g}"
    (0.0, '5e-19')
    """
    from ...symbolic._modelling import bound

    if tolerance is not None and not (isinstance(tolerance, Real) and _FINEST <= tolerance < 1):
        raise InputError(
            f"tolerance must be a relative error from {_FINEST:g} to below 1, such as 1e-10, not "
            f"{brief(tolerance)}"
        )
    given = bound(expr, model)
    for note in given.notes:
        warnings.warn(note, stacklevel=2)
    return kernel_of(given.expr, given.model.name, tolerance and float(tolerance))
