"""Faults in the checkers and the lemmas."""

from ._mutant import mutant

_CORE = "proofs/core/test_core.py::test_"
_SCOPES = "proofs/claims/test_scopes.py::test_"
LEMMA, THEOREMS = "proofs/_core/_lemma.py", "proofs/_core/_theorems.py"


def rejects(name):
    return f"{_CORE}rejects[{name}]"


MUTANTS = [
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
        "call.at_arguments(domain_condition(function.body))",
        "domain_condition(call.unfolded())",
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
        "on_closed_interval.require_smooth(self.f, slope)",
        "pass",
        rejects("rising across a jump that no definition holds"),
    ),
    mutant(
        "Fermat's theorem is used on a boundary",
        "proofs/_core/_optima.py",
        "_in_interior(floor, point)",
        "sympy.true",
        rejects("a zero slope on the boundary"),
    ),
    mutant(
        "a finding omits the range of its optima",
        "proofs/_lemmas/_hypotheses.py",
        "if (floor := optimum.args[1]) != -oo:",
        "if (floor := optimum.args[1]) == oo:",
        _SCOPES + "hypotheses_are_those_of_the_coq_statement",
    ),
]
