"""Maps of the error in F_R."""

from dataclasses import replace

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from ...numeric import InputError, System
from ...numeric._audit import CONTRACT, UNDERFLOW, Criterion, Measured, subjects, truths
from ...numeric._inputs import Floats
from ...proofs._evidence import floor, mean_demand, sigma_w
from ...symbolic._modelling import bind
from ...symbolic._names import parameters_of
from ._canvas import S_W_LABEL, SCALED_ERROR_LABEL, new_figure, system_or_problem

_CELLS = 32  # along each axis
_COLOUR_RANGE = (0.1, 1e16)  # of the scaled error


def _stock_grid(system: System) -> tuple[Floats, Floats]:
    """A grid of (S_w, S_R) that reaches into every branch of the warehouse and of a retailer."""
    least_S_w = 1.2 * floor(system)
    S_R_at_zero = -system.lam * system.L_R  # where r_R = 0
    mu_R = float(mean_demand(replace(system, model="printed"), least_S_w))
    S_w, S_R = np.meshgrid(
        np.linspace(least_S_w, 4 * sigma_w(system), _CELLS),
        np.linspace(S_R_at_zero - 1.3 * system.Q_R, S_R_at_zero + mu_R + 2 * np.sqrt(mu_R), _CELLS),
    )
    return S_w, S_R


def error_map_figure(system: System | None = None) -> Figure:
    """Map the rounding error in F_R over the safety stocks S_w and S_R.

    One panel shows our kernel, and the other the formula as SymPy's ``lambdify`` evaluates it. Both
    are measured against mpmath, on a grid that includes every branch.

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
        If ``system`` is not a single ``System``, or its model has no value on the grid.

    Examples
    --------
    >>> from fillrate import System
    >>> from fillrate.report import error_map_figure
    >>> error_map_figure(System.problem(1)).savefig("error_map.png")
    """
    system = system_or_problem(system, 2)
    model = system.model
    F_R = bind("F_R", model).conditional
    S_w, S_R = _stock_grid(system)
    fixed = system.parameters | parameters_of(model)
    points = {"S_w": S_w.ravel(), "S_R": S_R.ravel()}
    points |= {name: np.full(S_w.size, value) for name, value in fixed.items()}
    tolerance = Criterion("F_R", F_R, model, CONTRACT, UNDERFLOW)
    reference = truths(F_R, model, points, None, None)
    has_value = np.isfinite(reference.nearest)
    if not has_value.any():
        raise InputError(f"the {model} model has no value on the map")

    figure, panels = new_figure(2, height=6.2)
    implementations = {"Our kernel": subjects.ours, "Plain lambdify": subjects.lambdified}
    for panel, (name, build) in zip(panels, implementations.items(), strict=True):
        measured = Measured(tolerance, points, reference, build(F_R, model)(points))
        _, scaled_errors = measured.errors
        errors = np.where(has_value, scaled_errors, np.nan).reshape(S_w.shape)
        mesh = panel.pcolormesh(
            S_w,
            S_R,
            errors.clip(*_COLOUR_RANGE),
            norm=LogNorm(*_COLOUR_RANGE),
            cmap="viridis",
            rasterized=True,
        )
        panel.set(xlabel=S_W_LABEL, ylabel="Retailer safety stock $S_R$")
        panel.set_title(
            f"{name}: {measured.missed[has_value].mean():.1%} of points over 16; worst "
            f"{np.nanmax(errors):.2g}",
            fontsize=10,
        )
    figure.colorbar(mesh, ax=panels, extend="max", aspect=35, label=SCALED_ERROR_LABEL)
    return figure
