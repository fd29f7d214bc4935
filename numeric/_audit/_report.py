"""What an audit returns."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from ..._views import Shown, View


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


@dataclass(frozen=True)
class Stretch:
    """A failing region, along one `input` through the point `at`.

    The points tried from `low` to `high` missed the bar. An end is an edge if the next one did not.
    """

    input: str
    low: float
    high: float
    low_is_edge: bool
    high_is_edge: bool
    at: dict[str, float]


@dataclass(frozen=True)
class Loss:
    """A `line` in the text of `model` that loses digits, at some `points` of the misses `followed`.

    There our value of `name` misses the contract, by enough to show in the result, and no line
    that it rests on does. In an audit of a derivative, it may be the line's derivative that misses.
    """

    name: str
    model: str
    line: int
    points: int
    followed: int


@dataclass(frozen=True, repr=False)
class Audit(Shown):
    """An implementation measured against the reference.

    `causes` counts the points by what explains their error: "ill-conditioned" (within the bar),
    "rounding", "low precision", "other model", "wrong formula", "unclear" and "no value".
    `diagnosis` is the gravest cause of a miss, or "unsettled" or "accurate"; `located` names its
    regions, and `stretches` gives the edges of the worst. `remedies` are those of "export",
    "tolerance" and "absolute" that mended every miss from rounding. `left_out` counts the points
    with no value, and `unsettled` lists those that the reference could not work out.
    `baseline` is plain `lambdify` on the same points, when the audit is of our own kernels. For a
    user's model, whose text is `model_text`, `losses` then names the lines where digits are lost.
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
    stretches: tuple[Stretch, ...] = ()
    remedies: tuple[str, ...] = ()
    left_out: int = 0
    unsettled: tuple[dict[str, float], ...] = ()
    losses: tuple[Loss, ...] = ()
    model_text: str | None = None
    # For a figure: each input that matters, "error" as it is scaled, and "missed".
    _plotted: dict[str, list[float]] = field(default_factory=dict, compare=False)

    @property
    def passed(self) -> bool:
        """Whether every point that has a value was judged, and met the bar."""
        return self.overall.missed == 0 and not self.unsettled

    def _view(self) -> View:
        names = ("samples", "missed", "median_scaled", "worst_scaled")
        rows = [
            {"region": region.name} | {name: getattr(region, name) for name in names}
            for region in (self.overall, *(r for r in self.regions if r.name in self.located))
        ]
        return View.of_rows(
            headline(self), rows, [*self.summary, "Errors are in units of (1 + kappa) 2^-53."]
        )

    def _data(self) -> Any:
        regions = (*self.regions, self.overall)
        return [{name: x for name, x in vars(r).items() if name != "worst"} for r in regions]


def verdict(audits: Sequence[Audit]) -> str:
    if any(one.overall.missed for one in audits):
        return "missed"
    return "passed" if all(one.passed for one in audits) else "undecided"


def headline(audit: Audit) -> str:
    return f"{verdict([audit]).title()}: {audit.quantity}, in the {audit.model} model"


def as_record(audit: Audit) -> dict[str, Any]:
    """Its public fields, for JSON."""
    return asdict(audit, dict_factory=lambda pairs: {k: x for k, x in pairs if k != "_plotted"})
