"""The kernels that a `System` runs for a user's model, in place of those that ship."""

from functools import cached_property
from types import ModuleType

import numpy as np

from ...symbolic import _model as m
from ...symbolic._compiler import outputs
from ...symbolic._language import Derivative, Sign, if_met, keywords_of, named
from ...symbolic._modelling import as_model
from ...symbolic._names import STOCKS, InputError
from .._inputs import Floats
from .._runtime import code_for


class OwnModel:
    def __init__(self, name: str) -> None:
        self.name, self.model = name, as_model(name)
        self._kernels: dict[ModuleType, tuple[ModuleType, tuple[float, ...]]] = {}

    def kernel(
        self, shipped: ModuleType, stocks: tuple[str, ...]
    ) -> tuple[ModuleType, tuple[float, ...]]:
        """The kernel for the same results, and the values of its further arguments.

        It is the shipped one if the model leaves those results as they are. It is given `stocks`.
        """
        if shipped not in self._kernels:
            name, model = shipped.__name__.rpartition(".")[2], self.model
            papers = {key: named(expr) for key, expr in outputs()[name].items()}
            own = {key: named(expr, model._symbols) for key, expr in papers.items()}
            for key, expr in own.items():
                if others := {*STOCKS} & {*keywords_of(expr)} - {*stocks}:
                    raise InputError(
                        f"in the {self.name} model {key} depends on {min(others)}, which this "
                        f"method does not take: use kernel('{key}', model)"
                    )
            if name == "gradient":
                own |= {str(x): Derivative(own["F_R"], (x,), None, None) for x in model._defaults}
            if own == papers and not self.on_stocks:
                self._kernels[shipped] = shipped, ()
            else:
                code = code_for(own, model, anywhere=not self.on_stocks)
                values = tuple(model.parameters[name] for name in code.parameters)
                self._kernels[shipped] = code.module, values
        return self._kernels[shipped]

    @cached_property
    def on_stocks(self) -> list[Sign]:
        return [x for x in self.model._conditions if {*STOCKS} & {*keywords_of(x.expr)}]

    def require_conditions(self, given: dict[str, Floats]) -> None:
        """Each whose inputs are all given must hold, wherever they are all numbers."""
        known = {*given, *self.model.parameters}
        for sign in self.model._conditions:
            if {*keywords_of(sign.expr)} <= known:
                test = code_for({"holds": if_met(sign, 1, -1)}, self.model, anywhere=True)
                fails = ~(np.asarray(test.run(given, self.name)) > 0)
                for stock in {*STOCKS} & {*keywords_of(sign.expr)}:
                    fails &= ~np.isnan(given[stock])
                if fails.any():
                    where = f" (at position {np.argmax(fails)})" if fails.ndim else ""
                    raise InputError(f"the {self.name} model needs {sign.stated}{where}")

    def require_the_papers(self, purpose: str, *names: str) -> None:
        """The searches rest on theorems about the paper's formulas."""
        changed = [name for name in names if not self.model._keeps(m.QUANTITIES[name])]
        if changed or self.on_stocks:
            why = f"has its own {changed[0]}" if changed else "has a condition on a stock"
            raise InputError(
                f"{purpose} needs the paper's formulas, and the {self.name} model {why}"
            )
