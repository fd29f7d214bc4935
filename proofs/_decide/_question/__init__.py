"""What a user asks of `check`, as signs to settle over a box of coordinates."""

from ._coordinates import HEIGHT, linear_in
from ._ranges import range_as_hypotheses
from ._reading import read_question
from ._record import Question

__all__ = ["HEIGHT", "Question", "linear_in", "range_as_hypotheses", "read_question"]
