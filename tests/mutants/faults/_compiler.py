"""Faults in the stable forms and the compiler."""

from ._mutant import GRADIENT, JOINS, mutant

_MEANS = "symbolic/compiler/test_means.py::test_"
SYSTEM, STABLE = "numeric/_system/_system.py", "symbolic/_calculus/_stable.py"

MUTANTS = [
    mutant(
        "a join: the kernels' third branch starts at r = 1 − Q",
        "symbolic/_compiler/_windows.py",
        "select(second <= 0, empty, rest)",
        "select(second <= 1, empty, rest)",
        JOINS,
    ),
    mutant(
        "a stable form: β is reflected without its variance",
        STABLE,
        "2: (y**2 + v) / 2}",
        "2: y**2 / 2}",
        JOINS,
    ),
    mutant(
        "the gradient: the heat equation lacks its half",
        STABLE,
        "return Loss(k - 2, y, variance) / 2",
        "return Loss(k - 2, y, variance)",
        GRADIENT,
    ),
    mutant(
        "a mean: a narrow window is integrated by parts",
        "symbolic/_compiler/_means.py",
        "select(span < 1, series",
        "select(span < 1e-7, series",
        _MEANS + "within_one_formula",
    ),
    mutant(
        "a mean: its complement is found by subtraction",
        "symbolic/_compiler/_means.py",
        "select(is_left, right[order, moments], 1 - right[order, moments])",
        "1 - value",
        _MEANS + "across_a_models_lines",
    ),
    mutant(
        "a tolerance: a sum loses the error of one operand",
        "symbolic/_compiler/_rounding_error.py",
        "lambda size: x.error + y.error + size",
        "lambda size: size",
        "numeric/runtime/test_tolerance.py::test_the_bound_accepts_no_value_that_is_off",
    ),
]
