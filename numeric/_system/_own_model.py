"""The kernels that a `System` runs for any model but the paper's, in place of those that ship."""

from functools import cached_property, lru_cache
from types import ModuleType
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray
from sympy import Symbol

from ..._messages import InputError
from ...symbolic import _model as m
from ...symbolic._compiler import outputs, sensitivities
from ...symbolic._language import Derivative, Sign, if_met, keywords_of, named
from ...symbolic._modelling import as_model
from ...symbolic._names import REPAIRED, STOCKS, ModelName
from .._inputs import Floats
from .._runtime import code_for

# How finely a budget line is first cut. Tests show that the few are enough for `repaired`.
_CELLS, _CELLS_IF_REPAIRED = 2048, 24
Kernel = tuple[ModuleType, tuple[float, ...]]  # and the values of its further arguments


class OwnModel:
    def __init__(self, name: str) -> None:
        self.model = as_model(name)
        self.name = cast(ModelName, self.model.name)
        self._kernels: dict[ModuleType, Kernel] = {}

    @property
    def cells(self) -> int:
        return _CELLS_IF_REPAIRED if self.name == REPAIRED else _CELLS

    def has(self, *names: str) -> bool:
        return all(name in self.model._symbols for name in names)

    def keeps(self, *names: str) -> bool:
        """Whether the paper's searches, which rest on theorems about these names, still apply."""
        return not self.on_stocks and self.model._keeps(*(m.QUANTITIES[name] for name in names))

    def _in_own_names(self, papers: dict[str, Any]) -> dict[str, Any]:
        symbols = self.model._symbols
        for name in {str(x) for expr in papers.values() for x in expr.atoms(Symbol)} - {*symbols}:
            raise InputError(f"this needs {name}, which the {self.name} model does not define")
        return {key: named(expr, symbols, self.name) for key, expr in papers.items()}

    def _compiled(self, results: dict[str, Any]) -> Kernel:
        code = code_for(results, self.model, anywhere=not self.on_stocks)
        return code.module, tuple(self.model.parameters[name] for name in code.parameters)

    def kernel(self, shipped: ModuleType, stocks: tuple[str, ...]) -> Kernel:
        """For the same results as a shipped kernel, which it is if the model leaves them alone.

        It is given `stocks`. Where there are derivatives by the inputs, those by the model's
        parameters follow.
        """
        if shipped not in self._kernels:
            name, model = shipped.__name__.rpartition(".")[2], self.model
            papers = {key: named(expr) for key, expr in outputs()[name].items()}
            own = self._in_own_names(papers)
            for key, expr in own.items():
                if others := {*STOCKS} & {*keywords_of(expr)} - {*stocks}:
                    raise InputError(
                        f"in the {self.name} model {key} depends on {min(others)}, which this "
                        f"method does not take: use kernel('{key}', model)"
                    )
            if name == "gradient":
                own |= {str(x): Derivative(own["F_R"], (x,), None, None) for x in model._defaults}
            if name == "sensitivity":
                own |= self._in_own_names(sensitivities({str(x): x for x in model._defaults}))
            is_shipped = own == papers and not self.on_stocks
            self._kernels[shipped] = (shipped, ()) if is_shipped else self._compiled(own)
        return self._kernels[shipped]

    @cached_property
    def steering(self) -> Kernel:
        """For a scan: F_R, 1 − F_R, and F_R's partials by the two stocks."""
        slopes = {name: Derivative(m.F_R, (m.INPUT_SYMBOLS[name],), None, None) for name in STOCKS}
        return self._compiled(self._in_own_names({"F_R": m.F_R, "short": m.shortfall, **slopes}))

    @cached_property
    def on_stocks(self) -> list[Sign]:
        return [x for x in self.model._conditions if {*STOCKS} & {*keywords_of(x.expr)}]

    def unmet(self, given: dict[str, Floats]) -> NDArray[np.object_]:
        """At each point the first condition that fails, or "".

        One is judged if its inputs are all given, and wherever its stocks are numbers.
        """
        known, first = {*given, *self.model.parameters}, np.array("", object)
        for sign in reversed(self.model._conditions):
            if {*keywords_of(sign.expr)} <= known:
                test = code_for({"holds": if_met(sign, 1, -1)}, self.model, anywhere=True)
                fails = ~(np.asarray(test.run(given, self.name)) > 0)
                fails = fails[0] if fails.ndim else fails
                for stock in {*STOCKS} & {*keywords_of(sign.expr)}:
                    fails &= ~np.isnan(given[stock])
                first = np.where(fails, np.array(sign.stated, object), first)
        return first

    def require_conditions(self, given: dict[str, Floats]) -> None:
        unmet = self.unmet(given)
        if (fails := np.asarray(unmet != "")).any():
            where = f" (at position {np.argmax(fails)})" if fails.ndim else ""
            raise InputError(f"the {self.name} model needs {unmet.flat[np.argmax(fails)]}{where}")


own_model = lru_cache(maxsize=64)(OwnModel)
