"""What the heuristics lose, and what the real system delivers."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...numeric import RealSystem, System
from ...numeric._inputs import TABLE_1
from ...numeric._system import single_system
from ...proofs._studies import HEURISTICS, PRINTED_LOSSES, near_vertical, networks, study, table_1
from ._canvas import BLUE, GREEN, GREY, ORANGE, VERMILION, add_legend, new_figure

_PROMISED, _DELIVERED = "The model promises", "The real system delivers"


def heuristics_figure(system: System | None = None, model: str = "printed") -> Figure:
    """Plot what the midband and vertical heuristics lose against the optimal fill rate.

    The loss is a percentage of F_R*. Each line follows one system as its budget rises, and a dashed
    one marks the worst case that the paper reports.

    Parameters
    ----------
    system : System, optional
        One system, in any model. By default, the ten problems of Table 1.
    model : str, default "printed"
        The name of the model for Table 1. A ``system`` uses its own model instead.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which is not pyplot's. Write it to a file with its ``savefig``.

    Raises
    ------
    InputError
        If ``system`` is not a single ``System``, or ``model`` is needed and is unknown.

    Examples
    --------
    >>> from fillrate import System
    >>> from fillrate.report import heuristics_figure
    >>> heuristics_figure(System.problem(1)).savefig("heuristics.png")
    """
    studies = table_1(model) if system is None else [study(single_system(system, "a figure"))]
    figure, panels = new_figure(2, height=5.6)
    largest_losses = [np.nanmax(x, initial=0) for each in studies for x in each.losses.values()]
    top = 1.1 * max(3, *largest_losses)
    for panel, name, colour in zip(panels, HEURISTICS, (BLUE, ORANGE), strict=True):
        for each in studies:
            panel.plot(each.best, each.losses[name], color=colour, linewidth=1.3)
        worst = PRINTED_LOSSES[name][1]
        panel.axhline(worst, linestyle="--", color=GREY, linewidth=1)
        panel.annotate(
            "the paper's worst case",
            xy=(1, worst),
            xytext=(-2, 3),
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


def _draw_reality_for_table_1(axes: Axes, model: str) -> None:
    """For each problem, what the model promises beside what is delivered, joined by a line."""
    problems = list(TABLE_1)
    policies = [near_vertical(System.problem(number, model=model)) for number in problems]
    promised = [100 * policy.promised for policy in policies]
    delivered = [100 * policy.delivered for policy in policies]
    axes.hlines(problems, delivered, promised, color="#bbbbbb", linewidth=2)
    axes.plot(promised, problems, "o", color=BLUE, label=_PROMISED)
    axes.plot(delivered, problems, "s", color=VERMILION, label=_DELIVERED)
    for number, promise, delivery in zip(problems, promised, delivered, strict=True):
        # The number goes on the side that is clear of the line.
        offset, alignment = (-7, "right") if delivery <= promise else (7, "left")
        axes.annotate(
            f"{delivery:.1f}",
            xy=(delivery, number),
            xytext=(offset, 0),
            textcoords="offset points",
            ha=alignment,
            va="center",
        )
    axes.set(xlabel="Fill rate (%)", ylabel="Test problem of Table 1", yticks=problems)
    axes.margins(x=0.2)
    axes.invert_yaxis()


def _draw_reality_for_system(axes: Axes, system: System) -> None:
    """Both fill rates against r_R, from a promise of 0.3 to well past one of 0.99."""
    real = RealSystem(**system.parameters)
    low, high = near_vertical(system, 0.3), near_vertical(system, 0.99)
    r_w, last_r_R = low.r_w, high.r_R + (high.r_R - low.r_R) / 2 + 1
    r_R = np.unique(np.linspace(low.r_R, last_r_R, 25).round())
    S_w, S_R = r_w - system.N * system.lam * system.L_w, r_R - system.lam * system.L_R
    promised = 100 * system._lenient().fill_rate(S_w, S_R)
    delivered = [100 * real.evaluate(r_w, r).fill_rate for r in r_R]
    axes.plot(r_R, promised, "o-", color=BLUE, markersize=4, label=_PROMISED)
    axes.plot(r_R, delivered, "s--", color=VERMILION, markersize=4, label=_DELIVERED)
    axes.set(
        xlabel=f"Retailer reorder point $r_R$ (units), with $r_w = {r_w}$", ylabel="Fill rate (%)"
    )


def reality_figure(system: System | None = None, model: str = "printed") -> Figure:
    """Plot the model's fill rate beside the real system's, near the vertical heuristic.

    The warehouse's reorder point is the multiple of Q_R nearest to S_w = −Q_w. For one system, both
    fill rates are drawn against r_R. For Table 1, each problem is drawn at the least r_R for which
    the model promises 95%.

    Parameters
    ----------
    system : System, optional
        One system, in any model. By default, the ten problems of Table 1.
    model : str, default "printed"
        The name of the model for Table 1. A ``system`` uses its own model instead.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which is not pyplot's. Write it to a file with its ``savefig``.

    Raises
    ------
    InputError
        If ``system`` is not a single ``System``, or its real system cannot be evaluated, as when
        Q_R or Q_w is not a whole number. Also if ``model`` is needed and is unknown.

    Examples
    --------
    >>> from fillrate import System
    >>> from fillrate.report import reality_figure
    >>> reality_figure(System.problem(1)).savefig("reality.png")
    """
    figure, (axes,) = new_figure(height=4.2)
    if system is None:
        _draw_reality_for_table_1(axes, model)
    else:
        _draw_reality_for_system(axes, single_system(system, "a figure"))
    add_legend(figure)
    return figure


def networks_figure() -> Figure:
    """Plot how the printed model fares as demand gets lumpier and retailers differ.

    One panel shows how far it overstates a fill rate of 95%. The other shows the extra stock that
    its advice, S_w = −Q_w, costs. Each point is the mean over three problems of Table 1.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which is not pyplot's. Write it to a file with its ``savefig``.

    Examples
    --------
    >>> from fillrate.report import networks_figure
    >>> networks_figure().savefig("networks.png")
    """
    figure, (upper, lower) = new_figure(2, height=5.6)
    trials, lumpiness = networks.trials(), networks.LUMPINESS
    styles = zip(networks.SPREADS, (BLUE, ORANGE, GREEN), ("o-", "s--", "^:"), strict=True)
    for spread, colour, style in styles:
        groups = [trials[x, spread] for x in lumpiness]
        errors = [np.mean([trial.error for trial in group]) for group in groups]
        extra_stock = [np.mean([trial.extra for trial in group]) for group in groups]
        label = "Equal retailers" if spread == 1 else f"One sells {spread}× the other"
        upper.plot(lumpiness, errors, style, color=colour, label=label)
        lower.plot(lumpiness, extra_stock, style, color=colour)
    for panel, name in ((upper, "Fill rate overstated (points)"), (lower, "Extra stock (%)")):
        panel.set(xlabel="Variance of demand over its mean", ylabel=name, xticks=lumpiness)
        panel.set_ylim(bottom=0)
    upper.set_title("The model's promise of 95%", fontsize=10)
    lower.set_title("The advice $S_w = -Q_w$, against the best $S_w$", fontsize=10)
    add_legend(figure)
    return figure
