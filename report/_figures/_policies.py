"""The paper's two figures, its policy line beside the real one, and F_R along budget lines."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...numeric import RealSystem, System
from ...numeric._inputs import Floats
from ...proofs._evidence import floor, sigma_w
from ...proofs._studies import BAND, side_by_side
from ...symbolic._names import MODELS, is_papers
from ._canvas import (
    BLUE,
    GREEN,
    GREY,
    NS_R_LABEL,
    ORANGE,
    S_W_LABEL,
    SKY,
    VERMILION,
    add_legend,
    literal_label,
    new_figure,
    system_or_problem,
)

_CURVE_POINTS = 400


def _band(system: System, S_w: Floats) -> tuple[Floats, Floats]:
    """The bounds (9) and (10) on N S_R. A model that has none is shown with the printed ones."""
    return system._or_printed(*BAND)._lenient().band(S_w)


def _critical_budget(system: System) -> float:
    """S_c, which is the printed model's for a model that has none."""
    return float(system._or_printed("S_c").critical_budget)


def _draw_policy_line(system: System) -> tuple[Figure, Axes, Floats]:
    """A figure with the policy line and the critical budget, and the S_w at which they are drawn.

    The line runs from well left of its elbow, at S_w = −Q_w, to where F_R* is 0.9995.
    """
    figure, (axes,) = new_figure(height=4.4)
    Q_w = system.Q_w
    last_S_w, S_c = system.optimize(target=0.9995).S_w, _critical_budget(system)
    right = max(last_S_w if np.isfinite(last_S_w) else 0.0, -0.8 * Q_w)
    left = -Q_w - max(1.5 * (right + Q_w), 4 * sigma_w(system))
    S_w = np.linspace(left, right, _CURVE_POINTS)
    NS_R = system.policy_line(S_w)
    axes.plot(S_w, NS_R, color=BLUE, linewidth=2.2, label="Policy line")
    axes.plot(S_w, S_c - S_w, ":", color=GREY, label=f"Critical budget, {S_c:g}")

    # The paper's policy line lies in its band. Another model's need not.
    if is_papers(system.model):
        in_view = np.ravel(_band(system, S_w))
    else:
        in_view = np.ravel([NS_R, S_c - np.minimum(S_w, -Q_w)])
    low, high = np.nanmin(in_view), np.nanmax(in_view)
    margin = 0.08 * (high - low)
    axes.set(
        xlabel=S_W_LABEL, ylabel=NS_R_LABEL, xlim=(left, right), ylim=(low - margin, high + margin)
    )
    return figure, axes, S_w


def policy_line_figure(system: System | None = None) -> Figure:
    """Draw the paper's Figure 1: the policy line, inside the band of (9) and (10).

    The axes are the safety stocks S_w and N S_R, in units. The figure also has the critical budget
    S_c, and the budget line whose best fill rate is 0.95.

    Parameters
    ----------
    system : System, optional
        One system, in any model. By default, problem 2 of Table 1.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which is not pyplot's. Write it to a file with its ``savefig``.

    Raises
    ------
    InputError
        If ``system`` is not a single ``System``.

    Examples
    --------
    >>> from fillrate import System
    >>> from fillrate.report import policy_line_figure
    >>> policy_line_figure(System.problem(3)).savefig("policy_line.png")
    """
    system = system_or_problem(system, 2)
    figure, axes, S_w = _draw_policy_line(system)
    band = _band(system, S_w)
    axes.fill_between(S_w, *band, color=SKY, alpha=0.3, linewidth=0, label="Band (9)–(10)")
    best = system.optimize(target=0.95)
    axes.plot(S_w, best.budget - S_w, "--", color=ORANGE, label=f"Budget line, {best.budget:.4g}")
    axes.plot(
        best.S_w, system.N * best.S_R, "o", color="black", label="Its optimum, $F_R^* = 0.95$"
    )
    add_legend(figure)
    return figure


def approximation_figure(system: System | None = None) -> Figure:
    """Draw the paper's Figure 2: the policy line beside its piecewise-linear approximation.

    The approximation has slope −1 down to S_w = −Q_w, and then rises in a straight line. The paper
    gives no slope for the rise; this one passes through the optimum for F_R* = 0.99. The vertical
    heuristic is drawn too.

    Parameters
    ----------
    system : System, optional
        One system, in any model. By default, problem 2 of Table 1.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which is not pyplot's. Write it to a file with its ``savefig``.

    Raises
    ------
    InputError
        If ``system`` is not a single ``System``.

    Examples
    --------
    >>> from fillrate import System
    >>> from fillrate.report import approximation_figure
    >>> approximation_figure(System.problem(3)).savefig("approximation.png")
    """
    system = system_or_problem(system, 2)
    figure, axes, S_w = _draw_policy_line(system)
    best, S_c = system.optimize(target=0.99), _critical_budget(system)
    start = np.array([S_w[0], S_c - S_w[0]])
    elbow = np.array([-system.Q_w, S_c + system.Q_w])
    optimum = np.array([best.S_w, system.N * best.S_R])
    corners = np.array([start, elbow, elbow + 3 * (optimum - elbow)])
    axes.plot(*corners.T, "--", color=VERMILION, linewidth=2, label="Piecewise-linear line")
    (x, y), (_, top) = elbow, axes.get_ylim()
    axes.plot([x, x], [y, top], "-.", color=GREEN, label="Vertical heuristic")
    add_legend(figure)
    return figure


