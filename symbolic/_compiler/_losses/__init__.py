"""Code for the loss functions φ, Φ, α and β: at a point, and as means over a narrow window."""

from ._calls import Losses, LossValues, ScaledLosses
from ._coefficients import X_MAX
from ._rational import gauss, losses, scaled_losses
from ._series import MeanKey, Moments, series_for_means
from ._tabulated import located_early, loss_table, table_routines

__all__ = [
    "X_MAX",
    "LossValues",
    "Losses",
    "MeanKey",
    "Moments",
    "ScaledLosses",
    "gauss",
    "located_early",
    "loss_table",
    "losses",
    "scaled_losses",
    "series_for_means",
    "table_routines",
]
