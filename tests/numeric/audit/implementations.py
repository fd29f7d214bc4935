"""Implementations with one known cause of error each, written as textbooks and libraries do.

Every fault is applied to every style of writing. The causes are known by construction.
"""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np
from scipy import special, stats


def by_erfc(z):
    return special.erfc(z / math.sqrt(2)) / 2


def by_cdf(z):
    return 1 - stats.norm.cdf(z)


def by_erf(z):
    return 0.5 - 0.5 * special.erf(z / math.sqrt(2))


by_statistics = np.vectorize(lambda z: 1 - NormalDist().cdf(z), otypes=[float])


def pdf(z):
    return np.exp(-z * z / 2) / math.sqrt(2 * math.pi)


def short_tail(z):
    """Abramowitz and Stegun 26.2.17, good to 7.5e-8."""
    t = 1 / (1 + 0.2316419 * np.abs(z))
    weights = [1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.319381530, 0]
    upper = pdf(z) * np.polyval(weights, t)
    return np.where(z > 0, upper, 1 - upper)


def hastings_tail(z):
    """Abramowitz and Stegun 7.1.26, good to 1.5e-7 in erf."""
    x = np.abs(z) / math.sqrt(2)
    weights = [1.061405429, -1.453152027, 1.421413741, -0.284496736, 0.254829592, 0]
    upper = np.polyval(weights, 1 / (1 + 0.3275911 * x)) * np.exp(-x * x) / 2
    return np.where(z > 0, upper, 1 - upper)


@dataclass(frozen=True)
class Code:
    tail: object = by_erfc
    by_reorder_point: bool = False  # z = (r − μ)/σ
    in_units: bool = False  # Hadley and Whitin's loss functions, of x and not of z
    truncated: bool = True
    density: object = pdf
    half: float = 0.5  # in β
    window: object = lambda Q: Q
    sigma: object = np.sqrt
    one_term: bool = False
    sign: int = 1  # of the last term on the second branch
    dtype: object = np.float64
    finish: object = lambda value, r: value

    def _losses(self, stock, mean, sigma):
        """The first and the second loss function, in units of stock."""
        gap = (stock + mean) - mean if self.by_reorder_point else stock
        z = gap / sigma
        tail, density = (f(z).astype(self.dtype) for f in (self.tail, self.density))
        if self.in_units:
            second = self.half * (sigma**2 + gap**2) * tail - sigma * gap * density / 2
            return sigma * density - gap * tail, second, tail
        second = self.half * (1 + z * z) * tail - z * density / 2
        return sigma * (density - z * tail), sigma**2 * second, tail

    def _mean(self, order, stock, mean, r, Q):
        """The mean over the window of the loss function before this one."""
        sigma = self.sigma(mean)
        low, high, zero = (
            self._losses(x, mean, sigma) for x in (stock, stock + self.window(Q), -mean)
        )
        top = 0 if self.one_term else high[order]
        first = (low[order] - top) / Q
        if not self.truncated:
            return first
        if order == 0:
            second, third = (zero[0] - top - self.sign * r * zero[2]) / Q, zero[2]
        else:
            second = (zero[1] - top + r * r / 2 * zero[2] - self.sign * r * zero[0]) / Q
            third = zero[0] - (r + Q / 2) * zero[2]
        return np.where(r >= 0, first, np.where(r + Q > 0, second, third))

    def T_w(self, S_w, N, lam, L_w, Q_w):
        S_w, N, lam, L_w, Q_w = map(self.dtype, (S_w, N, lam, L_w, Q_w))
        mean = N * lam * L_w
        return self.finish(self._mean(1, S_w, mean, S_w + mean, Q_w) / (N * lam), S_w + mean)

    def F_R(self, S_w, S_R, N, lam, L_R, L_w, Q_R, Q_w):
        delay = replace(self, finish=Code.finish).T_w(S_w, N, lam, L_w, Q_w)
        S_R, lam, L_R, Q_R = map(self.dtype, (S_R, lam, L_R, Q_R))
        r, mean = S_R + lam * L_R, lam * (L_R + delay)
        stock = r - mean if self.by_reorder_point else S_R - lam * delay
        return self.finish(1 - self._mean(0, stock, mean, r, Q_R), r)


def _shown(pattern):
    return lambda value, r: np.array([float(pattern.format(x)) for x in value])


STYLES = {
    "as printed": Code(),
    "by reorder point": Code(by_reorder_point=True),
    "in units, 1 - cdf": Code(by_cdf, by_reorder_point=True, in_units=True),
}
# Name: the cause, the model that it is audited in, and what differs from a faithful transcription.
FAULTS = {
    "faithful": ("rounding", "printed", {}),
    "faithful, untruncated": ("rounding", "untruncated", {"truncated": False}),
    "tail by erf": ("rounding", "printed", {"tail": by_erf}),
    "tail by statistics": ("rounding", "printed", {"tail": by_statistics}),
    "first branch only": ("other model", "printed", {"truncated": False}),
    "first branch only, by erf": ("other model", "printed", {"truncated": False, "tail": by_erf}),
    "all three branches": ("other model", "untruncated", {}),
    "float32 throughout": ("low precision", "printed", {"dtype": np.float32}),
    "float32 result": ("low precision", "printed", {"finish": lambda x, r: np.float32(x)}),
    "short tail": ("low precision", "printed", {"tail": short_tail}),
    "short erf": ("low precision", "printed", {"tail": hastings_tail}),
    "four decimals": ("low precision", "printed", {"finish": _shown("{:.4f}")}),
    "six digits": ("low precision", "printed", {"finish": _shown("{:.5e}")}),
    "lower tail": ("wrong formula", "printed", {"tail": stats.norm.cdf}),
    "no half in beta": ("wrong formula", "printed", {"half": 1}),
    "one term": ("wrong formula", "printed", {"one_term": True}),
    "variance for deviation": ("wrong formula", "printed", {"sigma": lambda mean: mean}),
    "window off by one": ("wrong formula", "printed", {"window": lambda Q: Q + 1}),
    "sign slip": ("wrong formula", "printed", {"sign": -1}),
    "density without its constant": (
        "wrong formula",
        "printed",
        {"density": lambda z: np.exp(-z * z / 2)},
    ),
    "first branch only, one term": (
        "wrong formula",
        "printed",
        {"truncated": False, "one_term": True},
    ),
    "nothing below zero": (
        "no value",
        "printed",
        {"finish": lambda x, r: np.where(r < 0, np.nan, x)},
    ),
}


def implementations():
    """Each as its name, quantity, model, function and true cause."""
    for fault, (cause, model, changes) in FAULTS.items():
        for style, code in STYLES.items():
            for quantity in ("T_w", "F_R"):
                function = getattr(replace(code, **changes), quantity)
                yield f"{quantity}, {fault}, {style}", quantity, model, function, cause
