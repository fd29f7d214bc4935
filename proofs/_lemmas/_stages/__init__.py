"""The warehouse and a retailer, each on its own.

Both are the same kind of stage: normal demand against a *window*, which is the inventory positions
from the reorder point r to r + Q. The printed formulas *clip* the demand below zero, so they have a
second and third branch for a window that lies partly or wholly below zero.

- `_warehouse`, `_retailer`, `_monotone`: ranges and slopes.
- `_formulas`: what the Appendix's formulas integrate, and how smoothly their branches meet.
- `_deterministic`: their limits without variance.
"""

from . import _deterministic as deterministic
from . import _formulas as formulas
from ._monotone import monotone
from ._retailer import (
    a_R,
    b_R,
    c_R,
    fill_against_half,
    fill_range,
    half_width,
    mean_in_standard_units,
    mean_in_window,
    mean_rises,
    mean_side,
    middle,
    offset,
    sigma,
    slopes_on_second_branch,
    stock_raises_fill,
)
from ._warehouse import (
    a_w,
    b_w,
    c_w,
    delay_is_positive,
    delay_slope,
    on_hand_bounds,
    stock_out,
    stock_out_falls,
    warehouse_ranges,
)

__all__ = [
    "a_R",
    "a_w",
    "b_R",
    "b_w",
    "c_R",
    "c_w",
    "delay_is_positive",
    "delay_slope",
    "deterministic",
    "fill_against_half",
    "fill_range",
    "formulas",
    "half_width",
    "mean_in_standard_units",
    "mean_in_window",
    "mean_rises",
    "mean_side",
    "middle",
    "monotone",
    "offset",
    "on_hand_bounds",
    "sigma",
    "slopes_on_second_branch",
    "stock_out",
    "stock_out_falls",
    "stock_raises_fill",
    "warehouse_ranges",
]
