"""The inputs and quantities that `fillrate.symbolic` loads on first use."""

import pytest
import sympy
from commands import python

from fillrate import symbolic

SYMBOLS = [name for name in symbolic.__all__ if not isinstance(getattr(symbolic, name), type)]
SYMBOLS.remove("derive")


@pytest.mark.parametrize("name", SYMBOLS)
def test_each_is_an_expression_that_the_docstring_describes(name):
    assert isinstance(getattr(symbolic, name), sympy.Expr)
    assert f"\n``{name}`` " in symbolic.__doc__


def test_listing_them_does_not_load_sympy():
    script = "import sys, fillrate.symbolic as s; print('F_R' in dir(s), 'sympy' in sys.modules)"
    assert python(script) == ["True", "False"]
