"""What each operation reads from a table of items, and what it writes beside them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...numeric._planning import (
    AGAINST_TARGETS,
    ALLOTTED,
    MEASURES,
    OCCASIONAL,
    VARIATION,
    column_names,
)
from ...symbolic._names import PARAMETERS

GOALS = ("budget", "target")
REORDER_POINTS = ("r_w", "r_R")
WAREHOUSE_DEMANDS = ("own", "total")


class Request(NamedTuple):
    """What the user wants of a table, and the values that they give beside it."""

    purpose: str
    defaults: Mapping[str, float]  # for the columns that it lacks
    blanks: Mapping[str, float]  # for its blank cells
    warehouse_demand: str | None


class Purpose(NamedTuple):
    """The names of the columns of one operation."""

    needed: tuple[str, ...]
    optional: tuple[str, ...]
    results: tuple[str, ...]
    signature: tuple[str, ...]  # a table with all of these results is one that we wrote

    @property
    def numbers(self) -> tuple[str, ...]:
        """All the columns of numbers that it reads."""
        return (*self.needed, *self.optional)

    def results_in(self, header: Sequence[str]) -> set[str]:
        """The titles that it writes, if it wrote this header; otherwise none."""
        return {*self.results, "note", "error"} if set(self.signature) <= set(header) else set()


PURPOSES = {
    "solve": Purpose(
        needed=PARAMETERS,
        optional=(*GOALS, *VARIATION),
        results=(*column_names(real=True), *OCCASIONAL),
        signature=("budget_used", "midband_S_w", "vertical_S_w"),
    ),
    "evaluate": Purpose(
        needed=(*PARAMETERS, *REORDER_POINTS),
        optional=("target", *VARIATION),
        results=(*MEASURES, *AGAINST_TARGETS),
        signature=("model_fill_rate", "total_on_hand"),
    ),
    "allocate": Purpose(
        needed=PARAMETERS,
        optional=(*VARIATION, "cost", "floor", *REORDER_POINTS),
        results=ALLOTTED,
        signature=("best_investment", "best_r_R"),
    ),
}


def earlier_results(header: Sequence[str]) -> set[str]:
    """The titles under which any of the operations wrote its results."""
    return set().union(*(purpose.results_in(header) for purpose in PURPOSES.values()))
