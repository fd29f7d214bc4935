"""From what the kernels show on a sample, and what Arb confirms of it, to findings."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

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
_MOST_ATTEMPTS = 3  # at a witness, each on another system


@dataclass(frozen=True)
class Witness:
    """A failure that Arb has confirmed, among the policies that meet `conditions`."""

    point: Point
    evidence: str
    conditions: tuple[str, ...] = ()


@dataclass(frozen=True)
class SampledClaim:
    """A claim, or a part of one, at some policies of each system. Each array has a row for each.

    `miss` is how far it fails at each policy: at most 0 if it holds, and NaN if that is not known.
    `confirm` has Arb seek a witness at one of them. It is tried where `priority` is highest, or by
    default where the miss is.
    """

    points: str  # what the policies are, in words
    budget: Floats
    S_w: Floats
    miss: Floats
    measure: str  # what the miss is, in words
    unit: Unit
    confirm: Callable[[BudgetLine, Index], Witness | None]
    applies: NDArray[np.bool_] | bool = True  # which policies the claim speaks of
    priority: Floats | None = None
    instead: tuple[Observation, ...] = ()
    conditions: tuple[str, ...] = ()
    part: str = ""
    borrowed: tuple[str, ...] = ()  # names that come from the paper if the model lacks them


def finding(
    claim: Claim,
    model: str,
    verdict: str,
    extent: Extent,
    steps: list[Record],
    *,
    witness: Point | None = None,
    size: Size | None = None,
    instead: tuple[Observation, ...] = (),
) -> Finding:
    """The evidence is what its steps say, and the model's conditions are hypotheses."""
    stated = dict.fromkeys(sign.stated for sign in as_model(model)._conditions if sign.stated)
    sentences = [step.statement for step in steps]
    if instead:
        sentences.append(f"As measured, {english.observed(instead)}.")
    return Finding(
        claim=claim.id,
        model=model,
        scope=english.scope_of(extent),
        verdict=verdict,
        evidence=" ".join(sentences),
        witness=witness,
        deviation=size.worst if size else None,
        place=claim.place,
        statement=claim.statement,
        hypotheses=(*extent.conditions, *stated),
        steps=tuple(steps),
        title=claim.title,
        extent=extent,
        size=size,
        instead=instead,
    )


def sampling_step(text: str, passed: bool) -> Record:
    return Record("", "Sample the kernels", "sampling", text, passed)


def witness_step(text: str, passed: bool = True) -> Record:
    return Record("", "Evaluate the witness", "Arb", text, passed)


UNCONFIRMED = witness_step("Arb confirmed no witness, so nothing is claimed.", passed=False)


def _normalised(sampled: SampledClaim) -> SampledClaim:
    """With arrays of one shape, and a miss of NaN at each policy that is not judged."""
    miss = np.where(sampled.applies & np.isfinite(sampled.miss), sampled.miss, np.nan)
    budget, S_w, _ = np.broadcast_arrays(sampled.budget, sampled.S_w, miss)
    return replace(sampled, budget=budget, S_w=S_w, miss=miss)


def _size(sample: Sample, sampled: SampledClaim) -> Size:
    miss = sampled.miss
    row, column = np.unravel_index(np.nanargmax(miss), miss.shape)
    policy = {"S_w": float(sampled.S_w[row, column]), "S": float(sampled.budget[row, column])}
    on_table_1 = miss[: sample.table_1_count]
    return Size(
        sampled.measure,
        sampled.unit,
        worst=max(float(miss[row, column]), 0.0),
        at={**sample.rows[row], **policy},
        table_1=None if np.isnan(on_table_1).all() else max(float(np.nanmax(on_table_1)), 0.0),
    )


def _witness(sample: Sample, sampled: SampledClaim, is_missed: NDArray[np.bool_]) -> Witness | None:
    """Table 1 comes first, since readers know its systems and Arb finds them easy."""
    priority = sampled.miss if sampled.priority is None else sampled.priority
    priority = np.where(is_missed, np.nan_to_num(priority), -np.inf)
    rows = np.flatnonzero(is_missed.any(axis=1)).tolist()
    rows.sort(key=lambda row: (row >= sample.table_1_count, -priority[row].max()))
    for row in rows[:_MOST_ATTEMPTS]:
        index = row, int(priority[row].argmax())
        line = BudgetLine.of(sample.model, sample.rows[row], sampled.budget[index])
        if witness := sampled.confirm(line, index):
            return witness
    return None


