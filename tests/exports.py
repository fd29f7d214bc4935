"""Each kind of code for a derivation, as a function of keywords. Parameters default to 1."""

import ctypes
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from fillrate import kernel
from fillrate.symbolic._derive import function_name
from fillrate.symbolic._language import inputs_of
from fillrate.symbolic._names import INPUTS, PARAMETERS

C_FLAGS = "-std=c99 -pedantic -Wall -Wextra -Werror -O2 -shared -fPIC"


def c_library(source):
    assert shutil.which("cc"), "the tests need a C compiler"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "code.c").write_text(source, "utf-8")
        command = ["cc", *C_FLAGS.split(), "-o", "code.so", "code.c", "-lm"]
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert run.returncode == 0, run.stderr
        return ctypes.CDLL(str(Path(folder, "code.so")))


def exported(derivation, format):
    """The exported function itself, which takes its arguments by place."""
    if format == "c":
        function = getattr(c_library(derivation.export("c")), function_name(derivation))
        function.restype = ctypes.c_double
        return lambda *inputs: function(*map(ctypes.c_double, inputs))
    if format == "jax":
        import jax

        jax.config.update("jax_enable_x64", True)
    module = {}
    exec(derivation.export(format), module)
    return module[function_name(derivation)]


def code(derivation, kind):
    """`kind` is a format, or "kernel"."""
    names = [name for name in INPUTS if name in PARAMETERS or name in inputs_of(derivation)]
    function = kernel(derivation) if kind == "kernel" else exported(derivation, kind)

    def call(**given):
        inputs = {name: float(given.get(name, 1)) for name in names}
        with np.errstate(all="ignore"):
            return float(function(**inputs) if kind == "kernel" else function(*inputs.values()))

    return call


ALL_CODE = ("kernel", "python", "c", "jax")
