"""A standard normal, restricted to the window from m − w to m + w."""

from sympy import And, Eq, Expr, Implies, exp, symbols

from ...symbolic._model import Phi, alpha, phi
from .._core import Follows, Identity, Lemma, Rises, t
from ._normal import chord, density, density_falls, exp_rises, tail_is_gentle, x

m, s = symbols("m s", real=True)
w, c, left, right = symbols("w c l r", positive=True)


def mass(m: Expr, w: Expr) -> Expr:
    return Phi(m - w) - Phi(m + w)


def moment(m: Expr, w: Expr) -> Expr:
    """The mass times the mean."""
    return phi(m - w) - phi(m + w)


_excess = alpha(t + w) - alpha(t - w) + w
_gentle = [tail_is_gentle(t - w, t + w)]
_value = _excess.subs(t, m)
balance = Lemma(
    "the mean of Φ is 1/2 on a centred window",
    [m, w],
    [],
    And(
        Implies(m > 0, And(_value > 0, _value < 2 * w * m)),
        Implies(m < 0, And(_value < 0, _value > 2 * w * m)),
        Implies(Eq(m, 0), Eq(_value, 0)),
    ),
    [
        Identity("By symmetry", _excess.subs(t, 0), 0),
        *(Rises("Shift the window", _excess, *ends, using=_gentle) for ends in ((0, m), (m, 0))),
        *(
            Rises("Shift it slowly", 2 * w * t - _excess, *ends, using=_gentle)
            for ends in ((0, m), (m, 0))
        ),
    ],
)

mean_is_inward = Lemma(
    "a window's mean lies between 0 and its middle",
    [m, w],
    [m > 0],
    And(moment(m, w) > 0, moment(m, w) < m * mass(m, w)),
    [
        Rises(
            "Widen the window",
            m * mass(m, t) - moment(m, t),
            0,
            w,
            using=[density_falls(m - t, m + t)],
        )
    ],
    [density_falls(m - w, m + w)],
)

exp_above_tangent = Lemma(
    "exp(x) ≥ 1 + x",
    [x],
    [x >= 0],
    exp(x) >= 1 + x,
    [Rises("The slope is exp − 1", exp(t) - t, 0, x, using=[exp_rises(0, t)])],
)


def _ends(w: Expr) -> Expr:
    return phi(m - w) + phi(m + w)


_tilt = Lemma(
    "the ends of a short window differ enough",
    [m, w],
    [m > 0, w < 2],
    (m**2 + 3) * moment(m, w) > m * w * _ends(w),
    [
        Identity("The ratio of the ends", phi(m - w), phi(m + w) * exp(2 * m * w)),
        Follows(
            "Bound it",
            phi(m - w) >= phi(m + w) * (1 + 2 * m * w),
            using=[exp_above_tangent(2 * m * w), density(m + w)],
        ),
    ],
    [density(m + w)],
)


def _reserve(w: Expr) -> Expr:
    return 2 * m * mass(m, w) + m * w * _ends(w) - 3 * moment(m, w)


_reserve_grows = Lemma(
    "the slope of the bound below is positive",
    [m, w],
    [m > 0, w < 2],
    _reserve(w) > 0,
    [Rises("Widen the window", _reserve(t), 0, w, using=[_tilt(m, t)])],
)

mean_is_near_middle = Lemma(
    "a short window's mean is near its middle",
    [m, w],
    [m > 0, w < 2],
    moment(m, w) > m * (1 - w**2 / 3) * mass(m, w),
    [
        Rises(
            "Widen the window",
            moment(m, t) - m * (1 - t**2 / 3) * mass(m, t),
            0,
            w,
            using=[_reserve_grows(m, t)],
        )
    ],
)

# The window is now [c − l, c + r] around its mean c. Walk in from both ends, a share s of the way.
_low, _high = c - left, c + right
_from_low, _from_high = _low + s * left, _high - s * right
_gain = ((_from_low**2 - _low**2) - (_from_high**2 - _high**2)) / 2

_steeper = Lemma(
    "φ grows faster inward from the far end",
    [c, left, right, s],
    [left <= right, s > 0, s < 1],
    phi(_from_high) * phi(_low) >= phi(_from_low) * phi(_high),
    [
        Identity(
            "Their ratio", phi(_from_high) * phi(_low), phi(_from_low) * phi(_high) * exp(_gain)
        ),
        Follows("Its exponent is positive", _gain >= 0),
        Follows("So it is at least 1", exp(_gain) >= 1, using=[exp_rises(0, _gain)]),
    ],
    [density(_from_low), density(_high)],
)


def _pull(start: Expr, end: Expr) -> Expr:
    """The integral of (x − c) φ(x) from start to end."""
    return phi(start) - phi(end) - c * (Phi(start) - Phi(end))


_walk = phi(_low) * left**2 * _pull(_high - t * right, _high)
_walk += phi(_high) * right**2 * _pull(_low, _low + t * left)

skew = Lemma(
    "a window above 0 is skewed to the right",
    [c, left, right],
    [left <= right, Eq(_pull(_low, _high), 0)],
    phi(_low) * left**2 >= phi(_high) * right**2,
    [
        Identity(
            "The slope of the walk",
            _walk.diff(t),
            (1 - t)
            * left**2
            * right**2
            * (phi(_high - t * right) * phi(_low) - phi(_low + t * left) * phi(_high)),
        ),
        Rises(
            "Walk in to the mean", _walk, 0, 1, strictly=False, using=[_steeper(c, left, right, t)]
        ),
        Identity(
            "The pull of the upper part",
            _pull(c, _high),
            alpha(c) - alpha(_high) - right * Phi(_high),
        ),
        Follows("It is positive", _pull(c, _high) > 0, using=[chord[alpha](c, _high)]),
    ],
)
