"""`fillrate simulate`."""

import re
from dataclasses import asdict
from typing import Annotated

import typer

from ..symbolic._names import InputError
from . import _options as options
from ._options import Given, number, text_option, whole
from ._terminal import paragraph, print_json, say, table, working


def simulate(
    given: Given,
    r_w: Annotated[
        str | None,
        text_option(
            "--r-w",
            "--r_w",
            value="UNITS",
            help="The warehouse's reorder point, a multiple of Q_R.",
        ),
    ] = None,
    r_R: Annotated[
        str | None,
        text_option("--r-R", "--r_R", value="UNITS", help="Each retailer's reorder point."),
    ] = None,
    budget: options.Budget = None,
    target: options.Target = None,
    demands: Annotated[str, typer.Option(metavar="K", help="Customer demands to measure.")] = "1e6",
    seed: options.Seed = "0",
    json: options.Json = False,
) -> None:
    """Simulate the real system: at given reorder points, or at its optimum for a budget or target.

    \b
    fillrate simulate --problem 3 --r-w 0 --r-R 190
    """
    from ..numeric import RealSystem

    system, goal = given.system(), options.goal(budget, target)
    real = RealSystem(**system.parameters)
    with working("Simulating") as progress:
        if r_w is not None and r_R is not None and not goal:
            points = number("r_w", r_w), number("r_R", r_R)
        elif goal and r_w is None and r_R is None:
            best = real.optimize(**goal)
            points = best.r_w, best.r_R
        else:
            raise InputError(
                "give either --r-w and --r-R, such as --r-w 0 --r-R 20, "
                "or else --budget or --target"
            )
        try:
            run = real.simulate(*points, whole("demands", demands), whole("seed", seed), progress)
        except InputError as why:  # the default may be too short too, so name the option
            raise InputError(re.sub("^demands", "--demands", str(why))) from None
        try:
            exact = asdict(real.evaluate(*points))
        except InputError as why:
            exact = {}
            say(f"note: no exact values: {why}")
        S_w, S_R = points[0] - real.N * real.lam * real.L_w, points[1] - real.lam * real.L_R
        model = {"fill_rate": system.fill_rate(S_w, S_R), "delay": system.delay(S_w)}
    policy = {"r_w": int(points[0]), "r_R": int(points[1])}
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
