"""Decide a user's inequality over a box, by enclosure and bisection."""

import math
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any

import sympy

from ..numeric import System
from ..numeric._arb import precision
from ..numeric._balls import Values
from ..numeric._reference import exact
from ..numeric._system import single_system
from ..symbolic import _model as m
from ..symbolic._display import inline
from ..symbolic._expression import inputs_of, model_of, order_of
from ..symbolic._names import INPUTS, InputError, brief
from ..symbolic._parse import Sign, parse_inequality, variable
from ._box_model import BoxModel
from ._spans import Indefinite, Span
from ._witness import decimal, enclose, shown

Box = dict[str, tuple[Fraction, Fraction]]
WORK_LIMIT, MAX_WORK_LIMIT, MAX_ORDER = 4000, 10**7, 4
_FINEST = Fraction(1, 10**30)  # of a range; a claim that is tight at a point is left at this width


@dataclass(frozen=True)
class Check:
    """The verdict on a claim: "certified", "refuted" or "undecided".

    A witness gives every input exactly, as an integer or a decimal in text. `remaining` holds the
    parts of the box that are undecided, and `boxes` counts the parts examined.
    """

    verdict: str
    model: str
    evidence: str
    witness: dict[str, int | str] | None
    remaining: tuple[dict[str, tuple[int | str, int | str]], ...]
    boxes: int


def _as_written(name: str, value: object) -> Fraction:
    """A float stands for its shortest decimal: whoever types 0.1 means a tenth."""
    finite = isinstance(value, float) and math.isfinite(value)
    number = exact(name, repr(float(value)) if finite else value)  # type: ignore[arg-type]
    if 10 ** number.denominator.bit_length() % number.denominator:
        raise InputError(f"{name} must be a decimal, so that a witness can be written exactly")
    return number


def _box(names: tuple[str, ...], system: System | None, over: Mapping[Any, Any]) -> Box:
    given = system.parameters if system else {}
    box: Box = {}
    for name, value in (given | {variable(key).name: x for key, x in over.items()}).items():
        ends = value if isinstance(value, tuple | list) else (value, value)
        if len(ends) != 2:
            raise InputError(
                f"{name} must be one number or a range (low, high), not {brief(value)}"
            )
        low, high = box[name] = _as_written(name, ends[0]), _as_written(name, ends[1])
        if low > high:
            raise InputError(
                f"the range of {name} must run from low to high, not {ends[0]}:{ends[1]}"
            )
    if missing := [name for name in names if name not in box]:
        raise InputError(
            f"the claim needs a value or a range for {', '.join(missing)}: give a system, and "
            f"ranges such as {missing[0]}=1:10"
        )
    return {name: box[name] for name in INPUTS if name in box}


def _inside(name: str, low: Fraction, high: Fraction) -> Fraction:
    """A round number near the middle; near the geometric middle of a range of many magnitudes."""
    if low == high:
        return low
    if low < 0 < high and name != "N" and min(-low, high) * 8 > high - low:
        return Fraction(0)
    small, large = sorted(
        (max(abs(low), Fraction(low <= 0 <= high)), max(abs(high), Fraction(low <= 0 <= high)))
    )
    if large > 1000 * small:
        power = Fraction(10) ** round((_log10(small) + _log10(large)) / 2)
        return power if high == large else -power
    step = Fraction(10) ** math.floor(_log10((high - low) / 3))
    point = round((low + high) / 2 / step) * step
    return Fraction(math.floor(point)) if name == "N" else point


def _log10(x: Fraction) -> float:
    return math.log10(x.numerator) - math.log10(x.denominator)


def _holds(value: Any, relation: str) -> bool:
    return bool(value >= 0 if relation == ">=" else value > 0 or (relation == "!=" and value < 0))


def _fails(value: Any, relation: str) -> bool:
    return bool(value < 0 if relation == ">=" else value <= 0 and (relation == ">" or value >= 0))


class _Search:
    """One sign condition over one box."""

    def __init__(self, sign: Sign, box: Box, model: str) -> None:
        self.sign, self.whole, self.model = sign, box, model
        self.free = [name for name in inputs_of(sign.expr) if box[name][0] < box[name][1]]
        self.enclosed = BoxModel(sign.expr, [m.INPUT_SYMBOLS[name] for name in self.free], model)

    def _values(self, box: Box) -> Values:
        return {name: Span.between(*ends) for name, ends in box.items()}

    def examine(self, box: Box) -> dict[str, Fraction] | list[Box] | None:
        """A witness; or the boxes that settle this one, none if it holds; or None if stuck."""
        relation, values = self.sign.relation, self._values(box)
        point = {name: _inside(name, *ends) for name, ends in box.items()}
        wide = [name for name in self.free if box[name][0] < box[name][1]]
        weights = {
            name: float((box[name][1] - box[name][0]) / (self.whole[name][1] - self.whole[name][0]))
            for name in wide
        }
        centre = None
        try:
            centre = self.enclosed.value(self._values({n: (x, x) for n, x in point.items()}))
            if _holds(self.enclosed.value(values), relation):
                return []
            continuous = self.enclosed.continuous(values)
        except Indefinite:
            continuous = False
        if centre is None or not _holds(centre, relation):
            confirmed = enclose(self.sign.expr, point, self.model)
            if _fails(confirmed, relation):
                return point
            if not wide and _holds(confirmed, relation):
                return []
        if continuous and centre is not None and wide:
            try:
                slopes = {
                    n: slope(values)
                    for n, slope in zip(self.free, self.enclosed.slopes, strict=True)
                    if n in wide
                }
            except Indefinite:
                return self._halves(box, point, weights)
            # Where the margin is monotone, only the face on which it is least matters.
            face = {
                n: (box[n][slope <= 0],) * 2
                for n, slope in slopes.items()
                if slope >= 0 or slope <= 0
            }
            if face and relation != "!=":
                return [box | face]
            changes = {
                n: slope * Span.between(box[n][0] - point[n], box[n][1] - point[n])
                for n, slope in slopes.items()
            }
            if _holds(sum(changes.values(), centre), relation):  # the mean value theorem
                return []
            largest = max(abs(change).high for change in changes.values())
            if largest > 0:
                weights = {
                    n: float(abs(change).high / largest) + weights[n]
                    for n, change in changes.items()
                }
        return self._halves(box, point, weights)

    def _halves(
        self, box: Box, point: dict[str, Fraction], weights: dict[str, float]
    ) -> list[Box] | None:
        for name in sorted(weights, key=weights.__getitem__, reverse=True):
            (low, high), cut = box[name], point[name]
            scale = min(
                self.whole[name][1] - self.whole[name][0], max(abs(low), abs(high), Fraction(1))
            )
            if high - low > _FINEST * scale:
                return [box | {name: (low, cut)}, box | {name: (cut + (name == "N"), high)}]
        return None


