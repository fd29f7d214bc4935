"""What the heuristics lose, and what the real system delivers."""

import numpy as np
from matplotlib.figure import Figure

from ...numeric import RealSystem, System
from ...numeric._inputs import TABLE_1
from ...proofs._studies import HEURISTICS, PRINTED_LOSSES, near_vertical, networks, study, table_1
from ._canvas import BLUE, GREEN, GREY, ORANGE, VERMILION, chosen, legend, panels


def heuristics_figure(system: System | None = None, model: str = "printed") -> Figure:
    """Each heuristic's loss against the optimal fill rate, for a system or else for Table 1."""
    studies = table_1(model) if system is None else [study(chosen(system, 1))]
    figure, axes = panels(2, height=5.6)
    top = 1.1 * max(
        3, *(np.nanmax(losses, initial=0) for one in studies for losses in one.losses.values())
    )
    for panel, name, colour in zip(axes, HEURISTICS, (BLUE, ORANGE), strict=True):
        for one in studies:
            panel.plot(one.best, one.losses[name], color=colour, linewidth=1.3)
        worst = PRINTED_LOSSES[name][1]
        panel.axhline(worst, linestyle="--", color=GREY, linewidth=1)
        panel.annotate(
            "the paper's worst case",
            (1, worst),
            (-2, 3),
            textcoords="offset points",
            ha="right",
            color=GREY,
        )
        panel.set(
            ylabel="Loss (% of $F_R^*$)",
            xlabel="Optimal fill rate $F_R^*$",
            xlim=(0.5, 1),
            ylim=(0, top),
        )
        panel.set_title(f"{name.capitalize()} heuristic", fontsize=10)
    return figure


def reality_figure(system: System | None = None, model: str = "printed") -> Figure:
    """The model's fill rate against the real system's, near the vertical heuristic.

    For a system, over r_R; or else for each problem of Table 1, where the model promises 95%.
    """
    figure, (axes,) = panels(height=4.2)
    if system is None:
        rows = [near_vertical(System.problem(number, model=model)) for number in TABLE_1]
        promised, delivered = (
            100 * np.array(x) for x in zip(*((r.promised, r.delivered) for r in rows), strict=True)
        )
        problems = list(TABLE_1)
        axes.hlines(problems, delivered, promised, color="#bbbbbb", linewidth=2)
        axes.plot(promised, problems, "o", color=BLUE, label="The model promises")
        axes.plot(delivered, problems, "s", color=VERMILION, label="The real system delivers")
        for number, promise, rate in zip(problems, promised, delivered, strict=True):
            offset, side = (-7, "right") if rate <= promise else (7, "left")  # clear of the line
            axes.annotate(
                f"{rate:.1f}",
                (rate, number),
                (offset, 0),
                textcoords="offset points",
                ha=side,
                va="center",
            )
        axes.set(xlabel="Fill rate (%)", ylabel="Test problem of Table 1", yticks=problems)
        axes.margins(x=0.2)
        axes.invert_yaxis()
    else:
        s = chosen(system, 1)
        real, low, high = RealSystem(**s.parameters), near_vertical(s, 0.3), near_vertical(s, 0.99)
        r_R = np.unique(np.linspace(low.r_R, high.r_R + (high.r_R - low.r_R) / 2 + 1, 25).round())
        promised = s._lenient().fill_rate(low.r_w - s.N * s.lam * s.L_w, r_R - s.lam * s.L_R)
        delivered = np.array([real.evaluate(low.r_w, r).fill_rate for r in r_R])
        axes.plot(r_R, 100 * promised, "o-", color=BLUE, markersize=4, label="The model promises")
        axes.plot(
            r_R,
            100 * delivered,
            "s--",
            color=VERMILION,
            markersize=4,
            label="The real system delivers",
        )
        axes.set(
            xlabel=f"Retailer reorder point $r_R$ (units), with $r_w = {low.r_w}$",
            ylabel="Fill rate (%)",
        )
    legend(figure)
    return figure


def networks_figure() -> Figure:
    """The model's error and the cost of its advice, as demand gets lumpier and retailers differ.

    Each point is the mean over three problems of Table 1, in the printed model.
    """
    figure, (upper, lower) = panels(2, height=5.6)
    found, lumpiness = networks.trials(), networks.LUMPINESS
    styles = zip(networks.SPREADS, (BLUE, ORANGE, GREEN), ("o-", "s--", "^:"), strict=True)
    for spread, colour, style in styles:
        means = np.mean([[(t.error, t.extra) for t in found[x, spread]] for x in lumpiness], axis=1)
        label = "Equal retailers" if spread == 1 else f"One sells {spread}× the other"
        upper.plot(lumpiness, means[:, 0], style, color=colour, label=label)
        lower.plot(lumpiness, means[:, 1], style, color=colour)
    for panel, name in ((upper, "Fill rate overstated (points)"), (lower, "Extra stock (%)")):
        panel.set(xlabel="Variance of demand over its mean", ylabel=name, xticks=lumpiness)
        panel.set_ylim(bottom=0)
    upper.set_title("The model's promise of 95%", fontsize=10)
    lower.set_title("The advice $S_w = -Q_w$, against the best $S_w$", fontsize=10)
    legend(figure)
    return figure
