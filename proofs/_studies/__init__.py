"""The paper's numerical studies, repeated, and their results as small tables."""

from . import _failures as failures
from . import _measures as measures
from . import _networks as networks
from . import _side_by_side as side_by_side
from . import _summaries as summaries
from ._heuristics import BAND, HEURISTICS, PRINTED_LOSSES, VARIANTS, Study, pooled, study, table_1
from ._reality import near_vertical, real_fill_rate
from ._standing import standing, standing_summary
from ._summaries import Summary

__all__ = [
    "BAND",
    "HEURISTICS",
    "PRINTED_LOSSES",
    "VARIANTS",
    "Study",
    "Summary",
    "failures",
    "measures",
    "near_vertical",
    "networks",
    "pooled",
    "real_fill_rate",
    "side_by_side",
    "standing",
    "standing_summary",
    "study",
    "summaries",
    "table_1",
]