def _merged(boxes: list[Box]) -> list[Box]:
    """Neighbours that differ in one range, joined."""
    for name in boxes[0] if boxes else ():
        joined: list[Box] = []
        for box in sorted(boxes, key=lambda b: ([e for n, e in b.items() if n != name], b[name])):
            last = joined[-1] if joined else None
            if (
                last
                and last | {name: box[name]} == box
                and last[name][1] + (name == "N") >= box[name][0]
            ):
                last[name] = (last[name][0], max(last[name][1], box[name][1]))
            else:
                joined.append(dict(box))
        boxes = joined
    return boxes


def check(
    claim: str,
    system: System | None = None,
    *,
    over: Mapping[Any, Any] | None = None,
    model: str | None = None,
    limit: int = WORK_LIMIT,
    progress: Callable[[int, int], object] | None = None,
) -> Check:
    """Decide an inequality for every point of a box, examining at most `limit` parts of it.

    `over` maps inputs to a (low, high) range or to one value, and `system` supplies the rest.
    N ranges over whole numbers. A claim is refuted at a point where it has no value, too.

    >>> check("diff(T_w, S_w) < 0", System.problem(1), over={"S_w": (-60, 10)}).verdict
    'certified'
    """
    if not isinstance(claim, str):
        raise InputError(f"a claim must be text, such as 'F_R < 0.9', not {brief(claim)}")
    if not isinstance(limit, Integral) or not 1 <= limit <= MAX_WORK_LIMIT:
        raise InputError(
            f"limit must be a whole number from 1 to {MAX_WORK_LIMIT:,}, not {brief(limit)}"
        )
    system = system if system is None else single_system(system, "check")
    inequality = parse_inequality(claim)
    signs = list(dict.fromkeys((*inequality.domain, *inequality.claims)))
    everything = sympy.Tuple(*(sign.expr for sign in signs))
    if order_of(everything) > MAX_ORDER:
        raise InputError(
            f"check takes derivatives up to order {MAX_ORDER}, not {order_of(everything)}"
        )
    model = model_of(everything, model or (system.model if system else None))
    whole = _box(inputs_of(everything), system, over or {})

    examined, stuck = 0, list[Box]()
    queue = deque((_Search(sign, whole, model), whole) for sign in signs)
    with precision(192):
        while queue and examined < limit:
            search, box = queue.popleft()
            outcome, examined = search.examine(box), examined + 1
            if progress:
                progress(examined, limit)
            if isinstance(outcome, dict):
                return _refuted(
                    search.sign, search.sign in inequality.claims, outcome, model, examined
                )
            if outcome is None:
                stuck.append(box)
            queue.extend((search, part) for part in outcome or ())
    left = _merged(stuck + [box for _, box in queue])
    if not left:
        parts = f"{examined} part{'s' * (examined > 1)}"
        return Check(
            "certified", model, f"Arb encloses it on the whole box, in {parts}.", None, (), examined
        )
    cause = (
        f"The work limit of {limit} parts ran out: raise it, or narrow the box."
        if queue
        else "The two sides may be equal, or undefined, in what is left: allow a small margin."
    )
    ranging = [name for name, (low, high) in whole.items() if low < high]
    remaining = tuple(
        {n: (decimal(box[n][0]), decimal(box[n][1])) for n in ranging} for box in left
    )
    return Check("undecided", model, cause, None, remaining, examined)


def _refuted(
    sign: Sign, claimed: bool, point: dict[str, Fraction], model: str, boxes: int
) -> Check:
    value = enclose(sign.expr, point, model)
    margin = "exactly 0" if value == 0 else shown(value)
    evidence = (
        f"At the witness, the side claimed to be larger minus the other is {margin}."
        if claimed
        else f"The claim has no value at the witness: it needs {brief(inline(sign.expr))} "
        f"{sign.relation} 0, and that is {margin}."
    )
    return Check(
        "refuted", model, evidence, {name: decimal(x) for name, x in point.items()}, (), boxes
    )
