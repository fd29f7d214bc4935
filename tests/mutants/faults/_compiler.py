"""Faults in the stable forms and the compiler."""

from ._mutant import GRADIENT, JOINS, mutant

_MEANS_TEST = "symbolic/compiler/test_means.py::test_"
STABLE, MEANS = "symbolic/_calculus/_stable.py", "symbolic/_compiler/_lowering/_means.py"

MUTANTS = [
    mutant(
        "a join: the kernels' third branch starts at r = 1 − Q",
        "symbolic/_compiler/_stages/_window.py",
        "select(second <= 0, empty, otherwise)",
        "select(second <= 1, empty, otherwise)",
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
        MEANS,
        "select(span < 1, series",
        "select(span < 1e-7, series",
        _MEANS_TEST + "within_one_formula",
    ),
    mutant(
        "a mean: its complement is found by subtraction",
        MEANS,
        "select(is_left, right[order, moments], 1 - right[order, moments])",
        "1 - value",
        _MEANS_TEST + "across_a_models_lines",
    ),
    mutant(
        "a tolerance: a sum loses the error of one operand",
        "symbolic/_compiler/_rounding_error.py",
        "lambda size: x.error + y.error + size",
        "lambda size: size",
        "numeric/runtime/test_tolerance.py::test_the_bound_accepts_no_value_that_is_off",
    ),
]
