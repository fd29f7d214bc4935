"""Numbers as a planner reads them. A missing one is blank."""

_HALF_LAST_DIGIT = 0.00005  # of a percentage with two decimals


def percent(fill_rate: float | None) -> str:
    """A percentage. One that would round to 100% or to 0% is given as a bound."""
    if fill_rate is None:
        return ""
    if fill_rate >= 1 - _HALF_LAST_DIGIT:
        return ">99.99%"
    return "<0.01%" if 0 < fill_rate < _HALF_LAST_DIGIT else f"{fill_rate:.2%}"


def amount(value: float | None) -> str:
    """An amount of stock, money or time."""
    if value is None:
        return ""
    if isinstance(value, int):
        return str(value)
    return f"{value:.2f}" if abs(value) < 1e9 else f"{value:.3g}"
