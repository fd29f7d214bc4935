"""`fillrate compare`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from .._messages import InputError, brief
from . import _options as options
from . import _parse as parse
from ._options import SystemOptions, text_option
from ._plots import check_plot, save_plot
from ._terminal import paragraph, print_json, print_table, show_progress

if TYPE_CHECKING:
    from .._views import View
    from ..numeric import Comparison


def _parse_fill_rates(text: str) -> tuple[float, float]:
    low, colon, high = text.partition(":")
    if not colon:
        raise InputError(f"--fill-rates takes LOW:HIGH, such as 0.5:0.999, not {brief(text)}")
    return parse.number("target", low, "--fill-rates"), parse.number("target", high, "--fill-rates")


def _print_view(view: "View", text_columns: int) -> None:
    typer.echo(f"\n{view.title}")
    rows = list(zip(*view.columns.values(), strict=True))
    print_table(list(view.columns), rows, text_columns=text_columns)


def _print_comparison(comparison: "Comparison") -> None:
    paragraph(comparison._headline)
    _print_view(comparison._by_region, text_columns=1)
    _print_view(comparison._deliveries, text_columns=2)
    typer.echo()
    for remark in comparison._remarks:
        paragraph(remark)


def compare(
    system_options: SystemOptions,
    samples: Annotated[str, typer.Option(metavar="K", help="How many policies to draw.")] = "2000",
    seed: options.Seed = "0",
    target: Annotated[
        str, typer.Option(metavar="F", help="Try the model's own optimum for this fill rate.")
    ] = "0.95",
    fill_rates: Annotated[
        str, typer.Option(metavar="LOW:HIGH", help="What the policies drawn really deliver.")
    ] = "0.8:0.99",
    plot: Annotated[
        str | None, text_option(metavar="FILE", help="Draw the errors, as .png, .svg or .pdf.")
    ] = None,
    scheduler: options.Scheduler = None,
    json: options.Json = False,
) -> None:
    """Measure a model's fill rate against the real system's, on one system or a sample of them.

    \b
    fillrate compare --model repaired --plot errors.png
    fillrate compare --model mine.txt --problem 3
    """
    from .. import numeric

    if plot is not None:
        check_plot(plot, system_options.model_files)
    with options.cluster(scheduler) as executor, show_progress("Comparing") as progress:
        comparison = numeric.compare(
            system_options.chosen_model,
            system_options.system_if_any(),
            parse.whole("samples", samples),
            parse.whole("seed", seed),
            parse.number("target", target),
            fill_rates=_parse_fill_rates(fill_rates),
            executor=executor,
            progress=progress,
        )
    if json:
        print_json({name: value for name, value in asdict(comparison).items() if name != "points"})
    else:
        _print_comparison(comparison)
    if plot is not None:
        from ..report import comparison_figure

        save_plot(plot, comparison_figure(comparison), system_options.model_files)