def _sampling_in_words(sample: Sample, sampled: SampledClaim, size: Size) -> str:
    is_judged = np.isfinite(sampled.miss)
    tried = (
        f"The kernels tried {is_judged.sum():,} {sampled.points}, on {sample.name_of(is_judged)}"
    )
    if missed := (sampled.miss > RESOLUTION[sampled.unit]).sum():
        sentences = [f"{tried}.", f"At {missed:,}, {english.worst_case(size)}."]
        if size.table_1 is not None:
            sentences.append(f"On Table 1 the most is {english.amount(size.table_1, size.unit)}.")
    else:
        sentences = [f"{tried}, and it held at all{', to within rounding' if size.worst else ''}."]
    if unjudged := (~is_judged & sampled.applies).sum():
        sentences.append(f"Another {unjudged:,} could not be judged.")
    return " ".join([*sentences, *sample.notes_on(*sampled.borrowed)])


def _tolerance(size: Size) -> float | None:
    """The finer of the two thresholds that a negligible miss is within. An exact one needs none."""
    if size.worst == 0:
        return None
    return RESOLUTION[size.unit] if size.worst <= RESOLUTION[size.unit] else NEGLIGIBLE[size.unit]


def judge(claim: Claim, sample: Sample, sampled: SampledClaim) -> Iterator[Finding]:
    """A miss that matters refutes the claim if Arb confirms it, and else leaves it undecided.

    With a smaller miss the claim is "tested". If Arb confirms that miss, a second finding refutes
    the claim as an exact statement.
    """
    sampled, model = _normalised(sampled), sample.model
    miss, unit, is_judged = sampled.miss, sampled.unit, np.isfinite(sampled.miss)
    if not is_judged.any():
        step = sampling_step(f"On {sample.name}, no {sampled.points} could be judged.", False)
        extent = Extent(sampled.conditions, sampled.part, sample.name)
        yield finding(claim, model, "undecided", extent, [step])
        return
    extent = Extent(sampled.conditions, sampled.part, sample.name_of(is_judged))
    size = _size(sample, sampled)
    step = sampling_step(_sampling_in_words(sample, sampled, size), passed=True)
    with_verdict = partial(finding, claim, model, size=size, instead=sampled.instead)
    matters = size.worst >= NEGLIGIBLE[unit]
    if not matters:
        yield with_verdict("tested", replace(extent, tolerance=_tolerance(size)), [step])
    is_missed = miss >= NEGLIGIBLE[unit] if matters else miss > RESOLUTION[unit]
    if witness := _witness(sample, sampled, is_missed):
        reading = Reading.AS_STATED if matters else Reading.EXACTLY
        extent = Extent(witness.conditions, sampled.part, reading=reading)
        steps = [witness_step(witness.evidence), step]
        yield with_verdict("refuted", extent, steps, witness=witness.point)
    elif matters:
        yield with_verdict("undecided", extent, [step, UNCONFIRMED])


def judge_a_limit(
    claim: Claim,
    sample: Sample,
    extent: Extent,
    trend: str,
    is_seen: NDArray[np.bool_],
    is_judged: NDArray[np.bool_],
) -> Finding:
    """No witness can refute a limit. It is "tested" if its `trend` is seen in each case judged."""
    seen, judged = (is_seen & is_judged).sum(), is_judged.sum()
    said = f"The kernels show that {trend}, in {seen:,} of the {judged:,} cases judged."
    if unjudged := is_judged.size - judged:
        said += f" Another {unjudged:,} could not be judged."
    step = sampling_step(said, passed=bool(0 < seen == judged))
    extent = replace(extent, systems=sample.name_of(is_judged))
    return finding(claim, sample.model, "tested" if step.passed else "undecided", extent, [step])
