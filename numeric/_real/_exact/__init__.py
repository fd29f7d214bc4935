"""What a policy delivers, exactly; and what that work costs."""

from ._counts import Counts
from ._limits import (
    KINDS_AT_ONCE,
    MOST_ENTRIES,
    OPTIMIZE_STEPS,
    plan_evaluation,
    plan_search,
    split_steps,
)
from ._measures import Exact
from ._memory import remembering
from ._outlook import Outlook
from ._panels import add_later
from ._shortfall import never_late

__all__ = [
    "KINDS_AT_ONCE",
    "MOST_ENTRIES",
    "OPTIMIZE_STEPS",
    "Counts",
    "Exact",
    "Outlook",
    "add_later",
    "never_late",
    "plan_evaluation",
    "plan_search",
    "remembering",
    "split_steps",
]
