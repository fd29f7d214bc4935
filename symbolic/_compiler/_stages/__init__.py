"""Code for the paper's two stages: each partial in the stable form for its region."""

from ._both import STAGE_INPUTS, partials_in, stage_code

__all__ = ["STAGE_INPUTS", "partials_in", "stage_code"]
