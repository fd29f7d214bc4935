"""`fillrate audit`."""

import re
import sys
from concurrent.futures import Executor
from contextlib import redirect_stdout
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._messages import InputError, counted
from ..symbolic._names import parameters_of
from . import _options as options
from ._endings import FAILED_CHECK
from ._options import Given, number, text_option, whole
from ._plots import check_plot, save_plot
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


def _run(quantities: list[str], executor: Executor | None, **settings: Any) -> list["Audit"]:
    from .. import numeric
    from ..numeric._workers import run_all

    work, count = partial(numeric.audit, **settings), len(quantities)
    with working("Computing references") as progress:
        if count > 1 and executor is None:  # whole audits share the cores best
            return run_all(work, quantities, None, progress, seconds=count)

        def overall(k: int, done: int, total: int) -> None:
            progress(k * total + done, count * total)

        return [
            work(quantity=name, executor=executor, progress=partial(overall, k))
            for k, name in enumerate(quantities)
        ]


def _show(audits: list["Audit"], bad_rows: int, absolute: str) -> None:
    from ..numeric._audit import suite, verdict

    if len(audits) == 1:
        _by_region(audits[0])
    if audits[0].baseline:
        table(suite.HEADER, suite.comparison(audits))
    for found in audits if len(audits) > 1 else ():
        if found.losses:
            lines = (f"{x.name} (line {x.line})" if x.line else x.name for x in found.losses)
            paragraph(f"{found.quantity} loses digits in {', '.join(lines)}.", hanging="  ")
    paragraph(_UNITS)
    subject = audits[0].quantity if len(audits) == 1 else "our kernels"
    excused = sum(found.overall.excused for found in audits)
    unsettled = sum(len(found.unsettled) for found in audits)
    remarks = {
        f"; {excused} points were excused by --absolute {absolute}": excused,
        f"; {counted(unsettled, 'point')} could not be judged": unsettled,
        f"; {bad_rows} bad rows were left out": bad_rows,
    }
    paragraph(
        f"{verdict(audits).upper()}: {subject}, in the {audits[0].model} model"
        f"{''.join(filter(remarks.get, remarks))}."
    )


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
    plot: Annotated[
        str | None, text_option(value="FILE", help="Draw the errors: .png, .svg or .pdf.")
    ] = None,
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
    or some of its parameters, limits the samples. Exit 1 means that the bar was missed, or that
    some point could not be judged.

    \b
    fillrate audit F_R --impl mine.py:fill_rate --problem 1
    """
    everything = quantity is None and impl is None and values is None and write_inputs is None
    if everything and scheduler is None:
        options.start_importing("fillrate.numeric._audit")
    from .. import tables
    from ..numeric._audit import as_record, suite, verdict

    if sum(x is not None for x in (impl, values, write_inputs)) > 1:
        raise InputError("give only one of --impl, --values and --write-inputs")
    if values is not None and over:
        raise InputError("a table of values brings its own inputs, so --over does not apply")
    sources = [] if values is None else [values]
    if plot is not None:
        if everything or write_inputs is not None:
            raise InputError("--plot draws one audit, as in `fillrate audit F_R --plot errors.png`")
        check_plot(plot, sources)
    limits = {n: tuple(number("over", x) for x in ends) for n, ends in options.ranges(over).items()}
    count = whole("samples", samples or ("200" if everything else "1000"))
    model = options.model(given.named_model, given.settings, limits)
    settings: dict[str, Any] = {"model": model, "samples": count, "seed": whole("seed", seed)}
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
    bad_rows = 0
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
                model=model,
            )
            for name in options.set_values(given.settings).keys() & read.columns.keys():
                if any(x != parameters_of(read.model)[name] for x in read.columns[name]):
                    raise InputError(f"the table has other values of {name}, so drop --set {name}")
            say_notes(read._notes)
            say_errors([("", error) for error in read._errors])
            quantity, bad_rows = read.quantity, len(read.errors)
            settings |= {"values": read.columns, "model": read.model}
        quantities = [quantity] if quantity is not None else suite.quantities(model)
        audits = _run(quantities, executor, **settings)

    passed = all(found.passed for found in audits)
    if json:
        reports = [as_record(found) | {"passed": found.passed} for found in audits]
        print_json(
            {"passed": passed, "verdict": verdict(audits), "bad_rows": bad_rows, "audits": reports}
        )
    else:
        _show(audits, bad_rows, absolute)
    if plot is not None:
        from ..report import audit_figure

        save_plot(plot, audit_figure(audits[0]), sources)
    if bad_rows or not passed:
        raise typer.Exit(FAILED_CHECK)
