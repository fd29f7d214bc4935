"""What a message may advise: each as a flag of the commands, and as an argument in Python."""

import shlex

from .._messages import Option
from ..symbolic._names import flag


def option(name: str, value: str = "") -> Option:
    """One that has the same name in both, with a value or without."""
    if not value:
        return Option(flag(name), f"{name}=...")
    return Option(f"{flag(name)} {shlex.quote(value)}", f"{name}={value!r}")


def _entry(name: str, argument: str, key: str, value: str) -> Option:
    return Option(f"{flag(name)} {shlex.quote(f'{key}={value}')}", f"{argument}={ {key: value} }")


def column(name: str = "NAME", title: str = "HEADER") -> Option:
    return _entry("column", "columns", name, title)


def unit(name: str, period: str = "UNIT") -> Option:
    return _entry("unit", "units", name, period)


def for_blanks(name: str) -> Option:
    return Option(f"--default {name}=VALUE", f"blanks={{{name!r}: VALUE}}")


def for_all_rows(name: str) -> Option:
    return Option(flag(name), f"defaults={{{name!r}: VALUE}}")


SINGLE_LOCATION = Option("--N 1 --L-w 0 --Q-w 1", "defaults={'N': 1, 'L_w': 0, 'Q_w': 1}")
EVALUATING = Option("`fillrate evaluate`", "purpose='evaluate'")
EARLIER_POLICY = Option(
    "--column r_w=best_r_w --column r_R=best_r_R", "columns={'r_w': 'best_r_w', 'r_R': 'best_r_R'}"
)
