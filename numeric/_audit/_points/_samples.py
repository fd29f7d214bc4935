"""Seeded inputs, spread over every place where an implementation tends to go wrong."""

from collections.abc import Mapping

import numpy as np
from numpy.random import Generator
from sympy import Expr

from ...._messages import InputError, brief, one_of
from ....symbolic._language import Derivative, if_met
from ....symbolic._names import INPUTS, MODELS, PARAMETERS, STOCKS, parameters_of
from ..._inputs import LARGEST, Floats, input_values
from ..._system import System
from ._columns import LARGEST_INPUT, Points, joined, rows_of, stratified
from ._direct_stocks import direct_stocks, drawn_stocks
from ._plain import in_doubles
from ._windows import Window, window_of

Ranges = dict[str, tuple[float, float]]

# Ranges of N, λ, L_R, L_w, Q_R and Q_w/Q_R. The first is the domain of the accuracy contract. With
# slow demand the printed model's later branches matter; with narrow windows, Q is far below σ.
DOMAIN = ((1, 1000), (0.01, 1e5), (0.01, 30), (0.01, 30), (1, 1000), (1, 100))
REALISTIC = ((1, 20), (5, 500), (0.1, 2), (0.1, 4), (5, 100), (2, 12))
_SLOW_DEMAND = ((1, 10), (0.01, 5), (0.01, 2), (0.01, 2), (1, 50), (1, 10))
_NARROW_WINDOWS = ((1, 50), (300, 1e5), (0.3, 30), (0.3, 30), (1, 2), (1, 4))
_KINDS = (DOMAIN, DOMAIN, REALISTIC, _SLOW_DEMAND, _NARROW_WINDOWS)
_MOST_DRAWS, _FEWEST_DRAWN = 50, 1000  # to find points within a model's conditions


def _log_uniform(rng: Generator, low: Floats | float, high: Floats | float, size: int) -> Floats:
    return np.asarray(np.clip(np.exp(rng.uniform(np.log(low), np.log(high), size)), low, high))


def limits(
    system: System | None, ranges: Mapping[str, object] | None, model: str = MODELS[0]
) -> Ranges:
    """The user's system and ranges as one (low, high) for each input that they limit."""
    found: Ranges = {}
    for name, value in ({**(system.parameters if system else {}), **(ranges or {})}).items():
        ends = input_values(one_of("input", name, (*INPUTS, *parameters_of(model))), value)
        fixed = ends.ndim == 0
        if not (fixed or (ends.shape == (2,) and ends[0] <= ends[1])):
            raise InputError(
                f"{name} must be a number or a range (low, high), low ≤ high, not {brief(value)}"
            )
        if not (np.abs(ends) <= LARGEST_INPUT).all():
            raise InputError(f"the range of {name} must be finite, not {brief(value)}")
        found[name] = (float(ends.min()), float(ends.max()))
    return found


def _drawn_parameters(rng: Generator, count: int, ranges: Ranges) -> Points:
    bounds = np.array(_KINDS)[rng.integers(len(_KINDS), size=count)]
    points = {
        name: _log_uniform(rng, bounds[:, k, 0], bounds[:, k, 1], count)
        for k, name in enumerate(PARAMETERS)
    }
    # Half the systems are short binary fractions, whose joins are exact in any order of operations.
    exact = rng.random(count) < 0.5
    for name, step in (("lam", 64), ("L_R", 64), ("L_w", 64), ("Q_R", 1), ("Q_w", 1)):
        points[name] = np.where(exact, np.ceil(points[name] * step) / step, points[name])
    for name in PARAMETERS:
        if name in ranges:
            points[name] = _log_uniform(rng, *ranges[name], count)
        elif name == "Q_w":
            points[name] = np.minimum(points[name] * points["Q_R"], LARGEST)
    points["N"] = np.round(points["N"])
    return points


def _stage_stocks(rng: Generator, window: Window) -> Floats:
    """One stock for each system: in its window, a tail or a later branch, or at a join."""
    w, n = window, len(window.Q)
    share, tail, body = rng.random(n), rng.uniform(4, 38, n), rng.normal(0, 2, n)
    nudge = 1 + rng.choice([-1, 1], n) * _log_uniform(rng, 2.3e-16, 1e-6, n)
    strata = [
        np.where(share < 0.2, 0.0, w.mean + body * w.sigma),  # the window's foot near the mean
        w.mean - w.Q + body * w.sigma,  # its top near the mean
        w.mean - share * w.Q + body * w.sigma / 2,  # the mean inside it
        w.mean + tail * w.sigma,  # the upper tail
        w.mean - w.Q - tail * w.sigma,  # the lower tail
        w.join - share * w.Q,  # branch 2, twice
        w.join - share * w.Q,
        w.join - w.Q - (w.Q + w.sigma) * _log_uniform(rng, 1e-2, 1e3, n),  # branch 3
        np.where(share < 0.5, w.join, w.join * nudge),  # on or beside r = 0
        np.where(share < 0.5, w.join - w.Q, (w.join - w.Q) * nudge),  # on or beside r = −Q
    ]
    return stratified(rng, strata)


def sample(expr: Expr, count: int, seed: int, model: str, ranges: Ranges) -> Points:
    """`count` points with every input, within the model's conditions as far as such are found."""
    rng = np.random.default_rng(seed)
    stated = expr.stated if isinstance(expr, Derivative) else ()
    kept = list[Points]()
    while sum(len(part["N"]) for part in kept) < count and len(kept) < _MOST_DRAWS:
        points = _drawn_points(
            rng, expr, max(count, _FEWEST_DRAWN) if stated else count, model, ranges
        )
        for sign in stated:
            points = rows_of(points, in_doubles(if_met(sign, 1, 0), model)(points) > 0)
        kept.append(points)
    points = rows_of(joined(kept), slice(count))
    if not len(points["N"]):
        needs = " and ".join(dict.fromkeys(sign.stated for sign in stated))
        raise InputError(f"no sample meets the model's conditions, {needs}: give ranges that do")
    return points


def _drawn_points(rng: Generator, expr: Expr, count: int, model: str, ranges: Ranges) -> Points:
    direct = direct_stocks(expr)
    points = dict.fromkeys(STOCKS, np.ones(count)) | _drawn_parameters(rng, count, ranges)
    for name, default in parameters_of(model).items():
        points[name] = rng.uniform(*ranges.get(name, (default, default)), count)
    for name in STOCKS:
        if name in direct:
            stocks = drawn_stocks(rng, expr, name, points, model)
        else:
            stocks = _stage_stocks(rng, window_of(name, points, model))
        if name in ranges:
            low, high = ranges[name]
            stocks = np.where(
                (low <= stocks) & (stocks <= high), stocks, rng.uniform(low, high, count)
            )
        points[name] = stocks
    return points


def around(expr: Expr, points: Points, each: int, seed: int, model: str, ranges: Ranges) -> Points:
    """Neighbours of some points, from a last-digit nudge to a standard deviation away."""
    rng, direct = np.random.default_rng(seed), direct_stocks(expr)
    near = {name: np.repeat(values, each) for name, values in points.items()}
    scales = {
        name: np.abs(near[name]) / 8 if name in direct else window_of(name, near, model).sigma
        for name in STOCKS
    }
    for name, scale in scales.items():
        n = len(scale)
        near[name] = near[name] + scale * rng.normal(size=n) * _log_uniform(rng, 1e-6, 1, n)
        near[name] = np.clip(near[name], *ranges.get(name, (-np.inf, np.inf)))
    return near
