"""What each operation reads from a table of items, and what it writes beside them."""

from collections.abc import Sequence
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

GOALS, POINTS = ("budget", "target"), ("r_w", "r_R")
SHARED = ("L_w", "L_w_sd", "Q_w", "r_w", "budget")  # by the rows of a network


class Purpose(NamedTuple):
    needed: tuple[str, ...]
    optional: tuple[str, ...]
    results: tuple[str, ...]
    marks: tuple[str, ...]  # results by which a table is known to be one that we wrote

    @property
    def numbers(self) -> tuple[str, ...]:
        return (*self.needed, *self.optional)

    def results_in(self, header: Sequence[str]) -> set[str]:
        return {*self.results, "note", "error"} if {*self.marks} <= {*header} else set()


PURPOSES = {
    "solve": Purpose(
        PARAMETERS,
        (*GOALS, *VARIATION),
        (*column_names(real=True), *OCCASIONAL),
        ("budget_used", "midband_S_w", "vertical_S_w"),
    ),
    "evaluate": Purpose(
        (*PARAMETERS, *POINTS),
        ("target", *VARIATION),
        (*MEASURES, *AGAINST_TARGETS),
        ("model_fill_rate", "total_on_hand"),
    ),
    "allocate": Purpose(
        PARAMETERS,
        (*VARIATION, "cost", "floor", *POINTS),
        ALLOTTED,
        ("best_investment", "best_r_R"),
    ),
}


def earlier_results(header: Sequence[str]) -> set[str]:
    """The titles under which any of the operations wrote its results."""
    return set().union(*(purpose.results_in(header) for purpose in PURPOSES.values()))
