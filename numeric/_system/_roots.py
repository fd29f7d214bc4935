"""Finding and bracketing roots in compiled code, which cannot call SciPy."""

from collections.abc import Callable
from typing import TypeVar

from .._runtime import inlined

_Context = TypeVar("_Context")
_EPSILON = 2.0**-52
_GOLDEN = (5**0.5 - 1) / 2


def solver(
    f: Callable[[float, _Context], float],
) -> Callable[[float, float, float, float, float, _Context], float]:
    """Chandrupatla's method (1997) for `f`: inverse quadratic steps where safe, else bisection.

    The solver takes a point where f > 0, f there, a point where it is not, f there, and the scale
    below which x no longer matters. Infinite values only cost bisections. It returns the last
    point at which f ≥ 0.
    """

    @inlined
    def solve(a: float, fa: float, b: float, fb: float, scale: float, context: _Context) -> float:
        t = 0.5
        for _ in range(400):
            x = a + t * (b - a)
            fx = f(x, context)
            if fx == 0:
                return x
            if (fx > 0) == (fa > 0):
                c, fc = a, fa
            else:
                c, fc, b, fb = b, fb, a, fa
            a, fa = x, fx
            least = _EPSILON * (abs(a) + scale) / abs(b - a)
            if not least < 0.5:
                break
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            t = 0.5
            if phi * phi < xi and (1 - phi) * (1 - phi) < 1 - xi:
                t = fa / (fb - fa) * fc / (fb - fc)
                t += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            t = min(max(t, least), 1 - least)
        return a if fa > 0 else b

    return solve


def climber(
    f: Callable[[float, _Context], float],
) -> Callable[[float, float, _Context], tuple[float, float]]:
    """Golden-section search for a point where f > 0, on an interval where `f` has one hump.

    The climber takes the ends, left first, and returns such a point and f there, or else the top.
    Ties go right. Forty steps leave 4e-9 of the interval, and a hump's area goes as the square of
    its width or better, so one that is missed is worth less than rounding.
    """

    @inlined
    def climb(a: float, b: float, context: _Context) -> tuple[float, float]:
        x = a + _GOLDEN * (b - a)
        fx = f(x, context)
        for _ in range(40):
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
