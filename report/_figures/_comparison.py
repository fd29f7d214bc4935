"""A model's error against the real system, by region."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from ..._messages import brief
from ...numeric import Comparison, InputError
from ...numeric._comparison import REGIONS
from ._canvas import BLUE, GREY, VERMILION, as_text, legend, panels

_AXES = {
    "real_fill_rate": ("Real fill rate", "linear"),
    "S_w/Q_w": ("Warehouse safety stock in lots, $S_w/Q_w$", "symlog"),
    "lam*L_R": (r"A retailer's demand in its lead time, $\lambda L_R$", "log"),
}
_TICKS = (-100, -30, -10, -2, -1, 0, 1, 2, 10, 30, 100)


def comparison_figure(comparison: Comparison) -> Figure:
    """The error at each policy of a comparison, and its mean size in each region."""
    if not isinstance(comparison, Comparison):
        raise InputError(f"comparison_figure takes a result of compare, not {brief(comparison)}")
    points = comparison.points
    errors = 100 * (points["model_fill_rate"] - points["real_fill_rate"])
    shown = [name for name in REGIONS if name != "lam*L_R" or comparison.system is None]
    figure, axes = panels(len(shown), height=0.9 + 2.3 * len(shown))
    for panel, name in zip(axes, shown, strict=True):
        x, (title, scale) = REGIONS[name].of(points), _AXES[name]
        panel.axhline(0, color=GREY, linewidth=0.8)
        dots = panel.scatter(x, errors, 7, BLUE, alpha=0.4, linewidths=0, rasterized=True)
        bands = [region for region in comparison.regions if region.by == name]
        ends = np.clip([(band.low, band.high) for band in bands], x.min(), x.max())
        sizes = [100 * band.mean_error for band in bands]
        means = panel.hlines(sizes, *ends.T, color=VERMILION, linewidth=2.2)
        panel.set(xlabel=title, ylabel="Model less real (points)", xscale=scale)
        if scale == "symlog":  # even within two lots, where nearly all policies are
            panel.set_xscale(scale, linthresh=2, linscale=2)
            panel.set_xticks([tick for tick in _TICKS if x.min() <= tick <= x.max()])
        panel.xaxis.set_major_formatter(ScalarFormatter())
    dots.set_label("A policy")
    means.set_label("Mean size of the error in a region")
    axes[0].set_title(
        f"{as_text(comparison.model)}: mean error {100 * comparison.mean_error:.2f} points, worst "
        f"{100 * comparison.worst_error:.2f}",
        fontsize=10,
    )
    legend(figure)
    return figure
