"""The kinds of evidence for a claim, and the verdict that they add up to."""

from . import _sampling as sampling
from ._brief import by_claim, in_a_word, in_brief, models_of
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
    "by_claim",
    "counterexample",
    "decide",
    "decimal",
    "floor",
    "global_premises",
    "in_a_word",
    "in_brief",
    "mean_demand",
    "models_of",
    "point",
    "premises",
    "sampling",
    "shown",
    "sigma_w",
]
