"""One audit's errors, against each input that matters."""

from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..._messages import InputError, brief
from ...numeric import Audit, Stretch
from ...numeric._audit import U, headline
from ...numeric._inputs import Floats
from ...symbolic._names import STOCKS
from ._canvas import BLUE, GREY, ORANGE, SCALED_ERROR_LABEL, VERMILION, add_legend, new_figure

_MIN_ERROR, _MAX_ERROR = 1e-2, 1e18  # Scaled errors beyond these are drawn at them.
_BULK_QUANTILE = 0.98  # This share of the points sets the range of an axis.
_MAX_TICKS = 4  # on each side of 0
_NO_LEGEND = "_nolegend_"  # Matplotlib's label for what the legend leaves out


def _varied_inputs(inputs: dict[str, Floats], count: int) -> dict[str, Floats]:
    """The inputs that are not constant; or, if there are none, the number of each point."""
    # Clipping keeps the difference of the extremes from overflowing.
    varied = {name: x for name, x in inputs.items() if np.ptp(x.clip(-1e307, 1e307)) > 0}
    return varied or {"point": np.arange(1.0, count + 1)}


def _clip_outliers(x: Floats, keep: float) -> Floats:
    """Move far points in, since they would leave no room for the rest. `keep` stays in range."""
    reach = min(10 * max(np.quantile(np.abs(x), _BULK_QUANTILE), abs(keep), 1), 1e299)
    return x.clip(-reach, reach)


def _set_x_axis(panel: Axes, name: str, x: Floats) -> None:
    """Use a logarithmic scale, on one side of 0 or on both, if the points span several decades."""
    sizes = np.abs(x[x != 0])
    panel.set_xlabel(name)
    if name not in STOCKS and x.min() > 0 and x.max() > 100 * x.min():
        panel.set_xscale("log")
    elif len(sizes) and sizes.max() > 30 * np.median(sizes):
        decades = int(max(np.log10(sizes.max()), 1))
        panel.set_xscale("symlog", linthresh=1, linscale=max(decades / 8, 1))
        powers = 10.0 ** np.arange(decades, -1, -(decades // _MAX_TICKS + 1))
        panel.set_xticks([tick for tick in (*-powers, 0, *powers) if x.min() <= tick <= x.max()])


def _shade_failing_region(panel: Axes, stretch: Stretch, x: Floats, label: str) -> None:
    """Shade a region, with an outline that shows even if it is too narrow to fill."""
    low = stretch.low if stretch.low_is_edge else min(stretch.low, x.min())
    high = stretch.high if stretch.high_is_edge else max(stretch.high, x.max())
    low, high = np.clip([low, high], x.min(), x.max())
    is_first_in_panel = len(panel.patches) == 0
    if stretch.low_is_edge and stretch.high_is_edge and is_first_in_panel:
        panel.set_title(f"Misses from {stretch.low:.5g} to {stretch.high:.5g}", fontsize=9)
    panel.axvspan(low, high, facecolor=(ORANGE, 0.12), edgecolor=ORANGE, zorder=0.8, label=label)


def audit_figure(audit: Audit) -> Figure:
    """Plot an audit's errors against each input that it varied.

    Each panel marks the tolerance, the points that miss it, and the failing regions. An error is
    relative, in units of (1 + κ) 2⁻⁵³, where κ is the condition number.

    Parameters
    ----------
    audit : Audit
        A result of ``fillrate.audit``.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which is not pyplot's. Write it to a file with its ``savefig``.

    Raises
    ------
    InputError
        If ``audit`` is not an ``Audit``.

    Examples
    --------
    >>> from fillrate import System, audit
    >>> from fillrate.report import audit_figure
    >>> figure = audit_figure(audit("T_w", system=System.problem(1), samples=20))
    >>> [panel.get_xlabel() for panel in figure.axes]
    ['S_w']
    """
    if not isinstance(audit, Audit):
        raise InputError(f"the figure is of an Audit, not {brief(audit)}")
    columns = {name: np.array(x) for name, x in audit._plotted.items()}
    errors = columns.pop("error").clip(_MIN_ERROR, _MAX_ERROR)
    missed = columns.pop("missed") > 0
    inputs = _varied_inputs(columns, len(errors))
    worst_miss = audit.overall.worst.inputs if missed.any() else {}
    tolerance = float(np.clip(audit.tolerance / U, _MIN_ERROR, _MAX_ERROR))

    figure, panels = new_figure(len(inputs), height=1.7 + 1.9 * len(inputs))
    for panel, (name, values) in zip(panels, inputs.items(), strict=True):
        x = _clip_outliers(values, keep=worst_miss.get(name, 0))
        _set_x_axis(panel, name, x)
        lines = [
            *panel.plot(x[~missed], errors[~missed], ".", color=BLUE, markersize=3),
            *panel.plot(x[missed], errors[missed], "x", color=VERMILION, markersize=3),
            panel.axhline(tolerance, color=GREY, linestyle="--", linewidth=1),
        ]
        if panel is panels[0]:  # The legend needs each label only once.
            for line, label in zip(lines, ("Meets the bar", "Misses it", "The bar"), strict=True):
                line.set_label(label)
        for k, stretch in enumerate(audit.stretches):
            if stretch.input == name:
                label = "A failing region, through a worst point" if k == 0 else _NO_LEGEND
                _shade_failing_region(panel, stretch, x, label)
        panel.set(yscale="log", ylim=(_MIN_ERROR / 3, 10 * max(errors.max(), tolerance)))
    figure.supylabel(SCALED_ERROR_LABEL, fontsize=10)
    figure.suptitle(fill(headline(audit), 56), fontsize=10, parse_math=False)
    add_legend(figure)
    return figure
