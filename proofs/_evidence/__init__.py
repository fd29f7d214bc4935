"""The kinds of evidence for a claim, and the verdict that they add up to."""

from . import _english as english
from . import _sampling as sampling
from ._budget_line import SLOPE, Line, Number, on_optima, premises
from ._digits import decimal, shown
from ._findings import (
    NEGLIGIBLE,
    OURS,
    RESOLUTION,
    Extent,
    Finding,
    Observation,
    Point,
    Reading,
    Size,
    Unit,
)
from ._kinds import (
    Case,
    Claim,
    Enclosure,
    Evidence,
    Measurement,
    Outcome,
    Sampling,
    Search,
    counterexample,
    point,
)
from ._sampling import floor, mean_demand, sigma_w
from ._verdict import decide, extent_of

__all__ = [
    "NEGLIGIBLE",
    "OURS",
    "RESOLUTION",
    "SLOPE",
    "Case",
    "Claim",
    "Enclosure",
    "Evidence",
    "Extent",
    "Finding",
    "Line",
    "Measurement",
    "Number",
    "Observation",
    "Outcome",
    "Point",
    "Reading",
    "Sampling",
    "Search",
    "Size",
    "Unit",
    "counterexample",
    "decide",
    "decimal",
    "english",
    "extent_of",
    "floor",
    "mean_demand",
    "on_optima",
    "point",
    "premises",
    "sampling",
    "shown",
    "sigma_w",
]
