"""What an enclosure shows about a sign. It may show nothing, which is not the same as "no"."""

from enum import Enum, auto

from flint import arb

from ...symbolic._arithmetic import ArbInterval, is_above_zero


class Truth(Enum):
    YES = auto()
    NO = auto()
    UNKNOWN = auto()

    def __bool__(self) -> bool:
        raise NotImplementedError("a Truth has three values, so compare it with one of them")


class KnownSign(Enum):
    POSITIVE = auto()
    NEGATIVE = auto()
    UNKNOWN = auto()  # the enclosure holds 0


def known_sign(value: arb | ArbInterval) -> KnownSign:
    if value > 0:
        return KnownSign.POSITIVE
    return KnownSign.NEGATIVE if value < 0 else KnownSign.UNKNOWN


def meets(value: arb | ArbInterval, relation: str) -> Truth:
    """Whether every number in an enclosure stands in that relation to 0, or none does."""
    if relation in (">", ">="):
        is_met = is_above_zero(value, relation == ">")
        if is_met is None:
            return Truth.UNKNOWN
    elif value > 0 or value < 0:
        is_met = relation == "!="
    elif value >= 0 and value <= 0:
        is_met = relation == "=="
    else:
        return Truth.UNKNOWN
    return Truth.YES if is_met else Truth.NO
