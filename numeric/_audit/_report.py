"""What an audit returns."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ..._messages import Audience, Message
from ..._views import Shown, View

# A sentence that names an option is a `Message`, so that each audience sees its own spelling.
Sentence = str | Message


@dataclass(frozen=True)
class Sample:
    """One point of an `Audit`, with the right value beside the one that was returned.

    Attributes
    ----------
    inputs : dict of str to float
        The stocks and parameters, by name.
    expected : float
        The double nearest to the right value.
    returned : float
        What the code returned, or NaN if it gave no number.
    exception : str or None
        Why it gave no number, such as the exception that it raised.
    condition : float
        The condition number κ = Σ abs(x ∂f/∂x) / abs(f), over all inputs x: how much rounding the
        inputs is magnified in the result.

    Examples
    --------
    >>> import math
    >>> from fillrate import audit
    >>> found = audit("exp(S_w) - 1", lambda x: math.exp(x) - 1, ranges={"S_w": 1e-20}, samples=1)
    >>> worst = found.overall.worst
    >>> worst.expected, worst.returned, round(worst.condition, 2)
    (1e-20, 0.0, 1.0)
    """

    inputs: dict[str, float]
    expected: float
    returned: float
    exception: str | None
    condition: float


@dataclass(frozen=True)
class Region:
    """The errors of an `Audit` over one region of the inputs. Regions overlap.

    Attributes
    ----------
    name : str
        Such as "warehouse branch 2", "retailer upper tail" or "all".
    samples : int
        How many of the judged points lie in it.
    missed : int
        How many of those are outside the tolerance.
    nans, exceptions : int
        At how many the code returned NaN, and at how many it raised or gave no number.
    out_of_range : int
        How many values break a known bound, such as F_R ≤ 1.
    median_ulps, worst_ulps : float
        The errors of the finite values, in units in the last place. NaN if no value is finite.
    median_scaled, worst_scaled : float
        The same errors as relative ones, in units of (1 + κ)·2⁻⁵³.
    worst : Sample
        The point with the greatest scaled error, preferring a miss whose right value is not 0.
    excused : int
        How many points pass only by the absolute allowance. Their errors stay in the figures.

    Examples
    --------
    >>> from fillrate import audit
    >>> overall = audit("T_w", samples=20).overall
    >>> overall.name, overall.missed, overall.worst_scaled < 16
    ('all', 0, True)
    """

    name: str
    samples: int
    missed: int
    nans: int
    exceptions: int
    out_of_range: int
    median_ulps: float
    worst_ulps: float
    median_scaled: float
    worst_scaled: float
    worst: Sample
    excused: int = 0


@dataclass(frozen=True)
class Stretch:
    """A range of one stock over which an audited function misses, with the other inputs held.

    Attributes
    ----------
    input : str
        The stock that varies: "S_w" or "S_R".
    low, high : float
        Every point that was tried from `low` to `high` missed.
    low_is_edge, high_is_edge : bool
        Whether the next point beyond that end did not miss. If not, the misses may go on.
    at : dict of str to float
        The miss from which the search started. It gives the values of the other inputs.

    Examples
    --------
    >>> from fillrate import audit
    >>> def square(x):
    ...     return 0.0 if 2 < x < 3 else x * x
    >>> stretch = audit("S_w**2", square, ranges={"S_w": (1, 5)}, samples=50).stretches[0]
    >>> stretch.input, round(stretch.low, 1), round(stretch.high, 1), stretch.high_is_edge
    ('S_w', 2.0, 3.0, True)
    """

    input: str
    low: float
    high: float
    low_is_edge: bool
    high_is_edge: bool
    at: dict[str, float]


@dataclass(frozen=True)
class Loss:
    """A line of a model's text at which our kernel loses digits.

    There our value misses the accuracy contract, by enough to show in the result, and no line that
    it rests on does. In an audit of a derivative, it may be the line's derivative that misses.

    Attributes
    ----------
    name : str
        The quantity that the line defines.
    model : str
        The model whose text has the line.
    line : int
        Its number in that text, from 1; or 0 if no text has it.
    points : int
        At how many of the misses that were followed this line is to blame.
    followed : int
        How many of the audit's misses were followed back through the model, at most 20.

    Examples
    --------
    >>> from fillrate import Model, audit
    >>> model = Model.read("examples/lossy.txt")
    >>> loss = audit("F_R", model=model, ranges={"S_w": (-9, 9)}, samples=20).losses[0]
    >>> loss.name, loss.model, loss.line
    ('growth', 'lossy.txt', 3)
    """

    name: str
    model: str
    line: int
    points: int
    followed: int


@dataclass(frozen=True, repr=False)
class Audit(Shown):
    """An implementation, measured against the reference. `audit` returns it.

    `to_frame()` gives a row for each region.

    Attributes
    ----------
    quantity : str
        What was audited, such as "dF_R/dS_w".
    model : str
        The model's name.
    tolerance : float
        The relative error that was allowed, before it is multiplied by 1 + κ.
    overall : Region
        The errors over all the points that were judged, with the worst of them.
    regions : tuple of Region
        The same for each branch, join and tail that was sampled.
    causes : dict of str to int
        How many points have each explanation of their error. Misses have these, the gravest first:

        - "wrong formula": beyond any rounding, even in single precision;
        - "other model": the values fit the other of the paper's two models;
        - "unclear": no explanation that was tested fits;
        - "no value": NaN, an infinity or an exception;
        - "low precision": single precision, a short approximation, or rounding for display;
        - "rounding": digits that the formula, as it is written, loses in doubles.

        A point that is "ill-conditioned" passes: its error is over 100 ULP only because κ is large.
    diagnosis : str
        The gravest cause of a miss. If nothing missed, it is "unsettled" or "accurate".
    located : tuple of str
        The names of up to three regions that hold most of the misses with that cause.
    summary : tuple of str
        The findings and the advice, in sentences.
    baseline : Audit or None
        In an audit of our own kernels, plain `sympy.lambdify` on the same sample.
    absolute : float
        The absolute error that was allowed.
    stretches : tuple of Stretch
        Where the misses end, along each stock through the worst of them.
    remedies : tuple of str
        Which were tried and mended every miss from rounding: "export" (the Python code that
        `derive` exports), "tolerance" (a `kernel` with one) and "absolute" (a larger allowance).
    left_out : int
        At how many points the expression has no value. They are not judged.
    unsettled : tuple of dict
        The inputs that the reference could not work out. With any, the audit does not pass.
    losses : tuple of Loss
        In an audit of our kernels for a user's model, the lines at which digits are lost.
    model_text : str or None
        The text of a user's model, or None for a shipped one.

    Examples
    --------
    >>> from fillrate import System, audit
    >>> def slipped(S_w, **parameters):
    ...     return 1.01 * System(**parameters).delay(S_w)
    >>> found = audit("T_w", slipped, system=System.problem(1), samples=50)
    >>> found.passed, found.diagnosis
    (False, 'wrong formula')
    """

    quantity: str
    model: str
    tolerance: float
    overall: Region
    regions: tuple[Region, ...]
    causes: dict[str, int]
    diagnosis: str
    located: tuple[str, ...]
    summary: tuple[str, ...]
    baseline: "Audit | None" = None
    absolute: float = 1e-300
    stretches: tuple[Stretch, ...] = ()
    remedies: tuple[str, ...] = ()
    left_out: int = 0
    unsettled: tuple[dict[str, float], ...] = ()
    losses: tuple[Loss, ...] = ()
    model_text: str | None = None
    # For a figure: each input that matters, "error" as it is scaled, and "missed".
    _plotted: dict[str, list[float]] = field(default_factory=dict, compare=False)
    _sentences: tuple[Sentence, ...] = field(default=(), compare=False)  # the source of `summary`

    @property
    def passed(self) -> bool:
        """Whether every point that has a value was judged, and is within the tolerance."""
        return self.overall.missed == 0 and not self.unsettled

    def _for_command_line(self) -> "Audit":
        """The same audit, but its summary names flags in place of Python's arguments."""
        summary = tuple(
            sentence.text(Audience.COMMAND_LINE) if isinstance(sentence, Message) else sentence
            for sentence in self._sentences
        )
        baseline = self.baseline._for_command_line() if self.baseline else None
        return replace(self, summary=summary, baseline=baseline)

    def _view(self) -> View:
        names = ("samples", "missed", "median_scaled", "worst_scaled")
        rows = [
            {"region": region.name} | {name: getattr(region, name) for name in names}
            for region in (self.overall, *(r for r in self.regions if r.name in self.located))
        ]
        return View.of_rows(
            headline(self), rows, [*self.summary, "Errors are in units of (1 + kappa) 2^-53."]
        )

    def _data(self) -> Any:
        regions = (*self.regions, self.overall)
        return [{name: x for name, x in vars(r).items() if name != "worst"} for r in regions]


def verdict(audits: Sequence[Audit]) -> str:
    """For all of them together: "missed", "passed" or "undecided"."""
    if any(one.overall.missed for one in audits):
        return "missed"
    return "passed" if all(one.passed for one in audits) else "undecided"


def headline(audit: Audit) -> str:
    return f"{verdict([audit]).title()}: {audit.quantity}, in the {audit.model} model"


def as_record(audit: Audit) -> dict[str, Any]:
    """Its public fields, for the command line's JSON."""

    def public(fields: list[tuple[str, Any]]) -> dict[str, Any]:
        return {name: value for name, value in fields if not name.startswith("_")}

    return asdict(audit._for_command_line(), dict_factory=public)
