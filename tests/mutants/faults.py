"""Faults to plant in the product, each with the tests that must catch it."""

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
_VARIATION = "numeric/real/test_variation.py::test_"
_PLANS = "tables/test_right_plans.py::test_"
_NETWORK = "numeric/real/test_network_optimum.py::test_"
_CORE = "proofs/core/test_core.py::test_"
_VERIFY = "proofs/claims/test_verify.py::test_"
_SCOPES = "proofs/claims/test_scopes.py::test_"

_CARRYING = "symbolic/modelling/test_carrying_over.py::test_"
_GENERATED = "symbolic/modelling/test_generated_models.py::test_"
_MEANS = "symbolic/compiler/test_means.py::test_"

GRAPH = "symbolic/_modelling/_graph.py"
PRINTED = "symbolic/_model/printed.txt"
FORMULAS, SEARCH = "symbolic/_model/_formulas.py", "numeric/_system/_search.py"
SYSTEM, STABLE = "numeric/_system/_system.py", "symbolic/_calculus/_stable.py"
LEMMA, THEOREMS = "proofs/_core/_lemma.py", "proofs/_core/_theorems.py"


def rejects(name):
    return f"{_CORE}rejects[{name}]"


MUTANTS = [
    mutant(
        "T_w: a sign in the second branch of (A3)",
        PRINTED,
        "- (S_w + mu_w)/sigma_w*alpha(",
        "+ (S_w + mu_w)/sigma_w*alpha(",
        VALUES,
    ),
    mutant(
        "T_w: the third branch of (A3) lacks its Q_w",
        PRINTED,
        "(2*(S_w + mu_w) + Q_w)/(2*N*lam)",
        "(2*(S_w + mu_w))/(2*N*lam)",
        SLOPE,
        HALF,
    ),
    mutant(
        "h: the second branch of (A5) lacks its last term",
        PRINTED,
        " - (S_w + mu_w)/sigma_w*Phi(-mu_w/sigma_w)",
        "",
        VALUES,
    ),
    mutant(
        "F_R: a sign in the second branch of (A1)",
        PRINTED,
        "- (S_e + mu_R)/sigma_R*Phi(",
        "+ (S_e + mu_R)/sigma_R*Phi(",
        VALUES,
    ),
    mutant(
        "F_R: the delay adds to the effective safety stock (5)",
        PRINTED,
        "S_e = S_R - lam*T_w",
        "S_e = S_R + lam*T_w",
        CRITICAL,
    ),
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
        "a join: the formulas' first branch starts at r = 1",
        FORMULAS,
        "(branches[0], r >= 0)",
        "(branches[0], r >= 1)",
        JOINS,
    ),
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
        "(1, -y, (y**2 + v) / 2)[k]",
        "(1, -y, y**2 / 2)[k]",
        JOINS,
    ),
    mutant(
        "the band: its bottom (10) is raised by half its height",
        PRINTED,
        "NS_R_L = NS_R_U - N*Q_R",
        "NS_R_L = NS_R_U - N*Q_R/2",
        BAND,
    ),
    mutant(
        "the band: its top (9) is one unit too high",
        SYSTEM,
        "return lower, upper",
        "return lower, upper + 1",
        VALUES,
    ),
    mutant(
        "S_c: (12) lacks its N",
        PRINTED,
        "S_c = -Q_w/2 - N*Q_R/2",
        "S_c = -Q_w/2 - Q_R/2",
        CRITICAL,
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
        "the gradient: the heat equation lacks its half",
        STABLE,
        "else Loss(k - 2, y, variance) / 2",
        "else Loss(k - 2, y, variance)",
        GRADIENT,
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
        "the core uses a lemma without its hypotheses",
        LEMMA,
        "sympy.And(*signs, *defined, *given)",
        "sympy.And(*signs, *defined)",
        rejects("a lemma outside its hypotheses"),
    ),
    mutant(
        "the core uses a lemma about positive numbers at any number",
        LEMMA,
        "sympy.And(*signs, *defined, *given)",
        "sympy.And(*defined, *given)",
        rejects("a lemma outside its variable's domain"),
    ),
    mutant(
        "the core lets a lemma's lists change after checking",
        LEMMA,
        "return tuple(map(_frozen, value))",
        "return value",
        _CORE + "a_list_that_changes_after_checking_changes_nothing",
    ),
    mutant(
        "the core lets SymPy compare constants in floating point",
        "proofs/_core/_exact.py",
        "evaluate=not any(map(_has_irrational, sides))",
        "evaluate=True",
        rejects("a slope that only rounding makes positive"),
        rejects("a value that only rounding makes positive"),
    ),
    mutant(
        "the core unfolds a definition before it asks what must have a value",
        "proofs/_core/_values.py",
        "term.at_arguments(needs(function.body))",
        "needs(term.unfolded())",
        rejects("a quotient that cancels as it unfolds"),
    ),
    mutant(
        "the core takes any term as a variable",
        "proofs/_core/_terms.py",
        "if not all(isinstance(x, Symbol) for x in variables):",
        "if False:",
        rejects("a variable that is no symbol"),
    ),
    mutant(
        "the mean value theorem is used across a jump",
        THEOREMS,
        "known.plus(compare(Le, a, t), compare(Le, t, b)).require_smooth(self.f, slope)",
        "pass",
        rejects("rising across a jump that no definition holds"),
    ),
    mutant(
        "Fermat's theorem is used on a boundary",
        THEOREMS,
        "_from(floor, point, Gt)",
        "sympy.true",
        rejects("a zero slope on the boundary"),
    ),
    mutant(
        "an empty sample passes",
        "proofs/_evidence/_verdict.py",
        "if not steps or not all(",
        "if not all(",
        _VERIFY + "a_sample_with_no_case_in_it_earns_no_verdict_and_undoes_no_proof",
    ),
    mutant(
        "a finding's hypotheses are only those of its last lemma",
        "proofs/_evidence/_verdict.py",
        "hypotheses_of(th, case.proof)",
        "hypotheses_of(th, case.proof[-1:])",
        _SCOPES + "the_scope_comes_from_every_lemma_and_hides_no_unnamed_hypothesis",
    ),
    mutant(
        "a finding omits the range of its optima",
        "proofs/_lemmas/_hypotheses.py",
        "if (floor := optimum.args[1]) != -oo:",
        "if (floor := optimum.args[1]) == oo:",
        _SCOPES + "hypotheses_are_those_of_the_coq_statement",
    ),
    mutant(
        "a model: a name keeps the paper's symbol whatever its formula",
        GRAPH,
        "return simplified(own) == simplified(papers) and {",
        "return name != 'F_R' or simplified(own) == simplified(papers) and {",
        _CARRYING + "a_sign_is_a_question_again_only_if_its_formula_changed",
    ),
    mutant(
        "a model: a formula with a smaller domain counts as restated",
        GRAPH,
        "{*conditions(own)} == {*conditions(papers)}",
        "True",
        _CARRYING + "just_what_an_edit_reaches_lapses",
    ),
    mutant(
        "a model: every name is taken to be positive",
        "symbolic/_language/_simplify.py",
        "return positive(simplified(quantity.formula), or_zero=or_zero)",
        "return True",
        _GENERATED + "values_and_derivatives",
        _GENERATED + "no_false_verdict",
    ),
    mutant(
        "a model: a name asks nothing of the point",
        "symbolic/_language/_domain.py",
        "yield from _of_name(expr, _written)",
        "pass",
        _GENERATED + "values_and_derivatives",
    ),
    mutant(
        "a model: its conditions are not applied",
        "symbolic/_language/_domain.py",
        "yield from (*_written(sign.expr), sign)",
        "pass",
        "symbolic/modelling/test_stored_models.py::test_outside_its_conditions_a_model_has_no_value",
    ),
    mutant(
        "a model: two of one name are taken for each other",
        "symbolic/_names/_models.py",
        "return not is_another and",
        "return",
        "symbolic/modelling/test_reading.py::test_two_models_of_one_name_are_kept_apart",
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
        "a tolerance: a sum loses the error of one operand",
        "symbolic/_compiler/_rounding_error.py",
        "lambda size: x.error + y.error + size",
        "lambda size: size",
        "numeric/runtime/test_tolerance.py::test_the_bound_accepts_no_value_that_is_off",
    ),
    mutant(
        "a clamp stays under its root",
        "symbolic/_language/_pieces.py",
        "source = _everywhere(source, lambda _, part: _unclamped(part, moving))",
        "pass",
        "symbolic/language/test_pieces.py::test_in_all_code",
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
    mutant(
        "a failure that Arb does not confirm counts as tested",
        "proofs/_any_model/_judge.py",
        '"undecided", extent, steps',
        '"tested", extent, steps',
        "proofs/any_model/test_any_model.py::test_a_failure_that_arb_does_not_confirm_is_undecided",
    ),
    mutant(
        "Arb gives a value outside a model's conditions",
        "proofs/_decide/_direct.py",
        "found.admitted and found.holds",
        "True",
        "proofs/any_model/test_any_model.py::test_arb_gives_no_value_outside_a_models_domain",
    ),
    mutant(
        "a changed model gets the paper's proofs",
        "symbolic/_modelling/_model.py",
        "not self._conditions and self._keeps(*m.QUANTITIES.values())",
        "not self._conditions",
        "proofs/any_model/test_any_model.py::test_a_parameter_changes_the_verdict",
    ),
    mutant(
        "an optimum on the boundary is taken to be stationary",
        "proofs/_decide/_question.py",
        "op.when(slope, worse, held), free",
        "free, free",
        "proofs/decide/test_comparative_statics.py::test_on_the_boundary_the_optimum_moves_with_it",
    ),
    mutant(
        "an optimum that leaves the boundary is seen from one side",
        "proofs/_decide/_question.py",
        "op.when(slope, worse, held)",
        "held",
        "proofs/decide/test_comparative_statics.py::"
        "test_where_the_optimum_leaves_the_boundary_both_sides_count",
    ),
    mutant(
        "an optimum's neighbours are not looked at",
        "proofs/_decide/_optimum.py",
        "holds(self._with_neighbours(box))",
        "holds(box)",
        "proofs/decide/test_comparative_statics.py::test_a_jump_just_outside_the_box_counts",
    ),
    mutant(
        "an optimum that jumps is followed",
        "proofs/_decide/_check.py",
        "needs_one_peak = question.follows_optimum and not theorem",
        "needs_one_peak = False",
        "proofs/decide/test_comparative_statics.py::test_where_the_optimum_jumps_nothing_is_claimed",
    ),
    mutant(
        "a policy outside a model's conditions competes for the optimum",
        "proofs/_decide/_question.py",
        "() if self.has_papers_line else _competing(as_model(self.model))",
        "()",
        "proofs/decide/test_comparative_statics.py::test_a_policy_outside_a_models_conditions_is_no_rival",
    ),
    mutant(
        "a model's name is given a sign that was not proved",
        "proofs/_decide/_proving/_prover.py",
        "                return None\n\n            found =",
        "                return fact, []\n\n            found =",
        "proofs/decide/test_rules.py::test_a_name_has_only_the_signs_that_are_proved",
    ),
    mutant(
        "plans: the units set aside are left out of the total",
        "numeric/_planning/_rows.py",
        " + found.warehouse_set_aside",
        "",
        _PLANS + "all_the_stock_counts",
    ),
    mutant(
        "plans: the units set aside are miscounted",
        "numeric/_real/_exact/_measures.py",
        "max(waiting - step * short, 0.0)",
        "max(waiting - short, 0.0)",
        _VARIATION + "units_are_conserved_over_the_whole_network",
    ),
    mutant(
        "plans: ties ignore the retailers' backorders",
        "numeric/_real/_search/_optimum.py",
        "key=lambda k: round(owed[k], DECIMALS)",
        "key=lambda k: k",
        _NETWORK + "targets_match_brute_force",
    ),
    mutant(
        "plans: the bound on a search's excess is too low",
        "numeric/_real/_search/_optimum.py",
        "least - min([least, *in_doubt])",
        "0",
        _NETWORK + "the_excess_covers_a_best_policy_that_a_bounded_search_passes_over",
    ),
    mutant(
        "plans: a variable L_w has the wrong density",
        "numeric/_real/_exact/_supply.py",
        "times[:, None] + u)",
        "times[:, None] + 1.001 * u)",
        _VARIATION + "each_measure_is_its_mean_over_the_warehouses_law",
    ),
    mutant(
        "plans: a review period counts for half",
        "numeric/_real/_exact/_counts.py",
        "z = group.review * growth",
        "z = group.review * growth / 2",
        _VARIATION + "a_review_agrees_with_simulation",
    ),
    mutant(
        "plans: simulated lead times are drawn independently",
        "numeric/_real/_simulation/_lead_times.py",
        'min(lead["decay"] * (now - lead["since"]), _FORGOTTEN)',
        "_FORGOTTEN",
        _VARIATION + "agrees_with_simulation_of_the_process",
        _VARIATION + "a_simulated_lead_time_has_its_law_and_never_overtakes",
    ),
    mutant(
        "plans: a warehouse's own customers miss its free stock",
        "numeric/_real/_exact/_outlook.py",
        "super().fill_rate(r) + self._extra(r)",
        "super().fill_rate(r)",
        _VARIATION + "the_warehouses_own_customers_take_its_free_stock",
    ),
    mutant(
        "plans: the warehouse's stock counts at a retailer's cost",
        "tables/_items/_networks.py",
        "own[0] if own else np.nan",
        "np.nan",
        _PLANS + "a_warehouse_with_customers_and_a_cost_of_its_own",
    ),
    mutant(
        "plans: a history's empty periods add no variance",
        "tables/_history/_entries.py",
        "minlength=count)) * means**2",
        "minlength=count)) * 0",
        "tables/test_history.py::test_order_lines_are_summed_over_the_whole_table",
    ),
    mutant(
        "plans: a hint suggests any column about demand",
        "tables/_items/_doubts.py",
        "is_demand and said.period and not said.measure and is_in_units",
        'name == "lam" and _DEMAND(text)',
        _PLANS + "a_hint_is_given_only_where_it_fits",
    ),
    mutant(
        "plans: Python is told of flags",
        "symbolic/_names/_messages.py",
        "else value.argument",
        "else value.flag",
        _PLANS + "a_python_caller_is_told_of_no_flag",
    ),
]
