"""The notes and warnings on a row's answer."""

from collections.abc import Iterable

from ..._messages import Audience, Kind, Message, WarningKind


class RowNote(Kind):
    NO_DEMAND = "No demand, so nothing to hold"
    LOT_ROUNDED = "Stock moves in whole units, so {name} was taken as {used}, not {given:.15g}"
    POINT_ROUNDED = "Stock moves in whole units, so {name} acts as {used}"
    POINT_ON_A_STEP = "The warehouse's stock moves in multiples of {step}, so r_w acts as {used}"
    RESERVE = (
        "The warehouse's r_R is that of a reserve of r_R + 1 units for its own customers, which "
        "its r_w does not count"
    )
    SET_ASIDE = (
        "Even with no free stock, {units:,.1f} units on average wait at the warehouse for their "
        "batch to be complete"
    )
    MODEL_IS_OFF = (
        "The model is off by {points:.1f} points: it promises {promised:.2%}, and the real system "
        "delivers {delivered:.2%}"
    )
    MODEL_UNCHECKED = "The model's policy was not checked: {why}"
    MODEL_NEEDS = "The model needs {name}"
    MODEL_STATUS = "{name}"


class RowWarning(WarningKind):
    NO_OPTIMUM = "No real optimum: {why}"
    SOME_TARGETS = "No real optimum: some of the item's rows have no target"
    NO_MODEL_OF_A_NETWORK = "The model has no optimum for a network, so it needs the real system"
    MODEL_IGNORES = (
        "The model takes demand as Poisson and lead times as constant, so {name} is not used"
    )
    BOUNDED_SEARCH = (
        "Too large for a full search. The fill rates are exact, and the safety stock is at most "
        "{excess:,} units above the least"
    )
    SIMULATED_SEARCH = (
        "Too large for an exact search, so r_w was chosen by simulation, and a policy with less "
        "stock may exist"
    )
    SIMULATED = "The fill rate is simulated, to ±{half_width:.2g} (95%)"


def sentences(messages: Iterable[Message], audience: Audience = Audience.LIBRARY) -> str:
    """A row's messages, as its `note`."""
    return " ".join(f"{message.text(audience).removesuffix('.')}." for message in messages)
