"""Work through the parts of a box, on all cores once it proves hard."""

from collections import deque
from dataclasses import dataclass, field

from ..._messages import Progress
from ...numeric._workers import run_all
from ...symbolic._arithmetic import precision
from ...symbolic._language import Sign
from .._core import Record
from ._bisection import Search
from ._parts import merged
from ._question import Box, Point, Question
from ._scope import scope_of
from ._witness import Trial

BITS = 192
# The work is dealt the same way on any machine, so the verdict does not depend on its cores.
_ALONE, _SHARES, _EACH = 800, 8, 100
_SECONDS_A_PART = 0.005


@dataclass(frozen=True)
class Part:
    """`shrunk` has the ranges that monotonicity cut to a face, which the part also stands for."""

    sign: Sign
    box: Box
    shrunk: Box = field(default_factory=dict)


@dataclass
class Work:
    question: Question
    waiting: list[Part]
    stuck: list[Part] = field(default_factory=list)
    examined: int = 0
    witness: Point | None = None
    proved: int = 0  # how many goals a proof has settled, by these `steps`
    steps: list[Record] = field(default_factory=list)
    narrowed: Box = field(default_factory=dict)  # ranges outside which no point can matter

    @property
    def whole(self) -> Box:
        return self.question.box | self.narrowed

    @property
    def left(self) -> list[Box]:
        return merged([part.box | part.shrunk for part in (*self.stuck, *self.waiting)])


def _worked(task: tuple[Work, int]) -> Work:
    work, limit = task
    queue, searches = deque(work.waiting), dict[Sign, Search]()
    with precision(BITS):
        while queue and work.examined < limit and work.witness is None:
            part = queue.popleft()
            if part.sign not in searches:
                searches[part.sign] = Search(part.sign, scope_of(work.question), work.whole)
            outcome, shrunk = searches[part.sign].examine(part.box), part.shrunk
            work.examined += 1
            if isinstance(outcome, Trial):
                work.witness = outcome.point
            elif outcome is None:
                work.stuck.append(part)
            else:
                if len(outcome) == 1:
                    shrunk = {n: x for n, x in part.box.items() if x != outcome[0][n]} | shrunk
                queue.extend(Part(part.sign, box, shrunk) for box in outcome)
    work.waiting = list(queue)
    return work


def advance(work: Work, limit: int, progress: Progress | None) -> None:
    """Go on until nothing waits, a witness is found, or `limit` parts have been examined in all."""
    while work.waiting and work.witness is None and work.examined < limit:
        spare = limit - work.examined
        if work.examined < _ALONE or min(spare, len(work.waiting)) < _SHARES:
            _worked((work, work.examined + min(spare, _EACH)))
        else:
            each = min(spare // _SHARES, _EACH)
            tasks = [
                (Work(work.question, work.waiting[k::_SHARES], narrowed=work.narrowed), each)
                for k in range(_SHARES)
            ]
            shares = run_all(_worked, tasks, None, None, seconds=spare * _SECONDS_A_PART)
            work.waiting = [part for one in shares for part in one.waiting]
            work.stuck += [part for one in shares for part in one.stuck]
            work.examined += sum(one.examined for one in shares)
            work.witness = next((one.witness for one in shares if one.witness is not None), None)
        if progress:
            progress(work.examined, limit)
