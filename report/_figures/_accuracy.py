"""Maps of the error in F_R."""

from dataclasses import replace

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from ...numeric import InputError, System
from ...numeric._audit import CONTRACT, UNDERFLOW, Bar, Measured, truths
from ...numeric._audit import subjects as _subjects
from ...proofs._evidence import floor, mean_demand, sigma_w
from ...symbolic._modelling import bound
from ...symbolic._names import parameters_of
from ._canvas import S_W, chosen, panels

_CELLS = 32


def error_map_figure(system: System | None = None) -> Figure:
    """The error in F_R over (S_w, S_R), all branches included: ours, and plain `lambdify`'s."""
    s = chosen(system, 2)
    F_R = bound("F_R", s.model).conditional
    left, edge = 1.2 * floor(s), -s.lam * s.L_R
    mean = float(mean_demand(replace(s, model="printed"), left))
    S_w, S_R = np.meshgrid(
        np.linspace(left, 4 * sigma_w(s), _CELLS),
        np.linspace(edge - 1.3 * s.Q_R, edge + mean + 2 * np.sqrt(mean), _CELLS),
    )
    fixed = s.parameters | parameters_of(s.model)
    points = {"S_w": S_w.ravel(), "S_R": S_R.ravel()}
    points |= {name: np.full(S_w.size, value) for name, value in fixed.items()}
    bar, truth = (
        Bar("F_R", F_R, s.model, CONTRACT, UNDERFLOW),
        truths(F_R, s.model, points, None, None),
    )
    if not (has_value := np.isfinite(truth.nearest)).any():
        raise InputError(f"the {s.model} model has no value on the map")
    figure, axes = panels(2, height=6.2)
    subjects = {"Our kernel": _subjects.ours, "Plain lambdify": _subjects.lambdified}
    for panel, (name, subject) in zip(axes, subjects.items(), strict=True):
        measured = Measured(bar, points, truth, subject(F_R, s.model)(points))
        scaled = np.where(has_value, measured.errors[1], np.nan).reshape(S_w.shape)
        mesh = panel.pcolormesh(
            S_w,
            S_R,
            scaled.clip(0.1, 1e16),
            norm=LogNorm(0.1, 1e16),
            cmap="viridis",
            rasterized=True,
        )
        panel.set(xlabel=S_W, ylabel="Retailer safety stock $S_R$")
        panel.set_title(
            f"{name}: {measured.missed[has_value].mean():.1%} of points over 16; worst "
            f"{np.nanmax(scaled):.2g}",
            fontsize=10,
        )
    figure.colorbar(
        mesh,
        ax=axes,
        extend="max",
        aspect=35,
        label=r"Relative error, in units of $(1 + \kappa)\,2^{-53}$",
    )
    return figure
