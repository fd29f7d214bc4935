"""`fillrate compare`."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from .._messages import InputError, brief
from . import _options as options
from ._options import Given, number, text_option, whole
from ._plots import check_plot, save_plot
from ._terminal import paragraph, print_json, table, working

if TYPE_CHECKING:
    from ..numeric import Comparison


def _range(text: str) -> tuple[float, float]:
    low, colon, high = text.partition(":")
    if not colon:
        raise InputError(f"--fill-rates takes LOW:HIGH, such as 0.5:0.999, not {brief(text)}")
    return number("target", low, "--fill-rates"), number("target", high, "--fill-rates")


def _show(found: "Comparison") -> None:
    paragraph(found._headline)
    for view, words in ((found._by_region, 1), (found._deliveries, 2)):
        typer.echo(f"\n{view.title}")
        table(list(view.columns), list(zip(*view.columns.values(), strict=True)), words)
    typer.echo()
    for remark in found._remarks:
        paragraph(remark)


def compare(
    given: Given,
    samples: Annotated[str, typer.Option(metavar="K", help="How many policies to draw.")] = "2000",
    seed: options.Seed = "0",
    target: Annotated[
        str, typer.Option(metavar="F", help="Try the model's own optimum for this fill rate.")
    ] = "0.95",
    fill_rates: Annotated[
        str, typer.Option(metavar="LOW:HIGH", help="What the policies drawn really deliver.")
    ] = "0.8:0.99",
    plot: Annotated[
        str | None, text_option(value="FILE", help="Draw the errors, as .png, .svg or .pdf.")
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

    inputs = [given.named_model] if given.named_model else []
    if plot is not None:
        check_plot(plot, inputs)
    with options.cluster(scheduler) as executor, working("Comparing") as progress:
        found = numeric.compare(
            given.model,
            given.system_if_any(),
            whole("samples", samples),
            whole("seed", seed),
            number("target", target),
            fill_rates=_range(fill_rates),
            executor=executor,
            progress=progress,
        )
    if json:
        print_json({name: x for name, x in asdict(found).items() if name != "points"})
    else:
        _show(found)
    if plot is not None:
        from ..report import comparison_figure

        save_plot(plot, comparison_figure(found), inputs)
