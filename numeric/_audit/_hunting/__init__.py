"""More points for an audit: suspects from a fine scan, and the edges of failures."""

from ._search import Search, usable_points

__all__ = ["Search", "usable_points"]
