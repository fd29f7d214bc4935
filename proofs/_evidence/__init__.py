"""The kinds of evidence for a claim, and the verdict that they add up to."""

from . import _sampling as sampling
from ._budget_line import SLOPE, Line, Number, global_premises, premises
from ._findings import (
    OURS,
    STATIONARY,
    Case,
    Claim,
    Enclosure,
    Evidence,
    Finding,
    Measurement,
    Outcome,
    Point,
    Sampling,
    counterexample,
    decide,
    point,
)
from ._sampling import floor, mean_demand, sigma_w
from ._witness import decimal, shown

__all__ = [
    "OURS",
    "SLOPE",
    "STATIONARY",
    "Case",
    "Claim",
    "Enclosure",
    "Evidence",
    "Finding",
    "Line",
    "Measurement",
    "Number",
    "Outcome",
    "Point",
    "Sampling",
    "counterexample",
    "decide",
    "decimal",
    "floor",
    "global_premises",
    "mean_demand",
    "point",
    "premises",
    "sampling",
    "shown",
    "sigma_w",
]
