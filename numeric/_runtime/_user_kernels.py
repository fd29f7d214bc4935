"""Compile a user's expression to the same fast path as the model's own formulas."""

import hashlib
import sys
from dataclasses import dataclass
from functools import cache
from types import ModuleType
from typing import Any

import numpy as np

from ...symbolic._names import INPUTS, STOCKS, InputError, one_of
from .._inputs import checked, floats
from ._broadcast import evaluate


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

    def __repr__(self) -> str:
        return f"<kernel of {', '.join(self.inputs) or 'no inputs'}, {self.model} model>"

    def __call__(self, *unnamed: Any, **given: Any) -> Any:
        missing = [name for name in self.inputs if name not in given]
        if unnamed or missing:
            raise InputError(f"this kernel needs {', '.join(missing or self.inputs)} as keywords")
        arrays = dict.fromkeys(INPUTS, np.array(1.0))
        for name, value in given.items():
            read = floats if one_of("input", name, INPUTS) in STOCKS else checked
            arrays[name] = read(name, value)
        inputs = (*arrays.values(), np.array(float(self.model == "printed")))
        if all(array.ndim == 0 for array in inputs):
            return _module(self._source).point(*map(float, inputs))
        return evaluate(_module(self._source), inputs)[0]


def kernel(expr: Any, model: str | None = None) -> Kernel:
    """Compile a SymPy expression, a result of `derive`, or text.

    The model's quantities, and what `derive` made of them, run in their stable forms. Arithmetic
    around them runs as written, and so does a formula that `subs` or `sympy.diff` has taken apart.

    >>> cost = kernel("10*T_w + (1 - F_R)")
    >>> round(cost(S_w=-20, S_R=10, N=2, lam=100, L_R=0.1, L_w=0.1, Q_R=5, Q_w=20), 6)
    0.55018
    """
    from ...symbolic._compiler import kernel_source, program
    from ...symbolic._language import inputs_of, model_of, named

    value = named(expr)
    source = kernel_source(program({"value": value}, None), "A user's kernel.", "fillrate.numeric.")
    return Kernel(inputs_of(value), model_of(value, model), source)
