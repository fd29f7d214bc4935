"""The systems on which a model is tested, and what several claims need to know of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...numeric import InputError, Policy, System
from ...numeric._comparison import RANGES_TOLD, drawn_systems
from ...numeric._inputs import TABLE_1, Floats, problem
from ...numeric._system import unmet_conditions
from ...symbolic._model import QUANTITIES
from ...symbolic._modelling import as_model
from ...symbolic._names import PARAMETERS
from .._evidence import Observation, floor
from .._studies import failures

_DRAWN, _SEED = 40, 1985
SAMPLE_TOLD = (
    f"the ten problems of Table 1, and {_DRAWN} log-uniform systems from seed {_SEED} with "
    f"{RANGES_TOLD}"
)
_STEPS = np.geomspace(1e-3, 4, 16)  # from S_c, in deviations of all demand
_PLACES = 3  # of a step, so that a witness is short
_PLACES_SEEN = 6  # of an observation, so that rounding does not show
_FAR_LEFT = np.geomspace(1.001, failures.REACH, 12)  # times the S_w at which r_w = −Q_w


def modelled(model: str, systems: list[dict[str, float]]) -> list[dict[str, float]]:
    """Those that meet the model's conditions."""
    columns = {name: np.array([one[name] for one in systems], float) for name in PARAMETERS}
    return [
        x for x, unmet in zip(systems, unmet_conditions(model, columns), strict=True) if not unmet
    ]


def observe(quantity: str, values: Floats) -> tuple[Observation, ...]:
    """The range of the values that are numbers; nothing if none is."""
    if not (known := values[np.isfinite(values)]).size:
        return ()
    return (Observation(quantity, *np.quantile(known, (0, 1, 0.5)).round(_PLACES_SEEN).tolist()),)


@dataclass(frozen=True)
class Best:
    """The highest F_R found on each budget line, or NaN if the search could not say."""

    budget: Floats
    S_w: Floats
    fill_rate: Floats


class Sample:
    """One system, or else Table 1 and some drawn ones. Every array has a row for each."""

    def __init__(self, model: str, system: System | None) -> None:
        table = [] if system else modelled(model, [problem(number) for number in TABLE_1])
        others = [system.parameters] if system else modelled(model, drawn_systems(_DRAWN, _SEED))
        if not (rows := [*table, *others]):
            raise InputError(
                f"no system of our sample meets the {model} model's conditions: give one"
            )
        columns = {name: np.array([[row[name]] for row in rows], float) for name in PARAMETERS}
        self.systems = System._of(rows[0] if system else columns, model)._lenient()
        self.model, self.rows, self.from_table_1 = model, rows, len(table)
        self._is_given = system is not None
        self.name = self.named(np.ones((len(rows), 1), bool))
        self.floor: Floats = np.reshape(floor(self.systems), (-1, 1))

    def named(self, is_judged: NDArray[np.bool_]) -> str:
        """The systems on which some point was judged."""
        count = is_judged.any(axis=1).sum()
        return "your system" if self._is_given else f"{count} system{'' if count == 1 else 's'}"

    def whose(self, *names: str) -> str:
        """A sentence for the evidence, unless these names of the paper's are just the paper's."""
        if not self.systems._defines(*names):
            return f" The model lacks {' or '.join(names)}, so the printed one's was used."
        own = [name for name in names if not as_model(self.model)._keeps(QUANTITIES[name])]
        return f" It uses the model's own {' and '.join(own)}." if own else ""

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
        return np.round(self.scale * _STEPS, _PLACES) + 10.0**-_PLACES

    @property
    def far_left(self) -> Floats:
        return np.floor(self.floor * _FAR_LEFT)

    def along(self, budget: Floats, S_w: Floats) -> Floats:
        return np.asarray(self.systems.fill_rate(S_w, (budget - S_w) / self.systems.N))

    def optima(self, budget: Floats) -> Policy:
        """With r_w ≥ −Q_w."""
        return self.systems.optimize(budget)

    @cached_property
    def above_critical(self) -> Policy:
        return self.optima(self.critical_budget + self.steps)

    def best(self, optima: Policy) -> Best:
        """These optima, or a policy far to the left wherever one is better."""
        S_w, fill_rate = (
            optima.S_w,
            np.where(optima.status == "unsettled", np.nan, optima.fill_rate),
        )
        for far in self.far_left.T[:, :, None]:
            rival = self.along(optima.budget, far)
            S_w, fill_rate = np.where(
                rival > fill_rate, np.broadcast_arrays(far, rival), (S_w, fill_rate)
            )
        return Best(optima.budget, S_w, fill_rate)

    @cached_property
    def at_critical(self) -> Best:
        return self.best(self.optima(self.critical_budget))

    @cached_property
    def one_half(self) -> tuple[Observation, ...]:
        """Where the best fill rate really is one half."""
        budget = self.systems.optimize(target=np.full(self.floor.shape, 0.5)).budget
        return (
            *observe("the best F_R at S_c", self.at_critical.fill_rate),
            *observe(
                "(S − S_c)/Q_R where the best F_R with r_w ≥ −Q_w is one half",
                (budget - self.critical_budget) / self.systems.Q_R,
            ),
        )
