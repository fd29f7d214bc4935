"""A fault to plant, and the tests that catch faults in several folders."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Mutant:
    """In `file`, `old` becomes `new`. Every one of `catchers` must then fail."""

    fault: str
    file: str
    old: str
    new: str
    catchers: tuple[str, ...]

    @property
    def changes_kernels(self):
        """The kernels are generated from `symbolic`, so they must be generated again."""
        return self.file.startswith("symbolic/")


def mutant(fault, file, old, new, *catchers):
    return Mutant(fault, file, old, new, catchers)


_PAPER = "test_paper_properties.py::test_"
BAND = _PAPER + "band_the_optimum_lies_between_9_and_10"
SLOPE = _PAPER + "slope_of_the_policy_line_is_minus_one_in_the_region_of_11"
CRITICAL = _PAPER + "critical_budget_parts_best_fill_rates_under_and_over_50_percent"
HALF = _PAPER + "half_is_the_best_fill_rate_at_S_c"
VALUES = "numeric/system/test_accuracy.py::test_reference_values"
JOINS = "numeric/system/test_accuracy.py::test_every_branch_join_and_tail"
OPTIMA = "numeric/system/test_policies.py::test_reference_optima"
PEAKS = "numeric/system/test_policies.py::test_a_peak_that_rises_for_less_than_a_step_of_the_search"
GRADIENT = (
    "numeric/system/test_derivatives.py::"
    "test_gradient_and_hessian_agree_with_mpmaths_numerical_derivatives"
)
