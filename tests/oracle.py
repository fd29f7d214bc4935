"""What a text means, worked out apart from the product: in mpmath, with no SymPy.

Numbers stay exact fractions until a function makes them irrational. Anything that is then too close
to call raises `Unsure`. Derivatives are differences, taken on both sides of the point.
"""

import ast
from contextlib import suppress
from fractions import Fraction
from operator import add, eq, ge, gt, le, lt, mul, ne, sub, truediv

import mpmath

mp = mpmath.MPContext()
mp.prec = 2000
STEP = Fraction(1, 2**250)  # far below the 1e-40 at which the generated constants differ
_CLOSE, _HUGE = mp.mpf(2) ** -1900, mp.mpf(10) ** 200


class NoValue(Exception):
    pass


class Unsure(Exception):
    pass


def real(x):
    return mp.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else x


class Number:
    """A value, and a rough bound on its error that is 0 for a fraction."""

    def __init__(self, x, error=0):
        self.x, self.error = x, error
        if x != 0 and not _HUGE**-20 < abs(real(x)) < _HUGE:
            raise Unsure
        if not isinstance(x, Fraction):
            self.error += abs(x) * _CLOSE

    def sign(self):
        if self.error and abs(self.x) <= 1000 * self.error:
            raise Unsure
        return (self.x > 0) - (self.x < 0)

    def _pair(self, other):
        exact = isinstance(self.x, Fraction) and isinstance(other.x, Fraction)
        return (self.x, other.x) if exact else (real(self.x), real(other.x))

    def __add__(self, other):
        a, b = self._pair(other)
        return Number(a + b, self.error + other.error)

    def __neg__(self):
        return Number(-self.x, self.error)

    def __sub__(self, other):
        return self + -other

    def __mul__(self, other):
        if any(n.x == 0 and not n.error for n in (self, other)):
            return Number(Fraction(0))
        a, b = self._pair(other)
        if isinstance(a, Fraction):
            return Number(a * b)
        return Number(a * b, abs(a) * other.error + (abs(b) + other.error) * self.error)

    def __truediv__(self, other):
        return self * other ** Number(Fraction(-1))

    def __pow__(self, k):
        if abs(k.x) > 100:
            raise Unsure
        is_whole = not k.error and k.x.denominator == 1
        if is_whole and k.x >= 0:
            product = Number(Fraction(1))
            for _ in range(int(k.x)):
                product *= self
            return product
        if self.sign() == 0:
            if k.sign() > 0:
                return self
            raise NoValue
        if is_whole:
            inverse = Number(1 / self.x, self.error and 2 * self.error / self.x**2)
            return inverse**-k
        if self.sign() < 0:
            (k - Number(Fraction(int(mp.nint(real(k.x)))))).sign()
            raise NoValue
        return FUNCTIONS["exp"](k * FUNCTIONS["log"](self))


def _smooth(f, above=None):
    def apply(a):
        if above is not None and (a - Number(Fraction(above))).sign() <= 0:
            raise NoValue
        if above is None and abs(a.x) > 400:
            raise Unsure
        x = real(a.x)
        y = f(x)
        if isinstance(a.x, Fraction) and a.x in (0, 1) and y in (0, 1):
            return Number(Fraction(int(y)))
        error = a.error + abs(x) * _CLOSE
        return Number(y, 2 * abs(f(x + error) - y) + 2 * error**2 + _CLOSE * abs(y) * 2**30)

    return apply


def _greatest(*values):
    best = values[0]
    for value in values[1:]:
        best = value if (value - best).sign() > 0 else best
    return best


def _tail(x):
    return mp.erfc(x / mp.sqrt(2)) / 2


FUNCTIONS = {
    **{
        name: _smooth(getattr(mp, name))
        for name in ["exp", "expm1", "sin", "cos", "tanh", "erf", "erfc"]
    },
    "log": _smooth(mp.log, above=0),
    "log1p": _smooth(mp.log1p, above=-1),
    "phi": _smooth(mp.npdf),
    "Phi": _smooth(_tail),
    "alpha": _smooth(lambda x: mp.npdf(x) - x * _tail(x)),
    "beta": _smooth(lambda x: ((1 + x * x) * _tail(x) - x * mp.npdf(x)) / 2),
    "abs": lambda x: _greatest(x, -x),
    "max": _greatest,
    "min": lambda *values: -_greatest(*(-x for x in values)),
}


