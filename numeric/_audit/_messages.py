"""The audit's sentences that name an option, which Python and the command line spell apart."""

from ..._messages import Kind


class Fault(Kind):
    KEYWORDS = (
        "the function must take the keywords {names} ({error}); or say what each of its own is, "
        "as in {option}"
    )
    SEVERAL_RESULTS = "the function returns {count} results: pick one, as in {option}"


class Advice(Kind):
    OTHER_MODEL = (
        "{lead}: a fit to the {other} model and not the {model} one, so check the branches or "
        "audit with {option}."
    )
    EXPORT = "`{option}` writes code that meets the bar at those points."
    ABSOLUTE = "If errors so small do not matter, {option} excuses them."
    FEW_DIGITS = (
        "No value has more than {digits} significant digits. If they were rounded for display, "
        "save them in full, or allow for it with {option}."
    )
