"""Faults in `check`, the evidence, and the claims of any model."""

from ._mutant import mutant

_VERIFY = "proofs/claims/test_verify.py::test_"
_SCOPES = "proofs/claims/test_scopes.py::test_"

MUTANTS = [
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
        "a failure that Arb does not confirm counts as tested",
        "proofs/_any_model/_judge.py",
        '"undecided", extent, [step, UNCONFIRMED]',
        '"tested", extent, [step, UNCONFIRMED]',
        "proofs/any_model/test_any_model.py::test_a_failure_that_arb_does_not_confirm_is_undecided",
    ),
    mutant(
        "Arb gives a value outside a model's conditions",
        "proofs/_decide/_direct.py",
        "trial_with(has_value, exact, evaluate).confirms",
        "True",
        "proofs/any_model/test_any_model.py::test_arb_gives_no_value_outside_a_models_domain",
    ),
    mutant(
        "an optimum on the boundary is taken to be stationary",
        "proofs/_decide/_question/_along_optimum.py",
        "on_boundary, interior",
        "interior, interior",
        "proofs/decide/test_comparative_statics.py::test_on_the_boundary_the_optimum_moves_with_it",
    ),
    mutant(
        "an optimum that leaves the boundary is seen from one side",
        "proofs/_decide/_question/_along_optimum.py",
        "op.when(slope, worse, boundary)",
        "boundary",
        "proofs/decide/test_comparative_statics.py::"
        "test_where_the_optimum_leaves_the_boundary_both_sides_count",
    ),
    mutant(
        "an optimum's neighbours are not looked at",
        "proofs/_decide/_enclosing/_optimum.py",
        "holds(self._with_neighbours(box))",
        "holds(box)",
        "proofs/decide/test_comparative_statics.py::test_a_jump_just_outside_the_box_counts",
    ),
    mutant(
        "an optimum that jumps is followed",
        "proofs/_decide/_strategy.py",
        "needs_one_peak = question.follows_optimum and not theorem",
        "needs_one_peak = False",
        "proofs/decide/test_comparative_statics.py::test_where_the_optimum_jumps_nothing_is_claimed",
    ),
    mutant(
        "a policy outside a model's conditions competes for the optimum",
        "proofs/_decide/_question/_record.py",
        "() if self.has_papers_line else _feasibility(as_model(self.model))",
        "()",
        "proofs/decide/test_comparative_statics.py::test_a_policy_outside_a_models_conditions_is_no_rival",
    ),
    mutant(
        "a model's name is given a sign that was not proved",
        "proofs/_decide/_proving/_own_names.py",
        "        return None\n\n    def _find_sign",
        "        return Fact(formula, ())\n\n    def _find_sign",
        "proofs/decide/test_rules.py::test_a_name_has_only_the_signs_that_are_proved",
    ),
]
