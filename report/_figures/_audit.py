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
from ._canvas import BLUE, GREY, ORANGE, VERMILION, legend, panels

_LEAST, _MOST = 1e-2, 1e18  # errors beyond these are drawn at them
_BULK = 0.98  # the share of the points that set an axis's range; it holds the worst miss too
_MOST_TICKS = 4  # on each side of 0


def _set_axis(panel: Axes, name: str, x: Floats) -> None:
    """Logarithmic, or so on both sides of 0, if the points span several powers of ten."""
    sizes = np.abs(x[x != 0])
    panel.set_xlabel(name)
    if name not in STOCKS and x.min() > 0 and x.max() > 100 * x.min():
        panel.set_xscale("log")
    elif len(sizes) and sizes.max() > 30 * np.median(sizes):
        decades = int(max(np.log10(sizes.max()), 1))
        panel.set_xscale("symlog", linthresh=1, linscale=max(decades / 8, 1))
        powers = 10.0 ** np.arange(decades, -1, -(decades // _MOST_TICKS + 1))
        panel.set_xticks([t for t in (*-powers, 0, *powers) if x.min() <= t <= x.max()])


def _shown(x: Floats, worst: float) -> Floats:
    """A few points far out would leave no room for the rest, so they are drawn at the ends."""
    reach = min(10 * max(np.quantile(np.abs(x), _BULK), abs(worst), 1), 1e299)
    return x.clip(-reach, reach)


def _shade(panel: Axes, stretch: Stretch, x: Floats, label: str) -> None:
    """Its outline shows even a region too narrow to fill."""
    low = stretch.low if stretch.low_is_edge else min(stretch.low, x.min())
    high = stretch.high if stretch.high_is_edge else max(stretch.high, x.max())
    low, high = np.clip([low, high], x.min(), x.max())
    if stretch.low_is_edge and stretch.high_is_edge and len(panel.patches) == 0:
        panel.set_title(f"Misses from {stretch.low:.5g} to {stretch.high:.5g}", fontsize=9)
    panel.axvspan(low, high, facecolor=(ORANGE, 0.12), edgecolor=ORANGE, zorder=0.8, label=label)


def audit_figure(audit: Audit) -> Figure:
    """An audit's error against each input that it varied, with the bar and the failing regions."""
    if not isinstance(audit, Audit):
        raise InputError(f"the figure is of an Audit, not {brief(audit)}")
    columns = {name: np.array(x) for name, x in audit._plotted.items()}
    errors, missed = columns.pop("error").clip(_LEAST, _MOST), columns.pop("missed") > 0
    varied = {name: x for name, x in columns.items() if np.ptp(x.clip(-1e307, 1e307)) > 0}
    varied = varied or {"point": np.arange(1.0, len(errors) + 1)}
    figure, axes = panels(len(varied), height=1.7 + 1.9 * len(varied))
    bar = float(np.clip(audit.tolerance / U, _LEAST, _MOST))
    for panel, (name, x) in zip(axes, varied.items(), strict=True):
        x, hidden = (
            _shown(x, audit.overall.worst.inputs.get(name, 0) * missed.any()),
            "" if panel is axes[0] else "_",
        )
        _set_axis(panel, name, x)
        for rows, colour, marker, label in (
            (~missed, BLUE, ".", "Meets the bar"),
            (missed, VERMILION, "x", "Misses it"),
        ):
            style = {"color": colour, "marker": marker, "markersize": 3, "linestyle": ""}
            panel.plot(x[rows], errors[rows], label=hidden + label, **style)  # type: ignore[arg-type]
        panel.axhline(bar, color=GREY, linestyle="--", linewidth=1, label=f"{hidden}The bar")
        for stretch in (one for one in audit.stretches if one.input == name):
            _shade(
                panel,
                stretch,
                x,
                "A failing region, through a worst point" if stretch is audit.stretches[0] else "",
            )
        panel.set(yscale="log", ylim=(_LEAST / 3, 10 * max(errors.max(), bar)))
    figure.supylabel(r"Relative error, in units of $(1 + \kappa)\,2^{-53}$", fontsize=10)
    figure.suptitle(fill(headline(audit), 56), fontsize=10, parse_math=False)
    legend(figure, 2)
    return figure
