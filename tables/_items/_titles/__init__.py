"""Titles that are missing, unused, or not what they seem. Each is refused or reported."""

from ._conflicts import check_measures, check_quantities
from ._missing import check_nothing_missing
from ._notes import notes_on_titles

__all__ = ["check_measures", "check_nothing_missing", "check_quantities", "notes_on_titles"]
