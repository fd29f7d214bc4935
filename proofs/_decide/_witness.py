"""What a claim comes to at one exact point, on the text as the user wrote it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from ...symbolic._arithmetic import Span, certainly, enclose
from ...symbolic._language import Sign, order_of, spelled
from ...symbolic._names import brief
from .._evidence import shown

Point = Mapping[str, Fraction]


@dataclass(frozen=True)
class Refutation:
    point: Point
    evidence: str


def meets(value: arb | Span, relation: str) -> bool | None:
    """Whether an enclosure has that sign; None if it does not show."""
    if relation != "!=":
        return certainly(value, relation == ">")
    if value > 0 or value < 0:
        return True
    return False if value >= 0 and value <= 0 else None


def _amount(value: arb) -> str:
    return "exactly 0" if value == 0 else shown(value)


def refutation(
    conditions: Sequence[Sign], claims: Sequence[Sign], point: Point, model: str
) -> Refutation | None:
    """Why the claim is false at this point, if that is certain."""
    on_a_corner = False
    for sign in (*conditions, *claims):
        if on_a_corner and order_of(sign.expr + sign.proviso):
            return None  # a derivative may not exist here, so its formula shows nothing
        value = enclose(sign.expr, point, model)
        met = meets(value, sign.relation)
        if met or sign.corner:
            on_a_corner |= not met
        elif sign in claims:
            if met is False:
                said = "At the witness, the side claimed to be larger minus the other is"
                return Refutation(point, f"{said} {_amount(value)}.")
        elif met is False and meets(enclose(sign.proviso, point, model), "!="):
            needs = brief(spelled(sign))[1:-1]
            said = f"The claim has no value at the witness: it needs {needs}, and the left side is"
            return Refutation(point, f"{said} {_amount(value)}.")
        else:
            return None
    return None
