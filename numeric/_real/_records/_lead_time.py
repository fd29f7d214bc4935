"""A lead time that follows the gamma law, or is constant."""

from dataclasses import dataclass
from math import exp, lgamma, log, pi, sqrt

import numpy as np

from ...._messages import Refusal
from ..._inputs import Floats
from ._messages import Fault

# Every tail that is cut off has a mass below exp(-CUT), about 4e-18.
CUT = 40.0
# These standard deviations are shares of the mean. One below `_NOISE` counts as 0, since a
# spreadsheet's deviation of equal numbers can be rounding noise.
_NOISE, _LEAST_SD, _MOST_SD = 1e-9, 1e-4, 10
_STIRLING_FROM = 50  # the shape from which three terms of Stirling's series are within 1e-15


@dataclass(frozen=True)
class LeadTime:
    mean: float
    sd: float = 0.0

    @property
    def varies(self) -> bool:
        return self.sd > _NOISE * self.mean

    def check(self, name: str) -> None:
        if self.varies and not _LEAST_SD * self.mean <= self.sd <= _MOST_SD * self.mean:
            raise Refusal(
                Fault.LEAD_TIME_SD(name=name, least=_LEAST_SD, most=_MOST_SD, **vars(self))
            )

    @property
    def shape(self) -> float:
        return (self.mean / self.sd) ** 2

    @property
    def scale(self) -> float:
        return self.sd**2 / self.mean

    @property
    def shortest(self) -> float:
        """The time below which the law has no mass to speak of.

        The lower tail is sub-Gaussian, and it is also under (e t/mean)^shape.
        """
        if not self.varies:
            return self.mean
        return max(self.mean - sqrt(2 * CUT) * self.sd, self.mean * exp(-1 - CUT / self.shape))

    @property
    def longest(self) -> float:
        """The time above which the law has no mass to speak of, by Bernstein's inequality."""
        return self.mean + sqrt(2 * CUT) * self.sd + CUT * self.scale if self.varies else self.mean

    def density(self, times: Floats) -> Floats:
        """The gamma density, written about its mean. The usual form cancels at a large shape."""
        k, ratio = self.shape, times / self.mean
        if k < _STIRLING_FROM:
            at_mean = k * log(k) - k - lgamma(k)
        else:
            at_mean = log(k / (2 * pi)) / 2 - 1 / (12 * k) + 1 / (360 * k**3) - 1 / (1260 * k**5)
        return np.asarray(np.exp(at_mean + k * (np.log(ratio) - (ratio - 1))) / times)
