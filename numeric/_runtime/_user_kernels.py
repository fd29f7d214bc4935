"""Compile a user's expression to the same fast path as the model's own formulas."""

import hashlib
import sys
from dataclasses import dataclass
from functools import cache
from numbers import Real
from types import ModuleType
from typing import Any

import numpy as np

from ...symbolic._names import INPUTS, STOCKS, InputError, brief, one_of
from .._inputs import Floats, checked, floats
from ._broadcast import evaluate

_FINEST = 2e-16  # just above the rounding of the result itself


@cache
def _module(source: str) -> ModuleType:
    """Generated source as a module that is named after it, so that its machine code is cached."""
    module = ModuleType("fillrate_kernel_" + hashlib.sha256(source.encode()).hexdigest()[:24])
    exec(compile(source, module.__name__, "exec"), module.__dict__)
    return sys.modules.setdefault(module.__name__, module)


@dataclass(frozen=True, repr=False)
class Kernel:
    """A compiled expression. Call it with `inputs` as keywords; arrays broadcast."""

    inputs: tuple[str, ...]
    model: str
    _source: str
    tolerance: float | None = None
    _expr: Any = None

    def __repr__(self) -> str:
        within = "" if self.tolerance is None else f", to {self.tolerance:g}"
        return f"<kernel of {', '.join(self.inputs) or 'no inputs'}, {self.model} model{within}>"

    def __call__(self, *unnamed: Any, **given: Any) -> Any:
        missing = [name for name in self.inputs if name not in given]
        if unnamed or missing:
            raise InputError(f"this kernel needs {', '.join(missing or self.inputs)} as keywords")
        arrays = dict.fromkeys(INPUTS, np.array(1.0))
        for name, value in given.items():
            read = floats if one_of("input", name, INPUTS) in STOCKS else checked
            arrays[name] = read(name, value)
        values = self._run(arrays)
        if self.tolerance is None or not np.any(doubtful := values == np.inf):
            return values
        values = np.array(values)
        points = {name: np.broadcast_to(x, values.shape)[doubtful] for name, x in arrays.items()}
        values[doubtful] = self._again(points)
        return values if values.ndim else float(values)

    def _run(self, arrays: dict[str, Floats]) -> Any:
        inputs = (*arrays.values(), np.array(float(self.model == "printed")))
        if all(array.ndim == 0 for array in inputs):
            return _module(self._source).point(*map(float, inputs))
        return evaluate(_module(self._source), inputs)[0]

    def _again(self, points: dict[str, Floats]) -> Floats:
        """In as much precision as each needs. At an infinite stock a plain kernel gives a limit."""
        from .._reference import nearest_doubles

        values = np.empty(len(points["N"]))
        is_finite = np.logical_and.reduce([np.isfinite(points[x]) for x in ("N", *self.inputs)])
        finite = {name: points[name][is_finite] for name in ("N", *self.inputs)}
        values[is_finite] = nearest_doubles(self._expr, self.model, finite)
        if not is_finite.all():
            limits = kernel(self._expr, self.model)
            values[~is_finite] = limits._run({name: x[~is_finite] for name, x in points.items()})
        return values


def kernel(expr: Any, model: str | None = None, *, tolerance: float | None = None) -> Kernel:
    """Compile a SymPy expression, a result of `derive`, or text.

    The model's quantities, and what `derive` made of them, run in their stable forms. Arithmetic
    around them runs as written, and so does a formula that `subs` or `sympy.diff` has taken apart.

    With a `tolerance`, every value has at most that relative error. The kernel bounds its rounding
    as it runs, and works out again, in higher precision, each point where the bound is too large.

    >>> cost = kernel("10*T_w + (1 - F_R)")
    >>> round(cost(S_w=-20, S_R=10, N=2, lam=100, L_R=0.1, L_w=0.1, Q_R=5, Q_w=20), 6)
    0.55018
    >>> kernel("1 - cos(S_w)")(S_w=1e-9), f"{kernel('1 - cos(S_w)', tolerance=1e-10)(S_w=1e-9):g}"
    (0.0, '5e-19')
    """
    from ...symbolic._compiler import kernel_source, program
    from ...symbolic._language import inputs_of, model_of, named

    if tolerance is not None and not (isinstance(tolerance, Real) and _FINEST <= tolerance < 1):
        raise InputError(
            f"tolerance must be a relative error from {_FINEST:g} to below 1, such as 1e-10, not "
            f"{brief(tolerance)}"
        )
    value = named(expr)
    model = model_of(value, model)
    if tolerance is None:  # one source serves both models
        code = program({"value": value}, None)
    else:
        code = program({"value": value}, model, tolerance=float(tolerance))
    source = kernel_source(code, "A user's kernel.", "fillrate.numeric.")
    return Kernel(inputs_of(value), model, source, tolerance, value)
