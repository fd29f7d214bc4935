"""A model's fill rate, measured against the real system's."""

from ._compare import compare
from ._records import REGIONS, Comparison, Delivery, RegionError
from ._sample import RANGES_TEXT, drawn_systems

__all__ = [
    "RANGES_TEXT",
    "REGIONS",
    "Comparison",
    "Delivery",
    "RegionError",
    "compare",
    "drawn_systems",
]
