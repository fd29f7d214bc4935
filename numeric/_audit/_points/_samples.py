"""Seeded inputs, spread over every place where an implementation tends to go wrong."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from sympy import Expr

from ...._messages import InputError, brief, one_of
from ....symbolic._language import Derivative, if_met, keywords_of
from ....symbolic._names import INPUTS, MODELS, PARAMETERS, STOCKS, paper_of, parameters_of
from ..._inputs import Floats, input_values
from ..._system import System
from ._own_ranges import bands, direct_stocks, spread
from ._plain import Points, in_doubles, joined, rows_of

Ranges = dict[str, tuple[float, float]]

# Ranges of N, λ, L_R, L_w, Q_R and Q_w/Q_R. The first is the domain of the accuracy contract.
DOMAIN = ((1, 1000), (0.01, 1e5), (0.01, 30), (0.01, 30), (1, 1000), (1, 100))
REALISTIC = ((1, 20), (5, 500), (0.1, 2), (0.1, 4), (5, 100), (2, 12))
_SLOW = ((1, 10), (0.01, 5), (0.01, 2), (0.01, 2), (1, 50), (1, 10))  # where the clip matters
_NARROW = ((1, 50), (300, 1e5), (0.3, 30), (0.3, 30), (1, 2), (1, 4))
_KINDS = (DOMAIN, DOMAIN, REALISTIC, _SLOW, _NARROW)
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
        if not (np.abs(ends) <= 1e307).all():
            raise InputError(f"the range of {name} must be finite, not {brief(value)}")
        found[name] = (float(ends.min()), float(ends.max()))
    return found


def _parameters(rng: Generator, count: int, ranges: Ranges) -> Points:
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
            points[name] = np.minimum(points[name] * points["Q_R"], 1e12)
    points["N"] = np.round(points["N"])
    return points


@dataclass(frozen=True)
class Window:
    """Where a stage's stock matters: its demand's mean and spread, and its first join."""

    mean: Floats
    sigma: Floats
    Q: Floats
    join: Floats


def warehouse(points: Points) -> Window:
    mu = points["N"] * points["lam"] * points["L_w"]
    return Window(np.zeros_like(mu), np.sqrt(mu), points["Q_w"], -mu)


def retailer(points: Points, model: str) -> Window:
    """By the paper's delay, which is near enough to place samples for any model."""
    system = System._of(points, paper_of(model))
    lead = points["lam"] * points["L_R"]
    with np.errstate(over="ignore"):
        delayed = np.minimum(points["lam"] * system.delay(points["S_w"]), 1e307)
    return Window(delayed, np.sqrt(lead + delayed), points["Q_R"], -lead)


def _stocks(rng: Generator, window: Window) -> Floats:
    """One stock for each system, from a stratum that is dealt out evenly."""
    w, n = window, len(window.Q)
    share, tail, body = rng.random(n), rng.uniform(4, 38, n), rng.normal(0, 2, n)
    nudge = 1 + rng.choice([-1, 1], n) * _log_uniform(rng, 2.3e-16, 1e-6, n)
    strata = [
        np.where(share < 0.2, 0.0, w.mean + body * w.sigma),
        w.mean - w.Q + body * w.sigma,
        w.mean - share * w.Q + body * w.sigma / 2,
        w.mean + tail * w.sigma,
        w.mean - w.Q - tail * w.sigma,
        w.join - share * w.Q,
        w.join - share * w.Q,
        w.join - w.Q - (w.Q + w.sigma) * _log_uniform(rng, 1e-2, 1e3, n),
        np.where(share < 0.5, w.join, w.join * nudge),
        np.where(share < 0.5, w.join - w.Q, (w.join - w.Q) * nudge),
    ]
    return np.asarray(np.array(strata)[rng.permutation(n) % len(strata), np.arange(n)])


def window_of(stock: str, points: Points, model: str) -> Window:
    return warehouse(points) if stock == "S_w" else retailer(points, model)


