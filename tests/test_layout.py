"""The package's front door."""

from importlib.metadata import version

from commands import python

import fillrate
from fillrate import numeric, proofs, symbolic


def test_importing_the_package_loads_neither_sympy_nor_numba():
    script = (
        "import sys, fillrate; print(fillrate.__version__, {'sympy', 'numba'} & {*sys.modules})"
    )
    assert python(script) == [version("fillrate"), "set()"]


def test_the_everyday_names_are_those_of_the_layers():
    layers = symbolic, numeric, proofs
    for name in fillrate.__all__:
        assert any(getattr(layer, name, None) is getattr(fillrate, name) for layer in layers)
