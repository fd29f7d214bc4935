"""A verdict as data. The sentences that sum it up are made from these fields, in `_english`."""

from dataclasses import dataclass
from enum import StrEnum

from ..._views import Shown, View
from .._core import Record

OURS = "ours"  # the place of a claim that the paper does not make
Point = dict[str, int | str]  # each input's exact value: an integer, or a decimal as text


class Reading(StrEnum):
    """How a claim's words were taken. Each member is also its value, as a string.

    Attributes
    ----------
    AS_STATED : "as stated"
        As the paper means them.
    EXACTLY : "exactly"
        To the letter, where another finding bounds the error.
    SUPREMUM : "supremum"
        Of a best value that is neared, but never reached.
    VACUOUS : "vacuous"
        The model has none of the optima that the claim speaks of.

    Examples
    --------
    >>> from fillrate.proofs import Reading
    >>> Reading.AS_STATED == "as stated"
    True
    """

    AS_STATED = "as stated"
    EXACTLY = "exactly"
    SUPREMUM = "supremum"
    VACUOUS = "vacuous"


class Unit(StrEnum):
    """What a size is measured in. Each member is also its value, as a string.

    Attributes
    ----------
    FILL_RATE : "fill rate"
        A difference between two fill rates, as a share of 1.
    STOCK : "stock"
        Units of the item.
    SHARE : "share"
        A share of the quantity that the measure names.

    Examples
    --------
    >>> from fillrate.proofs import Unit
    >>> Unit("fill rate") is Unit.FILL_RATE
    True
    """

    FILL_RATE = "fill rate"
    STOCK = "stock"
    SHARE = "share"


# A failure below these does not matter in practice: reorder points are whole, and the paper counts
# a loss of 1% as near-optimal.
NEGLIGIBLE = {Unit.FILL_RATE: 0.001, Unit.STOCK: 1.0}
# Below these, a search in doubles shows nothing but rounding.
RESOLUTION = {Unit.FILL_RATE: 1e-9, Unit.STOCK: 1e-6, Unit.SHARE: 0.0}


@dataclass(frozen=True)
class Extent:
    """How much of a claim a finding covers.

    With every field at its default, it covers all of the claim.

    Attributes
    ----------
    conditions : tuple of str
        The finding's hypotheses that the claim itself does not make.
    part : str
        The part of the claim that is meant. It is empty for the whole claim.
    systems : str
        The finite set or box that was examined. It is empty if the finding covers every system.
    tolerance : float or None
        How closely the claim was checked, if not exactly.
    reading : str
        How the claim's words were taken: ``"as stated"``; ``"exactly"``, for a claim that fails
        only as an exact equation; ``"supremum"``, if the best value is neared but never reached;
        or ``"vacuous"``, if the model has none of the optima that the claim speaks of.

    Examples
    --------
    >>> from fillrate import verify
    >>> proved, refuted = verify("4b", model="printed")
    >>> proved.extent.conditions
    ('r_R ≥ 0', 'I_w ≥ 0')
    """

    conditions: tuple[str, ...] = ()
    part: str = ""
    systems: str = ""
    tolerance: float | None = None
    reading: Reading = Reading.AS_STATED


@dataclass(frozen=True)
class Size:
    """How far a claim is from the truth.

    Attributes
    ----------
    measure : str
        What was measured, in words that an amount can follow.
    unit : str
        ``"fill rate"`` for a difference between two fill rates, so that 0.01 is one point;
        ``"stock"`` for units of the item; or ``"share"`` for a fraction of the quantity that
        `measure` names.
    worst : float
        The greatest value that was found.
    at : dict or None
        After a search over systems, the inputs that gave the greatest value.
    high_demand : float or None
        The greatest value among high-demand items, which the paper was meant for: those with
        λL_R ≥ 10 and NλL_w ≥ 20. It is None if they were not searched separately.
    concerns_high_demand : bool or None
        Whether `high_demand` is enough to matter: a tenth of a point of fill rate, or one unit of
        stock.
    table_1 : float or None
        The greatest value on the ten problems of the paper's Table 1, if a search included them.

    Examples
    --------
    >>> from fillrate import verify
    >>> proved, refuted = verify("4b", model="printed")
    >>> size = refuted.size
    >>> size.measure, round(size.worst, 3), size.concerns_high_demand
    ('F_R exceeds 0.5 by', 0.5, False)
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
    """What was measured in a claim's place, in a model other than the paper's.

    These are the items of `Finding.instead`.

    Attributes
    ----------
    quantity : str
        What was measured, in words.
    low, high : float
        Its least and greatest values on the sample of systems and policies.
    median : float
        Its median there.

    Examples
    --------
    >>> from fillrate import System, verify
    >>> (finding,) = verify("1a", model="repaired", system=System.problem(1))
    >>> (seen,) = finding.instead
    >>> seen.quantity, seen.low <= seen.median <= seen.high
    ('S_R*/Q_R', True)
    """

    quantity: str
    low: float
    high: float
    median: float


@dataclass(frozen=True, repr=False)
class Finding(Shown):
    """The verdict on one claim, in one model and scope, with every step behind it.

    Attributes
    ----------
    claim : str
        The claim's id, such as ``"4b"``.
    model : str
        The name of the model.
    scope : str
        How much of the claim the finding covers: `extent` in a few words, or ``"all"``.
    verdict : str
        One of these:

        - ``"proved"``, for all parameters in the scope;
        - ``"bounded"``, if it is true up to an error term that is itself proved;
        - ``"certified"``, by ball arithmetic, on a stated finite set or box;
        - ``"tested"``, by sampling only;
        - ``"measured"``, if the claim is loose or vacuous, so that it has a size and no judgement;
        - ``"refuted"``, by a witness that ball arithmetic confirms;
        - ``"undecided"``, if a step failed, so that nothing is claimed.
    evidence : str
        The argument and the results, in words.
    witness : dict or None
        A point at which the claim fails. Each input is exact: an integer, or a decimal as text.
    deviation : float or None
        ``size.worst``, if there is a size. For a claim that holds, it is the most by which the
        kernels strayed from it.
    place : str
        Where the paper makes the claim, or ``"ours"`` if it does not.
    statement : str
        The claim, in full.
    hypotheses : tuple of str
        All that the evidence assumes.
    steps : tuple
        Each step as it was checked, with its ``lemma``, ``name``, ``checker`` and ``statement``,
        and whether it ``passed``. ``to_frame()`` gives them as a table.
    theorem : str or None
        The name of its statement in Coq, if it has one. `verify` itself does not run Coq.
    title : str
        The claim, in a few words.
    extent : Extent
        How much of the claim the finding covers.
    size : Size or None
        How large a failure or a measurement is.
    instead : tuple of Observation
        For a model other than the paper's, what was measured in the claim's place.
    model_text : str or None
        The text of the model, if it is your own.

    Examples
    --------
    >>> from fillrate import verify
    >>> proved, refuted = verify("4b", model="printed")
    >>> proved.verdict, proved.hypotheses
    ('proved', ('S < S_c', 'r_R ≥ 0', 'I_w ≥ 0'))
    >>> refuted.verdict, refuted.witness is not None
    ('refuted', True)
    """

    claim: str
    model: str
    scope: str
    verdict: str
    evidence: str
    witness: dict[str, int | str] | None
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
        rows = [self.witness] if self.witness else []
        return View.of_rows(title, rows, [self.statement, self.evidence, checked])

    def _data(self) -> list[Record]:
        return list(self.steps)
