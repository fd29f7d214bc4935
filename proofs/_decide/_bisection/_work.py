"""Work through the parts of a box, on all cores once it proves hard."""

from collections import deque
from dataclasses import dataclass, field

from ...._messages import Progress
from ....numeric._workers import run_all
from ....symbolic._arithmetic import precision
from ....symbolic._language import Sign
from ..._core import Record
from .._boxes import Box, Point, merged
from .._enclosing import scope_of
from .._question import Question
from ._one_part import Examiner, Holds, Reduced, Refuted, Split, Stuck

BITS = 192  # of Arb's precision
# The work is divided the same way on any machine, so the verdict does not depend on its cores.
_SERIAL_PARTS = 800  # so many are examined before any go to workers
_TASKS = 8  # in each round after that
_PARTS_PER_TASK = 100
_SECONDS_A_PART = 0.005


@dataclass(frozen=True)
class Part:
    """One sign to settle on one box.

    If the box is a face of a larger one that it stands for, `reduced_from` has the lost ranges.
    """

    sign: Sign
    box: Box
    reduced_from: Box = field(default_factory=dict)

    def reduced_to(self, face: Box) -> "Part":
        lost = {name: ends for name, ends in self.box.items() if ends != face[name]}
        return Part(self.sign, face, lost | self.reduced_from)


@dataclass
class Work:
    """How far a question has been settled."""

    question: Question
    waiting: list[Part]
    stuck: list[Part] = field(default_factory=list)
    examined: int = 0
    witness: Point | None = None
    proved: int = 0  # how many goals a proof has settled, by these `steps`
    steps: list[Record] = field(default_factory=list)
    narrowed: Box = field(default_factory=dict)  # ranges outside which no point can matter
    optimum_may_jump: bool = False  # then a derivative along it may not exist

    @property
    def whole(self) -> Box:
        return self.question.box | self.narrowed

    @property
    def open_parts(self) -> list[Part]:
        return [*self.stuck, *self.waiting]

    @property
    def open_goals(self) -> list[Sign]:
        signs = {part.sign for part in self.open_parts}
        return [goal for goal in self.question.goals if goal in signs]

    @property
    def open_boxes(self) -> list[Box]:
        return merged([part.box | part.reduced_from for part in self.open_parts])

    def record_proof(self, goal: Sign, steps: list[Record]) -> None:
        self.steps = list(dict.fromkeys((*self.steps, *steps)))
        self.proved += 1
        self.waiting = [part for part in self.waiting if part.sign != goal]
        self.stuck = [part for part in self.stuck if part.sign != goal]


def _examine_serially(task: tuple[Work, int]) -> Work:
    """Advance the work until its count of examined parts reaches a limit, and return it."""
    work, limit = task
    queue, examiners = deque(work.waiting), dict[Sign, Examiner]()
    with precision(BITS):
        while queue and work.examined < limit and work.witness is None:
            part = queue.popleft()
            if part.sign not in examiners:
                examiners[part.sign] = Examiner(part.sign, scope_of(work.question), work.whole)
            match examiners[part.sign].examine(part.box):
                case Holds():
                    pass
                case Refuted(witness):
                    work.witness = witness
                case Reduced(face):
                    queue.append(part.reduced_to(face))
                case Split(halves):
                    queue.extend(Part(part.sign, half, part.reduced_from) for half in halves)
                case Stuck():
                    work.stuck.append(part)
            work.examined += 1
    work.waiting = list(queue)
    return work


def _examine_in_parallel(work: Work, allowed: int) -> None:
    """One round, which examines at most `allowed` parts."""
    limit = min(allowed // _TASKS, _PARTS_PER_TASK)
    tasks = [
        (Work(work.question, work.waiting[k::_TASKS], narrowed=work.narrowed), limit)
        for k in range(_TASKS)
    ]
    results = run_all(_examine_serially, tasks, None, None, seconds=allowed * _SECONDS_A_PART)
    work.waiting = [part for one in results for part in one.waiting]
    work.stuck += [part for one in results for part in one.stuck]
    work.examined += sum(one.examined for one in results)
    work.witness = next((one.witness for one in results if one.witness is not None), None)


def examine_parts(work: Work, limit: int, progress: Progress | None = None) -> None:
    """Go on until nothing waits, a witness is found, or `limit` parts have been examined in all."""
    while work.waiting and work.witness is None and work.examined < limit:
        allowed = limit - work.examined
        if work.examined < _SERIAL_PARTS or min(allowed, len(work.waiting)) < _TASKS:
            _examine_serially((work, work.examined + min(allowed, _PARTS_PER_TASK)))
        else:
            _examine_in_parallel(work, allowed)
        if progress:
            progress(work.examined, limit)
