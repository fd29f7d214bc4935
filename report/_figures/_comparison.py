"""A model's error against the real system, by region."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from ..._messages import brief
from ...numeric import Comparison, InputError
from ...numeric._comparison import REGIONS
from ._canvas import BLUE, GREY, VERMILION, add_legend, literal_label, new_figure

_LABEL_AND_SCALE = {
    "real_fill_rate": ("Real fill rate", "linear"),
    "S_w/Q_w": ("Warehouse safety stock in lots, $S_w/Q_w$", "symlog"),
    "lam*L_R": (r"A retailer's demand in its lead time, $\lambda L_R$", "log"),
}
_SYMLOG_TICKS = (-100, -30, -10, -2, -1, 0, 1, 2, 10, 30, 100)


def comparison_figure(comparison: Comparison) -> Figure:
    """Plot a model's error in F_R at each policy of a comparison, and its mean size by region.

    The error is the model's fill rate less the real one, in percentage points. It is drawn against
    the real fill rate and S_w/Q_w; and against λ L_R, if the comparison covers many systems.

    Parameters
    ----------
    comparison : Comparison
        A result of ``fillrate.compare``.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which is not pyplot's. Write it to a file with its ``savefig``.

    Raises
    ------
    InputError
        If ``comparison`` is not a ``Comparison``.

    Examples
    --------
    >>> from fillrate import System, compare
    >>> from fillrate.report import comparison_figure
    >>> comparison = compare("printed", System.problem(1), samples=30)
    >>> comparison_figure(comparison).savefig("comparison.png")
    """
    if not isinstance(comparison, Comparison):
        raise InputError(f"comparison_figure takes a result of compare, not {brief(comparison)}")
    points = comparison.points
    errors = 100 * (points["model_fill_rate"] - points["real_fill_rate"])
    # In a single system λ L_R is constant, so it gets no panel.
    x_names = [name for name in REGIONS if name != "lam*L_R" or comparison.system is None]
    figure, panels = new_figure(len(x_names), height=0.9 + 2.3 * len(x_names))
    for panel, name in zip(panels, x_names, strict=True):
        x = REGIONS[name].of(points)
        x_label, scale = _LABEL_AND_SCALE[name]
        panel.axhline(0, color=GREY, linewidth=0.8)
        dots = panel.scatter(x, errors, 7, BLUE, alpha=0.4, linewidths=0, rasterized=True)
        regions = [region for region in comparison.regions if region.by == name]
        ends = np.clip([(region.low, region.high) for region in regions], x.min(), x.max())
        mean_errors = [100 * region.mean_error for region in regions]
        means = panel.hlines(mean_errors, *ends.T, color=VERMILION, linewidth=2.2)
        panel.set(xlabel=x_label, ylabel="Model less real (points)", xscale=scale)
        if scale == "symlog":  # It is linear within two lots of 0, where nearly all policies are.
            panel.set_xscale(scale, linthresh=2, linscale=2)
            panel.set_xticks([tick for tick in _SYMLOG_TICKS if x.min() <= tick <= x.max()])
        panel.xaxis.set_major_formatter(ScalarFormatter())
    dots.set_label("A policy")
    means.set_label("Mean size of the error in a region")
    panels[0].set_title(
        f"{literal_label(comparison.model)}: mean error {100 * comparison.mean_error:.2f} points, "
        f"worst {100 * comparison.worst_error:.2f}",
        fontsize=10,
    )
    add_legend(figure)
    return figure
