"""The public way to ask for a derivative."""

from collections.abc import Iterable, Sequence

import sympy
from sympy import Expr, Symbol
from sympy.printing.latex import LatexPrinter
from sympy.printing.printer import Printer
from sympy.printing.str import StrPrinter

from ..._messages import InputError
from .._calculus import derivative_steps
from .._language import (
    MAX_ORDER,
    Derivative,
    Free,
    Names,
    checked_along,
    conditions,
    derivative_variable,
    independent_variable,
    model_of,
    simplified,
)
from .._modelling import Model, as_model, bind
from .._names import ModelName
from ._export import export


class Derivation(Derivative):
    """A derivative, as `derive` returns it.

    It is a SymPy expression, so it can be part of a larger one, and `kernel`, `reference` and
    `audit` accept it. It prints as a short formula with named parts, followed by notes that say
    where it does not exist. In Jupyter it shows as mathematics.

    Attributes
    ----------
    source : sympy.Expr
        The expression that is differentiated, in the model's names.
    variables : tuple of sympy.Symbol
        What it is differentiated by, in turn. A variable is repeated for a higher order.
    along : {"budget", "optimum"} or None
        The line that the derivative follows, or None for a partial derivative.
    model : str or None
        The name of the model, or None if none was given, which means the printed one.

    Examples
    --------
    >>> from fillrate import derive
    >>> curvature = derive("F_R", "S_R", 2)
    >>> curvature.variables
    (S_R, S_R)
    >>> print(curvature)
    d^2F_R/dS_R^2 =
        if r_R >= 0:  (-phi(a_R) + phi(b_R))/(Q_R*sigma_R)
    ...
    The derivative does not exist at r_R = 0 or r_R = -Q_R; the formula there is one-sided.
    """

    def _hashable_content(self) -> tuple[object, ...]:
        """Two are equal if they have the same value and domain, however they were written."""
        signs = ((simplified(s.expr), Symbol(s.relation)) for s in conditions(self.source))
        return simplified(self.source), sympy.Tuple(*signs), *super()._hashable_content()[1:]

    def export(self, format: str = "text") -> str:
        """Write the derivative as text, as LaTeX, or as code that runs without this package.

        Code is in the forms that do not cancel. Its function has a name such as ``dF_R_dS_w``, or
        ``df_dS_w`` for an expression. That takes the stocks that matter, then ``N, lam, L_R, L_w,
        Q_R, Q_w``, which it does not check, and then the model's own parameters. It returns NaN
        where the derivative has no value.

        Parameters
        ----------
        format : {"text", "latex", "python", "c", "jax"}, default "text"
            ``text`` is what `print` shows. ``latex`` is an ``aligned`` block, which needs amsmath.
            ``python`` is a module that needs only NumPy, ``c`` is C99 that needs only ``math.h``,
            and ``jax`` is a module whose function works under ``jit``, ``vmap`` and ``grad``.

        Returns
        -------
        str
            The text, or the contents of a source file.

        Raises
        ------
        InputError
            If the format is unknown, or the derivative has over 200,000 operations.

        Examples
        --------
        >>> from fillrate import derive
        >>> module = {}
        >>> exec(derive("T_w", "S_w").export("python"), module)
        >>> slope = module["dT_w_dS_w"](S_w=-30, N=2, lam=100, L_R=0.1, L_w=0.1, Q_R=5, Q_w=20)
        >>> print(f"{slope:.5f}")
        -0.00500
        """
        return export([self], format)

    def doit(self, **hints: object) -> Expr:
        """Write the derivative out as one SymPy expression in the inputs.

        Parameters
        ----------
        **hints
            Ignored. SymPy passes them to every ``doit``.

        Returns
        -------
        sympy.Expr
            An expression in the eight inputs and the model's own parameters. It is NaN where the
            derivative has no value.

        Raises
        ------
        InputError
            If the derivative has over 200,000 operations, or is in a model of your own and would
            have over 20,000 when written out.

        Examples
        --------
        >>> from fillrate import derive
        >>> derive("S_c", "Q_R").doit()
        -N/2
        """
        return derivative_steps(self).written_out()

    @property
    def free_symbols(self) -> set[Symbol]:
        """The inputs and parameters on which it depends."""
        return {x.unmarked if isinstance(x, Free) else x for x in super().free_symbols}

    def _eval_derivative(self, by: Symbol) -> Expr:
        """What `sympy.diff` gives: a partial derivative, even of one that follows a line."""
        symbol = independent_variable(by, as_model(model_of(self))._symbols)
        if self.along is None:
            return Derivation(self.source, (*self.variables, symbol), None, self.model)
        return Derivation(self, (symbol,), None, self.model)

    def _eval_derivative_n_times(self, symbol: Symbol, n: Expr) -> Expr:
        """Differentiate n times, where SymPy's rule for an atom would give 0."""
        return sympy.Basic._eval_derivative_n_times(self, symbol, n)

    def _eval_subs(self, old: Expr, new: Expr) -> Expr:
        return self.doit().subs(old, new) if old in self.free_symbols else self

    def _sympystr(self, printer: StrPrinter) -> str:
        return self.export("text") if _prints_alone(printer) else super()._sympystr(printer)

    def _latex(self, printer: LatexPrinter) -> str:
        return self.export("latex") if _prints_alone(printer) else super()._latex(printer)

    def _plain_code(self, printer: Printer) -> str:
        return f"({printer._print(self.doit())})"

    _pythoncode = _numpycode = _mpmathcode = _jaxcode = _ccode = _plain_code


