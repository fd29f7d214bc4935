"""Faults in the searches, the audit and the comparison."""

from ._mutant import BAND, CRITICAL, GRADIENT, HALF, OPTIMA, PEAKS, SLOPE, VALUES, mutant

SYSTEM = "numeric/_system/_system.py"
SEARCH = "numeric/_system/_search/_optimum.py"

MUTANTS = [
    mutant(
        "F_R: reported 0.001 too high",
        SYSTEM,
        "return F_R",
        "return F_R + 0.001",
        HALF,
    ),
    mutant(
        "F_R: reported 0.001 too low",
        SYSTEM,
        "return F_R",
        "return F_R - 0.001",
        HALF,
    ),
    mutant(
        "the band: its top (9) is one unit too high",
        SYSTEM,
        "return lower, upper",
        "return lower, upper + 1",
        VALUES,
    ),
    mutant(
        "S_c: 0.01 too high",
        SYSTEM,
        "return S_c",
        "return S_c + 0.01",
        CRITICAL,
    ),
    mutant(
        "the policy line: its slope is off by 0.01",
        "numeric/_system/_search/_policy_line.py",
        "out[i, 0] = _stationary(table[i, 0], system_in_row(table, i))",
        "out[i, 0] = _stationary(table[i, 0], system_in_row(table, i)) + 0.01 * table[i, 0]",
        SLOPE,
    ),
    mutant(
        "the optimiser always returns the boundary",
        SEARCH,
        "S_w, status, _ = _optimum(table[i, 0], system_in_row(table, i))",
        "S_w, status = warehouse_of(system_in_row(table, i)).boundary, Status.BOUNDARY",
        BAND,
        CRITICAL,
        HALF,
    ),
    mutant(
        "the optimiser returns the boundary, and calls it interior",
        SEARCH,
        "S_w, status, _ = _optimum(table[i, 0], system_in_row(table, i))",
        "S_w, status = warehouse_of(system_in_row(table, i)).boundary, Status.INTERIOR",
        BAND,
    ),
    mutant(
        "the optimiser returns the vertical heuristic",
        SEARCH,
        "S_w, status, _ = _optimum(table[i, 0], system_in_row(table, i))",
        "S_w, status = -table[i, 6], Status.INTERIOR",
        BAND,
        HALF,
    ),
    mutant(
        "the optimiser stops at a relative error of 1e-6",
        "numeric/_system/_search/_roots.py",
        "least_t = EPSILON *",
        "least_t = 1e-6 *",
        OPTIMA,
    ),
    mutant(
        "the optimiser does not look between its steps",
        SEARCH,
        "if f_before < fx <= 0 and fy <= fx:",
        "if False:",
        PEAKS,
    ),
    mutant(
        "the gradient: each slope is off by one part in 1e9",
        SYSTEM,
        "zip(names, slopes, strict=True)",
        "zip(names, (x * (1 + 1e-9) for x in slopes), strict=True)",
        GRADIENT,
    ),
    mutant(
        "an audit allows ten times its tolerance",
        "numeric/_audit/_measured.py",
        "scaled * U > self.criterion.tolerance",
        "scaled * U > 10 * self.criterion.tolerance",
        "numeric/audit/test_audit.py::test_the_tolerance_sets_the_bar",
    ),
    mutant(
        "an audit blames a line whose error does no harm",
        "numeric/_audit/_diagnosis/_blame.py",
        "here &= _matters(misses, name, error)",
        "pass",
        "numeric/audit/test_models.py::"
        "test_it_names_the_line_that_loses_digits_and_not_one_that_does_no_harm",
    ),
    mutant(
        "an audit passes with points that it could not judge",
        "numeric/_audit/_report.py",
        " and not self.unsettled",
        "",
        "numeric/audit/test_verdicts.py::test_a_point_that_could_not_be_worked_out_is_no_pass",
    ),
    mutant(
        "an audit does not hunt",
        "numeric/_audit/_run.py",
        "search.narrow_faults(_measured_near_sample(search, points, right), points, stable)",
        "_measured_near_sample(search, points, right)",
        "numeric/audit/test_hunting.py::test_planted_faults_are_found_where_they_are[0]",
    ),
    mutant(
        "a scan takes a peak that is nearly the highest",
        "numeric/_scan/_peaks.py",
        "at.error >= assured[rows]",
        "at.error >= assured[rows] - 0.1",
        "numeric/scan/test_optima.py::test_the_higher_of_two_peaks_is_found",
    ),
    mutant(
        "a scan never looks between its samples",
        "numeric/_scan/_peaks.py",
        "is_edge | _is_unexplained(at, S_w, self.best[rows])",
        "is_edge",
        "numeric/scan/test_optima.py::"
        "test_the_few_cells_of_repaired_find_what_the_many_do_on_lines_with_several_peaks",
    ),
    mutant(
        "a comparison's bias has the wrong sign",
        "numeric/_comparison/_compare.py",
        'points["model_fill_rate"] - points["real_fill_rate"]',
        'points["real_fill_rate"] - points["model_fill_rate"]',
        "numeric/comparison/test_compare.py::test_every_figure_can_be_worked_out_again",
    ),
]
