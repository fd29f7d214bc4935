"""Faults in the model's formulas, and in how users' own are read."""

from ._mutant import BAND, CRITICAL, HALF, JOINS, SLOPE, VALUES, mutant

_CARRYING = "symbolic/modelling/test_carrying_over.py::test_"
_GENERATED = "symbolic/modelling/test_generated_models.py::test_"
GRAPH = "symbolic/_modelling/_graph.py"
PRINTED = "symbolic/_model/printed.txt"
FORMULAS = "symbolic/_model/_formulas.py"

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
        "a join: the formulas' first branch starts at r = 1",
        FORMULAS,
        "(branches[0], r >= 0)",
        "(branches[0], r >= 1)",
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
        "S_c: (12) lacks its N",
        PRINTED,
        "S_c = -Q_w/2 - N*Q_R/2",
        "S_c = -Q_w/2 - Q_R/2",
        CRITICAL,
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
        "return is_plainly_positive(simplified(name.formula), or_zero=or_zero)",
        "return True",
        _GENERATED + "values_and_derivatives",
        _GENERATED + "no_false_verdict",
    ),
    mutant(
        "a model: a name asks nothing of the point",
        "symbolic/_language/_domain.py",
        "yield from _for_value_of_name(expr)",
        "pass",
        _GENERATED + "values_and_derivatives",
    ),
    mutant(
        "a model: its conditions are not applied",
        "symbolic/_language/_domain.py",
        "yield from (*_for_value(sign.expr), sign)",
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
        "a clamp stays under its root",
        "symbolic/_language/_pieces.py",
        "source = _rewritten(source, lambda _, part: _unclamped(part, motion))",
        "pass",
        "symbolic/language/test_pieces.py::test_in_all_code",
    ),
    mutant(
        "a changed model gets the paper's proofs",
        "symbolic/_modelling/_model.py",
        "not self._conditions and self._keeps(*m.QUANTITIES.values())",
        "not self._conditions",
        "proofs/any_model/test_any_model.py::test_a_parameter_changes_the_verdict",
    ),
]
