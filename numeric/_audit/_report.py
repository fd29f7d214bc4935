"""What an audit returns."""

from dataclasses import dataclass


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
class Audit:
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
