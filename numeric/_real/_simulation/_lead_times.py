"""Lead times that vary, and under which no order overtakes another.

An order sent at t takes L(t). L decays exponentially at a rate c, and jumps up by an exponential
amount of mean θ at the rate k c, so it has the gamma law of shape k and scale θ. It falls more
slowly than time passes while it is under 1/c, which is set at the law's 1 − 1e-12 quantile.
"""

from collections.abc import Sequence
from math import exp

import numpy as np
from numpy.typing import NDArray

from ..._runtime import inlined
from .._records import LeadTime

Records = NDArray[np.void]
_FIELDS = ("length", "since", "shape", "scale", "decay")
_OVERTAKING = 1e-12  # the chance that a lead time is long enough to be overtaken
_FORGOTTEN = 20.0  # decay times that leave 2e-9 of a length; more would overflow a count of jumps


def start(laws: Sequence[LeadTime], rate: float, rng: np.random.Generator) -> Records:
    """Lead times drawn from their laws, on a clock that counts `rate` in a unit of time."""
    leads = np.zeros(len(laws), [(name, np.float64) for name in _FIELDS])
    leads["length"] = [rate * law.mean for law in laws]
    for k, law in enumerate(laws):
        if law.varies:
            from scipy.special import gammainccinv  # slow to import, and seldom needed

            scale = rate * law.scale
            decay = 1 / (scale * gammainccinv(law.shape, _OVERTAKING))
            leads[k] = rng.gamma(law.shape, scale), 0, law.shape, scale, decay
    return leads


@inlined
def length(leads: Records, site: int, now: float, rng: np.random.Generator | None) -> float:
    """The lead time of an order that is sent now. If none varies, `rng` is None.

    What is left of all the jumps since the last order is drawn at once. It is gamma, with a
    negative binomial shape: its Laplace transform is ((1 + kept θ s)/(1 + θ s))^k.
    """
    lead = leads[site]
    if rng is not None:  # noqa: SIM102 (Numba leaves this branch out only if the test stands alone)
        if lead["shape"] > 0:
            kept = exp(-min(lead["decay"] * (now - lead["since"]), _FORGOTTEN))
            count = rng.poisson(rng.standard_gamma(lead["shape"]) * (1 - kept) / kept)
            jumps = lead["scale"] * rng.standard_gamma(float(count))
            lead["length"], lead["since"] = kept * (lead["length"] + jumps), now
    return float(lead["length"])
