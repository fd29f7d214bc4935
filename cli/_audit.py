"""`fillrate audit`."""

import re
import sys
from contextlib import redirect_stdout
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..symbolic._names import InputError
from . import _options as options
from ._endings import FAILED_CHECK
from ._options import Given, number, text_option, whole
from ._subject import load_function
from ._terminal import paragraph, print_json, say, say_errors, say_notes, table, working

if TYPE_CHECKING:
    from ..numeric import Audit

_UNITS = "Scaled errors are in units of (1 + kappa) 2^-53, where kappa is the condition number."


def _by_region(found: "Audit") -> None:
    from ..numeric._audit import figure

    header = (
        "region",
        "points",
        "missed",
        "excused",
        "NaN",
        "raised",
        "range",
        "ULP: median",
        "worst",
        "scaled: median",
        "worst",
    )
    rows = [
        (
            r.name,
            *map(str, (r.samples, r.missed, r.excused, r.nans, r.exceptions, r.out_of_range)),
            *map(figure, (r.median_ulps, r.worst_ulps, r.median_scaled, r.worst_scaled)),
        )
        for r in (*found.regions, found.overall)
    ]
    table(header, rows)
    located = [region for region in found.regions if region.name in found.located[:1]]
    for region in {str(r.worst): r for r in (found.overall, *located)}.values():
        worst = region.worst
        place = "" if region is found.overall else f" in {region.name}"
        typer.echo()
        paragraph(
            f"Worst input{place}: " + ", ".join(f"{n}={x!r}" for n, x in worst.inputs.items()),
            hanging="  ",
        )
        typer.echo(f"  right     {worst.expected!r}  (kappa = {worst.condition:.3g})")
        paragraph(f"returned  {worst.exception or repr(worst.returned)}", "  ")
    typer.echo()
    for sentence in found.summary:
        paragraph(sentence)


def audit(
    given: Given,
    quantity: Annotated[
        str | None,
        typer.Argument(
            metavar="[QUANTITY]",
            help='T_w, h, F_R, shortfall, or an expression such as "diff(F_R, S_w)".',
        ),
    ] = None,
    impl: Annotated[
        str | None,
        text_option(value="FILE.py:FUNCTION", help="Your function; MODULE:FUNCTION also works."),
    ] = None,
    argument: Annotated[
        list[str] | None,
        text_option(value="NAME=EXPR", help="What one of its arguments is, as in z=S_w/sigma_w."),
    ] = None,
    result: Annotated[
        str | None, text_option(value="K", help="Which of its results: a name, or a place from 0.")
    ] = None,
    values: Annotated[
        str | None, text_option(value="TABLE", help="Your table of inputs and results.")
    ] = None,
    write_inputs: Annotated[
        str | None, text_option(value="TABLE", help="Only write inputs, for you to fill in.")
    ] = None,
    samples: Annotated[
        str | None,
        text_option(value="K", help="Points to sample: 1000, or 200 each for all our kernels."),
    ] = None,
    over: Annotated[
        list[str] | None, text_option(value="NAME=LOW:HIGH", help="Limit an input to a range.")
    ] = None,
    tolerance: Annotated[
        str | None,
        text_option(
            value="X",
            help="The relative error allowed, times (1 + kappa). By default our own contract.",
        ),
    ] = None,
    absolute: Annotated[
        str, typer.Option(metavar="X", help="An error this small passes, and is counted.")
    ] = "1e-300",
    seed: options.Seed = "0",
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    sheet: options.Sheet = None,
    column: options.Columns = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> None:
    """Measure an implementation against the mpmath reference: ours, your function, or your table.

    Your function is called with keywords: the quantity's stocks and the six parameters. A system,
    or some of its parameters, limits the samples. Exit 1 means that the bar was missed.

    \b
    fillrate audit F_R --impl mine.py:fill_rate --problem 1
    """
    everything = quantity is None and impl is None and values is None and write_inputs is None
    if everything and scheduler is None:
        options.start_importing("fillrate.numeric._audit")
    from .. import numeric, tables
    from ..numeric._audit import suite
    from ..numeric._workers import run_all

    if sum(x is not None for x in (impl, values, write_inputs)) > 1:
        raise InputError("give only one of --impl, --values and --write-inputs")
    if values is not None and over:
        raise InputError("a table of values brings its own inputs, so --over does not apply")
    limits = {n: tuple(number("over", x) for x in ends) for n, ends in options.ranges(over).items()}
    count = whole("samples", samples or ("200" if everything else "1000"))
    settings: dict[str, Any] = {"model": given.model, "samples": count, "seed": whole("seed", seed)}
    settings["ranges"] = given.values | limits
    if write_inputs is not None:
        tables.write_inputs(write_inputs, (quantity or "F_R").strip(), **settings)
        say(f"Wrote {count} inputs. Fill in the last column, then audit the file with --values.")
        if json:
            print_json({"written": write_inputs, "rows": count})
        return
    settings |= {
        "tolerance": tolerance and number("tolerance", tolerance),
        "absolute": number("absolute", absolute),
        "arguments": options.pairs("argument", "NAME=EXPR, such as z=S_w", argument),
        "result": int(result) if result and re.fullmatch("-?[0-9]{1,9}", result) else result,
    }
    bad_rows, audits = 0, []
    # What the user's code prints must not end up among the results.
    with redirect_stdout(sys.stderr), options.cluster(scheduler) as executor:
        if impl is not None:
            settings["impl"], name = load_function(impl), impl.rpartition(":")[2]
            quantity = quantity or {"delay": "T_w"}.get(
                name, name if name in suite.VALUES else "F_R"
            )
        if values is not None:
            read = tables.read_values(
                values,
                quantity,
                settings.pop("ranges"),
                encoding=encoding,
                decimal=decimal,
                sheet=sheet,
                columns=options.pairs("column", "NAME=HEADER", column),
            )
            say_notes(read.notes)
            say_errors(read.errors)
            quantity, settings["values"], bad_rows = read.quantity, read.columns, len(read.errors)
        quantities = [quantity] if quantity is not None else [*suite.VALUES, *suite.DERIVATIVES]
        with working("Computing references") as progress:
            if everything and executor is None:  # whole audits share the cores best
                work = partial(numeric.audit, **settings)
                audits = run_all(work, quantities, None, progress, seconds=len(quantities))
            else:
                for k, name in enumerate(quantities):

                    def overall(done: int, total: int, k: int = k) -> None:
                        progress(k * total + done, len(quantities) * total)

                    audits.append(
                        numeric.audit(name, executor=executor, progress=overall, **settings)
                    )

    passed = all(found.passed for found in audits)
    if json:
        reports = [asdict(found) | {"passed": found.passed} for found in audits]
        print_json({"passed": passed, "bad_rows": bad_rows, "audits": reports})
    else:
        if not everything:
            _by_region(audits[0])
        if audits[0].baseline:
            table(suite.HEADER, suite.comparison(audits))
        paragraph(_UNITS)
        subject = "our kernels" if everything else audits[0].quantity
        excused = sum(found.overall.excused for found in audits)
        allowance = f"; {excused} points were excused by --absolute {absolute}" if excused else ""
        left_out = f"; {bad_rows} bad rows were left out" if bad_rows else ""
        paragraph(
            f"{'PASSED' if passed else 'MISSED'}: {subject}, in the {audits[0].model} model"
            f"{allowance}{left_out}."
        )
    if bad_rows or not passed:
        raise typer.Exit(FAILED_CHECK)
