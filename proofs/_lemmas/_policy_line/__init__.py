"""The fill rate along a budget line, and where it is highest.

A point of the line is given by S_w and the budget S. "Left" is towards lower S_w.

- `_stationary`: where the slope is zero, which gives Properties 1 to 3.
- `_clipped`: the same for the printed model with r_R < 0.
- `_budget`: whether F_R exceeds 1/2, which gives Property 4.
- `_unimodal`: the untruncated model has one peak.
"""

from . import _budget as budget
from . import _clipped as clipped
from . import _stationary as stationary
from . import _unimodal as unimodal

__all__ = ["budget", "clipped", "stationary", "unimodal"]
