"""`fillrate simulate`."""

import re
from dataclasses import asdict
from typing import Annotated

import typer

from ..symbolic._names import InputError, one_of
from . import _options as options
from ._options import Given, number, whole
from ._terminal import paragraph, print_json, say, table, working


def simulate(
    given: Given,
    r_w: options.WarehousePoint = None,
    r_R: options.RetailerPoint = None,
    budget: options.Budget = None,
    target: options.Target = None,
    sd: options.Deviation = None,
    shipments: options.Shipments = "whole",
    demands: Annotated[str, typer.Option(metavar="K", help="Customers to measure.")] = "1e6",
    seed: options.Seed = "0",
    json: options.Json = False,
) -> None:
    """Simulate the real system: at given reorder points, or at its optimum for a budget or target.

    \b
    fillrate simulate --problem 3 --r-w 0 --r-R 190
    """
    from ..numeric import RealSystem, _real
    from ..numeric._inputs import SHIPMENTS

    goal, values = options.goal(budget, target), options.numbers(**given.texts)
    given.check_complete()
    chosen = given.model or "printed"
    is_partial = one_of("shipments", shipments, SHIPMENTS) == "partial"
    layout, note = RealSystem(**values)._with(options.numbers(sd=sd).get("sd"), is_partial)
    if note:
        say(f"note: {note}")
    with working("Simulating") as progress:
        if r_w is not None and r_R is not None and not goal:
            warehouse = _real.arguments.warehouse_point(layout, number("r_w", r_w))
            points = warehouse, [_real.arguments.reorder_point("r_R", number("r_R", r_R))]
        elif goal and r_w is None and r_R is None:
            best = _real.optimize(layout, goal["budget"] if "budget" in goal else [goal["target"]])
            points = best.r_w, list(best.r_R)
            if best.method == "simulated":
                say("note: too large for an exact search, so r_w was chosen by simulation")
        else:
            raise InputError(
                "give either --r-w and --r-R, such as --r-w 0 --r-R 20, "
                "or else --budget or --target"
            )
        try:
            length = _real.arguments.run(whole("demands", demands), whole("seed", seed), progress)
            run = _real.simulated_at_each_retailer(
                _real.simulate(layout, points[0], points[1], *length)
            )
        except InputError as why:  # the default may be too short too, so name the option
            raise InputError(re.sub("^demands", "--demands", str(why))) from None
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
