"""`fillrate simulate`."""

from dataclasses import asdict
from typing import Annotated, Any

import typer

from ..._messages import InputError
from .. import _options as options
from .._options import Given, number, whole
from .._terminal import paragraph, print_json, say, say_notes, table, working


def simulate(
    given: Given,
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
    from ...numeric import Retailer, _real

    goal, values = options.goal(budget, target), options.numbers(**given.texts)
    given.check_complete()
    numbers: dict[str, Any] = values | options.numbers(
        sd=sd, L_R_sd=L_R_sd, L_w_sd=L_w_sd, review=review
    )
    whole_system = {name: numbers.pop(name, 0) for name in ("N", "L_w", "Q_w", "L_w_sd")}
    retailer = Retailer(**numbers)
    network = _real.IdenticalRetailers([retailer], shipments=shipments, **whole_system)
    say_notes(filter(None, [retailer._note]))
    with working("Simulating") as progress:
        if r_w is not None and r_R is not None and not goal:
            points = network._reorder_points(number("r_w", r_w), number("r_R", r_R))
        elif goal and r_w is None and r_R is None:
            best = network.optimize(**goal)
            points = best.r_w, list(best.r_R)
            if best.method != "exact":
                say(f"note: too large for an exact search, so r_w is from a {best.method} one")
        else:
            raise InputError(
                "give either --r-w and --r-R, such as --r-w 0 --r-R 20, "
                "or else --budget or --target"
            )
        length = whole("demands", demands), whole("seed", seed)
        run = _real.simulated_at_each_retailer(network.simulate(*points, *length, progress))
        layout, chosen = network._layout, given.model or "printed"
        try:
            exact = asdict(_real.at_each_retailer(_real.evaluate_exactly(layout, *points)))
        except InputError as why:
            exact = {}
            say(f"note: no exact values: {why}")
        model = {
            "fill_rate": _real.promise(layout, *points, chosen)[0],
            "delay": _real.promised_delay(layout, points[0], chosen),
        }
    policy = {"r_w": points[0], "r_R": points[1][0]}
    if json:
        print_json({**policy, **asdict(run), "exact": exact or None, "model": model})
        return
    rows = [
        (
            name,
            f"{getattr(run, name):.6g}",
            f"{width:.2g}",
            *(f"{x[name]:.6g}" if name in x else "" for x in (exact, model)),
        )
        for name, width in asdict(run.half_width).items()
    ]
    table(("", "simulated", "± (95%)", "exact", "model"), rows)
    paragraph(
        f"r_w = {policy['r_w']}, r_R = {policy['r_R']}; {run.demands:,} demands after "
        f"{run.warm_up:,} of warm-up; seed {run.seed}. Backorders and stock on hand are for each "
        "retailer."
    )
