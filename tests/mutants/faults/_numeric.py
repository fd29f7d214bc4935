"""Faults in the searches, the audit and the comparison."""

from ._mutant import BAND, CRITICAL, GRADIENT, HALF, OPTIMA, PEAKS, SLOPE, VALUES, mutant

FORMULAS, SEARCH = "symbolic/_model/_formulas.py", "numeric/_system/_search.py"
SYSTEM, STABLE = "numeric/_system/_system.py", "symbolic/_calculus/_stable.py"

MUTANTS = [
    mutant(
        "F_R: reported 0.001 too high",
        SYSTEM,
        "return self._run(fill_rate, S_w, S_R)",
        "return self._run(fill_rate, S_w, S_R) + 0.001",
        HALF,
    ),
    mutant(
        "F_R: reported 0.001 too low",
        SYSTEM,
        "return self._run(fill_rate, S_w, S_R)",
        "return self._run(fill_rate, S_w, S_R) - 0.001",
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
        "return self._run(critical_budget, 0.0)",
        "return self._run(critical_budget, 0.0) + 0.01",
        CRITICAL,
    ),
    mutant(
        "the policy line: its slope is off by 0.01",
        SEARCH,
        "out[i, 0] = _stationary(table[i, 0], _system(table, i))",
        "out[i, 0] = _stationary(table[i, 0], _system(table, i)) + 0.01 * table[i, 0]",
        SLOPE,
    ),
    mutant(
        "the optimiser always returns the boundary",
        SEARCH,
        "out[i, 0], out[i, 1], _ = _best(table[i, 0], _system(table, i))",
        "out[i, 0], out[i, 1] = _warehouse(_system(table, i))[0], BOUNDARY",
        BAND,
        CRITICAL,
        HALF,
    ),
    mutant(
        "the optimiser returns the boundary, and calls it interior",
        SEARCH,
        "out[i, 0], out[i, 1], _ = _best(table[i, 0], _system(table, i))",
        "out[i, 0], out[i, 1] = _warehouse(_system(table, i))[0], INTERIOR",
        BAND,
    ),
    mutant(
        "the optimiser returns the vertical heuristic",
        SEARCH,
        "out[i, 0], out[i, 1], _ = _best(table[i, 0], _system(table, i))",
        "out[i, 0], out[i, 1] = -table[i, 6], INTERIOR",
        BAND,
        HALF,
    ),
    mutant(
        "the optimiser stops at a relative error of 1e-6",
        "numeric/_system/_roots.py",
        "_EPSILON = 2.0**-52",
        "_EPSILON = 1e-6",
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
        "scaled * U > self.bar.tolerance",
        "scaled * U > 10 * self.bar.tolerance",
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
        "search.narrow_faults(sampled(search), points, stable)",
        "sampled(search)",
        "numeric/audit/test_hunting.py::test_planted_faults_are_found_where_they_are[0]",
    ),
    mutant(
        "a scan takes a peak that is nearly the highest",
        "numeric/_scan/_peaks.py",
        "at.error >= surely[rows]",
        "at.error >= surely[rows] - 0.1",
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
