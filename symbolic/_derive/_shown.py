"""What the text and the LaTeX of a derivative both need to know of the symbols that they show."""

from sympy import Expr, Symbol

from .._calculus import DerivativeSteps, derivative_steps
from .._language import Derivative, Marked, model_of, one_line
from .._model import F_R, Phi, alpha, beta
from .._modelling import as_model


def inline(expr: Expr) -> str:
    """An expression on one line, with single underscores in the names of its steps."""
    return one_line(expr).replace("__", "_")


def formulas(solution: DerivativeSteps) -> tuple[Expr, ...]:
    """The right side of each equation that is shown."""
    return solution.result, *solution.shown().values()


def symbols_in_formulas(solution: DerivativeSteps) -> set[Symbol]:
    return set().union(*(formula.free_symbols for formula in formulas(solution)))


def has_normal_tail(solution: DerivativeSteps) -> bool:
    """Whether Φ, α or β is shown, so that a reader must be told that Φ is the upper tail."""
    return any(formula.has(Phi, alpha, beta) for formula in formulas(solution))


def has_papers_objective(derivative: Derivative) -> bool:
    return bool(derivative.objective == F_R)


def _all_symbols(solution: DerivativeSteps) -> set[Symbol]:
    """Every symbol that a reader sees, in the equations or in the notes."""
    conditions = (sign.expr for sign in solution.domain if not sign.is_summary)
    exprs = (*formulas(solution), *solution.shown(), *solution.corners, *conditions)
    return set().union(*(expr.free_symbols for expr in exprs))


def primed_symbols(derivative: Derivative) -> dict[Symbol, Symbol]:
    """A replacement, with primes, for each symbol whose name would otherwise mean two things.

    A name of the user's model keeps its spelling. The paper's symbols, and the steps of the chain
    rule, give way to it.
    """
    meanings, solution = as_model(model_of(derivative))._symbols, derivative_steps(derivative)
    steps = solution.origins
    primed, taken = {}, set[str]()
    for symbol in sorted(_all_symbols(solution), key=lambda x: (x in steps, x.name)):
        is_users = isinstance(symbol, Marked) and symbol not in steps
        name = inline(symbol)
        while name in taken or (not is_users and meanings.get(name, symbol) != symbol):
            name += "'"
        taken.add(name)
        if name != inline(symbol):
            primed[symbol] = Symbol(name, real=True)
    return primed
