"""Where the kernels put an optimum. It only says where to look: nothing is proved by it."""

import math
from fractions import Fraction
from functools import lru_cache

from ...._messages import InputError
from ....numeric import System
from ....symbolic._language import Free
from ....symbolic._modelling import as_model
from ....symbolic._names import PARAMETERS
from .._boxes import Point
from .._question import HEIGHT, Question

OPTIMUM_DECIMALS = 8  # to which a witness gives an optimum


@lru_cache(maxsize=1024)
def _best_height(model_name: str, values: tuple[tuple[str, Fraction], ...]) -> Fraction | None:
    point, model = {name.removeprefix(Free.MARK): x for name, x in values}, as_model(model_name)
    try:
        changes = {name: point[name] for name in model.parameters if name in point}
        parameters = {name: float(point.get(name, 1)) for name in PARAMETERS}
        system = System(**parameters, model=model.replace(**changes) if changes else model_name)
        best = system.optimize(float(point["S"]))
    except (InputError, OverflowError):
        return None
    height = best.r_w + system.Q_w
    is_found = height < math.inf and best.status != "unbounded"
    return round(Fraction(max(height, 0)), OPTIMUM_DECIMALS) if is_found else None


def suggested_height(question: Question, point: Point) -> Fraction | None:
    """r_w + Q_w at the kernels' optimum for that system and budget, if they find one."""
    values = tuple((name, x) for name, x in point.items() if name != HEIGHT.name)
    return _best_height(question.model, values)
