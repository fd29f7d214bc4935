"""The systems on which a model is tested, and what several claims need to know of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..._messages import counted
from ...numeric import InputError, Policy, System
from ...numeric._comparison import RANGES_TEXT, drawn_systems
from ...numeric._inputs import TABLE_1, Floats, problem
from ...numeric._system import unmet_conditions
from ...symbolic._model import QUANTITIES
from ...symbolic._modelling import as_model
from ...symbolic._names import PARAMETERS
from .._evidence import Observation, floor
from .._studies import failures

_DRAWN, _SEED = 40, 1985
SAMPLE_IN_WORDS = (
    f"the ten problems of Table 1, and {_DRAWN} log-uniform systems from seed {_SEED} with "
    f"{RANGES_TEXT}"
)
_STEPS = np.geomspace(1e-3, 4, 16)  # from S_c, in multiples of `Sample.scale`
_STEP_DECIMALS = 3  # so that a witness is short
_OBSERVED_DECIMALS = 6  # so that rounding does not show
_FAR_LEFT = np.geomspace(1.001, failures.REACH, 12)  # times the S_w at which r_w = −Q_w


def _columns(systems: list[dict[str, float]]) -> dict[str, Floats]:
    return {name: np.array([one[name] for one in systems], float) for name in PARAMETERS}


def _meeting_conditions(model: str, systems: list[dict[str, float]]) -> list[dict[str, float]]:
    faults = unmet_conditions(model, _columns(systems))
    return [system for system, unmet in zip(systems, faults, strict=True) if not unmet]


def observe(quantity: str, values: Floats) -> tuple[Observation, ...]:
    """The range of the values that are numbers; nothing if none is."""
    if not (known := values[np.isfinite(values)]).size:
        return ()
    low, median, high = np.quantile(known, (0, 0.5, 1)).round(_OBSERVED_DECIMALS).tolist()
    return (Observation(quantity, low, high, median),)


def where_settled(optima: Policy, values: Floats) -> Floats:
    """The values, with NaN where the search for an optimum did not settle."""
    return np.where(optima.status == "unsettled", np.nan, values)


@dataclass(frozen=True)
class Best:
    """The highest F_R found on each budget line, or NaN if the search could not say."""

    budget: Floats
    S_w: Floats
    fill_rate: Floats


class Sample:
    """One system, or else Table 1 and some drawn ones. Every array has a row for each."""

    def __init__(self, model: str, system: System | None) -> None:
        if system:
            table, others = [], [system.parameters]
        else:
            table = _meeting_conditions(model, [problem(number) for number in TABLE_1])
            others = _meeting_conditions(model, drawn_systems(_DRAWN, _SEED))
        if not (rows := [*table, *others]):
            raise InputError(
                f"no system of our sample meets the {model} model's conditions: give one"
            )
        columns = {name: values[:, None] for name, values in _columns(rows).items()}
        self.systems = System._of(rows[0] if system else columns, model)._lenient()
        self.model, self.rows = model, rows
        self.table_1_count = len(table)  # these rows come first
        self._is_given = system is not None
        self.name = self.name_of(np.ones((len(rows), 1), bool))
        self.boundary: Floats = np.reshape(floor(self.systems), (-1, 1))  # S_w at r_w = −Q_w

    def name_of(self, is_judged: NDArray[np.bool_]) -> str:
        """Such as "12 systems": those on which some point was judged."""
        count = int(is_judged.any(axis=1).sum())
        return "your system" if self._is_given else counted(count, "system")

    def notes_on(self, *names: str) -> list[str]:
        """A sentence on whose formulas these names have, unless they are simply the paper's."""
        if not self.systems._defines(*names):
            return [f"The model lacks {' or '.join(names)}, so the printed one's was used."]
        own = [name for name in names if not as_model(self.model)._keeps(QUANTITIES[name])]
        return [f"It uses the model's own {' and '.join(own)}."] if own else []

    def defining(self, *names: str) -> System:
        """The systems in this model, or in the printed one if this lacks one of the names."""
        return self.systems._or_printed(*names)

    @cached_property
    def critical_budget(self) -> Floats:
        return np.reshape(self.defining("S_c").critical_budget, (-1, 1))

    @cached_property
    def scale(self) -> Floats:
        """About how far the budget must rise for F_R to go from a half to near 1."""
        s = self.systems
        deviations = s.N * (np.sqrt(s.lam * s.L_R) + s.Q_R / 2) + np.sqrt(s.N * s.lam * s.L_w)
        return np.reshape(deviations + s.Q_w / 2, (-1, 1))

    @property
    def steps(self) -> Floats:
        """Distances from S_c, none of which is 0."""
        return np.round(self.scale * _STEPS, _STEP_DECIMALS) + 10.0**-_STEP_DECIMALS

    @property
    def far_left(self) -> Floats:
        """Whole values of S_w with r_w < −Q_w, going outwards."""
        return np.floor(self.boundary * _FAR_LEFT)

    def fill_rate(self, budget: Floats, S_w: Floats) -> Floats:
        return failures.fill_rate_on_budget(self.systems, S_w, budget)

    def optima(self, budget: Floats) -> Policy:
        """The best policies with r_w ≥ −Q_w."""
        return self.systems.optimize(budget)

    @cached_property
    def above_critical(self) -> Policy:
        return self.optima(self.critical_budget + self.steps)

    def best(self, optima: Policy) -> Best:
        """These optima, or a policy far to the left wherever one is better."""
        S_w, fill_rate = optima.S_w, where_settled(optima, optima.fill_rate)
        for far in self.far_left.T[:, :, None]:
            rival = self.fill_rate(optima.budget, far)
            is_better = rival > fill_rate
            S_w, fill_rate = np.where(is_better, far, S_w), np.where(is_better, rival, fill_rate)
        return Best(optima.budget, S_w, fill_rate)

    @cached_property
    def at_critical(self) -> Best:
        return self.best(self.optima(self.critical_budget))

    @cached_property
    def where_half_is_reached(self) -> tuple[Observation, ...]:
        """The best fill rate at S_c, and the budget at which it really is one half."""
        budget = self.systems.optimize(target=np.full(self.boundary.shape, 0.5)).budget
        return (
            *observe("the best F_R at S_c", self.at_critical.fill_rate),
            *observe(
                "(S − S_c)/Q_R where the best F_R with r_w ≥ −Q_w is one half",
                (budget - self.critical_budget) / self.systems.Q_R,
            ),
        )
