"""A verdict as data. The sentences that sum it up are made from these fields, in `_english`."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from ..._views import Shown, View
from .._core import Record

OURS = "ours"  # the place of a claim that the paper does not make
Point = dict[str, int | str]


class Reading(StrEnum):
    """How a claim's words were taken."""

    AS_STATED = "as stated"
    EXACTLY = "exactly"  # to the letter, where another finding bounds the error
    SUPREMUM = "supremum"  # the best value is neared, but never reached
    VACUOUS = "vacuous"  # the model has none of the optima that the claim speaks of


class Unit(StrEnum):
    FILL_RATE = "fill rate"  # a difference between two, as a share of 1
    STOCK = "stock"  # in units of the item
    SHARE = "share"  # of the quantity that the measure names


# Reorder points are whole, and the paper counts a loss of 1% as near-optimal.
NEGLIGIBLE = {Unit.FILL_RATE: 0.001, Unit.STOCK: 1.0}
# Below these, a search in doubles shows nothing but rounding.
RESOLUTION = {Unit.FILL_RATE: 1e-9, Unit.STOCK: 1e-6, Unit.SHARE: 0.0}


@dataclass(frozen=True)
class Extent:
    """How much of a claim a finding covers. With every field at its default, that is all of it.

    `conditions` are the hypotheses that the claim itself does not make. `part` names the part of
    the claim that is meant. `systems` names the finite set that was examined, if it was not every
    system, and `tolerance` is how closely. `reading` is "as stated", "exactly", "supremum" or
    "vacuous".
    """

    conditions: tuple[str, ...] = ()
    part: str = ""
    systems: str = ""
    tolerance: float | None = None
    reading: Reading = Reading.AS_STATED


@dataclass(frozen=True)
class Size:
    """How far a claim is from the truth. `unit` is "fill rate", "stock" or "share".

    `measure` says what was measured, and `worst` is its greatest value. After a search over
    systems, `at` holds the inputs that gave it, and `high_demand` is the greatest among the items
    that the paper was meant for. `concerns_high_demand` says whether that is enough to matter: a
    tenth of a point of fill rate, or one unit of stock. `table_1` is the greatest on the paper's
    ten problems.
    """

    measure: str
    unit: Unit
    worst: float
    at: dict[str, float] | None = None
    high_demand: float | None = None
    concerns_high_demand: bool | None = None
    table_1: float | None = None


@dataclass(frozen=True)
class Observation:
    """What the kernels measured in a claim's place: `quantity` ran from `low` to `high`."""

    quantity: str
    low: float
    high: float
    median: float


@dataclass(frozen=True, repr=False)
class Finding(Shown):
    """The verdict on one claim, in one model and scope, with every step behind it.

    `verdict` is "proved", "bounded", "certified", "tested", "measured", "refuted" or "undecided".
    `hypotheses` are all that its proof assumes. `extent` is how much of the claim it covers, and
    `scope` is the same in a few words. A failure or a measurement has a `size`, and `deviation` is
    its worst value; for a claim that holds, `deviation` is the worst that the kernels strayed from
    it. `theorem` names its Coq statement. `verify` itself does not run Coq. For a model other
    than the paper's, `instead` has what was measured in the claim's place, and `model_text` is the
    text of a user's model.
    """

    claim: str
    model: str
    scope: str
    verdict: str
    evidence: str
    witness: Point | None
    deviation: float | None
    place: str
    statement: str
    hypotheses: tuple[str, ...]
    steps: tuple[Record, ...]
    theorem: str | None = None
    title: str = ""
    extent: Extent = Extent()
    size: Size | None = None
    instead: tuple[Observation, ...] = ()
    model_text: str | None = None

    def _view(self) -> View:
        title = f"{self.claim} ({self.model}; {self.scope}): {self.verdict}"
        checked = "Every step behind it is in its steps, and in to_frame()."
        return View.of_rows(
            title, [*filter(None, [self.witness])], [self.statement, self.evidence, checked]
        )

    def _data(self) -> Any:
        return list(self.steps)
