"""The paper's two figures, its policy line beside the real one, and F_R along budget lines."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...numeric import System
from ...numeric._inputs import Floats
from ...proofs._evidence import floor, sigma_w
from ...proofs._studies import BAND, side_by_side
from ...symbolic._names import MODELS, is_papers
from ._canvas import (
    BLUE,
    GREEN,
    GREY,
    NS_R,
    ORANGE,
    S_W,
    SKY,
    VERMILION,
    as_text,
    chosen,
    legend,
    panels,
)


def _band(s: System, S_w: Floats) -> tuple[Floats, Floats]:
    return s._or_printed(*BAND)._lenient().band(S_w)


def _policy_line(s: System) -> tuple[Figure, Axes, Floats]:
    """The line from well left of its elbow to where F_R* is 0.9995, and the critical budget."""
    figure, (axes,) = panels(height=4.4)
    far, S_c = s.optimize(target=0.9995).S_w, s._or_printed("S_c").critical_budget
    right = max(far if np.isfinite(far) else 0.0, -0.8 * s.Q_w)
    S_w = np.linspace(-s.Q_w - max(1.5 * (right + s.Q_w), 4 * sigma_w(s)), right, 400)
    axes.plot(S_w, line := s.policy_line(S_w), color=BLUE, linewidth=2.2, label="Policy line")
    axes.plot(S_w, S_c - S_w, ":", color=GREY, label=f"Critical budget, {S_c:g}")
    shown = np.ravel(_band(s, S_w) if is_papers(s.model) else [line, S_c - np.minimum(S_w, -s.Q_w)])
    low, high = np.nanmin(shown), np.nanmax(shown)
    margin = 0.08 * (high - low)
    axes.set(xlabel=S_W, ylabel=NS_R, xlim=S_w[[0, -1]], ylim=(low - margin, high + margin))
    return figure, axes, S_w


def policy_line_figure(system: System | None = None) -> Figure:
    """The paper's Figure 1: the policy line in its band, a budget line, and the critical budget."""
    s = chosen(system, 2)
    figure, axes, S_w = _policy_line(s)
    axes.fill_between(S_w, *_band(s, S_w), color=SKY, alpha=0.3, linewidth=0, label="Band (9)–(10)")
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
    best, S_c = s.optimize(target=0.99), s._or_printed("S_c").critical_budget
    elbow = np.array([-s.Q_w, S_c + s.Q_w])
    beyond = elbow + 3 * (np.array([best.S_w, s.N * best.S_R]) - elbow)
    corners = np.array([[S_w[0], S_c - S_w[0]], elbow, beyond])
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


def side_by_side_figure(system: System | None = None) -> Figure:
    """The best policies of the printed model, the repaired one and the real system.

    A system in any other model adds its own. Each runs from a fill rate of 0.6 to 0.995.
    """
    s = chosen(system, 2)
    figure, (axes,) = panels(height=4.8)
    *models, real = side_by_side.sources(s.model)
    targets = 1 - np.geomspace(0.4, 0.005, 40)
    styles = zip(models, (BLUE, ORANGE, GREEN), ("-", "--", "-."), strict=False)
    for model, colour, style in styles:
        own = replace(s, model=model)._lenient()
        line, best = own.optimize(target=targets), own.optimize(target=side_by_side.TARGET)
        axes.plot(line.S_w, s.N * line.S_R, style, color=colour, label=as_text(model))
        axes.plot(best.S_w, s.N * best.S_R, "*", color=colour, markersize=14, zorder=3)
    exact = side_by_side.optimiser(real, s.parameters)
    found = (exact.optimize(target=target) for target in (*targets, side_by_side.TARGET))
    S_w, S_R = np.transpose([(policy.S_w, policy.S_R) for policy in found])
    axes.plot(S_w[:-1], s.N * S_R[:-1], "o", color=VERMILION, markersize=3.5, label=real)
    axes.plot(S_w[-1], s.N * S_R[-1], "*", color=VERMILION, markersize=14, zorder=2.5)
    axes.plot([], [], "*", color=GREY, markersize=10, label="the optimum for 95%")
    axes.axvline(-s.Q_w, linestyle=":", color=GREY, label="vertical heuristic")
    axes.set(xlabel=S_W, ylabel=NS_R, xlim=axes.get_xlim(), ylim=axes.get_ylim())
    across = np.linspace(*axes.get_xlim(), 200)
    band = replace(s, model="printed").band(across)
    axes.fill_between(across, *band, color=SKY, alpha=0.3, linewidth=0, label="printed band")
    legend(figure)
    return figure


def budget_lines_figure(system: System | None = None) -> Figure:
    """F_R along budget lines below, at and above S_c: close up, and far left.

    It shows the paper's two models; or any other, beside the printed one.
    """
    s = chosen(system, 1)
    S_c = s._or_printed("S_c").critical_budget
    other = "untruncated" if s.model in MODELS else s.model
    figure, (near, far) = panels(2, height=6.6)
    step = max(s.optimize(target=0.85).budget - S_c, 0.25 * s.N * s.Q_R)
    budgets = {"Above": (step, BLUE), "At": (0.0, GREEN), "Below": (-step, VERMILION)}
    views = (
        (near, np.linspace(min(floor(s), -2 * s.Q_w), 2 * sigma_w(s) + step, 400), 1),
        (far, -np.geomspace(s.Q_w, 1e13 * s.Q_w, 400), -1),
    )
    for axes, S_w, sign in views:
        for name, (shift, colour) in budgets.items():
            budget = S_c + shift
            for model, style, width in (("printed", "-", 1.4), (other, ":", 3)):
                F = replace(s, model=model)._lenient().fill_rate(S_w, (budget - S_w) / s.N)
                label = f"{name} $S_c$, {as_text(model)}" if axes is near else None
                axes.plot(sign * S_w, F, style, color=colour, linewidth=width, label=label)
        axes.set(ylabel="Fill rate $F_R$", ylim=(0, 1.02))
    near.set(xlabel=S_W)
    near.set_title(f"Budgets $S_c$ and $S_c \\pm {step:.3g}$, where $S_c = {S_c:g}$", fontsize=10)
    far.set(xscale="log", xlabel="Warehouse backlog $-S_w$ (units)")
    far.set_title("The same lines, far to the left", fontsize=10)
    far.invert_xaxis()
    legend(figure)
    return figure
