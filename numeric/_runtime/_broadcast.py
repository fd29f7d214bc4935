"""Run a generated kernel over inputs of any shape, on all cores, without copying them."""

import math
from collections.abc import Sequence
from types import ModuleType

import numpy as np

from ..._messages import InputError
from ...symbolic._names import INPUTS
from .._inputs import Floats
from .._workers import run_on_threads
from ._blocks import BLOCK

# Points in one thread's turn: long enough to hide the Python around it, short enough to share.
GRAIN = 1 << 16
_STOCKS = 2  # the first inputs are S_w and S_R, and the rest describe the system


def common_shape(names: Sequence[str], arrays: Sequence[Floats]) -> tuple[int, ...]:
    """The shape that the arrays broadcast to."""
    try:
        return np.broadcast(*arrays).shape
    except ValueError:
        shapes = ", ".join(f"{n} {a.shape}" for n, a in zip(names, arrays, strict=False) if a.ndim)
        raise InputError(f"arrays must have shapes that broadcast together, not {shapes}") from None


def _read_only(array: Floats) -> Floats:
    """Numba compiles once for each kind of array, so every input is handed over as this kind."""
    view = array.reshape(-1)
    view.flags.writeable = False
    return view


def evaluate(kernel: ModuleType, inputs: Sequence[Floats]) -> Floats:
    """A kernel's outputs, stacked along a first axis. `inputs` are as `Code` lists them."""
    shape = common_shape(INPUTS, inputs)
    size = math.prod(shape)
    if 0 < size < BLOCK:  # the loops need one whole block, and take longer to compile
        columns = (np.broadcast_to(a, shape).ravel().tolist() for a in inputs)
        rows = np.array(list(map(kernel.point, *columns))).reshape(size, -1).T.copy()
    else:
        rows = _rows(kernel, inputs, shape)
    return rows.reshape(len(rows), *shape)


def _rows(kernel: ModuleType, inputs: Sequence[Floats], shape: tuple[int, ...]) -> Floats:
    """One row for each output, from the kernel's loop over arrays."""
    rows = np.empty((len(kernel.OUTPUTS), math.prod(shape)))
    varying = [k for k, array in enumerate(inputs) if array.size > 1]
    system_varies = any(k >= _STOCKS for k in varying)
    contiguous = {
        k: _read_only(array)
        for k, array in enumerate(inputs)
        if (array.size == 1 or array.shape == shape) and array.flags.c_contiguous
    }
    scattered = [k for k in varying if k not in contiguous]

    def work(start: int, stop: int) -> None:
        start = min(start, stop - BLOCK)  # a short last piece overlaps the one before it
        pieces = {k: a[start:stop] if a.size > 1 else a for k, a in contiguous.items()}
        for k in scattered:
            pieces[k] = _read_only(_gathered(np.broadcast_to(inputs[k], shape), start, stop))
        ordered = tuple(pieces[k] for k in range(len(inputs)))
        kernel.array(ordered, stop - start, system_varies, rows, start)

    run_on_threads(work, rows.shape[1], GRAIN)
    return rows


def _gathered(array: Floats, start: int, stop: int) -> Floats:
    """`array.flat[start:stop]`, several times faster."""
    walk = np.nditer(array, ["external_loop", "buffered", "ranged"], order="C", buffersize=GRAIN)
    walk.iterrange = (start, stop)  # type: ignore[misc]
    piece, at = np.empty(stop - start), 0
    for run in walk:
        size = len(run)
        piece[at : at + size] = run
        at += size
    return piece
