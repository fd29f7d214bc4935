"""`fillrate simulate`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from ..._messages import InputError
from .. import _options as options
from .. import _parse as parse
from .._options import SystemOptions
from .._terminal import paragraph, print_json, print_table, say, say_notes, show_progress

if TYPE_CHECKING:
    from ...numeric import Network, Simulation
    from ...numeric._real import IdenticalRetailers

_Measures = dict[str, float]


class _ReorderPoints(NamedTuple):
    r_w: int
    r_R: int


def _choose_policy(
    network: "Network", r_w: str | None, r_R: str | None, goal: dict[str, float]
) -> _ReorderPoints:
    """The reorder points that were given, or else the best ones for the goal."""
    if r_w is not None and r_R is not None and not goal:
        given = parse.number("r_w", r_w), parse.number("r_R", r_R)
        warehouse, (retailer,) = network._reorder_points(*given)
        return _ReorderPoints(warehouse, retailer)
    if goal and r_w is None and r_R is None:
        best = network.optimize(**goal)
        if best.method != "exact":
            say(f"note: too large for an exact search, so r_w is from a {best.method} one")
        return _ReorderPoints(best.r_w, best.r_R[0])
    raise InputError(
        "give either --r-w and --r-R, such as --r-w 0 --r-R 20, or else --budget or --target"
    )


def _exact_measures(network: "IdenticalRetailers", policy: _ReorderPoints) -> _Measures | None:
    """What the simulation estimates, unless the system is too large to evaluate exactly."""
    try:
        return asdict(network.evaluate_each(*policy))
    except InputError as error:
        say(f"note: no exact values: {error}")
        return None


def _print_measures(run: "Simulation", exact: _Measures | None, model: _Measures) -> None:
    def cell(measures: _Measures | None, name: str) -> str:
        return f"{measures[name]:.6g}" if measures and name in measures else ""

    rows = [
        (name, cell(vars(run), name), f"{half_width:.2g}", cell(exact, name), cell(model, name))
        for name, half_width in asdict(run.half_width).items()
    ]
    print_table(("", "simulated", "± (95%)", "exact", "model"), rows)


def simulate(
    system_options: SystemOptions,
    r_w: options.WarehousePoint = None,
    r_R: options.RetailerPoint = None,
    budget: options.Budget = None,
    target: options.Target = None,
    sd: options.Deviation = None,
    L_R_sd: options.TransitDeviation = None,
    L_w_sd: options.SupplyDeviation = None,
    review: options.Review = None,
    shipments: options.Shipments = "whole",
    demands: Annotated[str, typer.Option(metavar="K", help="Customers to measure.")] = "1e6",
    seed: options.Seed = "0",
    json: options.Json = False,
) -> None:
    """Simulate the real system: at given reorder points, or at its optimum for a budget or target.

    \b
    fillrate simulate --problem 3 --r-w 0 --r-R 190
    """
    from ...numeric._real import IdenticalRetailers

    goal = parse.goal(budget, target)
    values = parse.numbers(**system_options.texts)
    system_options.check_complete()
    values |= parse.numbers(sd=sd, L_R_sd=L_R_sd, L_w_sd=L_w_sd, review=review)
    network = IdenticalRetailers.of(values, shipments)
    if note := network.retailers[0]._note:
        say_notes([note])
    with show_progress("Simulating") as progress:
        policy = _choose_policy(network, r_w, r_R, goal)
        customers, run_seed = parse.whole("demands", demands), parse.whole("seed", seed)
        run = network.simulate_each(*policy, customers, run_seed, progress)
        exact = _exact_measures(network, policy)
        model = network.model_measures(*policy, system_options.model_or_printed)
    if json:
        print_json({**policy._asdict(), **asdict(run), "exact": exact, "model": model})
        return
    _print_measures(run, exact, model)
    paragraph(
        f"r_w = {policy.r_w}, r_R = {policy.r_R}; {run.demands:,} demands after "
        f"{run.warm_up:,} of warm-up; seed {run.seed}. Backorders and stock on hand are for each "
        "retailer."
    )
