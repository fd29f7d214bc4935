"""The steps of `fillrate audit`: find what to audit, run the audits, and report them."""

import sys
from concurrent.futures import Executor
from contextlib import redirect_stdout
from functools import partial
from typing import TYPE_CHECKING, Any

import typer

from ..._messages import InputError
from ...symbolic._names import parameters_of
from .. import _options as options
from .. import _parse as parse
from .._endings import FAILED_CHECK
from .._options import SystemOptions
from .._plots import save_plot
from .._terminal import RowMessage, print_json, say, say_errors, say_notes, show_progress
from ._load import load_function
from ._printing import print_audits, print_audits_as_json
from ._request import AuditRequest

if TYPE_CHECKING:
    from ...numeric import Audit
    from ...tables import Values


@options.option_group("request", AuditRequest)
def audit(system_options: SystemOptions, request: AuditRequest) -> None:
    """Measure an implementation against the mpmath reference: ours, your function, or your table.

    Your function is called with keywords: the quantity's stocks and the six parameters. A system,
    or some of its parameters, limits the samples. Exit 1 means that the bar was missed, or that
    some point could not be judged.

    \b
    fillrate audit F_R --impl mine.py:fill_rate --problem 1
    """
    if request.is_suite and request.scheduler is None:
        options.start_importing("fillrate.numeric._audit")
    # This comes before the user's folder joins `sys.path`, where it could hide a library.
    from ...numeric._audit import suite

    request.check()
    arguments = request.sampling_arguments(system_options)
    if request.write_inputs is not None:
        _write_inputs(request.write_inputs, request, arguments)
        return
    arguments |= request.judging_arguments()

    quantity, bad_rows = request.quantity, 0
    # What the user's code prints must not end up among the results.
    with redirect_stdout(sys.stderr), options.cluster(request.scheduler) as executor:
        if request.impl is not None:
            arguments["impl"] = load_function(request.impl)
            quantity = quantity or _guess_quantity(request.impl)
        elif request.values is not None:
            defaults = arguments.pop("ranges")
            table = _read_values(request.values, request, defaults, arguments["model"])
            _check_settings(table, system_options.settings)
            say_notes(table._notes)
            say_errors([RowMessage(error) for error in table._errors])
            quantity, bad_rows = table.quantity, len(table.errors)
            arguments |= {"values": table.columns, "model": table.model}
        quantities = suite.quantities(arguments["model"]) if quantity is None else [quantity]
        audits = _run_audits(quantities, executor, arguments)

    _report(audits, bad_rows, request)
    if bad_rows or not all(audit.passed for audit in audits):
        raise typer.Exit(FAILED_CHECK)


def _write_inputs(path: str, request: AuditRequest, sampling: dict[str, Any]) -> None:
    from ...tables import write_inputs

    write_inputs(path, (request.quantity or "F_R").strip(), **sampling)
    count = sampling["samples"]
    say(f"Wrote {count} inputs. Fill in the last column, then audit the file with --values.")
    if request.json:
        print_json({"written": path, "rows": count})


def _guess_quantity(impl: str) -> str:
    """The quantity that a function is named after, or else F_R."""
    from ...numeric._audit import suite

    name = impl.rpartition(":")[2]
    if name == "delay":
        return "T_w"
    return name if name in suite.VALUES else "F_R"


def _read_values(
    path: str, request: AuditRequest, defaults: dict[str, float], model: str | None
) -> "Values":
    from ...tables import read_values

    return read_values(
        path,
        request.quantity,
        defaults,
        encoding=request.encoding,
        decimal=request.decimal,
        sheet=request.sheet,
        columns=parse.pairs("column", "NAME=HEADER", request.column),
        model=model,
    )


def _check_settings(table: "Values", settings: list[str] | None) -> None:
    """Refuse a `--set` that a column of the table contradicts."""
    for name in parse.model_settings(settings).keys() & table.columns.keys():
        if any(value != parameters_of(table.model)[name] for value in table.columns[name]):
            raise InputError(f"the table has other values of {name}, so drop --set {name}")


def _run_audits(
    quantities: list[str], executor: Executor | None, arguments: dict[str, Any]
) -> list["Audit"]:
    """Audit each quantity, under one progress bar."""
    from ... import numeric
    from ...numeric._workers import run_all

    run_audit, count = partial(numeric.audit, **arguments), len(quantities)
    with show_progress("Computing references") as progress:
        if count > 1 and executor is None:
            # The cores are best used if each takes whole audits.
            return run_all(run_audit, quantities, None, progress, seconds=count)

        def overall_progress(finished: int, done: int, total: int) -> None:
            progress(finished * total + done, count * total)

        return [
            run_audit(quantity=name, executor=executor, progress=partial(overall_progress, k))
            for k, name in enumerate(quantities)
        ]


def _report(audits: list["Audit"], bad_rows: int, request: AuditRequest) -> None:
    if request.json:
        print_audits_as_json(audits, bad_rows)
    else:
        print_audits(audits, bad_rows, request.absolute)
    if request.plot is not None:
        from ...report import audit_figure

        save_plot(request.plot, audit_figure(audits[0]), request.input_files)