def _derivative(f, point, name, step):
    """The slope where those on the two sides agree, and halving the step leaves them alone."""
    if 0 < abs(point[name]) < step * 2**100:
        raise Unsure  # the step would cross 0, where many functions end
    here = f(point)
    slopes = [
        (f(point | {name: point[name] + h}) - here) / Number(h) for h in (step, -step, step / 2)
    ]
    spread = max(abs(real((slope - slopes[0]).x)) + slope.error for slope in slopes)
    if spread > real(step) ** 0.8 * (1 + abs(real(slopes[0].x))):
        raise Unsure  # a corner, where the product gives one side
    return Number(real(slopes[0].x), 10 * spread + slopes[0].error + real(step) ** 0.9)


_OPERATORS = {ast.Add: add, ast.Sub: sub, ast.Mult: mul, ast.Div: truediv}


_COMPARISONS = {ast.Lt: lt, ast.LtE: le, ast.Gt: gt, ast.GtE: ge, ast.Eq: eq, ast.NotEq: ne}


def value(text, point, seen=None, touched=None):
    """Derivatives may reach a total order of two. `seen` collects the parts' values.

    `touched` collects each root's base and condition's gap that is 0 here, but not beside here.
    """
    touched = set() if touched is None else touched
    zeros, others = set(), set()

    def watched(node, number, at):
        if number.x == 0 and at == point:
            zeros.add(node)
        if number.x != 0 and at != point:
            others.add(node)
        touched.update(zeros & others)
        return number

    def holds(test, at, step):
        gap = visit(test.left, at, step) - visit(test.comparators[0], at, step)
        return _COMPARISONS[type(test.ops[0])](watched(test, gap, at).sign(), 0)

    def slope(f, at, name, step):
        f(at)
        try:
            return _derivative(f, at, name, step)
        except NoValue:
            if any(isinstance(node, ast.Compare) for node in touched):
                raise Unsure from None  # an edge, where the product gives the chosen part's
            raise

    def visit(node, at, step):
        found = compute(node, at, step)
        if seen is not None and at == point:
            seen.append((ast.unparse(node), found))
        return found

    def compute(node, at, step):
        match node:
            case ast.Constant():
                return Number(Fraction(text[node.col_offset : node.end_col_offset]))
            case ast.Name(id="pi"):
                return Number(+mp.pi)
            case ast.Name(id=name):
                return Number(Fraction(at[name]))
            case ast.UnaryOp(op=ast.USub(), operand=x):
                return -visit(x, at, step)
            case ast.BinOp(left=x, op=ast.Pow(), right=y):
                return watched(x, visit(x, at, step), at) ** visit(y, at, step)
            case ast.Call(func=ast.Name(id="sqrt"), args=[x]):
                return watched(x, visit(x, at, step), at) ** Number(Fraction(1, 2))
            case ast.Call(func=ast.Name(id="where"), args=[test, yes, no]):
                return visit(yes if holds(test, at, step) else no, at, step)
            case ast.BinOp(left=x, op=op, right=y):
                return _OPERATORS[type(op)](visit(x, at, step), visit(y, at, step))
            case ast.Call(func=ast.Name(id="diff"), args=[f, *first, last]):
                inner = ast.Call(node.func, [f, *first], []) if first else f
                # An inner difference takes a far smaller step than the one around it.
                return slope(lambda p: visit(inner, p, step**3), at, last.id, step)
            case ast.Call(func=ast.Name(id=name), args=args):
                return FUNCTIONS[name](*(visit(x, at, step) for x in args))
        raise AssertionError(ast.dump(node))

    return visit(ast.parse(text, mode="eval").body, point, STEP)


def doubles_suffice(text, point):
    """Whether rounding can be ruled out as the cause of a disagreement.

    Every part that varies must be of moderate size, and either a short binary fraction or well
    clear of every constant and of the multiples of 1/4, where the corners and edges lie.
    """
    seen = []
    with suppress(NoValue):
        value(text, point, seen)
    parts = {source: real(x.x) for source, x in seen}
    exact = {s for s, x in seen if isinstance(x.x, Fraction) and 2**20 % x.x.denominator == 0}
    varying = [source for source in parts if "S_" in source or "N" in source]
    for source in varying:
        x = parts[source]
        if abs(x) > 1e4:
            return False
        if source not in exact:
            near = (mp.nint(4 * x) / 4, *(y for other, y in parts.items() if other not in varying))
            if any(abs(abs(x) - abs(y)) < 1e-3 for y in near):
                return False
    # A constant's last digits matter where it meets a varying part that is almost the same.
    constants = (y for source, y in parts.items() if source not in {*varying, *exact})
    return not any(abs(abs(y) - abs(parts[s])) < 1e-3 for y in constants for s in varying)
