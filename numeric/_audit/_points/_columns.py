"""Points, held as a column for each input."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from ..._inputs import Floats

Points = dict[str, Floats]  # the eight inputs, and then the model's parameters
LARGEST_INPUT = 1e307  # the difference of two such is still a finite double


def rows_of(points: Points, rows: Any) -> Points:
    return {name: x[rows] for name, x in points.items()}


def varied(base: Points, stock: str, values: Floats) -> Points:
    """One point, with each of these values for a stock."""
    return {name: np.repeat(x, len(values)) for name, x in base.items()} | {stock: values}


def stratified(rng: Generator, strata: Sequence[Floats]) -> Floats:
    """For each point, its value in one of the strata. These are dealt out evenly, at random."""
    count = len(strata[0])
    return np.asarray(np.array(strata)[rng.permutation(count) % len(strata), np.arange(count)])


def joined(parts: Sequence[Points]) -> Points:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