def side_by_side_figure(system: System | None = None) -> Figure:
    """Draw the best policies of the printed model, the repaired one and the real system.

    Each policy line runs from a fill rate of 0.6 to 0.995, with a star at 0.95. A system in any
    other model adds that model's line.

    Parameters
    ----------
    system : System, optional
        One system, in any model. By default, problem 2 of Table 1.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which is not pyplot's. Write it to a file with its ``savefig``.

    Raises
    ------
    InputError
        If ``system`` is not a single ``System``, or its real system cannot be evaluated, as when
        Q_R or Q_w is not a whole number.

    Examples
    --------
    >>> from fillrate import System
    >>> from fillrate.report import side_by_side_figure
    >>> side_by_side_figure(System.problem(1)).savefig("side_by_side.png")
    """
    system = system_or_problem(system, 2)
    figure, (axes,) = new_figure(height=4.8)
    *models, real_name = side_by_side.sources(system.model)
    N, targets = system.N, 1 - np.geomspace(0.4, 0.005, 40)
    for model, colour, style in zip(models, (BLUE, ORANGE, GREEN), ("-", "--", "-."), strict=False):
        in_model = replace(system, model=model)._lenient()
        line = in_model.optimize(target=targets)
        starred = in_model.optimize(target=side_by_side.TARGET)
        axes.plot(line.S_w, N * line.S_R, style, color=colour, label=literal_label(model))
        axes.plot(starred.S_w, N * starred.S_R, "*", color=colour, markersize=14, zorder=3)

    real = RealSystem(**system.parameters)
    policies = [real.optimize(target=target) for target in targets]
    S_w, NS_R = np.transpose([(policy.S_w, N * policy.S_R) for policy in policies])
    axes.plot(S_w, NS_R, "o", color=VERMILION, markersize=3.5, label=real_name)
    best = real.optimize(target=side_by_side.TARGET)
    axes.plot(best.S_w, N * best.S_R, "*", color=VERMILION, markersize=14, zorder=2.5)

    axes.plot([], [], "*", color=GREY, markersize=10, label="the optimum for 95%")
    axes.axvline(-system.Q_w, linestyle=":", color=GREY, label="vertical heuristic")
    # The limits are fixed first, so that the band fills the view and does not widen it.
    axes.set(xlabel=S_W_LABEL, ylabel=NS_R_LABEL, xlim=axes.get_xlim(), ylim=axes.get_ylim())
    across = np.linspace(*axes.get_xlim(), 200)
    band = replace(system, model="printed").band(across)
    axes.fill_between(across, *band, color=SKY, alpha=0.3, linewidth=0, label="printed band")
    add_legend(figure)
    return figure


def budget_lines_figure(system: System | None = None) -> Figure:
    """Plot F_R along three budget lines: above, at and below the critical budget S_c.

    One panel covers ordinary values of S_w, and the other follows the same lines far to the left.
    The printed model is drawn beside the system's own, or beside the untruncated one if the system
    is in one of the paper's two.

    Parameters
    ----------
    system : System, optional
        One system, in any model. By default, problem 1 of Table 1.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which is not pyplot's. Write it to a file with its ``savefig``.

    Raises
    ------
    InputError
        If ``system`` is not a single ``System``.

    Examples
    --------
    >>> from fillrate import System
    >>> from fillrate.report import budget_lines_figure
    >>> budget_lines_figure(System.problem(3)).savefig("budget_lines.png")
    """
    system = system_or_problem(system, 1)
    N, Q_w, S_c = system.N, system.Q_w, _critical_budget(system)
    step = max(system.optimize(target=0.85).budget - S_c, 0.25 * N * system.Q_R)
    budgets = (("Above", S_c + step, BLUE), ("At", S_c, GREEN), ("Below", S_c - step, VERMILION))
    other_model = "untruncated" if system.model in MODELS else system.model
    S_w = np.linspace(min(floor(system), -2 * Q_w), 2 * sigma_w(system) + step, _CURVE_POINTS)
    backlog = np.geomspace(Q_w, 1e13 * Q_w, _CURVE_POINTS)  # −S_w

    figure, (near, far) = new_figure(2, height=6.6)
    for name, budget, colour in budgets:
        for model, style, width in (("printed", "-", 1.4), (other_model, ":", 3)):
            fill_rate = replace(system, model=model)._lenient().fill_rate
            near_F_R = fill_rate(S_w, (budget - S_w) / N)
            far_F_R = fill_rate(-backlog, (budget + backlog) / N)
            label = f"{name} $S_c$, {literal_label(model)}"
            near.plot(S_w, near_F_R, style, color=colour, linewidth=width, label=label)
            far.plot(backlog, far_F_R, style, color=colour, linewidth=width)
    for panel in (near, far):
        panel.set(ylabel="Fill rate $F_R$", ylim=(0, 1.02))
    near.set(xlabel=S_W_LABEL)
    near.set_title(f"Budgets $S_c$ and $S_c \\pm {step:.3g}$, where $S_c = {S_c:g}$", fontsize=10)
    far.set(xscale="log", xlabel="Warehouse backlog $-S_w$ (units)")
    far.set_title("The same lines, far to the left", fontsize=10)
    far.invert_xaxis()
    add_legend(figure)
    return figure
