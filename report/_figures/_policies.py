"""The paper's two figures, and F_R along budget lines."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...numeric import System
from ...numeric._inputs import Floats
from ...proofs._evidence import floor, sigma_w
from ._canvas import BLUE, GREEN, GREY, NS_R, ORANGE, S_W, SKY, VERMILION, chosen, legend, panels


def _policy_line(s: System) -> tuple[Figure, Axes, Floats]:
    """The line from well left of its elbow to where F_R* is 0.9995, and the critical budget."""
    figure, (axes,) = panels(height=4.4)
    far = s.optimize(target=0.9995).S_w
    right = max(far if np.isfinite(far) else 0.0, -0.8 * s.Q_w)
    S_w = np.linspace(-s.Q_w - max(1.5 * (right + s.Q_w), 4 * sigma_w(s)), right, 400)
    axes.plot(S_w, s.policy_line(S_w), color=BLUE, linewidth=2.2, label="Policy line")
    axes.plot(
        S_w,
        s.critical_budget - S_w,
        ":",
        color=GREY,
        label=f"Critical budget, {s.critical_budget:g}",
    )
    lower, upper = s.band(S_w)
    margin = 0.08 * (upper.max() - lower.min())
    axes.set(
        xlabel=S_W,
        ylabel=NS_R,
        xlim=S_w[[0, -1]],
        ylim=(lower.min() - margin, upper.max() + margin),
    )
    return figure, axes, S_w


def policy_line_figure(system: System | None = None) -> Figure:
    """The paper's Figure 1: the policy line in its band, a budget line, and the critical budget."""
    s = chosen(system, 2)
    figure, axes, S_w = _policy_line(s)
    axes.fill_between(S_w, *s.band(S_w), color=SKY, alpha=0.3, linewidth=0, label="Band (9)–(10)")
    best = s.optimize(target=0.95)
    axes.plot(S_w, best.budget - S_w, "--", color=ORANGE, label=f"Budget line, {best.budget:.4g}")
    axes.plot(best.S_w, s.N * best.S_R, "o", color="black", label="Its optimum, $F_R^* = 0.95$")
    legend(figure)
    return figure


def approximation_figure(system: System | None = None) -> Figure:
    """The paper's Figure 2: slope −1 down to S_w = −Q_w, then a straight rise.

    The paper gives no slope for the rise; this one passes through the optimum for F_R* = 0.99.
    """
    s = chosen(system, 2)
    figure, axes, S_w = _policy_line(s)
    best, elbow = s.optimize(target=0.99), np.array([-s.Q_w, s.critical_budget + s.Q_w])
    beyond = elbow + 3 * (np.array([best.S_w, s.N * best.S_R]) - elbow)
    corners = np.array([[S_w[0], s.critical_budget - S_w[0]], elbow, beyond])
    axes.plot(*corners.T, "--", color=VERMILION, linewidth=2, label="Piecewise-linear line")
    axes.plot(
        [elbow[0]] * 2,
        [elbow[1], axes.get_ylim()[1]],
        "-.",
        color=GREEN,
        label="Vertical heuristic",
    )
    legend(figure)
    return figure


def budget_lines_figure(system: System | None = None) -> Figure:
    """F_R along budget lines below, at and above S_c in both models: close up, and far left."""
    s = chosen(system, 1)
    figure, (near, far) = panels(2, height=6.6)
    step = max(s.optimize(target=0.85).budget - s.critical_budget, 0.25 * s.N * s.Q_R)
    budgets = {"Above": (step, BLUE), "At": (0.0, GREEN), "Below": (-step, VERMILION)}
    views = (
        (near, np.linspace(min(floor(s), -2 * s.Q_w), 2 * sigma_w(s) + step, 400), 1),
        (far, -np.geomspace(s.Q_w, 1e13 * s.Q_w, 400), -1),
    )
    for axes, S_w, sign in views:
        for name, (shift, colour) in budgets.items():
            budget = s.critical_budget + shift
            for model, style, width in (("printed", "-", 1.4), ("untruncated", ":", 3)):
                F = replace(s, model=model).fill_rate(S_w, (budget - S_w) / s.N)
                label = f"{name} $S_c$, {model}" if axes is near else None
                axes.plot(sign * S_w, F, style, color=colour, linewidth=width, label=label)
        axes.set(ylabel="Fill rate $F_R$", ylim=(0, 1.02))
    near.set(xlabel=S_W)
    near.set_title(
        f"Budgets $S_c$ and $S_c \\pm {step:.3g}$, where $S_c = {s.critical_budget:g}$", fontsize=10
    )
    far.set(xscale="log", xlabel="Warehouse backlog $-S_w$ (units)")
    far.set_title("The same lines, far to the left", fontsize=10)
    far.invert_xaxis()
    legend(figure)
    return figure
