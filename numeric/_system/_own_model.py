"""The kernels that a `System` runs for `repaired` or a user's model, in place of the shipped."""

from functools import cached_property, lru_cache
from types import ModuleType
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray
from sympy import Expr, Symbol

from ..._messages import InputError
from ...symbolic import _model as m
from ...symbolic._compiler import outputs, sensitivities
from ...symbolic._language import Derivative, Sign, if_met, keywords_of, read_expression
from ...symbolic._modelling import as_model
from ...symbolic._names import REPAIRED, STOCKS, ModelName
from .._inputs import Floats
from .._runtime import code_for

# A scan first cuts a budget line into this many cells. Tests show that `repaired` needs only a few.
_CELLS = 2048
_CELLS_IF_REPAIRED = 24


class BoundKernel(NamedTuple):
    module: ModuleType
    constants: tuple[float, ...]  # the values of the model's own parameters that it takes


def _stocks_in(expr: Expr) -> set[str]:
    return {*STOCKS} & {*keywords_of(expr)}


class OwnModel:
    """A model that is not one of the paper's two. Its kernels are compiled on first use."""

    def __init__(self, name: str) -> None:
        self.model = as_model(name)
        self.name = cast(ModelName, self.model.name)
        self._kernels: dict[ModuleType, BoundKernel] = {}

    @property
    def cells(self) -> int:
        return _CELLS_IF_REPAIRED if self.name == REPAIRED else _CELLS

    @cached_property
    def conditions_on_stocks(self) -> list[Sign]:
        return [sign for sign in self.model._conditions if _stocks_in(sign.expr)]

    def defines(self, *names: str) -> bool:
        return all(name in self.model._symbols for name in names)

    def keeps(self, *names: str) -> bool:
        """Whether these quantities are the paper's at every policy, so that its theorems apply."""
        quantities = (m.QUANTITIES[name] for name in names)
        return not self.conditions_on_stocks and self.model._keeps(*quantities)

    def _in_own_names(self, papers: dict[str, Expr]) -> dict[str, Expr]:
        """Expressions in the paper's names, with each name meaning what this model defines."""
        symbols = self.model._symbols
        for name in {str(x) for expr in papers.values() for x in expr.atoms(Symbol)} - {*symbols}:
            raise InputError(f"this needs {name}, which the {self.name} model does not define")
        return {key: read_expression(expr, symbols, self.name) for key, expr in papers.items()}

    def _compiled(self, results: dict[str, Expr]) -> BoundKernel:
        code = code_for(results, self.model, anywhere=not self.conditions_on_stocks)
        constants = tuple(self.model.parameters[name] for name in code.parameters)
        return BoundKernel(code.module, constants)

    def kernel(self, shipped: ModuleType, stocks: tuple[str, ...]) -> BoundKernel:
        """This model's version of a shipped kernel, for a caller who gives only `stocks`.

        If the model leaves those results alone, it is the shipped kernel itself. Where there are
        derivatives by the inputs, those by the model's own parameters follow them.
        """
        if shipped not in self._kernels:
            self._kernels[shipped] = self._version_of(shipped, stocks)
        return self._kernels[shipped]

    def _version_of(self, shipped: ModuleType, stocks: tuple[str, ...]) -> BoundKernel:
        name = shipped.__name__.rpartition(".")[2]
        papers = {key: read_expression(expr) for key, expr in outputs()[name].items()}
        own = self._in_own_names(papers)
        for key, expr in own.items():
            if not_given := _stocks_in(expr) - {*stocks}:
                raise InputError(
                    f"in the {self.name} model {key} depends on {min(not_given)}, which this "
                    f"method does not take: use kernel('{key}', model)"
                )
        parameters = {str(symbol): symbol for symbol in self.model._defaults}
        if name == "gradient":
            own |= {key: Derivative(own["F_R"], (x,), None, None) for key, x in parameters.items()}
        if name == "sensitivity":
            own |= self._in_own_names(sensitivities(parameters))
        if own == papers and not self.conditions_on_stocks:
            return BoundKernel(shipped, ())
        return self._compiled(own)

    @cached_property
    def scan_kernel(self) -> BoundKernel:
        """What a scan needs: F_R, 1 − F_R, and F_R's partial derivatives by the two stocks."""
        slopes = {name: Derivative(m.F_R, (m.INPUT_SYMBOLS[name],), None, None) for name in STOCKS}
        return self._compiled(self._in_own_names({"F_R": m.F_R, "short": m.shortfall, **slopes}))

    def unmet(self, given: dict[str, Floats]) -> NDArray[np.object_]:
        """At each point, the text of the first condition that fails, or "".

        A condition is skipped if one of its inputs is not given, and where a stock in it is NaN.
        """
        known = {*given, *self.model.parameters}
        first = np.array("", object)
        for sign in reversed(self.model._conditions):
            if {*keywords_of(sign.expr)} <= known:
                test = code_for({"holds": if_met(sign, 1, -1)}, self.model, anywhere=True)
                fails = ~(np.asarray(test.run(given, self.name)) > 0)
                fails = fails[0] if fails.ndim else fails  # an array's first axis lists the outputs
                for stock in _stocks_in(sign.expr):
                    fails &= ~np.isnan(given[stock])
                first = np.where(fails, np.array(sign.stated, object), first)
        return first

    def require_conditions(self, given: dict[str, Floats]) -> None:
        unmet = self.unmet(given)
        if (fails := np.asarray(unmet != "")).any():
            where = f" (at position {np.argmax(fails)})" if fails.ndim else ""
            raise InputError(f"the {self.name} model needs {unmet.flat[np.argmax(fails)]}{where}")


own_model = lru_cache(maxsize=64)(OwnModel)
