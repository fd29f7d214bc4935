"""From what the kernels show on a sample, and what Arb confirms of it, to findings."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...numeric._inputs import Floats
from ...symbolic._modelling import as_model
from .._core import Record
from .._evidence import (
    NEGLIGIBLE,
    RESOLUTION,
    Claim,
    Extent,
    Finding,
    Observation,
    Point,
    Reading,
    Size,
    Unit,
    english,
)
from ._exact import BudgetLine
from ._sample import Sample

Index = tuple[int, int]  # a system, and one of its points
_ATTEMPTS = 3  # at a witness, each on another system


@dataclass(frozen=True)
class Witness:
    """A failure that Arb has confirmed, among the policies that meet `conditions`."""

    point: Point
    evidence: str
    conditions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Test:
    """A claim, or a part of one, at some policies of each system.

    `miss` is how far it fails at each, in `unit`: at most 0 if it holds, and NaN if there is no
    saying. Only the points where it `applies` count, and `points` says what they are. `confirm`
    seeks a witness at one of them. It is tried where `clarity` is highest, or else the miss.
    """

    points: str
    budget: Floats
    S_w: Floats
    miss: Floats
    measure: str
    unit: Unit
    confirm: Callable[[BudgetLine, Index], Witness | None]
    applies: NDArray[np.bool_] | bool = True
    clarity: Floats | None = None
    instead: tuple[Observation, ...] = ()
    conditions: tuple[str, ...] = ()
    part: str = ""
    borrowed: tuple[str, ...] = ()  # the paper's names that it needs, should the model lack them


def finding(
    claim: Claim, model: str, verdict: str, extent: Extent, steps: list[Record], **more: Any
) -> Finding:
    """The evidence is what its steps say, and the model's conditions are hypotheses."""
    stated = dict.fromkeys(sign.stated for sign in as_model(model)._conditions if sign.stated)
    said = [step.statement for step in steps]
    if instead := more.get("instead"):
        said.append(f"As measured, {english.observed(instead)}.")
    size, more["witness"] = more.get("size"), more.get("witness")
    return Finding(
        claim=claim.id,
        model=model,
        scope=english.scope_of(extent),
        verdict=verdict,
        evidence=" ".join(said),
        deviation=size.worst if size else None,
        place=claim.place,
        statement=claim.statement,
        hypotheses=(*extent.conditions, *stated),
        steps=tuple(steps),
        title=claim.title,
        extent=extent,
        **more,
    )


def sampled(text: str, passed: bool) -> Record:
    return Record("", "Sample the kernels", "sampling", text, passed)


def confirmed(text: str, passed: bool = True) -> Record:
    return Record("", "Evaluate the witness", "Arb", text, passed)


UNCONFIRMED = confirmed("Arb confirmed no witness, so nothing is claimed.", passed=False)


def _size(sample: Sample, test: Test, miss: Floats) -> Size:
    row, column = np.unravel_index(np.nanargmax(miss), miss.shape)
    at = {"S_w": float(test.S_w[row, column]), "S": float(test.budget[row, column])}
    on_table_1 = miss[: sample.from_table_1]
    return Size(
        test.measure,
        test.unit,
        max(float(miss[row, column]), 0.0),
        {**sample.rows[row], **at},
        table_1=None if np.isnan(on_table_1).all() else max(float(np.nanmax(on_table_1)), 0.0),
    )


def _witness(sample: Sample, test: Test, is_missed: NDArray[np.bool_]) -> Witness | None:
    """Table 1 comes first, since readers know its systems and Arb finds them easy."""
    clarity = test.miss if test.clarity is None else test.clarity
    clarity = np.where(is_missed, np.nan_to_num(clarity), -np.inf)
    rows = np.flatnonzero(is_missed.any(axis=1)).tolist()
    rows.sort(key=lambda row: (row >= sample.from_table_1, -clarity[row].max()))
    for row in rows[:_ATTEMPTS]:
        index = row, int(clarity[row].argmax())
        line = BudgetLine.of(sample.model, sample.rows[row], test.budget[index])
        if witness := test.confirm(line, index):
            return witness
    return None


def _told(sample: Sample, test: Test, miss: Floats, size: Size) -> str:
    judged, missed = np.isfinite(miss).sum(), (miss > RESOLUTION[test.unit]).sum()
    said = f"The kernels tried {judged:,} {test.points}, on {sample.named(np.isfinite(miss))}"
    if missed:
        where = ", ".join(f"{name} {x:.6g}" for name, x in (size.at or {}).items())
        said += f". At {missed:,}, {english.measured(size, size.worst)} (at {where})."
        if size.table_1 is not None:
            said += f" On Table 1 the most is {english.amount(size.table_1, size.unit)}."
    else:
        said += f", and it held at all{', to within rounding' if size.worst else ''}."
    if unjudged := (np.isnan(miss) & test.applies).sum():
        said += f" Another {unjudged:,} could not be judged."
    return said + sample.whose(*test.borrowed)


def judge(claim: Claim, sample: Sample, test: Test) -> Iterator[Finding]:
    """A miss that matters is refuted or undecided. With a smaller one the claim is tested."""
    miss = np.where(test.applies & np.isfinite(test.miss), test.miss, np.nan)
    budget, S_w, _ = np.broadcast_arrays(test.budget, test.S_w, miss)
    test, model = replace(test, budget=budget, S_w=S_w), sample.model
    extent = Extent(test.conditions, test.part, sample.name)
    if np.isnan(miss).all():
        step = sampled(f"On {sample.name}, no {test.points} could be judged.", passed=False)
        yield finding(claim, model, "undecided", extent, [step])
        return
    size, extent = _size(sample, test, miss), replace(extent, systems=sample.named(~np.isnan(miss)))
    matters = size.worst >= NEGLIGIBLE[test.unit]
    step = sampled(_told(sample, test, miss, size), passed=True)
    if not matters:
        bounds = 0, RESOLUTION[test.unit], NEGLIGIBLE[test.unit]
        tolerance = next(bound for bound in bounds if size.worst <= bound) or None
        held = replace(extent, tolerance=tolerance)
        yield finding(claim, model, "tested", held, [step], size=size, instead=test.instead)
    is_missed = miss >= NEGLIGIBLE[test.unit] if matters else miss > RESOLUTION[test.unit]
    if witness := _witness(sample, test, is_missed):
        reading = Reading.AS_STATED if matters else Reading.EXACTLY
        yield finding(
            claim,
            model,
            "refuted",
            Extent(witness.conditions, test.part, reading=reading),
            [confirmed(witness.evidence), step],
            witness=witness.point,
            size=size,
            instead=test.instead,
        )
    elif matters:
        steps = [step, UNCONFIRMED]
        yield finding(claim, model, "undecided", extent, steps, size=size, instead=test.instead)


def judge_a_limit(
    claim: Claim,
    sample: Sample,
    extent: Extent,
    sign: str,
    is_seen: NDArray[np.bool_],
    is_judged: NDArray[np.bool_],
) -> Finding:
    """No witness can refute a limit. It is tested if a `sign` of it is seen wherever we looked."""
    seen, judged = (is_seen & is_judged).sum(), is_judged.sum()
    said = f"The kernels show that {sign}, in {seen:,} of the {judged:,} cases judged."
    if unjudged := is_judged.size - judged:
        said += f" Another {unjudged:,} could not be judged."
    step = sampled(said, passed=bool(0 < seen == judged))
    extent = replace(extent, systems=sample.named(is_judged))
    return finding(claim, sample.model, "tested" if step.passed else "undecided", extent, [step])
