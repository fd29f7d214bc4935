"""φ, Φ, α and β as SymPy functions.

They are functions of their own because SymPy always turns erfc(−x) into 2 − erfc(x), which
cancels in doubles. Φ is the upper tail, as in the paper.
"""

from functools import cache
from typing import ClassVar

import mpmath
import sympy
from sympy import Expr, Rational
from sympy.printing.printer import Printer

_ARGUMENT = sympy.Dummy(real=True)


class _Normal(sympy.Function):  # type: ignore[misc]
    """A member of the chain φ, Φ, α, β, each the integral of the one before from x to ∞."""

    nargs = 1
    order: ClassVar[int]  # −1 for φ, 0 for Φ, 1 for α and 2 for β.
    latex: ClassVar[str]

    @staticmethod
    def definition(x: Expr) -> Expr:
        """The function in terms of the earlier members, or of SymPy's own functions."""
        raise NotImplementedError

    def fdiff(self, argindex: int = 1) -> Expr:
        return -loss(self.order - 1, self.args[0])

    def _eval_is_real(self) -> bool | None:
        return True if self.args[0].is_real else None

    def _eval_rewrite_as_erfc(self, x: Expr, **hints: object) -> Expr:
        return self._in_erfc().xreplace({_ARGUMENT: x})

    @classmethod
    @cache
    def _in_erfc(cls) -> Expr:
        return cls.definition(_ARGUMENT).rewrite(sympy.erfc)

    def _eval_evalf(self, prec: int) -> Expr | None:
        x = self.args[0]
        rough = x.evalf(5)
        if not (rough.is_Number and rough.is_finite):
            return None
        # α and β cancel by x² and x⁴, and the Gaussian magnifies its argument's error by x².
        context = mpmath.MPContext()
        context.prec = prec + 20 + 6 * int(abs(rough) + 1).bit_length()
        z = context.make_mpf(sympy.Float(x.evalf(context.dps), precision=context.prec)._mpf_)
        values = [context.npdf(z), context.ncdf(-z)]
        for k in (1, 2):  # The members obey k·L(k) = L(k − 2) − z·L(k − 1).
            values.append((values[-2] - z * values[-1]) / k)
        return sympy.Float(values[self.order + 1]._mpf_, precision=prec)

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        power = f"^{{{exp}}}" if exp else ""
        return rf"{self.latex}{power}\left({printer._print(self.args[0])}\right)"

    def _plain_code(self, printer: Printer) -> str:
        """What `lambdify` and SymPy's code printers get: the definition, cancellation and all."""
        x = sympy.Symbol("_argument_", real=True)
        template = printer._print(self._eval_rewrite_as_erfc(x))
        argument = f"({printer._print(self.args[0])})"
        return f"({template.replace(x.name, argument)})"

    _pythoncode = _numpycode = _mpmathcode = _jaxcode = _ccode = _plain_code


class phi(_Normal):
    """φ(x), the standard normal density, as a SymPy function.

    φ(x) = exp(−x²/2)/√(2π).

    Parameters
    ----------
    x : sympy.Expr or float
        Any real number of standard deviations from the mean.

    Examples
    --------
    >>> from fillrate.symbolic import S_w, phi
    >>> phi(0).evalf(10)
    0.3989422804
    >>> phi(S_w).diff(S_w)
    -S_w*phi(S_w)
    """

    order, latex = -1, r"\phi"

    @staticmethod
    def definition(x: Expr) -> Expr:
        return sympy.exp(-(x**2) / 2) / sympy.sqrt(2 * sympy.pi)


class Phi(_Normal):
    """Φ(x), the standard normal's upper tail, as a SymPy function.

    Φ(x) = P(Z > x), as in the paper. It is 1 minus the distribution function that most books
    call Φ.

    Parameters
    ----------
    x : sympy.Expr or float
        Any real number of standard deviations from the mean.

    Examples
    --------
    >>> from fillrate.symbolic import S_w, Phi
    >>> Phi(2).evalf(10)
    0.02275013195
    >>> Phi(S_w).diff(S_w)
    -phi(S_w)
    """

    order, latex = 0, r"\Phi"

    @staticmethod
    def definition(x: Expr) -> Expr:
        return sympy.erfc(x / sympy.sqrt(2)) / 2


class alpha(_Normal):
    """α(x), the standard normal's first-order loss function, as a SymPy function.

    α(x) = E[(Z − x)⁺] = φ(x) − x Φ(x). This is the paper's (A2).

    Parameters
    ----------
    x : sympy.Expr or float
        Any real number of standard deviations from the mean.

    Examples
    --------
    >>> from fillrate.symbolic import S_w, alpha
    >>> alpha(0.3).evalf(10)
    0.2667612421
    >>> alpha(S_w).diff(S_w)
    -Phi(S_w)
    """

    order, latex = 1, r"\alpha"

    @staticmethod
    def definition(x: Expr) -> Expr:
        return phi(x) - x * Phi(x)


class beta(_Normal):
    """β(x), the standard normal's second-order loss function, as a SymPy function.

    β(x) = E[((Z − x)⁺)²]/2 = ((1 + x²) Φ(x) − x φ(x))/2. This is the paper's (A4).

    Parameters
    ----------
    x : sympy.Expr or float
        Any real number of standard deviations from the mean.

    Examples
    --------
    >>> from fillrate.symbolic import S_w, beta
    >>> beta(0.3).evalf(10)
    0.1510301026
    >>> beta(S_w).diff(S_w)
    -alpha(S_w)
    """

    order, latex = 2, r"\beta"

    @staticmethod
    def definition(x: Expr) -> Expr:
        return (1 + x**2) * Rational(1, 2) * Phi(x) - x / 2 * phi(x)


NORMAL = (phi, Phi, alpha, beta)


def loss(order: int, x: Expr) -> Expr:
    """β, α, Φ, φ for order 2, 1, 0, −1; below that, minus the derivative of the order above."""
    if order >= -1:
        return NORMAL[order + 1](x)
    return sympy.hermite_prob(-order - 1, x) * phi(x)
