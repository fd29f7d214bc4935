"""What `compare` returns, and its words."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..._views import Shown, View
from .._inputs import Floats
from ._sample import RANGES_TEXT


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
    """A model's errors over one region of a `Comparison`'s sample. Errors are shares of 1.

    Attributes
    ----------
    by : str
        The quantity that defines the region: "real_fill_rate", "S_w/Q_w" or "lam*L_R".
    low, high : float
        The region is where `low` ≤ that quantity < `high`. An open end is infinite.
    count : int
        How many policies of the sample lie in it.
    mean_error, worst_error : float
        The mean and the greatest absolute difference between F_R and the real fill rate.
    bias : float
        The mean of F_R less the real fill rate. It is positive where the model promises too much.

    Examples
    --------
    >>> from fillrate import System, compare
    >>> region = compare(system=System.problem(3), samples=100).regions[0]
    >>> region.by, region.low, region.high, region.count, round(region.bias, 3)
    ('real_fill_rate', 0.8, 0.9, 54, 0.086)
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

    If the model has no such policy, the last four fields are None, and `status` says why.

    Attributes
    ----------
    problem : int or None
        The system's row of Table 1, or None for the caller's own system.
    status : str
        The optimum's `Policy.status`; or "undefined" or "no least budget" if a scan found none; or
        "not modelled" if the system is outside the model's conditions.
    usable_r_w, usable_r_R : int or None
        The whole reorder points of the warehouse and of each retailer, in units.
    usable_fill_rate : float or None
        The model's F_R at those reorder points.
    real_fill_rate : float or None
        The real system's exact fill rate at them.

    Examples
    --------
    >>> from fillrate import System, compare
    >>> (best,) = compare(system=System.problem(3), samples=10, target=0.95).optima
    >>> round(best.usable_fill_rate, 3), round(best.real_fill_rate, 3)
    (0.955, 0.701)
    """

    problem: int | None
    status: str
    usable_r_w: int | None = None
    usable_r_R: int | None = None
    usable_fill_rate: float | None = None
    real_fill_rate: float | None = None


def _in_points(error: float, sign: str = "") -> str:
    """A share of 1 as percentage points. `sign` is that of a format specification."""
    return f"{100 * error:{sign}.2f}"


def _listed(values: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {x:.6g}" for name, x in values.items())


def _interval(region: RegionError) -> str:
    if region.low == -float("inf"):
        return f"under {region.high:g}"
    if region.high == float("inf"):
        return f"{region.low:g} and over"
    return f"{region.low:g} to {region.high:g}"


@dataclass(frozen=True, repr=False)
class Comparison(Shown):
    """A model's F_R against the real system's fill rate. `compare` returns it.

    Errors are shares of 1 here, and are shown as percentage points. `to_frame()` gives `points`.

    Attributes
    ----------
    model : str
        The model's name.
    system : dict of str to float, or None
        The six parameters of the one system, or None if each policy had its own.
    samples, seed : int
        How many policies were drawn, and from which seed.
    fill_rates : tuple of float
        The range of real fill rates within which they were drawn.
    outside : int
        How many of them fail the model's conditions. The figures leave these out.
    no_value : int
        At how many others the model has no value. The figures leave these out too.
    mean_error, error_95, worst_error : float
        The mean, the 95th percentile and the greatest of the absolute errors.
    worst_at : dict of str to float
        The entry of `points` that has the greatest error.
    bias : float
        The mean of F_R less the real fill rate. It is positive if the model promises too much.
    regions : tuple of RegionError
        The errors by real fill rate, by S_w/Q_w and by λ_R L_R.
    target : float
        The fill rate for which the model's own optimum was tried.
    optima : tuple of Delivery
        What that optimum really delivers: on the one system, or else on each problem of Table 1.
    points : dict of str to ndarray
        The policies that the figures cover: the six parameters, "S_w", "S_R", "r_w", "r_R",
        "real_fill_rate" and "model_fill_rate".
    model_text : str or None
        The text of a user's model, or None for a shipped one.

    Examples
    --------
    >>> from fillrate import System, compare
    >>> found = compare("printed", System.problem(3), samples=100)
    >>> round(found.mean_error, 3), round(found.worst_error, 3), round(found.bias, 3)
    (0.066, 0.189, 0.063)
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
        mean, high, worst = map(_in_points, (self.mean_error, self.error_95, self.worst_error))
        return (
            f"The {self.model} model's F_R is off by {mean} points on average, {high} at the 95th "
            f"percentile, and {worst} at worst. Its bias, the mean of model less real, is "
            f"{_in_points(self.bias, '+')}."
        )

    @property
    def _remarks(self) -> list[str]:
        """Where it is worst, and what was sampled."""
        at = dict(self.worst_at)
        promised, delivered = at.pop("model_fill_rate"), at.pop("real_fill_rate")
        if self.system:
            systems = f"for {_listed(self.system)}"
        else:
            systems = f"each on a log-uniform system with {RANGES_TEXT}"
        remarks = [
            f"At worst it promises {promised:.2%} where the real system delivers {delivered:.2%}: "
            f"{_listed(at)}.",
            f"The sample is {self.samples:,} whole policies from seed {self.seed}, with a real "
            f"fill rate from {self.fill_rates[0]:g} to {self.fill_rates[1]:g}, {systems}.",
        ]
        if self.outside:
            remarks.append(
                f"The figures leave out {self.outside:,} outside the model's conditions."
            )
        if self.no_value:
            remarks.append(
                f"The model has no value at {self.no_value:,}, which the figures leave out."
            )
        return remarks

    @property
    def _by_region(self) -> View:
        rows = [
            {
                "region": f"{REGIONS[one.by].label} {_interval(one)}",
                "policies": f"{one.count:,}",
                "mean": _in_points(one.mean_error),
                "worst": _in_points(one.worst_error),
                "bias": _in_points(one.bias, "+"),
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
            span = " to ".join(dict.fromkeys(f"{x:.2%}" for x in (min(rates), max(rates))))
            where = "" if self.system else f", on {len(rates)} of the ten problems"
            notes.insert(0, f"{self._deliveries.title} really delivers {span}{where}.")
        return View(self._headline, self._by_region.columns, notes)

    def _data(self) -> Any:
        return self.points
