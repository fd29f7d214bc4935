"""Finding and bracketing roots in compiled code, which cannot call SciPy."""

from collections.abc import Callable
from typing import TypeVar

from ..._runtime import inlined

_Context = TypeVar("_Context")
EPSILON = 2.0**-52  # the spacing of doubles at 1
_GOLDEN = (5**0.5 - 1) / 2
_MOST_ROOT_STEPS = 400  # a safeguard: a bracket closes in far fewer
# These leave 4e-9 of the interval. A hump's area goes as the square of its width or better, so one
# that is missed is worth less than rounding.
_GOLDEN_STEPS = 40


def root_finder(
    f: Callable[[float, _Context], float],
) -> Callable[[float, float, float, float, float, _Context], float]:
    """Chandrupatla's method (1997) for `f`: inverse quadratic steps where safe, else bisection.

    It returns a compiled `solve(a, fa, b, fb, scale, context)`, where fa = f(a) is positive and
    fb = f(b) is not. Differences in x that are within a rounding of `scale` do not matter.
    `context` is passed on to `f`. Infinite values only cost bisections. The root that `solve`
    gives is the end of the last bracket at which f ≥ 0.
    """

    @inlined
    def solve(a: float, fa: float, b: float, fb: float, scale: float, context: _Context) -> float:
        # a is the newest point, b the other end of the bracket, and c the point last dropped.
        t = 0.5  # the next point's share of the way from a to b
        for _ in range(_MOST_ROOT_STEPS):
            x = a + t * (b - a)
            fx = f(x, context)
            if fx == 0:
                return x
            if (fx > 0) == (fa > 0):
                c, fc = a, fa
            else:
                c, fc, b, fb = b, fb, a, fa
            a, fa = x, fx
            least_t = EPSILON * (abs(a) + scale) / abs(b - a)
            if not least_t < 0.5:
                break
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            t = 0.5
            if phi * phi < xi and (1 - phi) * (1 - phi) < 1 - xi:
                t = fa / (fb - fa) * fc / (fb - fc)
                t += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            t = min(max(t, least_t), 1 - least_t)
        return a if fa > 0 else b

    return solve


def hump_climber(
    f: Callable[[float, _Context], float],
) -> Callable[[float, float, _Context], tuple[float, float]]:
    """Golden-section search for a point where f > 0, on an interval where `f` has one hump.

    It returns a compiled `climb(a, b, context)`, where a < b. That gives such a point and f there,
    or else the top of the hump and f there. Of two equal values it prefers the one on the right.
    """

    @inlined
    def climb(a: float, b: float, context: _Context) -> tuple[float, float]:
        x = a + _GOLDEN * (b - a)
        fx = f(x, context)
        for _ in range(_GOLDEN_STEPS):
            if fx > 0:
                break
            # x is the best so far and a the end farther from it; the ends swap sides as needed.
            y = a + _GOLDEN * (x - a)
            fy = f(y, context)
            if fy > fx or (fy == fx and y > x):
                b, x, fx = x, y, fy
            else:
                a, b = b, y
        return x, fx

    return climb
