"""Settling signs on a box, by cutting it into parts that can be enclosed."""

from ._work import BITS, Part, Work, examine_parts

__all__ = ["BITS", "Part", "Work", "examine_parts"]
