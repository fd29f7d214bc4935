"""The options of `fillrate audit`, and the arguments of `numeric.audit` that they stand for."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

import typer

from ..._messages import InputError
from .. import _options as options
from .. import _parse as parse
from .._options import SystemOptions, text_option
from .._plots import check_plot

_POSITION = re.compile("-?[0-9]{1,9}")


@dataclass(frozen=True)
class AuditRequest:
    """What to audit, at which points, and against what tolerance."""

    quantity: Annotated[
        str | None,
        typer.Argument(
            metavar="[QUANTITY]",
            help='T_w, h, F_R, shortfall, or an expression such as "diff(F_R, S_w)".',
        ),
    ] = None
    impl: Annotated[
        str | None,
        text_option(metavar="FILE.py:FUNCTION", help="Your function; MODULE:FUNCTION also works."),
    ] = None
    argument: Annotated[
        list[str] | None,
        text_option(metavar="NAME=EXPR", help="What one of its arguments is, as in z=S_w/sigma_w."),
    ] = None
    result: Annotated[
        str | None,
        text_option(metavar="K", help="Which of its results: a name, or a place from 0."),
    ] = None
    values: Annotated[
        str | None, text_option(metavar="TABLE", help="Your table of inputs and results.")
    ] = None
    write_inputs: Annotated[
        str | None, text_option(metavar="TABLE", help="Only write inputs, for you to fill in.")
    ] = None
    samples: Annotated[
        str | None,
        text_option(metavar="K", help="Points to sample: 1000, or 200 each for all our kernels."),
    ] = None
    over: Annotated[
        list[str] | None, text_option(metavar="NAME=LOW:HIGH", help="Limit an input to a range.")
    ] = None
    tolerance: Annotated[
        str | None,
        text_option(
            metavar="X",
            help="The relative error allowed, times (1 + kappa). By default our own contract.",
        ),
    ] = None
    absolute: Annotated[
        str, typer.Option(metavar="X", help="An error this small passes, and is counted.")
    ] = "1e-300"
    plot: Annotated[
        str | None, text_option(metavar="FILE", help="Draw the errors: .png, .svg or .pdf.")
    ] = None
    seed: options.Seed = "0"
    encoding: options.Encoding = None
    decimal: options.Decimal = None
    sheet: options.Sheet = None
    column: options.Columns = None
    scheduler: options.Scheduler = None
    json: options.Json = False

    @property
    def is_suite(self) -> bool:
        """Whether nothing in particular was named, so that all our kernels are audited."""
        return all(x is None for x in (self.quantity, self.impl, self.values, self.write_inputs))

    @property
    def input_files(self) -> list[str]:
        return [] if self.values is None else [self.values]

    def check(self) -> None:
        """Refuse options that contradict each other, and a plot that could not be written."""
        if sum(x is not None for x in (self.impl, self.values, self.write_inputs)) > 1:
            raise InputError("give only one of --impl, --values and --write-inputs")
        if self.values is not None and self.over:
            raise InputError("a table of values brings its own inputs, so --over does not apply")
        if self.plot is not None:
            if self.is_suite or self.write_inputs is not None:
                raise InputError(
                    "--plot draws one audit, as in `fillrate audit F_R --plot errors.png`"
                )
            check_plot(self.plot, self.input_files)

    def sampling_arguments(self, system_options: SystemOptions) -> dict[str, Any]:
        """The arguments that choose the points. `write_inputs` takes the same ones."""
        ranges = {
            name: (parse.number("over", low), parse.number("over", high))
            for name, (low, high) in parse.ranges(self.over).items()
        }
        return {
            "samples": parse.whole("samples", self.samples or ("200" if self.is_suite else "1000")),
            "model": parse.model(system_options.model, system_options.settings, ranges),
            "seed": parse.whole("seed", self.seed),
            "ranges": system_options.values | ranges,
        }

    def judging_arguments(self) -> dict[str, Any]:
        """The arguments that say how to call the code, and when a point passes."""
        result = self.result
        return {
            "tolerance": self.tolerance and parse.number("tolerance", self.tolerance),
            "absolute": parse.number("absolute", self.absolute),
            "arguments": parse.pairs("argument", "NAME=EXPR, such as z=S_w", self.argument),
            "result": int(result) if result and _POSITION.fullmatch(result) else result,
        }
