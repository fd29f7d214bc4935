"""A model's kernels, bound to the parameters of one system or an array of them."""

from collections.abc import Sequence
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ...symbolic._names import MODELS, PARAMETERS, STOCKS, name_of, paper_of
from .._generated import band, critical_budget, delay, h
from .._inputs import Floats, floats
from .._runtime import common_shape, evaluate, for_doubles

if TYPE_CHECKING:
    from ._own_model import OwnModel

_PLAIN_NUMBERS = (float, int, np.float64)
# The stocks that the caller gives for a kernel, where that is not both of them.
_STOCKS_GIVEN: dict[ModuleType, tuple[str, ...]] = {
    delay: ("S_w",),
    h: ("S_w",),
    band: ("S_w",),
    critical_budget: (),
}


def _own_model(model: str) -> "OwnModel":
    from ._own_model import own_model  # it loads SymPy, which the paper's models do without

    return own_model(model)


def resolved(model: object) -> str:
    """The name of a `model` argument. For any but the paper's two, it carries the `Model` too."""
    name = name_of(model)
    return name if name in MODELS else _own_model(name).name


def unmet_conditions(model: str, given: dict[str, Floats]) -> NDArray[np.object_]:
    """For each of some systems or policies, the first of a model's conditions that fails, or ""."""
    unmet = np.array("", object) if model in MODELS else _own_model(model).unmet(given)
    return np.broadcast_to(unmet, given["N"].shape)


class Evaluator:
    """What a `System` computes with.

    Attributes
    ----------
    parameters
        The six parameters, by name.
    arrays
        The kernels' last arguments: the six parameters, then 1 for the printed model or else 0.
    scalars
        The same as Python floats for a single system, which is much faster; otherwise empty.
    own
        The model, if it is not one of the paper's two.
    is_lenient
        Whether a policy outside the model's conditions gives NaN, and not an error.
    """

    def __init__(self, parameters: Sequence[Floats], model: object) -> None:
        self.is_single = common_shape(PARAMETERS, parameters) == ()
        self.parameters = dict(zip(PARAMETERS, parameters, strict=True))
        self.model = resolved(model)
        self.own = None if self.model in MODELS else _own_model(self.model)
        if self.own is not None:
            self.own.require_conditions(self.parameters)
        self.arrays = (*parameters, np.array(float(paper_of(self.model) == "printed")))
        self.scalars = tuple(map(float, self.arrays)) if self.is_single else ()
        self.is_lenient = False

    def run(self, kernel: ModuleType, S_w: Any, S_R: Any = 0.0) -> Any:
        """A shipped kernel's one output, or a tuple of its several, in this model."""
        if self.own is not None:
            return self._run_own(self.own, kernel, S_w, S_R)
        if self.is_single and type(S_w) in _PLAIN_NUMBERS and type(S_R) in _PLAIN_NUMBERS:
            try:
                return for_doubles(kernel.point)(float(S_w), float(S_R), *self.scalars)
            except OverflowError:
                pass  # an integer too large for a double, which `floats` refuses below
        return self.outputs(kernel, floats("S_w", S_w), floats("S_R", S_R))

    def outputs(
        self, kernel: ModuleType, S_w: Floats, S_R: Floats, constants: tuple[float, ...] = ()
    ) -> Any:
        """Run this very kernel, whatever the model. `constants` are its further arguments."""
        if self.is_single and S_w.ndim == S_R.ndim == 0:
            return kernel.point(float(S_w), float(S_R), *self.scalars, *constants)
        out = evaluate(kernel, (S_w, S_R, *self.arrays, *map(np.array, constants)))
        return out[0] if len(out) == 1 else tuple(out)

    def _run_own(self, own: "OwnModel", shipped: ModuleType, S_w: Any, S_R: Any) -> Any:
        given = _STOCKS_GIVEN.get(shipped, STOCKS)
        kernel = own.kernel(shipped, given)
        stocks = floats("S_w", S_w), floats("S_R", S_R)
        out = self.outputs(kernel.module, *stocks, kernel.constants)
        # A kernel gives NaN where a condition fails, so only then is it worth asking which.
        if own.conditions_on_stocks and not self.is_lenient and np.isnan(out).any():
            own.require_conditions(self.parameters | dict(zip(given, stocks, strict=False)))
        return out

    def shape_with(self, name: str, values: Floats) -> tuple[int, ...]:
        """The shape that the parameters broadcast to with one more argument, called `name`."""
        return common_shape((name, *PARAMETERS), (values, *self.arrays))

    def model_to_scan(self, *names: str) -> "OwnModel | None":
        """The model, if it changes these quantities, so that no compiled search applies."""
        return None if self.own is None or self.own.keeps(*names) else self.own
