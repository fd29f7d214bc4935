"""The seeded points of an audit, and the regions that they lie in."""

from ._columns import LARGEST_INPUT, Points, joined, rows_of, varied
from ._direct_stocks import direct_stocks, parts, placements
from ._plain import in_doubles
from ._regions import regions
from ._samples import Ranges, around, limits, sample
from ._windows import clipped, off_the_joins, window_of

__all__ = [
    "LARGEST_INPUT",
    "Points",
    "Ranges",
    "around",
    "clipped",
    "direct_stocks",
    "in_doubles",
    "joined",
    "limits",
    "off_the_joins",
    "parts",
    "placements",
    "regions",
    "rows_of",
    "sample",
    "varied",
    "window_of",
]
