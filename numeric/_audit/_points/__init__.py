"""The seeded points of an audit, and the regions that they lie in."""

from ._own_ranges import direct_stocks, parts, placements
from ._plain import Points, in_doubles, joined, rows_of, varied
from ._samples import Ranges, around, clipped, limits, off_the_joins, regions, sample, window_of

__all__ = [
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
