"""Faults in the real system and the plans."""

from ._mutant import mutant

_VARIATION = "numeric/real/test_variation.py::test_"
_PLANS = "tables/test_right_plans.py::test_"
_NETWORK = "numeric/real/test_network_optimum.py::test_"

MUTANTS = [
    mutant(
        "plans: the units set aside are left out of the total",
        "numeric/_planning/_item.py",
        " + performance.warehouse_set_aside",
        "",
        _PLANS + "all_the_stock_counts",
    ),
    mutant(
        "plans: the units set aside are miscounted",
        "numeric/_real/_exact/_evaluator.py",
        "max(waiting - step * short, 0.0)",
        "max(waiting - short, 0.0)",
        _VARIATION + "units_are_conserved_over_the_whole_network",
    ),
    mutant(
        "plans: ties ignore the retailers' backorders",
        "numeric/_real/_search/_for_targets.py",
        "key=lambda k: round(backorders[k], DECIMALS)",
        "key=lambda k: k",
        _NETWORK + "targets_match_brute_force",
    ),
    mutant(
        "plans: the bound on a search's excess is too low",
        "numeric/_real/_search/_for_targets.py",
        "least - min([least, *skipped_bounds])",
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
        "numeric/_real/_exact/_distributions.py",
        "z = group.review * exponent",
        "z = group.review * exponent / 2",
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
        "numeric/_real/_exact/_service_curve.py",
        "super().fill_rate(r) + self._free_stock_share(r)",
        "super().fill_rate(r)",
        _VARIATION + "the_warehouses_own_customers_take_its_free_stock",
    ),
]
