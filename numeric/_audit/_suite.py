"""The quantities that an audit of our own kernels covers, and their results as rows of text."""

import math
from collections.abc import Iterable

from ...symbolic._modelling import as_model
from ...symbolic._names import INPUTS
from ._report import Audit

VALUES = ("T_w", "h", "F_R", "shortfall")
DERIVATIVES = tuple(f"diff(F_R, {by})" for by in (*INPUTS, "S_w, S_w", "S_w, S_R", "S_R, S_R"))
HEADER = ("quantity", "points", "missed", "median", "worst", "lambdify: missed", "median", "worst")


def quantities(model: str | None) -> list[str]:
    """The values and derivatives that a model has. If it has no F_R, the lines of its own text."""
    known = as_model(model)
    if "F_R" not in known._symbols:
        return [
            name
            for name, line in known._lines.items()
            if line.number and name not in known.parameters
        ]
    slopes = (f"diff(F_R, {name})" for name in known.parameters)
    return [*(name for name in VALUES if name in known._symbols), *DERIVATIVES, *slopes]


def figure(x: float) -> str:
    """An error, as a table shows it."""
    if math.isnan(x):
        return ""
    if x > 1e308:
        return ">1e308"
    return f"{x:.2f}" if x < 100 else f"{x:.1e}"


def comparison(audits: Iterable[Audit]) -> list[tuple[str, ...]]:
    """Ours beside plain `lambdify`, with errors in units of (1 + κ)u."""
    rows = []
    for ours in audits:
        row = [ours.quantity, str(ours.overall.samples)]
        for one in filter(None, (ours, ours.baseline)):
            row += [
                str(one.overall.missed),
                *map(figure, (one.overall.median_scaled, one.overall.worst_scaled)),
            ]
        rows.append(tuple(row))
    return rows