def sample(expr: Expr, count: int, seed: int, model: str, ranges: Ranges) -> Points:
    """`count` points with every input, within the model's conditions as far as such are found."""
    rng = np.random.default_rng(seed)
    stated = expr.stated if isinstance(expr, Derivative) else ()
    kept = list[Points]()
    while sum(len(part["N"]) for part in kept) < count and len(kept) < _MOST_DRAWS:
        points = _drawn(rng, expr, max(count, _FEWEST_DRAWN) if stated else count, model, ranges)
        for sign in stated:
            points = rows_of(points, in_doubles(if_met(sign, 1, 0), model)(points) > 0)
        kept.append(points)
    if not len((points := rows_of(joined(kept), slice(count)))["N"]):
        needs = " and ".join(dict.fromkeys(sign.stated for sign in stated))
        raise InputError(f"no sample meets the model's conditions, {needs}: give ranges that do")
    return points


def _drawn(rng: Generator, expr: Expr, count: int, model: str, ranges: Ranges) -> Points:
    direct = direct_stocks(expr)
    points = dict.fromkeys(STOCKS, np.ones(count)) | _parameters(rng, count, ranges)
    for name, default in parameters_of(model).items():
        points[name] = rng.uniform(*ranges.get(name, (default, default)), count)
    for name in STOCKS:
        if name in direct:
            stocks = spread(rng, expr, name, points, model)
        else:
            stocks = _stocks(rng, window_of(name, points, model))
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


def _near(stocks: Floats, join: Floats, closeness: float) -> NDArray[np.bool_]:
    return np.asarray(np.abs(stocks - join) <= closeness * np.abs(join))


def clipped(points: Points, inputs: tuple[str, ...]) -> NDArray[np.bool_]:
    """Where one of those stocks has a negative reorder point, so that the two models differ."""
    joins = {"S_w": warehouse(points).join, "S_R": -points["lam"] * points["L_R"]}
    at_warehouse, at_retailer = ((points[n] < joins[n]) & (n in inputs) for n in STOCKS)
    return np.asarray(at_warehouse | at_retailer)


def off_the_joins(points: Points) -> Points:
    """Move each stock that is within rounding of a join off it: a derivative may jump there."""
    moved = dict(points)
    first = warehouse(points)
    windows = first, replace(first, Q=points["Q_R"], join=-points["lam"] * points["L_R"])
    for name, window in zip(STOCKS, windows, strict=True):
        for join in (window.join, window.join - window.Q):
            clear = join * np.where(moved[name] < join, 1 + 2.0**-44, 1 - 2.0**-44)
            moved[name] = np.where(_near(moved[name], join, 2.0**-46), clear, moved[name])
    return moved


def regions(expr: Expr, points: Points, model: str) -> dict[str, NDArray[np.bool_]]:
    """Which points lie in each region. The regions overlap."""
    found: dict[str, NDArray[np.bool_]] = {}
    inputs, direct = keywords_of(expr), direct_stocks(expr)
    for stage, name in zip(("warehouse", "retailer"), STOCKS, strict=True):
        if name in direct:
            found |= bands(expr, name, points, model)
        elif name in inputs:
            stocks, w = points[name], window_of(name, points, model)
            found |= {
                f"{stage} branch 1": stocks > w.join,
                f"{stage} branch 2": (stocks < w.join) & (stocks > w.join - w.Q),
                f"{stage} branch 3": stocks < w.join - w.Q,
                f"{stage} join r = 0": _near(stocks, w.join, 2e-6),
                f"{stage} join r = -Q": _near(stocks, w.join - w.Q, 2e-6),
                f"{stage} upper tail": stocks > w.mean + 4 * w.sigma,
                f"{stage} lower tail": stocks < w.mean - w.Q - 4 * w.sigma,
                f"{stage} narrow window": w.Q < w.sigma / 4,
            }
    if {*inputs} <= {*direct}:
        return found
    values = [points[name] for name in PARAMETERS[:-1]] + [points["Q_w"] / points["Q_R"]]
    inside = [(low <= x) & (x <= high) for x, (low, high) in zip(values, REALISTIC, strict=True)]
    return found | {"realistic systems": np.logical_and.reduce(inside)}
