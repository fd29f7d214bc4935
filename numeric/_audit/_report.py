"""What an audit returns."""

from dataclasses import dataclass
from typing import Any

from ...symbolic._showing import Shown, View


@dataclass(frozen=True)
class Sample:
    """One input, with the right value beside the one returned."""

    inputs: dict[str, float]
    expected: float
    returned: float
    exception: str | None
    condition: float  # κ


@dataclass(frozen=True)
class Region:
    """Errors over one region: in units in the last place, and scaled, in units of (1 + κ)·2⁻⁵³.

    The four error figures cover the finite results; the counts cover the rest. `excused` counts
    the points that pass only by the absolute allowance, whose errors are still in the figures.
    """

    name: str
    samples: int
    missed: int
    nans: int
    exceptions: int
    out_of_range: int
    median_ulps: float
    worst_ulps: float
    median_scaled: float
    worst_scaled: float
    worst: Sample
    excused: int = 0


@dataclass(frozen=True, repr=False)
class Audit(Shown):
    """An implementation measured against the reference.

    `causes` counts the points by what explains their error: "ill-conditioned" (within the bar),
    "rounding", "low precision", "other model", "wrong formula", "unclear" and "no value".
    `diagnosis` is the gravest cause of a miss, or "accurate"; `located` names its regions.
    `baseline` is plain `lambdify` on the same points, when the audit is of our own kernels.
    """

    quantity: str
    model: str
    tolerance: float
    overall: Region
    regions: tuple[Region, ...]
    causes: dict[str, int]
    diagnosis: str
    located: tuple[str, ...]
    summary: tuple[str, ...]
    baseline: "Audit | None" = None
    absolute: float = 1e-300

    @property
    def passed(self) -> bool:
        """Whether every point met the bar."""
        return self.overall.missed == 0

    def _view(self) -> View:
        names = ("samples", "missed", "median_scaled", "worst_scaled")
        rows = [
            {"region": region.name} | {name: getattr(region, name) for name in names}
            for region in (self.overall, *(r for r in self.regions if r.name in self.located))
        ]
        title = (
            f"{'Passed' if self.passed else 'Missed'}: {self.quantity}, in the {self.model} model"
        )
        return View.of_rows(
            title, rows, [*self.summary, "Errors are in units of (1 + kappa) 2^-53."]
        )

    def _data(self) -> Any:
        regions = (*self.regions, self.overall)
        return [{name: x for name, x in vars(r).items() if name != "worst"} for r in regions]
