"""What `compare` returns, and its words."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..._views import Shown, View
from .._inputs import Floats
from ._sample import RANGES_TOLD


class Regions(NamedTuple):
    """A way to divide a sample: into the bands of a quantity that lie between some edges."""

    label: str
    of: Callable[[Mapping[str, Floats]], Floats]
    edges: tuple[float, ...]


REGIONS = {
    "real_fill_rate": Regions(
        "real fill rate", lambda x: x["real_fill_rate"], (0.5, 0.8, 0.9, 0.95, 0.99)
    ),
    "S_w/Q_w": Regions("S_w/Q_w", lambda x: x["S_w"] / x["Q_w"], (-1.25, -0.75, -0.25, 0.25)),
    "lam*L_R": Regions("λL_R", lambda x: x["lam"] * x["L_R"], (10, 30, 100)),
}


@dataclass(frozen=True)
class RegionError:
    """The errors at the `count` policies where the quantity `by` is from `low` to below `high`.

    `by` is "real_fill_rate", "S_w/Q_w" or "lam*L_R". An open end is infinite.
    """

    by: str
    low: float
    high: float
    count: int
    mean_error: float
    worst_error: float
    bias: float


@dataclass(frozen=True)
class Delivery:
    """The model's own optimum for a target, as `solve` rounds it, and what it really delivers.

    `problem` is its row of Table 1, if it has one. Without such a policy the numbers are None, and
    `status` says why.
    """

    problem: int | None
    status: str
    usable_r_w: int | None = None
    usable_r_R: int | None = None
    usable_fill_rate: float | None = None
    real_fill_rate: float | None = None


def _points(error: float, sign: str = "") -> str:
    return f"{100 * error:{sign}.2f}"


def _listed(values: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {x:.6g}" for name, x in values.items())


def _band(region: RegionError) -> str:
    if region.low == -float("inf"):
        return f"under {region.high:g}"
    return f"{region.low:g} " + (
        "and over" if region.high == float("inf") else f"to {region.high:g}"
    )


@dataclass(frozen=True, repr=False)
class Comparison(Shown):
    """A model's F_R against the real fill rate. Errors are shares of 1, and are shown as points.

    `mean_error`, `error_95` (the 95th percentile) and `worst_error` are absolute, and `bias` is the
    mean of model less real. `worst_at` has that policy's inputs and both fill rates. Of the
    `samples` policies drawn, these leave out the `outside` that fail the model's conditions and the
    `no_value` at which it has none. `points` has the rest, as arrays by name.
    """

    model: str
    system: dict[str, float] | None
    samples: int
    seed: int
    fill_rates: tuple[float, float]
    outside: int
    no_value: int
    mean_error: float
    error_95: float
    worst_error: float
    worst_at: dict[str, float]
    bias: float
    regions: tuple[RegionError, ...]
    target: float
    optima: tuple[Delivery, ...]
    points: dict[str, Floats]
    model_text: str | None = None

    @property
    def _headline(self) -> str:
        return (
            f"The {self.model} model's F_R is off by {_points(self.mean_error)} points on average, "
            f"{_points(self.error_95)} at the 95th percentile, and {_points(self.worst_error)} at "
            f"worst. Its bias, the mean of model less real, is {_points(self.bias, '+')}."
        )

    @property
    def _remarks(self) -> list[str]:
        """Where it is worst, and what was sampled."""
        at = dict(self.worst_at)
        promised, delivered = at.pop("model_fill_rate"), at.pop("real_fill_rate")
        systems = f"each on a log-uniform system with {RANGES_TOLD}"
        said = [
            f"At worst it promises {promised:.2%} where the real system delivers {delivered:.2%}: "
            f"{_listed(at)}.",
            f"The sample is {self.samples:,} whole policies from seed {self.seed}, with a real "
            f"fill rate from {self.fill_rates[0]:g} to {self.fill_rates[1]:g}, "
            f"{f'for {_listed(self.system)}' if self.system else systems}.",
        ]
        if self.outside:
            said.append(f"The figures leave out {self.outside:,} outside the model's conditions.")
        if self.no_value:
            said.append(
                f"The model has no value at {self.no_value:,}, which the figures leave out."
            )
        return said

    @property
    def _by_region(self) -> View:
        rows = [
            {
                "region": f"{REGIONS[one.by].label} {_band(one)}",
                "policies": f"{one.count:,}",
                "mean": _points(one.mean_error),
                "worst": _points(one.worst_error),
                "bias": _points(one.bias, "+"),
            }
            for one in self.regions
        ]
        return View.of_rows("Error by region, in points", rows)

    @property
    def _deliveries(self) -> View:
        def cell(value: float | None, form: str) -> str:
            return "" if value is None else format(value, form)

        rows = [
            {
                "system": f"problem {one.problem}" if one.problem else "yours",
                "status": one.status,
                "r_w": cell(one.usable_r_w, "d"),
                "r_R": cell(one.usable_r_R, "d"),
                "promised": cell(one.usable_fill_rate, ".2%"),
                "delivered": cell(one.real_fill_rate, ".2%"),
            }
            for one in self.optima
        ]
        return View.of_rows(f"The model's own optimum for {100 * self.target:.10g}%", rows)

    def _view(self) -> View:
        notes = self._remarks
        rates = [one.real_fill_rate for one in self.optima if one.real_fill_rate is not None]
        if rates:
            told = " to ".join(dict.fromkeys(f"{x:.2%}" for x in (min(rates), max(rates))))
            where = "" if self.system else f", on {len(rates)} of the ten problems"
            notes.insert(0, f"{self._deliveries.title} really delivers {told}{where}.")
        return View(self._headline, self._by_region.columns, notes)

    def _data(self) -> Any:
        return self.points
