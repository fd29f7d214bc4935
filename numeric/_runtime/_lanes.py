"""A Numba type for several doubles at once, so that one generated function serves a point or a run.

Each operation on `Lanes` is one LLVM vector instruction, which LLVM splits over whatever registers
the processor has. SIMD is therefore certain, not left to the loop vectoriser.
"""

from typing import Any

from llvmlite import ir
from numba import config, types
from numba.core.codegen import get_host_cpu_features
from numba.extending import models, register_model

# One register with AVX-512 or AVX2. Numba's cache of machine code is keyed by these same features.
_FEATURES = get_host_cpu_features() if config.CPU_FEATURES is None else config.CPU_FEATURES
WIDTH = 8 if "+avx512f" in _FEATURES.split(",") else 4
DOUBLE, INDEX, WORD = ir.DoubleType(), ir.IntType(32), ir.IntType(64)
VECTOR = ir.VectorType(DOUBLE, WIDTH)
DOUBLE_BYTES, CACHE_LINE_BYTES = 8, 64


class Lanes(types.Type):  # type: ignore[misc]
    """WIDTH doubles."""


LANES = Lanes("fillrate_lanes")


@register_model(Lanes)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Lanes) -> None:
        super().__init__(manager, kind, VECTOR)


def splat(builder: Any, value: Any) -> Any:
    """A vector as it is; a scalar in every lane."""
    if isinstance(value.type, ir.VectorType):
        return value
    kind = ir.VectorType(value.type, WIDTH)
    if isinstance(value, ir.Constant):
        return ir.Constant(kind, [value] * WIDTH)
    first = builder.insert_element(ir.Constant(kind, None), value, INDEX(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(INDEX, WIDTH), None))
