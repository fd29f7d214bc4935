"""A standard normal, restricted to the window from m − w to m + w."""

from sympy import And, Eq, Expr, Implies, exp, symbols

from ....symbolic._model import Phi, alpha, phi
from ..._core import Follows, Identity, Lemma, Rises, t
from ._basics import chord, density, density_falls, exp_rises, tail_falls_slowly, x

m, s = symbols("m s", real=True)
w, c, left, right = symbols("w c l r", positive=True)


def mass(m: Expr, w: Expr) -> Expr:
    """The probability of the window."""
    return Phi(m - w) - Phi(m + w)


def moment(m: Expr, w: Expr) -> Expr:
    """The integral of xφ(x) over the window, which is its mass times its mean."""
    return phi(m - w) - phi(m + w)


# The window's width times (1/2 − the mean of Φ over it), when its middle is at t.
_excess = alpha(t + w) - alpha(t - w) + w
_slope_bounds = [tail_falls_slowly(t - w, t + w)]
_excess_at_m = _excess.subs(t, m)
balance = Lemma(
    "the mean of Φ is 1/2 on a centred window",
    variables=[m, w],
    given=[],
    conclusion=And(
        Implies(m > 0, And(_excess_at_m > 0, _excess_at_m < 2 * w * m)),
        Implies(m < 0, And(_excess_at_m < 0, _excess_at_m > 2 * w * m)),
        Implies(Eq(m, 0), Eq(_excess_at_m, 0)),
    ),
    steps=[
        Identity("By symmetry", _excess.subs(t, 0), 0),
        *(
            Rises("Shift the window", _excess, *ends, using=_slope_bounds)
            for ends in ((0, m), (m, 0))
        ),
        *(
            Rises("Shift it slowly", 2 * w * t - _excess, *ends, using=_slope_bounds)
            for ends in ((0, m), (m, 0))
        ),
    ],
)

mean_is_inward = Lemma(
    "a window's mean lies between 0 and its middle",
    variables=[m, w],
    given=[m > 0],
    conclusion=And(moment(m, w) > 0, moment(m, w) < m * mass(m, w)),
    steps=[
        Rises(
            "Widen the window",
            m * mass(m, t) - moment(m, t),
            0,
            w,
            using=[density_falls(m - t, m + t)],
        )
    ],
    using=[density_falls(m - w, m + w)],
)

exp_above_tangent = Lemma(
    "exp(x) ≥ 1 + x",
    variables=[x],
    given=[x >= 0],
    conclusion=exp(x) >= 1 + x,
    steps=[Rises("The slope is exp − 1", exp(t) - t, 0, x, using=[exp_rises(0, t)])],
)


def _end_densities(w: Expr) -> Expr:
    """The sum of φ at the window's two ends."""
    return phi(m - w) + phi(m + w)


_ends_differ = Lemma(
    "the ends of a short window differ enough",
    variables=[m, w],
    given=[m > 0, w < 2],
    conclusion=(m**2 + 3) * moment(m, w) > m * w * _end_densities(w),
    steps=[
        Identity("The ratio of the ends", phi(m - w), phi(m + w) * exp(2 * m * w)),
        Follows(
            "Bound it",
            phi(m - w) >= phi(m + w) * (1 + 2 * m * w),
            using=[exp_above_tangent(2 * m * w), density(m + w)],
        ),
    ],
    using=[density(m + w)],
)


def _margin_slope(w: Expr) -> Expr:
    """3/w times the slope in w of the margin by which `mean_is_near_middle` holds."""
    return 2 * m * mass(m, w) + m * w * _end_densities(w) - 3 * moment(m, w)


_margin_slope_is_positive = Lemma(
    "the slope of the bound below is positive",
    variables=[m, w],
    given=[m > 0, w < 2],
    conclusion=_margin_slope(w) > 0,
    steps=[Rises("Widen the window", _margin_slope(t), 0, w, using=[_ends_differ(m, t)])],
)

mean_is_near_middle = Lemma(
    "a short window's mean is near its middle",
    variables=[m, w],
    given=[m > 0, w < 2],
    conclusion=moment(m, w) > m * (1 - w**2 / 3) * mass(m, w),
    steps=[
        Rises(
            "Widen the window",
            moment(m, t) - m * (1 - t**2 / 3) * mass(m, t),
            0,
            w,
            using=[_margin_slope_is_positive(m, t)],
        )
    ],
)

# From here on the window is [c − l, c + r], and c is its mean. Two points move in from its ends
# towards c, and each has gone a share s of its way.
_low, _high = c - left, c + right
_from_low, _from_high = _low + s * left, _high - s * right
_log_ratio = ((_from_low**2 - _low**2) - (_from_high**2 - _high**2)) / 2

_steeper = Lemma(
    "φ grows faster inward from the far end",
    variables=[c, left, right, s],
    given=[left <= right, s > 0, s < 1],
    conclusion=phi(_from_high) * phi(_low) >= phi(_from_low) * phi(_high),
    steps=[
        Identity(
            "Their ratio",
            phi(_from_high) * phi(_low),
            phi(_from_low) * phi(_high) * exp(_log_ratio),
        ),
        Follows("Its exponent is positive", _log_ratio >= 0),
        Follows("So it is at least 1", exp(_log_ratio) >= 1, using=[exp_rises(0, _log_ratio)]),
    ],
    using=[density(_from_low), density(_high)],
)


def _moment_about_c(start: Expr, end: Expr) -> Expr:
    """The integral of (x − c) φ(x) from start to end."""
    return phi(start) - phi(end) - c * (Phi(start) - Phi(end))


# The moments of the parts that the two points have passed, when s = t. The sum is 0 at t = 0 and
# does not fall. At t = 1 the two moments are equal and opposite, so their weights can be compared.
_upper_part = _moment_about_c(_high - t * right, _high)
_lower_part = _moment_about_c(_low, _low + t * left)
_weighted_moments = phi(_low) * left**2 * _upper_part + phi(_high) * right**2 * _lower_part

skew = Lemma(
    "a window above 0 is skewed to the right",
    variables=[c, left, right],
    given=[left <= right, Eq(_moment_about_c(_low, _high), 0)],
    conclusion=phi(_low) * left**2 >= phi(_high) * right**2,
    steps=[
        Identity(
            "The slope of the walk",
            _weighted_moments.diff(t),
            (1 - t)
            * left**2
            * right**2
            * (phi(_high - t * right) * phi(_low) - phi(_low + t * left) * phi(_high)),
        ),
        Rises(
            "Walk in to the mean",
            _weighted_moments,
            0,
            1,
            strictly=False,
            using=[_steeper(c, left, right, t)],
        ),
        Identity(
            "The pull of the upper part",
            _moment_about_c(c, _high),
            alpha(c) - alpha(_high) - right * Phi(_high),
        ),
        Follows("It is positive", _moment_about_c(c, _high) > 0, using=[chord[alpha](c, _high)]),
    ],
)
