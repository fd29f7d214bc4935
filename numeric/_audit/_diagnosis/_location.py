"""Which regions of the inputs to name as the place of some failures."""

from .._measured import Mask

_MOST_REGIONS = 3
_SHARE_LEFT = 0.1  # of the failures, which may lie outside the regions that are named


def locate(failing: Mask, regions: dict[str, Mask]) -> tuple[str, ...]:
    """The fewest regions that hold nearly all the failures, the most telling first."""
    left, found = failing.copy(), list[str]()
    while left.sum() > _SHARE_LEFT * failing.sum() and len(found) < _MOST_REGIONS and regions:
        # How much of what is left a region holds, times how much of the region fails.
        merit = {
            name: (left & mask).sum() * (failing & mask).sum() / mask.sum()
            for name, mask in regions.items()
        }
        best = max(merit, key=merit.__getitem__)
        if merit[best] == 0:
            break
        found.append(best)
        left &= ~regions[best]
    return tuple(found)
