"""How the fill rate moves with the stock at either stage."""

from functools import cache

from sympy import And, Equivalent, Implies

from ....symbolic import _model as m
from ....symbolic._model import Q_R, N, S_w
from ..._core import Follows, Identity, Lemma
from .._theory import Theory
from ._retailer import mean_in_window, slopes_on_second_branch, slopes_on_third_branch
from ._warehouse import delay_is_positive, stock_out


@cache
def monotone(th: Theory) -> Lemma:
    """The slopes of F_R(S_w, S_R), each with the other stock held."""
    reorder, mean = th.names[m.r_R], th.mu(S_w)
    fill, at = th.F(reorder, mean), (reorder, mean)
    by_w, by_R = fill.diff(S_w), fill.diff(m.S_R)
    if th.printed:
        claim = And(by_w > 0, by_R >= 0, Equivalent(by_R > 0, reorder + Q_R > 0))
    else:
        claim = And(
            by_R > 0,
            Equivalent(by_w > 0, th.M(*at) + mean > 0),
            Implies(reorder + mean >= 0, by_w > 0),
        )
    slope = mean.diff(S_w)
    clipped = [slopes_on_second_branch(th), slopes_on_third_branch(th)] if th.printed else []
    return Lemma(
        "the signs of F_R's slopes",
        variables=[S_w, m.S_R],
        given=[],
        conclusion=claim,
        steps=[
            Identity(
                "(5)", th.names[m.S_e].xreplace({m.T_w: th.T(S_w)}), reorder - mean, keep=[th.T]
            ),
            Identity("The delay acts through μ_R", slope, -th.p(S_w) / N),
            Follows(
                "So stock lowers μ_R",
                And(slope < 0, mean > 0),
                using=[stock_out(th)(S_w), delay_is_positive(th)(S_w)],
            ),
        ],
        using=[mean_in_window(th)(*at), *(lemma(*at) for lemma in clipped)],
    )
