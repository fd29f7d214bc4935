"""The names by which code knows its inputs."""

from sympy import Expr, Symbol

from ... import _model as m
from ..._language import Free, Marked
from ..._names import PARAMETERS

# With no model given, this ninth input chooses one at run time: 1 printed, 0 untruncated.
PRINTED = Symbol("printed", real=True)

# Every input but the two stocks. The points of a batch usually share these, so what depends on
# them alone is called *fixed*, and is computed once.
FIXED_INPUTS = frozenset((PRINTED, *(m.INPUT_SYMBOLS[name] for name in PARAMETERS)))


def in_code(symbol: Expr) -> Expr:
    """A symbol as code names it. A user's gets a prefix, so that it is no language's keyword."""
    if isinstance(symbol, Free):
        return Symbol(f"u_{symbol.label}", real=True)
    if isinstance(symbol, Marked):
        return Symbol(symbol.name, real=True)
    return symbol