def _prints_alone(printer: Printer) -> bool:
    """Whether the printer is at the whole expression, and not at a part of a larger one."""
    return bool(printer._print_level == 1)


def derive(
    expr: str | float | Expr,
    *wrt: str | Symbol | int | Sequence[str | Symbol | int],
    along: str | None = None,
    model: Model | str | None = None,
) -> Derivation:
    """Differentiate one of the model's quantities, or an expression in them.

    Parameters
    ----------
    expr : str, float or sympy.Expr
        A text such as ``"10*T_w + (1 - F_R)"``, or a SymPy expression, in the model's names.
    *wrt : str, sympy.Symbol or int, or a list or tuple of them
        The inputs, or the model's own parameters, to differentiate by in turn. A whole number
        after one is its order. The orders may add up to 8 at most. With none, the result is the
        formula itself.
    along : {"budget", "optimum"}, optional
        By default the derivative is partial. With either value, the budget S = S_w + N S_R of (2)
        is an input in place of S_R, and `wrt` may name it as ``"budget"``. Along the
        ``"budget"``, S is held as another input moves. Along the ``"optimum"``, the derivative
        follows the best split as the budget or a parameter moves, or the policy line as S_w moves.
    model : Model or str, optional
        A `Model`, or ``"printed"``, ``"untruncated"`` or ``"repaired"``. The default is the model
        of any derivative in `expr`, or else the printed one.

    Returns
    -------
    Derivation
        The derivative, which can be printed, exported, or used in other expressions.

    Raises
    ------
    InputError
        If the expression cannot be read or mixes two models; if a name, the model or `along` is
        unknown; or if the order is too high. Also if `wrt` has the budget without `along`, or
        S_R with it, or if the optimum is asked of a model that has no F_R.

    Examples
    --------
    >>> from fillrate import derive
    >>> print(derive("T_w", "S_w"))
    dT_w/dS_w = -p/(N*lam)
    ...
    >>> print(derive("F_R", "S_w", along="budget"))
    dF_R/dS_w along the budget line = -(F_S*q + F_mu*p)/N
    ...
    """
    given = bind(expr, model)
    names, model_name = given.model._symbols, given.model.name
    if along is not None:
        along = checked_along(along, names)
    variables = _variables(wrt, names, along)
    keeps_model = model is not None or isinstance(model_name, ModelName)
    return Derivation(given.expr, variables, along, model_name if keeps_model else None)


def _variables(wrt: Iterable[object], names: Names, along: str | None) -> tuple[Symbol, ...]:
    """The variables that `wrt` names, each repeated as often as its order says."""
    items: list[object] = []
    for group in wrt:
        items += group if isinstance(group, list | tuple) else [group]
    variables: list[Symbol] = []
    for item in items:
        if not isinstance(item, int):
            variables.append(derivative_variable(item, names, along))
        elif variables and 1 <= item <= MAX_ORDER:
            variables += [variables[-1]] * (item - 1)
        else:
            raise InputError(
                f"an order follows an input, and is from 1 to at most {MAX_ORDER}, not {item}"
            )
    return tuple(variables)
