"""Faults in the reading of tables."""

from ._mutant import mutant

_PLANS = "tables/test_right_plans.py::test_"

MUTANTS = [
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
        "empty_periods * means**2",
        "empty_periods * 0",
        "tables/test_history.py::test_order_lines_are_summed_over_the_whole_table",
    ),
    mutant(
        "plans: a hint suggests any column about demand",
        "tables/_items/_titles/_missing.py",
        "is_demand and qualifiers.period and not qualifiers.measure and is_in_units",
        "DEMAND_WORD.search(text)",
        _PLANS + "a_hint_is_given_only_where_it_fits",
    ),
    mutant(
        "plans: Python is told of flags",
        "api/_messages/_records.py",
        "else value.argument",
        "else value.flag",
        _PLANS + "a_python_caller_is_told_of_no_flag",
    ),
]
